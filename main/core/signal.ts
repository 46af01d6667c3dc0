/** A wire: one driver sets it, and whoever watches hears of each change. */
export class Signal<T> {
  #value: T;
  readonly #watchers: ((value: T) => void)[] = [];

  constructor(initial: T) {
    this.#value = initial;
  }

  get value(): T {
    return this.#value;
  }

  set(value: T): void {
    if (value === this.#value) return;
    this.#value = value;
    for (const watcher of this.#watchers) watcher(value);
  }

  watch(watcher: (value: T) => void): void {
    this.#watchers.push(watcher);
  }
}

/** An interrupt or request line; true is asserted, whatever the electrical polarity. */
export type Line = Signal<boolean>;

/** A clock in hertz; zero while it is gated. */
export type Rate = Signal<number>;

export function line(): Line {
  return new Signal(false);
}
