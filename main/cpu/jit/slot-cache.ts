import { VECTOR_REGISTERS } from '../layout.ts';
import type { Code } from '../wasm/code.ts';
import type { Value } from '../wasm/value.ts';

const NOTHING_KNOWN: (Value | undefined)[] = Array.from({ length: VECTOR_REGISTERS / 4 }, () => undefined);

/** Core state as one point of a block knows it. Writes wait here, so that those nobody can see are never made. */
export class SlotCache {
  readonly #code: Code;
  readonly #values: (Value | undefined)[];
  /** The slots whose values memory does not have yet. */
  #unsaved: number[];

  constructor(code: Code, values = NOTHING_KNOWN.slice(), unsaved: number[] = []) {
    this.#code = code;
    this.#values = values;
    this.#unsaved = unsaved;
  }

  fork(): SlotCache {
    return new SlotCache(this.#code, this.#values.slice(), this.#unsaved.slice());
  }

  get(slot: number): Value {
    return (this.#values[slot >> 2] ??= this.#code.loadSlot(slot));
  }

  /** The value, if it is known without a load. */
  peek(slot: number): Value | undefined {
    return this.#values[slot >> 2];
  }

  set(slot: number, value: Value): void {
    if (this.#values[slot >> 2] === value) return;
    this.#values[slot >> 2] = value;
    if (!this.#unsaved.includes(slot)) this.#unsaved.push(slot);
  }

  /** Stores what is waiting: all of it, or the given slots. */
  save(only?: readonly number[]): void {
    for (const slot of this.#unsaved) if (!only || only.includes(slot)) this.#code.storeSlot(slot, this.get(slot));
    this.#unsaved = only ? this.#unsaved.filter((slot) => !only.includes(slot)) : [];
  }

  /** For slots that have been saved, and differ by the path taken. */
  forget(slots: readonly number[]): void {
    for (const slot of slots) this.#values[slot >> 2] = undefined;
  }
}
