import { describe, expect, it } from 'vitest';
import { ROWS } from '../../main/cpu/isa/decoder.ts';
import type { Row } from '../../main/cpu/isa/encoding.ts';
import { compare, SEED } from './compare.ts';
import { fitsItBlock, isThumb, randomIt, randomWord, variantsOf } from './instructions.ts';
import { Random, randomStart } from './random.ts';

/** More of them, for a longer run. */
const ROUNDS = Number(process.env.ROUNDS ?? 1);
const CASES_PER_ROW = 40 * ROUNDS;
const LEAST_PER_VARIANT = 2 * ROUNDS;

/** Rows that compiled code always hands to the interpreter, and the one that Unicorn can never judge. */
const INTERPRETED =
  /^(svc|hvc|smc|bkpt|eret|rfe|srs|subs pc|setend|swp|mcrr)|banked|User registers|unprivileged|other than FPSCR/;
const NO_ORACLE = /^swp/;

function exercise(row: Row) {
  const random = new Random(`${SEED} ${row.set} ${row.name} ${row.match}`);
  const variants = variantsOf(row).filter((variant) => randomWord(random, row, variant) !== undefined);
  const tally = { variants: variants.length, judged: 0, compiled: 0 };
  for (const variant of variants) {
    const wanted = Math.max(LEAST_PER_VARIANT, CASES_PER_ROW / variants.length);
    // A case that only faults shows little, so it does not count.
    for (let done = 0, tries = 0; done < wanted && tries < 40 * wanted; tries++) {
      const word = randomWord(random, row, variant);
      if (word === undefined) continue;
      const words = fitsItBlock(row) && random.chance(0.25) ? [randomIt(random, 1), word] : [word];
      const { end, judged, compiled } = compare(randomStart(random, isThumb(row), 8), words);
      if (end.stop === 'data abort' || end.stop === 'misaligned') continue;
      done++;
      if (words.length > 1 || (row.conditional && word >>> 28 !== 14)) continue;
      tally.judged += Number(judged);
      tally.compiled += Number(compiled >= words.length);
    }
  }
  return tally;
}

describe('every row of the instruction table, on interpreter, compiler and Unicorn', () => {
  it.each(ROWS.map((row) => [`${row.set} ${row.name}`, row] as const))('%s', (_name, row) => {
    const { variants, judged, compiled } = exercise(row);
    expect(variants, 'variants that decode as this row').toBeGreaterThan(0);
    if (!NO_ORACLE.test(row.name)) expect(judged, 'unconditional cases that Unicorn judged').toBeGreaterThan(0);
    if (!INTERPRETED.test(row.name)) expect(compiled, 'unconditional cases that ran compiled').toBeGreaterThan(0);
  });
});
