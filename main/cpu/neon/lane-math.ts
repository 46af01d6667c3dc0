/** Integer operations that WebAssembly lacks, built from those that it has. None overflows on the way. */
import { LANEWISE, SIMD } from '../wasm/simd-opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { range, type Vector } from './vector.ts';

/** 1, 2, 4 and so on, below the width of a lane. */
function powersBelow(bits: number): number[] {
  return range(Math.log2(bits)).map((exponent) => 1 << exponent);
}

export function halvingAdd(x: Vector, y: Vector): Vector {
  return x.and(y).add(x.xor(y).shr(1));
}

export function roundingHalvingAdd(x: Vector, y: Vector): Vector {
  if (!x.signed && x.bits <= 16) return x.lanewise(LANEWISE.averageU, y);
  return x.or(y).sub(x.xor(y).shr(1));
}

export function halvingSubtract(x: Vector, y: Vector): Vector {
  return x.xor(y).shr(1).sub(y.andNot(x));
}

export function absoluteDifference(x: Vector, y: Vector): Vector {
  return x.max(y).sub(x.min(y)).unsigned;
}

/** The sums of neighbouring lanes, at twice the width. */
export function addPairs(x: Vector): Vector {
  if (x.bits === 32) return x.alternate(0).widen().add(x.alternate(1).widen());
  return x.lanewise(x.signed ? LANEWISE.addPairsS : LANEWISE.addPairsU).as(2 * x.bits);
}

/** The top half of each lane. */
export function highHalf(x: Vector): Vector {
  return x.as(x.bits / 2).alternate(1);
}

export function roundedHighHalf(x: Vector): Vector {
  return highHalf(x.add(x.like(2 ** (x.bits / 2 - 1))));
}

/** Multiplies the low eight bits of `y` by `x`, without carries. */
export function polynomialProduct(x: Vector, y: Vector): Vector {
  return range(8)
    .map((bit) => x.shl(bit).andNot(y.and(y.like(1 << bit)).isZero()))
    .reduce((total, term) => total.xor(term));
}

export function countLeadingZeros(x: Vector): Vector {
  const smeared = powersBelow(x.bits).reduce((ones, step) => ones.or(ones.shr(step)), x.unsigned);
  let count = smeared.not().as(8).apply(SIMD.countOnesOfBytes);
  while (count.bits < x.bits) count = addPairs(count);
  return count;
}

export function countLeadingSigns(x: Vector): Vector {
  return countLeadingZeros(x.xor(x.hasTopBit())).sub(x.like(1));
}

/** Shifts by 1 up to the whole width. */
export function shiftRight(x: Vector, amount: Value): Vector {
  return amount.constant !== undefined && amount.constant < x.bits ? x.shr(amount) : x.shr(amount.sub(1)).shr(1);
}

function halveRoundingUp(x: Vector): Vector {
  return x.sub(x.shr(1));
}

export function roundingShiftRight(x: Vector, amount: Value): Vector {
  return halveRoundingUp(x.shr(amount.sub(1)));
}

/** Shifts each lane by its own amount, however large, a power of two at a time. */
export function shiftEach(x: Vector, direction: 'shl' | 'shr', amounts: Vector): Vector {
  const shifted = powersBelow(x.bits).reduce(
    (partly, step) => amounts.and(x.like(step)).isZero().select(partly, partly[direction](step)),
    x,
  );
  const withinLane = amounts.and(x.like(-x.bits)).isZero();
  return direction === 'shr' && x.signed ? withinLane.select(shifted, x.hasTopBit()) : shifted.and(withinLane);
}

/** The low byte of each lane of `register` is a signed amount. `left` does the lanes where it is not negative. */
export function shiftByRegister(
  x: Vector,
  register: Vector,
  rounding: boolean,
  left = (lanes: Vector, amounts: Vector): Vector => shiftEach(lanes, 'shl', amounts),
): Vector {
  const goesLeft = register.and(x.like(0x80)).isZero();
  const oneShort = shiftEach(x, 'shr', x.like(0x7f).andNot(register));
  const right = rounding ? halveRoundingUp(oneShort) : oneShort.shr(1);
  return goesLeft.select(left(x.and(goesLeft), register.and(x.like(0x7f))), right);
}
