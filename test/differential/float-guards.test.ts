/** The fast paths on the host's floats: they never differ from the soft float, and ordinary numbers stay on them. */
import { describe, expect, it } from 'vitest';
import { DOUBLE, SINGLE, type FloatFormat } from '../../main/cpu/float/format.ts';
import { FLAG, FPSCR, ROUND } from '../../main/cpu/float/fpscr.ts';
import { SLOT } from '../../main/cpu/layout.ts';
import { loneHandler, trace, vectors, words } from './lone-handler.ts';
import { Random } from './random.ts';

const SEED = process.env.SEED ?? '1';
const CASES = 1500 * Number(process.env.ROUNDS ?? 1);

/** With the destination in d0 or q0, and the operands in d2 and d4 or q1 and q2. Bit 8 makes a VFP one double. */
const VFP = {
  vadd: 0xee320a04,
  vsub: 0xee320a44,
  vmul: 0xee220a04,
  vdiv: 0xee820a04,
  vmla: 0xee020a04,
  vfma: 0xeea20a04,
  vsqrt: 0xeeb10ac4,
  vcmpe: 0xeeb40ac4,
  'vcvt to the other precision': 0xeeb70ac4,
  'vcvt to s32': 0xeebd0ac4,
  'vcvtr to u32': 0xeebc0a44,
  'vcvt to s16 fixed point': 0xeebe0a46,
  'vcvt from s32': 0xeeb80ac4,
  'vcvt from u32': 0xeeb80a44,
};
const NEON = {
  vadd: 0xf2020d44,
  vmul: 0xf3020d54,
  vmla: 0xf2020d54,
  vfma: 0xf2020c54,
  vmax: 0xf2020f44,
  vcge: 0xf3020e44,
  vrecpe: 0xf3bb0544,
  vrsqrte: 0xf3bb05c4,
  vrecps: 0xf2020f54,
  vrsqrts: 0xf2220f54,
  'vcvt to u32': 0xf3bb07c4,
  'vcvt from s32': 0xf3bb0644,
};
const INSTRUCTIONS = [
  ...Object.entries(VFP).flatMap(([name, word]) => [
    { name: `VFP single ${name}`, word, format: SINGLE },
    { name: `VFP double ${name}`, word: word + 0x100, format: DOUBLE },
  ]),
  ...Object.entries(NEON).map(([name, word]) => ({ name: `NEON ${name}`, word, format: SINGLE })),
];

const MODES = [0, 0, 0, FPSCR.flushToZero, ROUND.up, ROUND.down, ROUND.zero];

/** Fills q0, q1 and q2 each with one number. */
function operands(format: FloatFormat, patterns: bigint[]): Uint8Array {
  const lanes = patterns.flatMap((bits) => Array<bigint>(128 / format.width).fill(bits));
  return new Uint8Array((format === DOUBLE ? BigUint64Array.from(lanes) : Uint32Array.from(lanes, Number)).buffer);
}

function outcome(run: (word: number) => void, word: number, fpscr: number, registers: Uint8Array): string {
  vectors.set(registers);
  words[SLOT.fpscr >> 2] = fpscr;
  run(word);
  return `${Buffer.from(vectors.subarray(0, 16)).toString('hex')} ${words[SLOT.fpscr >> 2]} ${words[SLOT.floatFlags >> 2]}`;
}

/** A few runs of ones, so that results are often exact, ties, or a hair away from either. */
function fraction(random: Random, { fractionBits }: FloatFormat): bigint {
  const run = () => (1n << BigInt(random.pick([0, 1, fractionBits, random.below(fractionBits)]))) - 1n;
  if (random.chance(0.15)) return BigInt.asUintN(fractionBits, BigInt(random.word()) * BigInt(random.word()));
  return Array.from({ length: random.below(5) }, run).reduce((all, ones) => all ^ ones, 0n);
}

/** An addend and two factors, whose product is near the addend, a power of two from it, or an end of the range. */
function awkwardNumbers(random: Random, format: FloatFormat): bigint[] {
  const { bias, fractionBits } = format;
  const near = (exponent: number) => exponent + random.below(5) - 2;
  const product = near(random.pick([0, 0, 0, 31, -bias, fractionBits - bias, bias]));
  const x = near(random.pick([0, product, product >> 1, product - fractionBits, -bias, bias]));
  const y = random.pick([product - x, product - x, x, near(x - fractionBits), near(-126)]);
  const addend = near(product + random.pick([0, 0, 1, -1, 2, -2]) * fractionBits);
  return [addend, x, y].map((exponent) => {
    const field = BigInt(Math.max(0, Math.min(exponent + bias, 2 * bias + 1)));
    return format.signed(random.chance(0.5), (field << BigInt(fractionBits)) | fraction(random, format));
  });
}

function patternsOf(format: FloatFormat, numbers: number[]): bigint[] {
  if (format === DOUBLE) return [...new BigUint64Array(Float64Array.from(numbers).buffer)];
  return Array.from(new Uint32Array(Float32Array.from(numbers).buffer), BigInt);
}

describe.each(INSTRUCTIONS)('$name', ({ name, word, format }) => {
  const fast = loneHandler(word);

  it('gives what the soft float gives', () => {
    const random = new Random(`${SEED} ${name}`);
    const soft = loneHandler(word, { fastPaths: false });
    let native = 0;
    for (let done = 0; done < CASES; done++) {
      const numbers = awkwardNumbers(random, format);
      const [fpscr, registers] = [random.pick(MODES) | random.pick([0, FLAG.inexact]), operands(format, numbers)];
      const ours = outcome(fast, word, fpscr, registers);
      if (trace.softFloatCalls > 0) continue;
      native++;
      const label = `FPSCR ${fpscr.toString(16)}, operands ${numbers.map((bits) => bits.toString(16)).join(' ')}`;
      expect(ours, label).toBe(outcome(soft, word, fpscr, registers));
    }
    expect(native).toBeGreaterThan(CASES / 20);
  });

  it.each([
    ['inexact numbers, once that flag is set', [0.7, 3.3, 1.1], FLAG.inexact],
    ['the same when flushing to zero', [0.7, 3.3, 1.1], FLAG.inexact | FPSCR.flushToZero],
    ['small whole numbers, before that flag is set', [5, 27, 9], 0],
    ['a zero', [0, 0, 4], 0],
  ])('needs no soft float for %s', (_title, numbers, fpscr) => {
    outcome(fast, word, fpscr, operands(format, patternsOf(format, numbers)));
    expect(trace.softFloatCalls).toBe(0);
  });
});

it.each(INSTRUCTIONS.filter(({ name }) => name.endsWith('vfma')))(
  '$name rounds once when the result is a hair below a tie',
  ({ word, format }) => {
    const step = 2 ** -format.fractionBits;
    const numbers = patternsOf(format, [1 + step, 1 + step, ((1 - step) * step) / 2]);
    outcome(loneHandler(word), word, FLAG.inexact, operands(format, numbers));
    expect(vectors.slice(0, 16)).toEqual(operands(format, [numbers[0]]));
  },
);
