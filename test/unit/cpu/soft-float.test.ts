import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DOUBLE, HALF, SINGLE, type FloatFormat } from '../../../main/cpu/float/format.ts';
import { FLAG, FPSCR, ORDER, ROUND } from '../../../main/cpu/float/fpscr.ts';
import { floatImport, operationCode, type OperationName, type Rules } from '../../../main/cpu/float/operations.ts';
import { SLOT } from '../../../main/cpu/layout.ts';

const { invalid, divideByZero, overflow, underflow, inexact, inputDenormal } = FLAG;
const { flushToZero, defaultNan, alternativeHalf } = FPSCR;
const PROPERTY = { seed: 7, numRuns: 1000 };

const words = new Int32Array(64);
const float = floatImport(words);

/** Gives the result, and the flags that were raised. */
function run(name: OperationName, format: FloatFormat, operands: bigint[], fpscr = 0, rules: Rules = 'fpscr') {
  words[SLOT.fpscr >> 2] = fpscr;
  const [a, b = 0n, c = 0n] = operands;
  const result = float(operationCode(name, format, rules), a, b, c);
  return [result, words[SLOT.fpscr >> 2] ^ fpscr] as const;
}

const double = (x: number) => new BigUint64Array(Float64Array.of(x).buffer)[0];
const single = (x: number) => BigInt(new Uint32Array(Float32Array.of(x).buffer)[0]);

describe('rounding to nearest agrees with the host', () => {
  const host = {
    add: (x: number, y: number) => x + y,
    subtract: (x: number, y: number) => x - y,
    multiply: (x: number, y: number) => x * y,
    divide: (x: number, y: number) => x / y,
    squareRoot: Math.sqrt,
    maximum: Math.max,
    minimum: Math.min,
  };
  const [any, close] = [{ noNaN: true }, { noNaN: true, min: 0.5, max: 9 }];
  const formats = [
    { format: DOUBLE, bits: double, numbers: fc.oneof(fc.double(any), fc.double(close)) },
    { format: SINGLE, bits: single, numbers: fc.oneof(fc.float(any), fc.float(close)) },
  ];

  describe.each(formats)('in $format.width bits', ({ format, bits, numbers }) => {
    it.each(Object.keys(host) as (keyof typeof host)[])('%s', (name) => {
      const agrees = (x: number, y: number) => {
        const expected = host[name](x, y);
        const [result] = run(name, format, [bits(x), bits(y)]);
        expect(result).toBe(Number.isNaN(expected) ? format.defaultNan : bits(expected));
      };
      fc.assert(fc.property(numbers, numbers, agrees), PROPERTY);
    });
  });

  it('from double to single', () => {
    const numbers = fc.double({ min: 2 ** -152, max: 2 ** 129, noNaN: true });
    const agrees = (x: number) => void expect(run('toSingle', DOUBLE, [double(x)])[0]).toBe(single(x));
    fc.assert(fc.property(numbers, agrees), PROPERTY);
  });
});

it('brackets a quotient between its two directed roundings', () => {
  const brackets = (x: number, y: number) => {
    const rounded = (mode: number) => run('divide', SINGLE, [single(x), single(y)], mode);
    const [[down, flags], [up], [towardsZero]] = [ROUND.down, ROUND.up, ROUND.zero].map(rounded);
    const below = new Float32Array(Uint32Array.of(Number(down)).buffer)[0];
    expect(below * y).toBeLessThanOrEqual(x);
    expect([up - down, flags]).toEqual(below * y === x ? [0n, 0] : [1n, inexact]);
    expect(towardsZero).toBe(down);
  };
  const whole = fc.integer({ min: 1, max: 2 ** 24 });
  fc.assert(fc.property(whole, whole, brackets), PROPERTY);
});

it('takes every half-precision number to single and back', () => {
  const changed = [];
  for (let half = 0n; half < 0x10000n; half++) {
    const [widened] = run('toSingle', HALF, [half], alternativeHalf);
    const [back, flags] = run('toHalf', SINGLE, [widened], alternativeHalf);
    if (back !== half || flags) changed.push(half);
  }
  expect(changed).toEqual([]);
});

const [ONE, LARGEST, INFINITY, MINUS_ZERO] = [0x3f80_0000n, 0x7f7f_ffffn, 0x7f80_0000n, 0x8000_0000n];
const [QUIET, SIGNALING, DEFAULT_NAN, SMALLEST_NORMAL] = [0xffc0_0001n, 0x7f80_0002n, 0x7fc0_0000n, 0x0080_0000n];
const JUST_BELOW_ONE = ONE - 1n;

// prettier-ignore
const CASES: [title: string, name: OperationName, operands: bigint[], fpscr: number, result: bigint, flags: number][] = [
  ['overflow to infinity', 'add', [LARGEST, LARGEST], 0, INFINITY, overflow | inexact],
  ['overflow to the largest number', 'add', [LARGEST, LARGEST], ROUND.zero, LARGEST, overflow | inexact],
  ['cancellation when rounding down', 'subtract', [ONE, ONE], ROUND.down, MINUS_ZERO, 0],
  ['tininess before rounding', 'multiply', [SMALLEST_NORMAL, JUST_BELOW_ONE], 0, SMALLEST_NORMAL, underflow | inexact],
  ['an exact subnormal', 'multiply', [SMALLEST_NORMAL, single(0.5)], 0, 0x40_0000n, 0],
  ['a flushed result', 'multiply', [SMALLEST_NORMAL, JUST_BELOW_ONE], flushToZero, 0n, underflow],
  ['a flushed operand', 'add', [ONE, 1n], flushToZero, ONE, inputDenormal],
  ['division by zero', 'divide', [ONE, MINUS_ZERO], 0, MINUS_ZERO | INFINITY, divideByZero],
  ['a quiet NaN', 'subtract', [ONE, QUIET], 0, QUIET, 0],
  ['a signaling NaN before a quiet one', 'add', [QUIET, SIGNALING], 0, 0x7fc0_0002n, invalid],
  ['default NaN mode', 'add', [QUIET, ONE], defaultNan, DEFAULT_NAN, 0],
  ['one rounding when fused', 'multiplyAdd', [single(-1), ONE + 1n, ONE - 2n], 0, single(-(2 ** -46)), 0],
  ['zero times infinity plus a quiet NaN', 'multiplyAdd', [QUIET, 0n, INFINITY], 0, DEFAULT_NAN, invalid],
  ['a quiet comparison', 'compare', [QUIET, ONE, 0n], 0, BigInt(ORDER.unordered), 0],
  ['a signaling comparison', 'compare', [QUIET, ONE, 1n], 0, BigInt(ORDER.unordered), invalid],
  ['zeros of both signs', 'compare', [MINUS_ZERO, 0n, 1n], 0, BigInt(ORDER.equal), 0],
  ['a tie to an even integer', 'toSigned', [single(-2.5), 0n, 32n], 0, -2n, inexact],
  ['a saturated fixed-point number', 'toSigned', [single(128), 8n, 16n], 0, 0x7fffn, invalid],
  ['a small negative number as unsigned', 'toUnsigned', [single(-0.25), 0n, 32n], 0, 0n, inexact],
  ['overflow of IEEE half precision', 'toHalf', [single(65536)], 0, 0x7c00n, overflow | inexact],
  ['the top binade of alternative half precision', 'toHalf', [single(65536)], alternativeHalf, 0x7c00n, 0],
  ['infinity in alternative half precision', 'toHalf', [INFINITY], alternativeHalf, 0x7fffn, invalid],
  ['a half-precision subnormal, never flushed', 'toHalf', [single(2 ** -24)], flushToZero, 1n, 0],
  ['the reciprocal estimate of one', 'reciprocalEstimate', [ONE], 0, 0x3f7f_8000n, 0],
  ['the reciprocal root estimate of two', 'reciprocalRootEstimate', [single(2)], 0, 0x3f34_8000n, 0],
  ['a reciprocal step with zero times infinity', 'reciprocalStep', [0n, INFINITY], 0, single(2), 0],
];

it.each(CASES)('gets %s right', (_title, name, operands, fpscr, result, flags) => {
  expect(run(name, SINGLE, operands, fpscr)).toEqual([result, flags]);
});

it("ignores FPSCR's modes under the standard rules", () => {
  expect(run('add', SINGLE, [ONE, single(2 ** -30)], ROUND.up, 'standard')).toEqual([ONE, inexact]);
  expect(run('add', SINGLE, [QUIET, 1n], 0, 'standard')).toEqual([DEFAULT_NAN, inputDenormal]);
});
