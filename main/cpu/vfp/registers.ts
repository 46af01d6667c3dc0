/** The registers that VFP and NEON share. An instruction names one by four bits and a fifth that lies apart. */
import { Real } from '../float/real.ts';
import type { Builder } from '../isa/builder.ts';
import { VECTOR_REGISTERS } from '../layout.ts';
import type { Format } from '../wasm/opcodes.ts';
import type { Int, Value } from '../wasm/value.ts';

/** A place in the register file. */
export class Place {
  readonly b: Builder;
  readonly #offset: Value;

  constructor(b: Builder, offset: Value) {
    this.b = b;
    this.#offset = offset;
  }

  plus(bytes: Int): Place {
    return new Place(this.b, this.#offset.add(bytes));
  }

  /** Moves down, if need be, so that a list that is too long, and so unpredictable, stays inside the file. */
  withRoomFor(bytes: Int): Place {
    const last = this.b.int(256).sub(bytes);
    return new Place(this.b, this.#offset.gtU(last).select(last, this.#offset));
  }

  load(format: Format): Value {
    return this.b.code.load(format, this.#offset, VECTOR_REGISTERS);
  }

  store(format: Format, value: Value): void {
    this.b.code.store(format, this.#offset, VECTOR_REGISTERS, value);
  }
}

/** Patterns give the fifth bit first for d and m, as it comes first in the word. For n it comes last, and is called h. */
export function numberOfN({ h, n }: { h: Value; n: Value }): Value {
  return h.shl(4).or(n);
}

export function doubleRegister(b: Builder, number: Value): Place {
  return new Place(b, number.shl(3));
}

/** For a single, the fifth bit is the lowest of the register's number. */
export function singleRegister(b: Builder, field: Value): Place {
  return new Place(b, field.and(15).shl(3).or(field.shrU(4).shl(2)));
}

/** The same, for the decoder. */
export function singleNumber(field: number): number {
  return ((field & 15) << 1) | (field >> 4);
}

export function register(b: Builder, double: number, field: Value): Place {
  return double ? doubleRegister(b, field) : singleRegister(b, field);
}

export function readReal(b: Builder, double: number, field: Value): Real {
  return new Real(b, register(b, double, field).load(double ? 'f64' : 'f32'));
}

export function writeReal(field: Value, { b, type, value }: Real): void {
  register(b, +(type === 'f64'), field).store(type, value);
}
