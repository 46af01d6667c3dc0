/** Guest time is a whole number of nanoseconds, exact for 104 days. */
export const MICROSECOND = 1_000;
export const MILLISECOND = 1_000_000;
export const SECOND = 1_000_000_000;

/** Whole cycles of a clock in a span of time. Seconds are split off so that the product keeps its precision. */
export function cyclesIn(nanoseconds: number, hertz: number): number {
  const seconds = Math.floor(nanoseconds / SECOND);
  const whole = seconds * hertz;
  return Math.floor(whole) + Math.floor((whole % 1) + ((nanoseconds - seconds * SECOND) * hertz) / SECOND);
}

/** A span of time after which `cyclesIn` has reached `cycles`; infinite for a stopped clock. */
export function durationOf(cycles: number, hertz: number): number {
  if (hertz <= 0) return Infinity;
  const duration = Math.ceil((cycles * SECOND) / hertz);
  return cyclesIn(duration, hertz) < cycles ? duration + 1 : duration;
}

/** The processor as the clock sees it while a core has its turn. */
export interface Runner {
  /** Time that the turn has used so far. */
  elapsed(): number;
  /** Something is now due at `deadline`, or time has jumped: the turn may have to end early. */
  reconsider(deadline: number): void;
}

/** A one-shot deadline. */
export class Alarm {
  /** Infinity while it is not set. */
  deadline = Infinity;
  readonly ring: () => void;
  readonly #clock: Clock;
  readonly #moved: (from: number, to: number) => void;

  constructor(clock: Clock, ring: () => void, moved: (from: number, to: number) => void) {
    this.#clock = clock;
    this.ring = ring;
    this.#moved = moved;
  }

  get pending(): boolean {
    return this.deadline !== Infinity;
  }

  at(time: number): void {
    const from = this.deadline;
    this.deadline = Math.ceil(time);
    this.#moved(from, this.deadline);
  }

  after(nanoseconds: number): void {
    this.at(this.#clock.now + nanoseconds);
  }

  cancel(): void {
    this.at(Infinity);
  }
}

/** The machine's one clock. Alarms ring between the cores' turns, by deadline and then in order of creation. */
export class Clock {
  runner: Runner | undefined;
  #time = 0;
  #next = Infinity;
  readonly #alarms: Alarm[] = [];

  get now(): number {
    return this.runner ? this.#time + this.runner.elapsed() : this.#time;
  }

  get nextDeadline(): number {
    return this.#next;
  }

  alarm(ring: () => void): Alarm {
    const alarm = new Alarm(this, ring, (from, to) => {
      if (to < this.#next) {
        this.#next = to;
        this.runner?.reconsider(to);
      } else if (from === this.#next && to !== from) {
        this.#next = this.#earliest()?.deadline ?? Infinity;
      }
    });
    this.#alarms.push(alarm);
    return alarm;
  }

  /** Charges time to the running instruction, without ringing anything. */
  spend(nanoseconds: number): void {
    this.#time += nanoseconds;
    this.runner?.reconsider(this.#next);
  }

  /** Lets time pass, ringing each alarm on the way. Time never runs backwards. */
  advanceTo(time: number): void {
    const end = Math.max(Math.floor(time), this.#time);
    if (end === Infinity) throw new RangeError('The clock cannot advance for ever');
    while (this.#next <= end) {
      const alarm = this.#earliest() as Alarm;
      this.#time = Math.max(this.#time, alarm.deadline);
      alarm.cancel();
      alarm.ring();
    }
    this.#time = Math.max(this.#time, end);
  }

  advanceBy(nanoseconds: number): void {
    this.advanceTo(this.#time + nanoseconds);
  }

  // A board has a few dozen alarms, so a scan costs no more than a heap would.
  #earliest(): Alarm | undefined {
    let earliest: Alarm | undefined;
    for (const alarm of this.#alarms) {
      if (alarm.deadline < (earliest?.deadline ?? Infinity)) earliest = alarm;
    }
    return earliest;
  }
}
