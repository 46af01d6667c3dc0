import { describe, expect, it } from 'vitest';
import { decode, isWide, UNDEFINED } from '../../main/cpu/isa/decoder.ts';
import { MODE, PSR } from '../../main/cpu/layout.ts';
import { interpreter, SEED, unicorn } from './compare.ts';
import { LAX_DECODING } from './oracle-limits.ts';
import { Random, randomStart, withProgram } from './random.ts';

const WORDS = 4000 * Number(process.env.ROUNDS ?? 1);

const SETS = {
  arm: (random: Random) => (random.word() | 0xe0000000) >>> 0,
  thumb16: (random: Random) => random.below(0xe800),
  thumb32: (random: Random) => 0xe800_0000 + random.below(0x1800_0000),
};

describe('a word that no row takes', () => {
  it.each(Object.entries(SETS))('is undefined for Unicorn too, in %s', (set, draw) => {
    const random = new Random(`${SEED} ${set}`);
    const thumb = set !== 'arm';
    const blank = { ...randomStart(random, thumb, 4), cpsr: MODE.supervisor | (thumb ? PSR.thumb : 0) };
    const executed = new Set<string>();
    let tried = 0;
    for (let draws = 0; tried < WORDS && draws < 20 * WORDS; draws++) {
      const word = draw(random);
      if (thumb) expect(isWide(word >>> 16 || word)).toBe(set === 'thumb32');
      if (
        decode(word, thumb) !== UNDEFINED ||
        LAX_DECODING.some((lax) => lax.set === set && lax.bits.test(word.toString(2).padStart(thumb ? 16 : 32, '0')))
      )
        continue;
      tried++;
      const start = withProgram(blank, [word]);
      for (const [name, end] of [
        ['we', interpreter.run(start)],
        ['Unicorn', unicorn.run(start)],
      ] as const) {
        if (end.stop !== 'undefined' || end.pc !== start.pc) executed.add(`${name} ran ${word.toString(16)}`);
      }
    }
    expect(tried).toBeGreaterThan(500);
    expect([...executed].sort().join(' ')).toBe('');
  });
});
