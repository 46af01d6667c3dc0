/** Random programs that run to their end, grown one instruction at a time. */
import { ROWS } from '../../main/cpu/isa/decoder.ts';
import type { Row } from '../../main/cpu/isa/encoding.ts';
import { PSR } from '../../main/cpu/layout.ts';
import { beyondOracle, interpreter } from './compare.ts';
import { fitsItBlock, isThumb, randomIt, randomWord } from './instructions.ts';
import type { Start } from './machine-state.ts';
import { randomStart, sizeOf, withProgram, type Random } from './random.ts';

/** Branches are put in afterwards. The rest would change what later instructions mean, or whether they can be judged. */
const LEFT_OUT =
  /^(msr|cps|it$|setend|nop, yield|strex|mcr|(b|bxj?|blx|cbz|tbb)\b)|banked|User registers|other than FPSCR/;
const POOLS = [false, true].map((thumb) => {
  const rows = ROWS.filter((row) => isThumb(row) === thumb && !LEFT_OUT.test(row.name));
  return { integer: rows.filter((row) => !row.options.unit), vector: rows.filter((row) => row.options.unit) };
});
/** What compilers emit most, and what the compiler's handling of flags and registers turns on. */
const COMMON = /^(data processing|ldr|load|adds|cmp|movs|lsls|adcs|sbcs)/;

/** The undefined word after the program, and the WFI at its vector. */
const STOPPING_INSTRUCTIONS = 2;

export interface Program {
  start: Start;
  /** An instruction, or an IT instruction with its block. Branches go between them. */
  groups: number[][];
}

function randomRow(random: Random, thumb: boolean, vectors: number): Row {
  const { integer, vector } = POOLS[Number(thumb)];
  if (random.chance(vectors)) return random.pick(vector);
  return random.pick(random.chance(0.5) ? integer.filter((row) => COMMON.test(row.name)) : integer);
}

const bytesOf = (groups: number[][], thumb: boolean) =>
  groups.flat().reduce((sum, word) => sum + sizeOf(word, thumb), 0);

/** Whether the program gets to its end by way of every instruction, and is left as it was. */
function runsThrough(blank: Start, groups: number[][]): boolean {
  const start = withProgram(blank, groups.flat());
  const end = interpreter.run(start);
  return (
    end.stop === 'undefined' &&
    ((end.cpsr ^ start.cpsr) & (PSR.thumb | PSR.mode)) === 0 &&
    end.pc === start.pc + bytesOf(groups, (start.cpsr & PSR.thumb) !== 0) &&
    end.instructions === groups.flat().length + STOPPING_INSTRUCTIONS &&
    !beyondOracle(start, groups[groups.length - 1], end)
  );
}

export function straightProgram(random: Random, thumb: boolean, length: number): Program {
  const start = randomStart(random, thumb, 20 * length);
  const vectors = random.pick([0, 0, 0.5]);
  const groups: number[][] = [];
  for (let tries = 0; groups.length < length && tries < 4 * length; tries++) {
    const count = thumb && random.chance(0.25) ? 1 + random.below(4) : 0;
    const rows = Array.from({ length: count || 1 }, () => randomRow(random, thumb, vectors));
    const words = rows.map((row) => randomWord(random, row));
    if (!words.every((word) => word !== undefined) || (count && !rows.every(fitsItBlock))) continue;
    const group = count ? [randomIt(random, count), ...words] : words;
    // A failing condition must not hide a branch.
    const always = words.map((word, index) =>
      rows[index].conditional ? ((word & 0x0fffffff) | 0xe0000000) >>> 0 : word,
    );
    if (runsThrough(start, [...groups, always]) && runsThrough(start, [...groups, group])) groups.push(group);
  }
  return { start, groups };
}

/** The groups that run from `start` before one faults. */
export function untilFault(start: Start, groups: number[][]): number[][] {
  const thumb = (start.cpsr & PSR.thumb) !== 0;
  const { pc } = interpreter.run(withProgram(start, groups.flat()));
  let end = start.pc;
  return groups.filter((group) => (end += bytesOf([group], thumb)) <= pc);
}

/** Each takes a condition and a distance, and gives words whose size does not depend on them. */
const JUMPS: Record<'arm' | 'thumb', ((condition: number, distance: number) => number[])[]> = {
  arm: [
    (condition, distance) => [((condition << 28) | 0x0a000000 | (((distance - 8) >> 2) & 0xffffff)) >>> 0],
    (condition, distance) => [((condition << 28) | 0x0b000000 | (((distance - 8) >> 2) & 0xffffff)) >>> 0],
    (condition) => [((condition << 28) | 0x012fff1e) >>> 0],
  ],
  thumb: [
    (condition, distance) => [
      0xd000 | (condition << 8) | (Math.abs(distance) < 250 ? ((distance - 4) >> 1) & 0xff : 0xff),
    ],
    (condition, distance) => [
      0xbf08 | (condition << 4),
      ((distance < 6 ? 0xf7fff800 : 0xf000f800) | (((distance - 6) >> 1) & 0x7ff)) >>> 0,
    ],
    (condition) => [0xbf08 | (condition << 4), 0x4770],
  ],
};

/**
 * Puts conditional branches between the groups, forwards and backwards, so that loops overlap and are entered sideways;
 * and in some programs, calls and returns that need not pair up.
 */
export function withBranches(random: Random, { start, groups }: Program, count: number): number[] {
  const thumb = (start.cpsr & PSR.thumb) !== 0;
  const kinds = JUMPS[thumb ? 'thumb' : 'arm'].slice(0, random.pick([1, 3]));
  const all = [...groups];
  const jumps = Array.from({ length: count }, () => random.pick(kinds)).map((encode) => ({
    encode,
    words: encode(0, 0),
  }));
  for (const { words } of jumps) all.splice(random.below(all.length + 1), 0, words);
  const offsetOf = (index: number) => bytesOf(all.slice(0, index), thumb);
  for (const { encode, words } of jumps) {
    const distance = offsetOf(random.below(all.length + 1)) - offsetOf(all.indexOf(words));
    words.splice(0, words.length, ...encode(random.below(14), distance));
  }
  return all.flat();
}

/** The same program's start with other data: new flags and vectors, and a few other registers. */
export function varied(random: Random, start: Start): Start {
  const changes = Array.from({ length: 8 }, () => (random.chance(0.15) ? random.operand() : undefined));
  return {
    ...start,
    views: start.views.map((view) => view.map((value, r) => changes[r] ?? value)),
    cpsr: (start.cpsr ^ (random.word() & 0xf80f0000)) >>> 0,
    fpscr: random.fpscr(),
    vectors: random.vectors(),
  };
}
