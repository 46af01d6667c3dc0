/** What random cases of single rows leave out of VFP and NEON. */
import { describe, expect, it } from 'vitest';
import { FPSCR } from '../../main/cpu/float/fpscr.ts';
import { decode, ROWS, UNDEFINED } from '../../main/cpu/isa/decoder.ts';
import type { Row } from '../../main/cpu/isa/encoding.ts';
import { BOUNCE_BUFFER, CORE_STATE_BYTES, MODE, PSR, SLOT } from '../../main/cpu/layout.ts';
import { compare, SEED, unicorn } from './compare.ts';
import { isThumb, randomWord, variantsOf } from './instructions.ts';
import { loneHandler, trace, words } from './lone-handler.ts';
import { LAX_DECODING } from './oracle-limits.ts';
import { Random, randomStart, withProgram } from './random.ts';

const ROUNDS = Number(process.env.ROUNDS ?? 1);
const VECTOR_ROWS = ROWS.filter((row) => row.options.unit);
const ARM_ROWS = VECTOR_ROWS.filter((row) => !isThumb(row));

/** Any word that fits the pattern, even one that the row excludes. It is unconditional. */
function fitting(random: Random, row: Row): number {
  const word = (random.word() & ~(row.mask | row.shouldMask)) | row.match | row.shouldMatch;
  return (row.conditional ? (word & 0x0fffffff) | 0xe0000000 : word) >>> 0;
}

it('leaves undefined the same neighbours of each row as Unicorn', () => {
  const random = new Random(`${SEED} neighbours`);
  const blank = { ...randomStart(random, false, 4), cpsr: MODE.supervisor };
  const executed = [];
  let tried = 0;
  for (const row of VECTOR_ROWS) {
    for (let draw = 0; draw < 24 * ROUNDS; draw++) {
      const word = (fitting(random, row) ^ ((draw % 2) << random.below(25))) >>> 0;
      const bits = word.toString(2).padStart(32, '0');
      if (decode(word, isThumb(row)) !== UNDEFINED) continue;
      if (LAX_DECODING.some((lax) => lax.set === row.set && lax.bits.test(bits))) continue;
      tried++;
      const end = unicorn.run(withProgram({ ...blank, cpsr: blank.cpsr | (isThumb(row) ? PSR.thumb : 0) }, [word]));
      if (end.stop !== 'undefined' || end.pc !== blank.pc) executed.push(`${row.set} ${word.toString(16)}`);
    }
  }
  expect(tried).toBeGreaterThan(2000);
  expect(executed).toEqual([]);
});

it('keeps even unpredictable words inside the register file and their span', () => {
  const random = new Random(`${SEED} unpredictable`);
  const outside = words.subarray(CORE_STATE_BYTES / 4, BOUNCE_BUFFER / 4).fill(0x5a5a5a5a);
  const untouched = outside.slice();
  const beyondSpan = () => new Uint8Array(words.buffer, BOUNCE_BUFFER + trace.length, 512);
  for (const row of ARM_ROWS.filter(({ options }) => options.unpredictable)) {
    for (const variant of variantsOf(row)) {
      const draws = Array.from({ length: 40 }, () => ((fitting(random, row) & ~row.variantMask) | variant) >>> 0);
      const taken = draws.filter((word) => decode(word, false) === row);
      const run = taken.length > 0 ? loneHandler(taken[0]) : undefined;
      for (const word of taken) {
        words.fill(-1, 0, CORE_STATE_BYTES / 4).fill(0, BOUNCE_BUFFER / 4, BOUNCE_BUFFER / 4 + 256);
        words[SLOT.fpscr >> 2] = 0;
        run?.(word);
        const lengthIsSound = trace.alignment === 0 || (trace.length > 0 && trace.length <= 256);
        const contained =
          Buffer.compare(Buffer.from(outside), Buffer.from(untouched)) === 0 && !beyondSpan().some(Boolean);
        expect(lengthIsSound && contained, word.toString(16)).toBe(true);
      }
    }
  }
});

it('makes the same instructions undefined as Unicorn when FPSCR asks for short vectors', () => {
  const random = new Random(`${SEED} short vectors`);
  let refused = 0;
  for (const row of ARM_ROWS.filter(({ options }) => options.unit === 'vfp')) {
    const start = { ...randomStart(random, false, 4), fpscr: (random.word() & FPSCR.shortVector) | (1 << 16) };
    const word = ((randomWord(random, row) ?? 0) & 0x0fffffff) | 0xe0000000;
    const { end } = compare(start, [word >>> 0]);
    if (end.stop === 'undefined' && end.pc === start.pc) refused++;
  }
  expect(refused).toBe(18);
});

it.each([
  ['vrecpe.u32', 0xf3bb0440, (step: number) => step << 23],
  ['vrsqrte.u32', 0xf3bb04c0, (step: number) => step << 23],
  ['vrecpe.f32', 0xf3bb0540, (step: number) => 0x3f00_0000 + (step << 15)],
  ['vrsqrte.f32', 0xf3bb05c0, (step: number) => 0x3f00_0000 + (step << 15)],
])('has every entry of the table of %s', (name, onQ0, operand) => {
  const random = new Random(name);
  const onEveryRegister = Array.from({ length: 16 }, (_, q) => onQ0 + (q & 7) * 0x2002 + (q >> 3) * 0x40_0020);
  for (let first = 0; first < 512; first += 64) {
    const vectors = new Uint8Array(Uint32Array.from({ length: 64 }, (_, lane) => operand(first + lane)).buffer);
    const start = { ...randomStart(random, false, 64), vectors };
    const { judged, end } = compare(start, onEveryRegister);
    expect([judged, end.pc]).toEqual([true, start.pc + 64]);
  }
});

describe('alignment, which Unicorn does not check', () => {
  it.each([
    ['vldr d0, [r0]', 0xed900b00, 4],
    ['vstmia r0, {s0-s2}', 0xec800a03, 4],
    ['vld1.32 {d0}, [r0]', 0xf420078f, 1],
    ['vld1.8 {d0}, [r0:64]', 0xf420071f, 8],
    ['vst2.16 {d0, d1}, [r0:128]', 0xf400086f, 16],
    ['vld4.8 {d0-d3}, [r0:256]', 0xf420003f, 32],
    ['vld1.32 {d0[0]}, [r0:32]', 0xf4a0083f, 4],
    ['vst4.32 {d0[0]-d3[0]}, [r0:128]', 0xf4800b2f, 16],
    ['vld2.8 {d0[], d1[]}, [r0:16]', 0xf4a00d1f, 2],
    ['vld4.32 {d0[]-d3[]}, [r0:128]', 0xf4a00fdf, 16],
  ])('of %s', (name, word, alignment) => {
    const blank = randomStart(new Random(name), false, 4);
    const faults = [1, 2, 4, 8, 16, 32].filter((offset) => {
      const views = blank.views.map((view) => view.with(0, 0x1000 + offset));
      return compare({ ...blank, views }, [word]).end.stop === 'misaligned';
    });
    expect(faults).toEqual([1, 2, 4, 8, 16].filter((offset) => offset < alignment));
  });
});
