/** Integer operations that saturate, and set FPSCR.QC when they do. */
import { SLOT } from '../layout.ts';
import { LANEWISE, SIMD } from '../wasm/simd-opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { shiftEach } from './lane-math.ts';
import type { Vector } from './vector.ts';

/** Sets QC if any bit of `evidence` is set. */
function noteSaturation({ b, value }: Vector): void {
  b.set(SLOT.vectorSaturated, b.get(SLOT.vectorSaturated).or(b.code.apply(SIMD.anyTrue, value)));
}

/** For when a saturated result is never the same as the wrapped one. */
function checked(saturated: Vector, wrapped: Vector): Vector {
  noteSaturation(saturated.xor(wrapped));
  return saturated;
}

function replace(overflowed: Vector, limit: Vector, result: Vector): Vector {
  noteSaturation(overflowed);
  return result.with(overflowed.select(limit, result).value);
}

/** The end of a range of `bits` that lies on the side of each lane of `x`. */
function limitTowards(x: Vector, signed = x.signed, bits: number = x.bits): Vector {
  const largest = x.like((1n << BigInt(signed ? bits - 1 : bits)) - 1n);
  return x.signed ? largest.xor(x.hasTopBit()) : largest;
}

export function saturatingAdd(x: Vector, y: Vector): Vector {
  const sum = x.add(y);
  if (x.bits <= 16) return checked(x.lanewise(x.signed ? LANEWISE.addSaturatingS : LANEWISE.addSaturatingU, y), sum);
  const overflow = x.signed ? x.xor(sum).and(y.xor(sum)) : x.and(y).or(x.or(y).andNot(sum));
  return replace(overflow.hasTopBit(), limitTowards(x), sum);
}

export function saturatingSubtract(x: Vector, y: Vector): Vector {
  const difference = x.sub(y);
  if (x.bits <= 16) {
    return checked(x.lanewise(x.signed ? LANEWISE.subSaturatingS : LANEWISE.subSaturatingU, y), difference);
  }
  const overflow = x.signed ? x.xor(y).and(x.xor(difference)) : x.xor(y).select(y, difference);
  return replace(overflow.hasTopBit(), x.signed ? limitTowards(x) : x.like(0), difference);
}

/** For results that are the most negative number only if they should have been one above the most positive. */
function unwrap(result: Vector): Vector {
  const overflowed = result.eq(result.like(1n << BigInt(result.bits - 1)));
  noteSaturation(overflowed);
  return result.xor(overflowed);
}

export function saturatingAbs(x: Vector): Vector {
  return unwrap(x.abs());
}

export function saturatingNegate(x: Vector): Vector {
  return unwrap(x.neg());
}

export function doublingMultiplyLong(x: Vector, y: Vector): Vector {
  return unwrap(x.mulLong(y).shl(1));
}

export function doublingMultiplyHigh(x: Vector, y: Vector, rounding: boolean): Vector {
  if (rounding && x.bits === 16) {
    noteSaturation(x.max(y).eq(x.like(0x8000)));
    return x.apply(SIMD.multiplyQ15, y);
  }
  const [low, high] = [LANEWISE.multiplyLowS, LANEWISE.multiplyHighS].map((multiply) => {
    const doubled = x
      .lanewise(multiply, y)
      .as(2 * x.bits)
      .shl(1);
    return rounding ? doubled.add(doubled.like(2 ** (x.bits - 1))) : doubled;
  });
  return unwrap(low.as(x.bits).alternate(1, high));
}

/** To half the width. */
export function saturatingNarrow(x: Vector, signed = x.signed): Vector {
  const bits = x.bits / 2;
  if (x.signed && x.bits <= 32) {
    const narrowed = x.lanewise(signed ? LANEWISE.narrowS : LANEWISE.narrowU, x).as(bits, signed);
    noteSaturation(narrowed.widen().xor(x));
    return narrowed;
  }
  const fits = x.narrow().as(bits, signed).widen().eq(x);
  return replace(fits.not(), limitTowards(x, signed, bits), x).narrow();
}

export function saturatingShiftLeft(x: Vector, amount: Value): Vector {
  const shifted = x.shl(amount);
  return replace(shifted.shr(amount).eq(x).not(), limitTowards(x), shifted);
}

/** From signed lanes to unsigned ones. */
export function saturatingShiftLeftUnsigned(x: Vector, amount: Value): Vector {
  return saturatingShiftLeft(replace(x.hasTopBit(), x.like(0), x).unsigned, amount);
}

export function saturatingShiftEachLeft(x: Vector, amounts: Vector): Vector {
  const shifted = shiftEach(x, 'shl', amounts);
  return replace(shiftEach(shifted, 'shr', amounts).eq(x).not(), limitTowards(x), shifted);
}
