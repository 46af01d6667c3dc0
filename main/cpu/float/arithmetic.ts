/** The guest's arithmetic, for VFP and NEON: the host's where a guard shows that they agree, or else the soft float. */
import type { Builder } from '../isa/builder.ts';
import type { Value } from '../wasm/value.ts';
import { fused, newtonStep, product, quotient, root, sum, type Attempt } from './attempts.ts';
import { exactly, fpscrBits, refuseShortVectors } from './exact.ts';
import { FLAG, FPSCR, ORDER } from './fpscr.ts';
import { operationCode, type OperationName } from './operations.ts';
import { Real, type Truth } from './real.ts';

/** The modes under which VFP never takes the host's result. */
const FOREIGN_MODES = FPSCR.rounding | FPSCR.shortVector;

function orElse(first: Value, second: () => Value): Value {
  const { code } = first;
  return code.choose(first, 'i32', () => code.int(1), second);
}

/** The inexact flag is cumulative, so once it is set nobody need know whether a result is exact. */
export function inexactIsSettled(b: Builder, exact: () => Truth): Value {
  return orElse(fpscrBits(b, FLAG.inexact), () => exact().everywhere);
}

function andOrdinary(truth: Truth, operands: readonly Real[]): Value {
  return operands.reduce((all, operand) => all.and(operand.isOrdinary()), truth).everywhere;
}

/** Takes the attempt's result if it is right, and needs no flag set. */
export function settle({ result, flushable, typical, unexceptional, exact }: Attempt, otherwise: () => Real): Real {
  const { b } = result;
  const whenFlushing = (): Value => andOrdinary(unexceptional(), flushable).and(inexactIsSettled(b, exact));
  const usualModes = (): Value => fpscrBits(b, FOREIGN_MODES | FPSCR.flushToZero | FLAG.inexact).eq(FLAG.inexact);
  const valid = result.isVector
    ? whenFlushing()
    : orElse(usualModes().and(typical().value), () => fpscrBits(b, FOREIGN_MODES).eq(0).and(whenFlushing()));
  return new Real(
    b,
    b.guarded(valid, result.value, () => otherwise().value),
  );
}

function operation(name: OperationName, attempt: (...operands: Real[]) => Attempt): (...operands: Real[]) => Real {
  return (...operands) =>
    settle(attempt(...operands), () => {
      if (!operands[0].isVector) refuseShortVectors(operands[0].b);
      return exactly(name, ...operands);
    });
}

export const add = operation('add', sum);
export const subtract = operation('subtract', (x, y) => sum(x, y.neg()));
export const multiply = operation('multiply', product);
export const divide = operation('divide', quotient);
export const squareRoot = operation('squareRoot', root);
/** The first operand plus the product of the others, rounded once. */
export const multiplyAdd = operation('multiplyAdd', fused);
export const reciprocalStep = operation('reciprocalStep', (x, y) => newtonStep(2, 1, x, y));
export const reciprocalRootStep = operation('reciprocalRootStep', (x, y) => newtonStep(3, 0.5, x, y));

/** A NEON operation that rounds nothing. */
function selection(name: OperationName, native: (x: Real, y: Real) => Real | Truth): (x: Real, y: Real) => Real {
  return (x, y) => {
    const result = x.b.guarded(andOrdinary(x.isOrdinary(), [y]), native(x, y).value, () => exactly(name, x, y).value);
    return new Real(x.b, result);
  };
}

export const maximum = selection('maximum', (x, y) => x.apply('max', y));
export const minimum = selection('minimum', (x, y) => x.apply('min', y));
export const equal = selection('equal', (x, y) => x.eq(y));
export const greater = selection('greater', (x, y) => y.lt(x));
export const greaterOrEqual = selection('greaterOrEqual', (x, y) => y.le(x));

/** VFP's comparison, which gives an `ORDER`. A quiet NaN is invalid if `signaling` is 1. */
export function compare(x: Real, y: Real, signaling: Value): Value {
  const { b } = x;
  const [atMost, atLeast] = [x.le(y).value, y.le(x).value];
  const usual = fpscrBits(b, FPSCR.flushToZero).eq(0).and(atMost.or(atLeast));
  return b.guarded(
    orElse(usual, () => andOrdinary(x.isOrdinary(), [y])),
    atLeast.select(atMost.select(ORDER.equal, ORDER.greater), ORDER.less),
    () => b.float(operationCode('compare', x.format, 'fpscr'), x.bits, y.bits, signaling.widen(false)).low(),
  );
}
