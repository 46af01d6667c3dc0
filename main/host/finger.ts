import type { Board, Size } from '../boards/board.ts';
import { MILLISECOND, type Alarm } from '../core/clock.ts';

/** No finger is quicker. A click or a script can be, and would fall between two of the controller's samples. */
const SHORTEST_TOUCH = 100 * MILLISECOND;

/** Presses a board's touch panel at places given in pixels. */
export class Finger {
  readonly #board: Board;
  readonly #monitor: Size;
  readonly #liftAlarm: Alarm;
  readonly #waiters: (() => void)[] = [];
  /** Finding the panel's size composes a picture, so a drag does it once. */
  #touch: { panel: Size; since: number } | undefined;

  constructor(board: Board, monitor: Size) {
    this.#board = board;
    this.#monitor = monitor;
    this.#liftAlarm = board.clock.alarm(() => this.#lift());
  }

  press(x: number, y: number): void {
    const board = this.#board;
    const { width, height } = this.#touch?.panel ?? board.frame('lcd') ?? board.frame('hdmi') ?? this.#monitor;
    if (x > width || y > height) throw new RangeError(`${x}, ${y} is outside the ${width}x${height} panel`);
    this.hurry();
    this.#touch ??= { panel: { width, height }, since: board.clock.now };
    const fraction = (pixel: number, pixels: number): number => Math.min(pixel / Math.max(pixels - 1, 1), 1);
    board.touch({ x: fraction(x, width), y: fraction(y, height) });
  }

  /** Resolves when the finger is off the panel, which takes guest time if it has only just come down. */
  release(): Promise<void> {
    if (this.#touch) this.#liftAlarm.at(this.#touch.since + SHORTEST_TOUCH);
    if (!this.#liftAlarm.pending) return Promise.resolve();
    this.#touch = undefined;
    const lifted = new Promise<void>((resolve) => this.#waiters.push(resolve));
    if (this.#liftAlarm.deadline <= this.#board.clock.now) this.#lift();
    return lifted;
  }

  /** Finishes a release now, for when guest time will not pass. */
  hurry(): void {
    if (this.#liftAlarm.pending) this.#lift();
  }

  #lift(): void {
    this.#liftAlarm.cancel();
    this.#board.touch(null);
    for (const resolve of this.#waiters.splice(0)) resolve();
  }
}
