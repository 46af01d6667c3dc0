/** The guest's conversions, for VFP and NEON, guarded as its arithmetic is. */
import type { Builder } from '../isa/builder.ts';
import type { Value } from '../wasm/value.ts';
import { inexactIsSettled, settle } from './arithmetic.ts';
import { narrowing } from './attempts.ts';
import { fpscrBits, wordByWord } from './exact.ts';
import { SINGLE } from './format.ts';
import { FPSCR } from './fpscr.ts';
import { operationCode, type Rules } from './operations.ts';
import { Real, Truth, type RealType } from './real.ts';

/** A fixed-point format, and how a conversion with it rounds. An integer has no fraction bits. */
export interface Fixed {
  readonly signed: boolean;
  readonly width: number;
  readonly fractionBits: Value;
  readonly rules: Rules;
}

/** The first whole number that is too large. */
function limitOf({ signed, width }: Fixed): number {
  return 2 ** (signed ? width - 1 : width);
}

/** Whether the rules leave the rounding mode to FPSCR only where that says to nearest. */
function roundsAsHost(b: Builder, { rules }: Fixed): Value {
  return rules === 'fpscr' ? fpscrBits(b, FPSCR.rounding).eq(0) : b.int(1);
}

export function toOtherPrecision(x: Real): Real {
  const { b, format } = x;
  const [name, type] = x.type === 'f64' ? (['toSingle', 'f32'] as const) : (['toDouble', 'f64'] as const);
  const exact = (): Real => Real.fromBits(b, type, b.float(operationCode(name, format, 'fpscr'), x.bits));
  if (type === 'f32') return settle(narrowing(x), exact);
  return new Real(
    b,
    b.guarded(x.isOrdinary().value, x.otherPrecision().value, () => exact().value),
  );
}

/** Gives a word, or four. */
export function toFixed(x: Real, fixed: Fixed): Value {
  const { b } = x;
  const { signed, width, fractionBits, rules } = fixed;
  const scaled = x.scale(fractionBits);
  const whole = scaled.apply(rules === 'fpscr' ? 'nearest' : 'trunc');
  const limit = limitOf(fixed);
  const lowest = x.like(signed ? -limit : 0);
  const fits = lowest.le(whole).and(whole.lt(x.like(limit)));
  const valid = fits
    .and(x.isOrdinary())
    .everywhere.and(roundsAsHost(b, fixed))
    .and(inexactIsSettled(b, () => whole.eq(scaled)));

  const code = operationCode(signed ? 'toSigned' : 'toUnsigned', x.format, rules);
  const lane = (bits: Value): Value => b.float(code, bits, fractionBits.widen(true), b.int(width).widen(false));
  return b.guarded(valid, whole.toInteger(signed), () =>
    x.isVector ? wordByWord([x.value], lane) : lane(x.bits).low(),
  );
}

/** Takes a word, or four, already extended from the format's width. */
export function fromFixed(b: Builder, type: RealType, integer: Value, fixed: Fixed): Real {
  const { signed, width, fractionBits, rules } = fixed;
  const whole = Real.fromInteger(b, type, integer, signed);
  const result = whole.scale(fractionBits.neg());
  if (width <= result.format.fractionBits) return result;

  const isExact = (): Truth => Truth.equal(whole.toInteger(signed), integer).and(whole.lt(whole.like(limitOf(fixed))));
  const code = operationCode('fromFixed', SINGLE, rules);
  const lane = (word: Value): Value => b.float(code, word.widen(signed), fractionBits.widen(true));
  const exact = (): Value =>
    result.isVector ? wordByWord([integer], (word) => lane(word.low())) : Real.fromBits(b, type, lane(integer)).value;
  return new Real(b, b.guarded(roundsAsHost(b, fixed).and(inexactIsSettled(b, isExact)), result.value, exact));
}
