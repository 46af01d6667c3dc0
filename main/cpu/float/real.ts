/** The host's floating point, for a single, a double or four singles alike. Nothing here knows of FPSCR. */
import type { Builder } from '../isa/builder.ts';
import { FLOAT, FLOAT_CONVERT } from '../wasm/float-opcodes.ts';
import type { ValueType } from '../wasm/opcodes.ts';
import { SIMD } from '../wasm/simd-opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { DOUBLE, SINGLE, type FloatFormat } from './format.ts';

export type RealType = 'f32' | 'f64' | 'v128';

const COLUMN = { f32: 0, f64: 1, v128: 2 } as const;

/** The outcome of a comparison: 0 or 1, or a mask in each of four lanes. */
export class Truth {
  readonly value: Value;

  constructor(value: Value) {
    this.value = value;
  }

  /** Whether 32-bit integers are equal. */
  static equal(left: Value, right: Value): Truth {
    return new Truth(left.type === 'v128' ? left.code.apply(SIMD.equalWords, left, right) : left.eq(right));
  }

  and({ value: other }: Truth): Truth {
    const { value } = this;
    return new Truth(value.type === 'v128' ? value.code.apply(SIMD.and, value, other) : value.and(other));
  }

  or({ value: other }: Truth): Truth {
    const { value } = this;
    return new Truth(value.type === 'v128' ? value.code.apply(SIMD.or, value, other) : value.or(other));
  }

  /** 1 if it holds in every lane, or else 0. */
  get everywhere(): Value {
    const { value } = this;
    return value.type === 'v128' ? value.code.apply(SIMD.allWordsTrue, value) : value;
  }
}

export class Real {
  readonly b: Builder;
  readonly value: Value;

  constructor(b: Builder, value: Value) {
    this.b = b;
    this.value = value;
  }

  /** Rounds 32-bit integers to nearest. */
  static fromInteger(b: Builder, type: RealType, integer: Value, signed: boolean): Real {
    return new Real(b, b.code.pure(FLOAT[signed ? 'fromSigned' : 'fromUnsigned'][COLUMN[type]], type, [integer]));
  }

  /** A single or a double from the low bits of 64. */
  static fromBits(b: Builder, type: RealType, bits: Value): Real {
    const { singleOfBits, doubleOfBits } = FLOAT_CONVERT;
    return new Real(b, type === 'f64' ? b.code.apply(doubleOfBits, bits) : b.code.apply(singleOfBits, bits.low()));
  }

  get type(): RealType {
    return this.value.type as RealType;
  }

  get isVector(): boolean {
    return this.type === 'v128';
  }

  get format(): FloatFormat {
    return this.type === 'f64' ? DOUBLE : SINGLE;
  }

  /** The pattern of a single or a double, in 64 bits. */
  get bits(): Value {
    if (this.type === 'f64') return this.b.code.apply(FLOAT_CONVERT.bitsOfDouble, this.value);
    return this.b.code.apply(FLOAT_CONVERT.bitsOfSingle, this.value).widen(false);
  }

  /** A constant of the same type. */
  like(number: number): Real {
    const { singleConstant, doubleConstant } = FLOAT_CONVERT;
    const view = new DataView(new ArrayBuffer(this.format.width / 8));
    if (this.type === 'f64') view.setFloat64(0, number, true);
    else view.setFloat32(0, number, true);
    const bytes = [...new Uint8Array(view.buffer)];
    if (!this.isVector)
      return this.#with(this.b.code.literal(this.type === 'f64' ? doubleConstant : singleConstant, bytes));
    return this.#with(this.b.code.literal(SIMD.constant, [...bytes, ...bytes, ...bytes, ...bytes]));
  }

  add(other: Real): Real {
    return this.apply('add', other);
  }

  sub(other: Real): Real {
    return this.apply('sub', other);
  }

  mul(other: Real): Real {
    return this.apply('mul', other);
  }

  neg(): Real {
    return this.apply('neg');
  }

  abs(): Real {
    return this.apply('abs');
  }

  apply(name: keyof typeof FLOAT, ...others: Real[]): Real {
    return this.#with(this.#operate(name, this.type, others));
  }

  /** Times 2 ^ `exponent`, which must be a normal single. */
  scale(exponent: Value): Real {
    if (exponent.constant !== undefined) return exponent.constant ? this.mul(this.like(2 ** exponent.constant)) : this;
    const { code } = this.b;
    const bits = exponent.add(SINGLE.bias).shl(SINGLE.fractionBits);
    const power = this.#with(code.apply(this.isVector ? SIMD.splatWord : FLOAT_CONVERT.singleOfBits, bits));
    return this.mul(this.type === 'f64' ? power.otherPrecision() : power);
  }

  /** A single as a double, or a double as a single. */
  otherPrecision(): Real {
    return this.#with(this.b.code.apply(FLOAT_CONVERT[this.type === 'f64' ? 'demote' : 'promote'], this.value));
  }

  /** Rounds towards zero, to 32 bits, and saturates. */
  toInteger(signed: boolean): Value {
    return this.#operate(signed ? 'toSigned' : 'toUnsigned', this.#integerType, []);
  }

  eq(other: Real): Truth {
    return new Truth(this.#operate('eq', this.#integerType, [other]));
  }

  lt(other: Real): Truth {
    return new Truth(this.#operate('lt', this.#integerType, [other]));
  }

  le(other: Real): Truth {
    return new Truth(this.#operate('le', this.#integerType, [other]));
  }

  isZero(): Truth {
    return this.eq(this.like(0));
  }

  isFinite(): Truth {
    return this.abs().lt(this.like(Infinity));
  }

  exceeds(magnitude: number): Truth {
    return this.like(magnitude).lt(this.abs());
  }

  /** Finite and not tiny. The smallest normal number is left out, as a tiny one may have been rounded up to it. */
  isNormal(): Truth {
    return this.exceeds(2 ** this.format.minimumExponent).and(this.isFinite());
  }

  /** Neither subnormal nor a NaN, so that no mode of FPSCR changes it. */
  isOrdinary(): Truth {
    return this.like(2 ** this.format.minimumExponent)
      .le(this.abs())
      .or(this.isZero());
  }

  get #integerType(): ValueType {
    return this.isVector ? 'v128' : 'i32';
  }

  #operate(name: keyof typeof FLOAT, result: ValueType, others: readonly Real[]): Value {
    return this.b.code.pure(FLOAT[name][COLUMN[this.type]], result, [this.value, ...others.map(({ value }) => value)]);
  }

  #with(value: Value): Real {
    return new Real(this.b, value);
  }
}
