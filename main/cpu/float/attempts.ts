/** Arithmetic on the host's floats, each with the conditions under which it is also the guest's. */
import type { Real, Truth } from './real.ts';

/** The host rounds to nearest, never flushes, and reports no exceptions. */
export interface Attempt {
  readonly result: Real;
  /** What flush-to-zero would change if it were subnormal. */
  readonly flushable: readonly Real[];
  /** No NaN comes out, and no exception but inexact is raised. */
  readonly unexceptional: () => Truth;
  /** A cheaper test that covers most of `unexceptional`. */
  readonly typical: () => Truth;
  /** Given `unexceptional`, nothing was rounded. */
  readonly exact: () => Truth;
}

/** Taking away the larger operand is always exact, so it shows any error. */
function isExactSum(x: Real, y: Real, total: Real): Truth {
  return total.sub(x).eq(y).and(total.sub(y).eq(x));
}

/** What rounding took from a sum (Knuth). */
function sumError(x: Real, y: Real, total: Real): Real {
  const yPart = total.sub(x);
  return x.sub(total.sub(yPart)).add(y.sub(yPart));
}

/** Two numbers of half the precision that add up to `x` (Veltkamp). */
function split(x: Real): { high: Real; low: Real } {
  const spread = x.mul(x.like(2 ** Math.ceil((x.format.fractionBits + 1) / 2) + 1));
  const high = spread.sub(spread.sub(x));
  return { high, low: x.sub(high) };
}

/** What rounding took from a product (Dekker). It is `known` unless it underflows; an overflow leaves it not finite. */
function productError(x: Real, y: Real, rounded: Real): { error: Real; known: Truth } {
  const [a, b] = [split(x), split(y)];
  const { minimumExponent, fractionBits } = x.format;
  return {
    error: a.high.mul(b.high).sub(rounded).add(a.high.mul(b.low)).add(a.low.mul(b.high)).add(a.low.mul(b.low)),
    known: rounded
      .exceeds(2 ** (minimumExponent + fractionBits + 2))
      .or(x.isZero())
      .or(y.isZero()),
  };
}

function isExactProduct(x: Real, y: Real, expected: Real): Truth {
  const { error, known } = productError(x, y, expected);
  return known.and(error.isZero());
}

/** A result that is right if it is normal, or if it is zero and `mayBeZero`. */
function normalOrZero(result: Real, flushable: Real[], mayBeZero: () => Truth, exact: () => Truth): Attempt {
  const typical = (): Truth => result.isNormal();
  return { result, flushable, typical, unexceptional: () => typical().or(result.isZero().and(mayBeZero())), exact };
}

/** A sum is never both tiny and inexact, and an infinite operand passes through it quietly. */
export function sum(x: Real, y: Real): Attempt {
  const result = x.add(y);
  return {
    result,
    flushable: [x, y, result],
    typical: () => result.isFinite(),
    unexceptional: () => result.isFinite().or(result.eq(x)).or(result.eq(y)),
    exact: () => isExactSum(x, y, result),
  };
}

export function product(x: Real, y: Real): Attempt {
  const result = x.mul(y);
  const mayBeZero = (): Truth => x.isZero().or(y.isZero());
  return normalOrZero(result, [x, y], mayBeZero, () => isExactProduct(x, y, result));
}

export function quotient(x: Real, y: Real): Attempt {
  const result = x.apply('div', y);
  const exact = (): Truth =>
    result
      .mul(y)
      .eq(x)
      .and(isExactProduct(result, y, x));
  return normalOrZero(result, [x, y], () => x.isZero(), exact);
}

export function root(x: Real): Attempt {
  const result = x.apply('sqrt');
  const exact = (): Truth =>
    result
      .mul(result)
      .eq(x)
      .and(isExactProduct(result, result, x));
  return normalOrZero(result, [x], () => x.isZero(), exact);
}

export function narrowing(x: Real): Attempt {
  const result = x.otherPrecision();
  const exact = (): Truth => result.otherPrecision().eq(x);
  return normalOrZero(result, [], () => x.isZero(), exact);
}

/**
 * `addend` + x × y, as a head and the two errors made in computing it. Rounding the errors' sum can matter only when
 * that puts the result halfway between two numbers, and then the sum has very few bits.
 */
export function fused(addend: Real, x: Real, y: Real): Attempt {
  const rounded = x.mul(y);
  const { error, known } = productError(x, y, rounded);
  const head = rounded.add(addend);
  const headError = sumError(rounded, addend, head);
  const tail = headError.add(error);
  // Written as a subtraction so that a zero tail keeps the sign of a zero head.
  const result = head.sub(x.like(0).sub(tail));
  const tailIsExact = isExactSum(headError, error, tail);
  const roundedOnce = tailIsExact.or(split(tail).low.exceeds(0));
  const unexceptional = known.and(roundedOnce).and(result.isNormal().or(result.isZero()));
  return {
    result,
    flushable: [addend, x, y],
    typical: () => unexceptional,
    unexceptional: () => unexceptional,
    exact: () => tailIsExact.and(isExactSum(head, tail, result)),
  };
}

/** (`start` − x × y) × `factor`, for a start and a power of two that cannot take it out of range. */
export function newtonStep(start: number, factor: number, x: Real, y: Real): Attempt {
  const first = product(x, y);
  const second = sum(x.like(start), first.result.neg());
  return { ...first, result: second.result.mul(x.like(factor)), exact: () => first.exact().and(second.exact()) };
}
