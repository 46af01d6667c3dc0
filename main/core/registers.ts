import type { AccessSize } from './bus.ts';

/**
 * `rw` plain; `ro` changed only by the device; `w1c` and `w0c` cleared by writing 1 or 0;
 * `pulse` seen by the write hook and never stored, as for a self-clearing start or reset bit.
 */
export type Access = 'rw' | 'ro' | 'w1c' | 'w0c' | 'pulse';

export interface Field {
  readonly low: number;
  readonly mask: number;
  readonly access: Access;
}

export function bits(high: number, low: number, access: Access = 'rw'): Field {
  return { low, mask: (-1 >>> (31 - high + low)) << low, access };
}

export function bit(position: number, access: Access = 'rw'): Field {
  return bits(position, position, access);
}

/** A guest's write, as a hook sees it after the register has taken it. */
export interface Write {
  /** What the guest wrote, moved to its byte lanes, with zero in the others. */
  readonly value: number;
  /** The bits that the access covered. */
  readonly lanes: number;
  readonly size: AccessSize;
  readonly previous: number;
  /** Which register of an array. */
  readonly index: number;
}

export interface RegisterSpec {
  readonly offset: number;
  readonly reset?: number;
  /** Bits outside every field keep their reset value. With no fields, the whole word has `access`. */
  readonly fields?: Readonly<Record<string, Field>>;
  readonly access?: Access;
  /** Makes an array of registers, `stride` bytes apart (4 unless given). */
  readonly count?: number;
  readonly stride?: number;
  /** For blocks that pack 8-bit or 16-bit registers side by side. */
  readonly width?: AccessSize;
  /** On a battery: a reset leaves it alone. */
  readonly retained?: boolean;
  /** Computes the value when it is looked at. It must change nothing, for the inspector calls it too. */
  readonly read?: (index: number) => number;
  /** What a guest's read does besides, such as popping a FIFO. Runs after the value was taken. */
  readonly afterRead?: (index: number, size: AccessSize) => void;
  readonly write?: (write: Write) => void;
}

/** One register's stored value, with its fields by name. */
export class Register<F extends string = string> {
  /** Unsigned. Setting it, like `set`, is the device's own doing and ignores access kinds. */
  value: number;
  readonly name: string;
  readonly spec: RegisterSpec;
  readonly offset: number;
  readonly width: AccessSize;
  readonly #index: number;
  readonly #fields: Readonly<Record<string, Field>>;
  readonly #masks: Record<Access, number> = { rw: 0, ro: 0, w1c: 0, w0c: 0, pulse: 0 };

  constructor(name: string, spec: RegisterSpec, index = 0) {
    this.name = name;
    this.spec = spec;
    this.width = spec.width ?? 4;
    this.offset = spec.offset + index * (spec.stride ?? this.width);
    this.value = (spec.reset ?? 0) >>> 0;
    this.#index = index;
    this.#fields = spec.fields ?? {};
    if (!spec.fields) this.#masks[spec.access ?? 'rw'] = -1;
    for (const field of Object.values(this.#fields)) this.#masks[field.access] |= field.mask;
  }

  /** A field of the stored value, or of `word`, such as the value that a hook was given. */
  get(name: F, word = this.value): number {
    const field = this.#fields[name];
    return (word & field.mask) >>> field.low;
  }

  has(name: F, word = this.value): boolean {
    return (word & this.#fields[name].mask) !== 0;
  }

  set(name: F, value: number | boolean): void {
    const field = this.#fields[name];
    this.value = ((this.value & ~field.mask) | ((Number(value) << field.low) & field.mask)) >>> 0;
  }

  /** The stored value with some fields replaced, for `read` hooks. */
  with(values: Partial<Record<F, number | boolean>>): number {
    let word = this.value;
    for (const name in values) {
      const field = this.#fields[name];
      word = (word & ~field.mask) | ((Number(values[name]) << field.low) & field.mask);
    }
    return word >>> 0;
  }

  reset(): void {
    if (!this.spec.retained) this.value = (this.spec.reset ?? 0) >>> 0;
  }

  /** What the guest would read, without the side effects. */
  peek(): number {
    return this.spec.read ? this.spec.read(this.#index) >>> 0 : this.value;
  }

  guestRead(size: AccessSize): number {
    const value = this.peek();
    this.spec.afterRead?.(this.#index, size);
    return value;
  }

  guestWrite(value: number, lanes: number, size: AccessSize): void {
    const previous = this.value;
    const { rw, w1c, w0c } = this.#masks;
    const cleared = (rw | (w1c & value) | (w0c & ~value)) & lanes;
    this.value = ((previous & ~cleared) | (value & rw & lanes)) >>> 0;
    this.spec.write?.({ value, lanes, size, previous, index: this.#index });
  }
}

type FieldNames<S> = S extends { fields: infer F } ? keyof F & string : never;

/** The registers that a table of specs declares, under the same names. */
export type Registers<T> = {
  readonly [N in keyof T]: T[N] extends { count: number } ? Register<FieldNames<T[N]>>[] : Register<FieldNames<T[N]>>;
};
