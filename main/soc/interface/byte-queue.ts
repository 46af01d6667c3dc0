export type QueuedBytes = { bytes: Uint8Array; head: number; tail: number };

export function emptyQueue(): QueuedBytes {
  return { bytes: new Uint8Array(0), head: 0, tail: 0 };
}

/** A queue of bytes, kept in a device's saved state. What it hands out is valid until it is next added to. */
export class ByteQueue {
  readonly #state: QueuedBytes;

  constructor(state: QueuedBytes) {
    this.#state = state;
  }

  get length(): number {
    return this.#state.tail - this.#state.head;
  }

  /** The next four bytes, least significant first, with zero for those that are missing. */
  peekWord(): number {
    const { bytes, head, tail } = this.#state;
    let word = 0;
    for (let index = Math.min(head + 4, tail) - 1; index >= head; index--) word = (word << 8) | bytes[index];
    return word >>> 0;
  }

  /** Offers `fill` room for `count` bytes, and keeps as many as it returns. */
  add(count: number, fill: (room: Uint8Array) => number): number {
    const state = this.#state;
    if (state.tail + count > state.bytes.length) {
      const kept = state.bytes.subarray(state.head, state.tail);
      if (kept.length + count > state.bytes.length) state.bytes = new Uint8Array(2 * kept.length + count);
      state.bytes.set(kept);
      state.head = 0;
      state.tail = kept.length;
    }
    const added = fill(state.bytes.subarray(state.tail, state.tail + count));
    state.tail += added;
    return added;
  }

  take(count: number): Uint8Array {
    const { bytes, head } = this.#state;
    this.drop(count);
    return bytes.subarray(head, this.#state.head);
  }

  drop(count: number): void {
    this.#state.head += Math.min(count, this.length);
  }
}
