/** Random instruction words, made from the rows of the instruction table. */
import { decode } from '../../main/cpu/isa/decoder.ts';
import { CORE_REGISTER_FIELDS, numbersOf, type Row } from '../../main/cpu/isa/encoding.ts';
import { SHARED_REGISTERS } from './oracle-limits.ts';
import type { Random } from './random.ts';

export const isThumb = (row: Row) => row.set !== 'arm';

export function isPredictable(row: Row, word: number): boolean {
  const numbers = numbersOf(row, word);
  const notPc = row.options.notPc ?? (row.options.unit ? '' : CORE_REGISTER_FIELDS);
  const proper = (word & row.shouldMask) === row.shouldMatch;
  return proper && ![...notPc].some((letter) => numbers[letter] === 15) && !row.options.unpredictable?.(numbers);
}

/** Every combination of a row's variant bits. */
export function variantsOf({ variantMask }: Row): number[] {
  const variants = [0];
  for (let bits = variantMask; bits !== 0; bits = (bits - 1) & variantMask) variants.push(bits);
  return variants;
}

export function withFields(row: Row, word: number, values: Record<string, number>): number {
  for (const { letter, runs } of row.fields.filter((field) => field.letter in values)) {
    let value = values[letter];
    for (const { low, width } of runs.toReversed()) {
      const mask = 2 ** width - 1;
      word = (word & ~(mask << low)) | ((value & mask) << low);
      value >>= width;
    }
  }
  return word >>> 0;
}

/** Undefined if the row, or this variant of it, seems to have no predictable word. */
export function randomWord(random: Random, row: Row, variant?: number): number | undefined {
  for (let attempt = 0; attempt < 600; attempt++) {
    let word = random.word();
    for (const { runs, isVariant } of row.fields) {
      const extreme = isVariant || !random.chance(0.2) ? undefined : random.chance(0.6);
      for (const { low, width } of runs) {
        const mask = (2 ** width - 1) << low;
        if (extreme !== undefined) word = extreme ? word & ~mask : word | mask;
      }
    }
    const shared = SHARED_REGISTERS[row.name];
    if (shared && random.chance(0.5)) word = withFields(row, word, random.pick(shared));
    if (variant !== undefined) word = (word & ~row.variantMask) | variant;
    word = (word & ~(row.mask | row.shouldMask)) | row.match | row.shouldMatch;
    if (row.conditional) word = (word & 0x0fffffff) | ((random.chance(0.75) ? 14 : random.below(14)) << 28);
    word = row.set === 'thumb16' ? word & 0xffff : word >>> 0;
    if (decode(word, isThumb(row)) === row && isPredictable(row, word)) return word;
  }
  return undefined;
}

/** Whether the architecture lets it be the last instruction of an IT block. */
export function fitsItBlock(row: Row): boolean {
  return isThumb(row) && !['it', 'b (conditional)', 'cbz, cbnz', 'cps', 'setend', 'hvc'].includes(row.name);
}

/** An IT instruction for the next one to four. */
export function randomIt(random: Random, length: number): number {
  const end = 1 << (4 - length);
  return 0xbf00 | (random.below(14) << 4) | (random.below(16) & -end) | end;
}
