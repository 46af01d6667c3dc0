export interface Point {
  readonly x: number;
  readonly y: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** A trackpad's tap can last no time at all, but a guest that samples the panel needs a finger's worth of it. */
const SHORTEST_PRESS_MILLISECONDS = 80;

/** The pixel of the panel that is nearest to a point, which may lie outside it. */
export function nearestPixel({ x, y }: Point, panel: Size): Point {
  const clamp = (value: number, size: number): number => Math.min(Math.max(Math.floor(value), 0), size - 1);
  return { x: clamp(x, panel.width), y: clamp(y, panel.height) };
}

/** The pixel under a point of the page, when the panel is drawn to fill `box`. */
export function pixelUnder(point: Point, box: Point & Size, panel: Size): Point {
  const x = ((point.x - box.x) * panel.width) / box.width;
  const y = ((point.y - box.y) * panel.height) / box.height;
  return nearestPixel({ x, y }, panel);
}

/** Sends presses, moves and releases in order. Of the moves that pile up behind a busy machine, it sends the last. */
export class Finger {
  readonly #send: (point: Point | null) => Promise<void>;
  #queue = Promise.resolve();
  #waitingMove: { to: Point } | null = null;
  #pressedAt = 0;

  /** `send` presses at a point or, given null, lets go. It must not reject. */
  constructor(send: (point: Point | null) => Promise<void>) {
    this.#send = send;
  }

  press(point: Point): void {
    this.#enqueue(async () => {
      await this.#send(point);
      this.#pressedAt = performance.now();
    });
  }

  move(to: Point): void {
    if (this.#waitingMove) {
      this.#waitingMove.to = to;
      return;
    }
    const move = { to };
    this.#enqueue(() => {
      if (this.#waitingMove === move) this.#waitingMove = null;
      return this.#send(move.to);
    });
    this.#waitingMove = move;
  }

  release(): void {
    this.#enqueue(async () => {
      const remaining = this.#pressedAt + SHORTEST_PRESS_MILLISECONDS - performance.now();
      if (remaining > 0) await new Promise((resolve) => setTimeout(resolve, remaining));
      await this.#send(null);
    });
  }

  #enqueue(step: () => Promise<void>): void {
    this.#waitingMove = null;
    this.#queue = this.#queue.then(step);
  }
}
