import type { Board, BoardOptions } from '../boards/board.ts';
import { MILLISECOND } from '../core/clock.ts';

/** How long the board runs before the host's messages get a turn. */
const SLICE = 4 * MILLISECOND;
/** A busy guest never sees its clock jump by more than this; a longer gap is made up over several steps. */
const LONGEST_JUMP = MILLISECOND;
/** Time that a stalled host has lost beyond this is given up. */
const LONGEST_LAG = 250 * MILLISECOND;
/** A guest that is ahead by more than this waits for the wall clock. */
const LONGEST_LEAD = 2 * MILLISECOND;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** The host's time, in nanoseconds. */
export interface WallClock {
  now(): number;
  /** Calls back after a delay, or after pending events if that is zero. Returns a way to cancel. */
  after(delay: number, callback: () => void): () => void;
}

const systemClock: WallClock = {
  now: () => performance.now() * MILLISECOND,
  after(delay, callback) {
    if (delay === 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const timer = setTimeout(callback, Math.min(Math.ceil(delay / MILLISECOND), LONGEST_TIMER_MILLISECONDS));
    return () => clearTimeout(timer);
  },
};

/** Steps a board in slices on the event loop, and decides how its time passes. */
export class RunLoop {
  readonly #board: Pick<Board, 'clock' | 'step'>;
  readonly #realtime: boolean;
  readonly #afterSlice: () => void;
  readonly #wall: WallClock;
  #running = false;
  #idle = false;
  /** The wall time at which guest time would have been zero. */
  #origin = 0;
  #cancelSlice: (() => void) | undefined;

  constructor(
    board: Pick<Board, 'clock' | 'step'>,
    pace: BoardOptions['pace'],
    afterSlice: () => void,
    wall = systemClock,
  ) {
    this.#board = board;
    this.#realtime = pace === 'realtime';
    this.#afterSlice = afterSlice;
    this.#wall = wall;
  }

  get running(): boolean {
    return this.#running;
  }

  start(): void {
    if (this.#running) return;
    this.#running = true;
    this.#idle = false;
    this.#origin = this.#wall.now() - this.#board.clock.now;
    this.#schedule(0);
  }

  /** From within a step, it takes effect when the step ends. */
  stop(): void {
    this.#running = false;
    this.#cancelSlice?.();
  }

  /** The one way in for the host: between steps, with guest time up to date, and waking a guest that sleeps. */
  enter<T>(action: () => T): T {
    if (this.#running && this.#realtime && this.#idle) this.#followWall(this.#wall.now());
    try {
      return action();
    } finally {
      // The guest may have work now, so its time must not leap to the next deadline before it has had a step.
      this.#idle = false;
      if (this.#running) this.#schedule(0);
    }
  }

  #schedule(delay: number): void {
    this.#cancelSlice?.();
    if (delay !== Infinity) this.#cancelSlice = this.#wall.after(delay, () => this.#slice());
  }

  #slice(): void {
    try {
      const end = this.#wall.now() + SLICE;
      const sleep = this.#realtime ? this.#runRealtime(end) : this.#runFast(end);
      if (this.#running) this.#schedule(sleep);
    } finally {
      this.#afterSlice();
    }
  }

  /** The wall clock only says where a slice ends, which the guest cannot tell. Returns how long to sleep. */
  #runFast(end: number): number {
    const { clock } = this.#board;
    while (this.#running && this.#wall.now() < end) {
      if (this.#board.step() || !this.#running) continue;
      // Guest time is not exact beyond this, so such a deadline is as good as none.
      if (clock.nextDeadline > Number.MAX_SAFE_INTEGER) return Infinity;
      clock.advanceTo(clock.nextDeadline);
    }
    return 0;
  }

  /** Returns how long to sleep. */
  #runRealtime(end: number): number {
    const { clock } = this.#board;
    for (;;) {
      this.#idle = !this.#board.step();
      if (!this.#running) return 0;
      const now = this.#wall.now();
      const due = clock.nextDeadline;
      this.#followWall(now);
      const target = now - this.#origin;
      if (this.#idle && due > clock.now) return Math.max(due - target, 0);
      this.#idle = false;
      if (clock.now - target > LONGEST_LEAD) return clock.now - target;
      if (now >= end || !this.#running) return 0;
    }
  }

  /** An idle guest stops at each deadline on the way, so it wakes on time by its own clock even if the host was late. */
  #followWall(now: number): void {
    const { clock } = this.#board;
    const target = now - this.#origin;
    clock.advanceTo(Math.min(target, this.#idle ? clock.nextDeadline : clock.now + LONGEST_JUMP));
    if (target - clock.now > LONGEST_LAG) this.#origin = now - clock.now;
  }
}
