/** NEON's eight-bit estimates of reciprocals and reciprocal square roots. Subnormal operands arrive flushed. */
import type { Operand } from './environment.ts';
import { SINGLE } from './format.ts';
import { FLAG } from './fpscr.ts';
import { onNumbers } from './soft-float.ts';

const ALL_ONES = 0xffff_ffffn;

/** From 512ths in [0.5, 1) to 256ths in [1, 2), taken at the middle of the step. */
function reciprocal(steps: number): number {
  return Math.round((256 * 512) / (steps + 0.5));
}

/** From 512ths in [0.25, 1) to 256ths in [1, 2). Steps are twice as long from a half upwards. */
function reciprocalRoot(steps: number): number {
  const middle = steps < 256 ? steps + 0.5 : steps | 1;
  return Math.round(256 / Math.sqrt(middle / 512));
}

function biasedExponent(x: Operand): number {
  return x.exponent + SINGLE.bias + SINGLE.fractionBits;
}

function single(negative: boolean, exponent: number, estimate: number): bigint {
  return SINGLE.signed(negative, BigInt((exponent << 23) | ((estimate & 0xff) << 15)));
}

export const reciprocalEstimate = onNumbers(1, (environment, x) => {
  const zero = SINGLE.signed(x.negative, 0n);
  if (x.kind === 'infinity') return zero;
  if (x.kind === 'zero') return environment.raise(FLAG.divideByZero, zero | SINGLE.infinity);
  const exponent = 253 - biasedExponent(x);
  if (exponent < 1) return environment.raise(FLAG.underflow, zero);
  return single(x.negative, exponent, reciprocal(Number(x.significand) >> 15));
});

export const reciprocalRootEstimate = onNumbers(1, (environment, x) => {
  if (x.kind === 'zero') return environment.raise(FLAG.divideByZero, SINGLE.signed(x.negative, SINGLE.infinity));
  if (x.negative) return environment.invalid();
  if (x.kind === 'infinity') return 0n;
  const exponent = biasedExponent(x);
  return single(false, (380 - exponent) >> 1, reciprocalRoot(Number(x.significand) >> (15 + (exponent & 1))));
});

export function unsignedReciprocalEstimate(word: bigint): bigint {
  const steps = Number(word >> 23n);
  return steps < 256 ? ALL_ONES : BigInt(reciprocal(steps)) << 23n;
}

export function unsignedReciprocalRootEstimate(word: bigint): bigint {
  const steps = Number(word >> 23n);
  return steps < 128 ? ALL_ONES : BigInt(reciprocalRoot(steps)) << 23n;
}
