import type { Board, Size } from '../boards/board.ts';
import { MILLISECOND, type Alarm } from '../core/clock.ts';

/** No finger is quicker. A click or a script can be, and would fall between two of the controller's samples. */
const SHORTEST_TOUCH = 100 * MILLISECOND;

/** Presses a board's touch panel at places given in pixels. */
export class Finger {
  readonly #board: Board;
  readonly #monitor: Size;
  readonly #lift: Alarm;
  /** Finding the panel's size composes a picture, so a drag does it once. */
  #touch: { panel: Size; since: number } | undefined;

  constructor(board: Board, monitor: Size) {
    this.#board = board;
    this.#monitor = monitor;
    this.#lift = board.clock.alarm(() => board.touch(null));
  }

  press(x: number, y: number): void {
    const board = this.#board;
    const { width, height } = this.#touch?.panel ?? board.frame('lcd') ?? board.frame('hdmi') ?? this.#monitor;
    if (x > width || y > height) throw new RangeError(`${x}, ${y} is outside the ${width}x${height} panel`);
    if (this.#lift.pending) board.touch(null);
    this.#lift.cancel();
    this.#touch ??= { panel: { width, height }, since: board.clock.now };
    const fraction = (pixel: number, pixels: number): number => Math.min(pixel / Math.max(pixels - 1, 1), 1);
    board.touch({ x: fraction(x, width), y: fraction(y, height) });
  }

  release(): void {
    if (!this.#touch) return;
    const earliest = this.#touch.since + SHORTEST_TOUCH;
    this.#touch = undefined;
    if (earliest > this.#board.clock.now) this.#lift.at(earliest);
    else this.#board.touch(null);
  }
}
