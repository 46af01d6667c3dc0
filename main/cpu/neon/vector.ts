import { Real } from '../float/real.ts';
import type { Builder } from '../isa/builder.ts';
import type { Place } from '../vfp/registers.ts';
import { simd, type Operator } from '../wasm/opcodes.ts';
import { LANEWISE, SIMD, type ByLane, type LaneBits } from '../wasm/simd-opcodes.ts';
import { constantOf, type Int, type Value } from '../wasm/value.ts';

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/**
 * 128 bits, seen as integer lanes. A doubleword register is read into both halves, so that the unused half can never
 * saturate, raise an exception or fail a guard on its own.
 */
export class Vector {
  readonly b: Builder;
  readonly value: Value;
  readonly bits: LaneBits;
  readonly signed: boolean;

  constructor(b: Builder, value: Value, bits: number, signed = false) {
    this.b = b;
    this.value = value;
    this.bits = bits as LaneBits;
    this.signed = signed;
  }

  static read(place: Place, quad: boolean, bits: number, signed = false): Vector {
    const { b } = place;
    return new Vector(b, quad ? place.load('v128') : b.code.apply(SIMD.splatDouble, place.load('f64')), bits, signed);
  }

  /** The same integer in every lane. */
  static splat(b: Builder, lane: Value, bits: number, signed = false): Vector {
    const opcode = simd(LANEWISE.splat[bits as LaneBits]);
    return new Vector(b, b.code.pure(opcode, 'v128', [lane]), bits, signed);
  }

  write(place: Place, quad: boolean): void {
    if (quad) place.store('v128', this.value);
    else place.store('f64', this.half(0));
  }

  /** 64 bits, as a double. */
  half(index: number): Value {
    return this.b.code.applyWith(SIMD.extractDouble, [index], this.value);
  }

  get lanes(): number {
    return 128 / this.bits;
  }

  get real(): Real {
    return new Real(this.b, this.value);
  }

  /** The same bits, seen as other lanes. */
  as(bits: number, signed = this.signed): Vector {
    return new Vector(this.b, this.value, bits, signed);
  }

  get unsigned(): Vector {
    return this.as(this.bits, false);
  }

  /** Other bits, seen as the same lanes. */
  with(value: Value): Vector {
    return new Vector(this.b, value, this.bits, this.signed);
  }

  /** A constant in every lane. */
  like(lane: number | bigint): Vector {
    const bytes = range(16).map((index) => Number((BigInt(lane) >> BigInt((8 * index) % this.bits)) & 0xffn));
    return this.with(this.b.code.literal(SIMD.constant, bytes));
  }

  apply(operator: Operator, ...others: Vector[]): Vector {
    return this.with(this.b.code.apply(operator, this.value, ...others.map(({ value }) => value)));
  }

  lanewise(numbers: ByLane, ...others: Vector[]): Vector {
    return this.apply(this.#operator(numbers), ...others);
  }

  not(): Vector {
    return this.apply(SIMD.not);
  }

  and(other: Vector): Vector {
    return this.apply(SIMD.and, other);
  }

  andNot(other: Vector): Vector {
    return this.apply(SIMD.andNot, other);
  }

  or(other: Vector): Vector {
    return this.apply(SIMD.or, other);
  }

  xor(other: Vector): Vector {
    return this.apply(SIMD.xor, other);
  }

  /** Picks bit by bit. */
  select(whenSet: Vector, whenClear: Vector): Vector {
    return whenSet.apply(SIMD.bitSelect, whenClear, this);
  }

  neg(): Vector {
    return this.lanewise(LANEWISE.neg);
  }

  abs(): Vector {
    return this.lanewise(LANEWISE.abs);
  }

  add(other: Vector): Vector {
    return this.lanewise(LANEWISE.add, other);
  }

  sub(other: Vector): Vector {
    return this.lanewise(LANEWISE.sub, other);
  }

  mul(other: Vector): Vector {
    if (this.bits > 8) return this.lanewise(LANEWISE.mul, other);
    const [x, y] = [this.as(16, false), other.as(16)];
    const odd = x.shr(8).mul(y.andNot(x.like(0xff)));
    return this.with(x.mul(y).and(x.like(0xff)).or(odd).value);
  }

  min(other: Vector): Vector {
    return this.lanewise(this.signed ? LANEWISE.minS : LANEWISE.minU, other);
  }

  max(other: Vector): Vector {
    return this.lanewise(this.signed ? LANEWISE.maxS : LANEWISE.maxU, other);
  }

  // Comparisons fill each lane with ones or zeros.
  eq(other: Vector): Vector {
    return this.lanewise(LANEWISE.eq, other);
  }

  gt(other: Vector): Vector {
    return this.lanewise(this.signed ? LANEWISE.gtS : LANEWISE.gtU, other);
  }

  ge(other: Vector): Vector {
    return this.lanewise(this.signed ? LANEWISE.geS : LANEWISE.geU, other);
  }

  isZero(): Vector {
    return this.eq(this.like(0));
  }

  hasTopBit(): Vector {
    return this.like(0).lanewise(LANEWISE.gtS, this);
  }

  // Shift amounts count modulo the width of a lane.
  shl(amount: Int): Vector {
    return this.#shift(LANEWISE.shl, amount);
  }

  shr(amount: Int): Vector {
    return this.#shift(this.signed ? LANEWISE.shrS : LANEWISE.shrU, amount);
  }

  /** Makes each lane from the one that `source` names. The lanes of `other` are numbered after these. */
  shuffle(source: (lane: number) => number, other: Vector = this): Vector {
    const size = this.bits / 8;
    const bytes = range(16).map((index) => source(Math.floor(index / size)) * size + (index % size));
    return this.with(this.b.code.applyWith(SIMD.shuffle, bytes, this.value, other.value));
  }

  /** The low halves of this and `other`. */
  join(other: Vector): Vector {
    return this.with(this.as(64).shuffle((lane) => 2 * lane, other).value);
  }

  /** The even lanes of this and then of `other`, or with `first` as 1 the odd ones. */
  alternate(first: number, other: Vector = this): Vector {
    return this.shuffle((lane) => 2 * lane + first, other);
  }

  /** The low half's lanes, at twice the width. */
  widen(): Vector {
    return this.lanewise(this.signed ? LANEWISE.extendLowS : LANEWISE.extendLowU).as(2 * this.bits);
  }

  /** The products of the low half's lanes, at twice the width. */
  mulLong(other: Vector): Vector {
    return this.lanewise(this.signed ? LANEWISE.multiplyLowS : LANEWISE.multiplyLowU, other).as(2 * this.bits);
  }

  /** The low half of each lane. */
  narrow(): Vector {
    return this.as(this.bits / 2).alternate(0);
  }

  #shift(numbers: ByLane, amount: Int): Vector {
    if (constantOf(amount) === 0) return this;
    return this.with(this.b.code.apply(this.#operator(numbers), this.value, this.b.int(amount)));
  }

  #operator(numbers: ByLane): Operator {
    const number = numbers[this.bits];
    if (number === undefined) throw new RangeError(`WebAssembly lacks this operation on lanes of ${this.bits} bits`);
    return { opcode: simd(number), result: 'v128' };
  }
}
