/** NEON's single-precision instructions. They flush to zero, round to nearest and give the default NaN. */
import {
  add,
  equal,
  greater,
  greaterOrEqual,
  maximum,
  minimum,
  multiply,
  multiplyAdd,
  reciprocalRootStep,
  reciprocalStep,
  subtract,
} from '../float/arithmetic.ts';
import { fromFixed, toFixed } from '../float/conversions.ts';
import { exactly, wordByWord } from '../float/exact.ts';
import { HALF, SINGLE } from '../float/format.ts';
import { operationCode, type OperationName } from '../float/operations.ts';
import type { Real, Truth } from '../float/real.ts';
import type { Row } from '../isa/encoding.ts';
import type { Value } from '../wasm/value.ts';
import { byScalar, pairwise, rightShift, sameLength, twoRegisters, WORDS } from './forms.ts';
import type { Vector } from './vector.ts';

type Binary = (n: Real, m: Real, d: Real) => Real;

function binary(name: string, bits: string, operation: Binary, form = sameLength): Row[] {
  return form(`${name}.F32`, bits, (n, m, d) => operation(n.real, m.real, d.real), WORDS);
}

function unary(name: string, bits: string, operation: (m: Real, zero: Real) => Real): Row[] {
  return twoRegisters(name, bits, ({ real }) => operation(real, real.like(0)), WORDS);
}

const accumulate: Binary = (n, m, d) => add(d, multiply(n, m));
const deduct: Binary = (n, m, d) => add(d, multiply(n, m).neg());

function toReal({ b, value, signed }: Vector, fractionBits: Value): Real {
  return fromFixed(b, 'v128', value, { signed, width: 32, fractionBits, rules: 'standard' });
}

function fromReal(m: Vector, fractionBits: Value): Vector {
  return m.with(toFixed(m.real, { signed: m.signed, width: 32, fractionBits, rules: 'standardToZero' }));
}

/** The middle of the step that each lane lies in, when only `kept` bits of its fraction count. */
function middleOfStep(m: Vector, kept: number): Real {
  const step = 2 ** (SINGLE.fractionBits - kept);
  return m.and(m.like(-step)).or(m.like(step / 2)).real;
}

/** An estimate is a reciprocal, rounded to eight bits of fraction. */
function estimate(name: OperationName, m: Vector, divisor: Real, inRange: Truth): Vector {
  const reciprocal = m.with(divisor.like(1).apply('div', divisor).value);
  const rounded = reciprocal.add(m.like(0x4000)).and(m.like(-0x8000));
  return m.with(m.b.guarded(inRange.everywhere, rounded.value, () => exactly(name, m.real).value));
}

function reciprocalEstimate(m: Vector): Vector {
  const { real } = m;
  const inRange = real.isNormal().and(real.abs().lt(real.like(2 ** -SINGLE.minimumExponent)));
  return estimate('reciprocalEstimate', m, middleOfStep(m, 8), inRange);
}

function reciprocalRootEstimate(m: Vector): Vector {
  const { real } = m;
  const inRange = real.isNormal().and(real.like(0).lt(real));
  return estimate('reciprocalRootEstimate', m, middleOfStep(m, 7).apply('sqrt'), inRange);
}

function fromHalves(m: Vector): Vector {
  const code = operationCode('toSingle', HALF, 'standard');
  return m.with(wordByWord([m.unsigned.widen().value], (half) => m.b.float(code, half)));
}

function toHalves(m: Vector): Vector {
  return m.with(exactly('toHalf', m.real).value).narrow();
}

export const FLOATING_POINT_ROWS: Row[] = [
  binary('VADD', '0 00 1101 0', (n, m) => add(n, m)),
  binary('VSUB', '0 10 1101 0', (n, m) => subtract(n, m)),
  binary('VABD', '1 10 1101 0', (n, m) => subtract(n, m).abs()),
  binary('VPADD', '1 00 1101 0', (even, odd) => add(even, odd), pairwise),
  binary('VMUL', '1 00 1101 1', (n, m) => multiply(n, m)),
  binary('VMUL', 'Q 10 1001', (n, m) => multiply(n, m), byScalar),
  binary('VMLA', '0 00 1101 1', accumulate),
  binary('VMLA', 'Q 10 0001', accumulate, byScalar),
  binary('VMLS', '0 10 1101 1', deduct),
  binary('VMLS', 'Q 10 0101', deduct, byScalar),
  binary('VFMA', '0 00 1100 1', (n, m, d) => multiplyAdd(d, n, m)),
  binary('VFMS', '0 10 1100 1', (n, m, d) => multiplyAdd(d, n.neg(), m)),
  unary('VABS.F32', '10 01 1110 Q', (m) => m.abs()),
  unary('VNEG.F32', '10 01 1111 Q', (m) => m.neg()),

  binary('VCEQ', '0 00 1110 0', equal),
  binary('VCGE', '1 00 1110 0', greaterOrEqual),
  binary('VCGT', '1 10 1110 0', greater),
  binary('VACGE', '1 00 1110 1', (n, m) => greaterOrEqual(n.abs(), m.abs())),
  binary('VACGT', '1 10 1110 1', (n, m) => greater(n.abs(), m.abs())),
  binary('VMAX', '0 00 1111 0', maximum),
  binary('VMIN', '0 10 1111 0', minimum),
  binary('VPMAX', '1 00 1111 0', maximum, pairwise),
  binary('VPMIN', '1 10 1111 0', minimum, pairwise),
  unary('VCGT.F32 (with zero)', '10 01 1000 Q', greater),
  unary('VCGE.F32 (with zero)', '10 01 1001 Q', greaterOrEqual),
  unary('VCEQ.F32 (with zero)', '10 01 1010 Q', equal),
  unary('VCLE.F32 (with zero)', '10 01 1011 Q', (m, zero) => greaterOrEqual(zero, m)),
  unary('VCLT.F32 (with zero)', '10 01 1100 Q', (m, zero) => greater(zero, m)),

  binary('VRECPS', '0 00 1111 1', (n, m) => reciprocalStep(n, m)),
  binary('VRSQRTS', '0 10 1111 1', (n, m) => reciprocalRootStep(n, m)),
  twoRegisters('VRECPE.F32', '10 11 1010 Q', reciprocalEstimate, WORDS),
  twoRegisters('VRSQRTE.F32', '10 11 1011 Q', reciprocalRootEstimate, WORDS),
  unary('VRECPE.U32', '10 11 1000 Q', (m) => exactly('unsignedReciprocalEstimate', m)),
  unary('VRSQRTE.U32', '10 11 1001 Q', (m) => exactly('unsignedReciprocalRootEstimate', m)),

  twoRegisters('VCVT (from integers)', '10 11 110U Q', (m) => toReal(m, m.b.int(0)), WORDS),
  twoRegisters('VCVT (to integers)', '10 11 111U Q', (m) => fromReal(m, m.b.int(0)), WORDS),
  rightShift('VCVT (from fixed point)', 'U 1110 Q', toReal, WORDS),
  rightShift('VCVT (to fixed point)', 'U 1111 Q', fromReal, WORDS),
  twoRegisters('VCVT (to half precision)', '01 10 1100 0', toHalves, { sizes: [16], wide: 'm' }),
  twoRegisters('VCVT (from half precision)', '01 10 1110 0', fromHalves, { sizes: [16], wide: 'd' }),
].flat();
