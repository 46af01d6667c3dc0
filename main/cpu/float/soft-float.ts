/** Exact floating point on bit patterns, as the ARM ARM defines it in A2.7.8. */
import { bitLength, isNan, type Environment, type Exact, type Operand } from './environment.ts';
import type { FloatFormat } from './format.ts';
import { FLAG, ORDER, ROUND } from './fpscr.ts';

/** Enough bits that a quotient or root of any operands has two more than a double keeps. */
const EXTRA_BITS = 110;

const TWO: Operand = { kind: 'finite', negative: false, significand: 2n, exponent: 0 };
const THREE: Operand = { ...TWO, significand: 3n };

/** Makes an operation on bit patterns from one on operands that are not NaNs. */
export function onNumbers(
  count: 1 | 2,
  operation: (environment: Environment, ...operands: Operand[]) => bigint,
): (environment: Environment, a: bigint, b: bigint) => bigint {
  return (environment, a, b) => {
    const operands = count === 1 ? [environment.unpack(a)] : [environment.unpack(a), environment.unpack(b)];
    return environment.propagateNan(operands) ?? operation(environment, ...operands);
  };
}

function negated(x: Operand): Operand {
  return { ...x, negative: !x.negative };
}

function multipleOf(x: Exact, exponent: number): bigint {
  return (x.negative ? -x.significand : x.significand) << BigInt(x.exponent - exponent);
}

/** Both numbers as signed multiples of one power of two. */
function aligned(x: Exact, y: Exact): { left: bigint; right: bigint; exponent: number } {
  const exponent = Math.min(x.exponent, y.exponent);
  return { left: multipleOf(x, exponent), right: multipleOf(y, exponent), exponent };
}

function pack(environment: Environment, x: Operand, to = environment.format): bigint {
  return x.kind === 'infinity' ? to.signed(x.negative, to.infinity) : environment.round(x, to);
}

/** (x + y) × 2 ^ `scale`, rounded once. */
function sum(environment: Environment, x: Operand, y: Operand, scale = 0): bigint {
  if (x.kind === 'infinity' && y.kind === 'infinity' && x.negative !== y.negative) return environment.invalid();
  if (x.kind === 'infinity') return pack(environment, x);
  if (y.kind === 'infinity') return pack(environment, y);
  const { left, right, exponent } = aligned(x, y);
  const total = left + right;
  const zeroIsNegative = x.negative === y.negative ? x.negative : environment.rounding === ROUND.down;
  const negative = total === 0n ? zeroIsNegative : total < 0n;
  return environment.round({ negative, significand: negative ? -total : total, exponent: exponent + scale });
}

function isZeroTimesInfinity(x: Operand, y: Operand): boolean {
  return (x.kind === 'zero' && y.kind === 'infinity') || (x.kind === 'infinity' && y.kind === 'zero');
}

function product(x: Operand, y: Operand): Operand {
  return {
    kind: x.kind === 'finite' ? y.kind : x.kind,
    negative: x.negative !== y.negative,
    significand: x.significand * y.significand,
    exponent: x.exponent + y.exponent,
  };
}

export const add = onNumbers(2, (environment, x, y) => sum(environment, x, y));

export const subtract = onNumbers(2, (environment, x, y) => sum(environment, x, negated(y)));

export const multiply = onNumbers(2, (environment, x, y) =>
  isZeroTimesInfinity(x, y) ? environment.invalid() : pack(environment, product(x, y)),
);

/** `a` + `b` × `c`, rounded once. */
export function multiplyAdd(environment: Environment, a: bigint, b: bigint, c: bigint): bigint {
  const [addend, x, y] = [a, b, c].map((bits) => environment.unpack(bits));
  if (isZeroTimesInfinity(x, y) && addend.kind !== 'signalingNan') return environment.invalid();
  return environment.propagateNan([addend, x, y]) ?? sum(environment, addend, product(x, y));
}

export const divide = onNumbers(2, (environment, x, y) => {
  const { format } = environment;
  const negative = x.negative !== y.negative;
  if (x.kind === y.kind && x.kind !== 'finite') return environment.invalid();
  if (x.kind === 'infinity') return format.signed(negative, format.infinity);
  if (y.kind === 'zero') return environment.raise(FLAG.divideByZero, format.signed(negative, format.infinity));
  if (y.kind === 'infinity') return format.signed(negative, 0n);
  const dividend = x.significand << BigInt(EXTRA_BITS);
  const quotient = dividend / y.significand;
  // A set low bit stands for any remainder.
  const significand = quotient * y.significand === dividend ? quotient : quotient | 1n;
  return environment.round({ negative, significand, exponent: x.exponent - y.exponent - EXTRA_BITS });
});

/** Newton's method, from above. */
function floorOfRoot(square: bigint): bigint {
  let root = 1n << BigInt((bitLength(square) + 1) >> 1);
  while (root * root > square) root = (root + square / root) >> 1n;
  return root;
}

export const squareRoot = onNumbers(1, (environment, x) => {
  if (x.negative && x.kind !== 'zero') return environment.invalid();
  if (x.kind !== 'finite') return pack(environment, x);
  const shift = EXTRA_BITS + (x.exponent & 1);
  const square = x.significand << BigInt(shift);
  const root = floorOfRoot(square);
  const significand = root * root === square ? root : root | 1n;
  return environment.round({ negative: false, significand, exponent: (x.exponent - shift) / 2 });
});

/** An infinity is unpacked as the next power of two after the finite numbers, so it sorts with them. */
function order(x: Operand, y: Operand): number {
  const { left, right } = aligned(x, y);
  return left === right ? ORDER.equal : left < right ? ORDER.less : ORDER.greater;
}

/** Gives an `ORDER`. A quiet NaN is invalid only if the comparison is `signaling`. */
export function compare(environment: Environment, a: bigint, b: bigint, signaling: boolean): number {
  const [x, y] = [environment.unpack(a), environment.unpack(b)];
  if (!isNan(x) && !isNan(y)) return order(x, y);
  if (signaling || x.kind === 'signalingNan' || y.kind === 'signalingNan') environment.flags |= FLAG.invalid;
  return ORDER.unordered;
}

function isBelow(x: Operand, y: Operand): boolean {
  return x.negative === y.negative ? order(x, y) === ORDER.less : x.negative;
}

export const maximum = onNumbers(2, (environment, x, y) => pack(environment, isBelow(x, y) ? y : x));

export const minimum = onNumbers(2, (environment, x, y) => pack(environment, isBelow(x, y) ? x : y));

/** (`start` − x × y) × 2 ^ `scale`. The product is rounded first, and zero times infinity counts as zero. */
function newtonStep(environment: Environment, start: Operand, x: Operand, y: Operand, scale: number): bigint {
  const rounded = isZeroTimesInfinity(x, y) ? 0n : pack(environment, product(x, y));
  return sum(environment, start, negated(environment.unpack(rounded)), scale);
}

export const reciprocalStep = onNumbers(2, (environment, x, y) => newtonStep(environment, TWO, x, y, 0));

export const reciprocalRootStep = onNumbers(2, (environment, x, y) => newtonStep(environment, THREE, x, y, -1));

export function convert(environment: Environment, bits: bigint, to: FloatFormat): bigint {
  const x = environment.unpack(bits);
  if (environment.lacksInfinity(to) && (isNan(x) || x.kind === 'infinity')) {
    return environment.raise(FLAG.invalid, to.signed(x.negative, isNan(x) ? 0n : to.signBit - 1n));
  }
  return environment.propagateNan([x], to) ?? pack(environment, x, to);
}

export function fromFixed(environment: Environment, integer: bigint, fractionBits: bigint): bigint {
  const negative = integer < 0n;
  return environment.round({ negative, significand: negative ? -integer : integer, exponent: -Number(fractionBits) });
}

/** Gives an integer from `lowest` to `highest`. */
export function toFixed(
  environment: Environment,
  bits: bigint,
  fractionBits: bigint,
  lowest: bigint,
  highest: bigint,
): bigint {
  const x = environment.unpack(bits);
  if (isNan(x)) return environment.raise(FLAG.invalid, 0n);
  const { integer, inexact } = environment.roundToInteger({ ...x, exponent: x.exponent + Number(fractionBits) });
  const result = x.negative ? -integer : integer;
  if (result < lowest || result > highest) return environment.raise(FLAG.invalid, x.negative ? lowest : highest);
  return environment.raise(inexact ? FLAG.inexact : 0, result);
}
