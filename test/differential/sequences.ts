/** Random programs that run to their end, grown one instruction at a time. */
import { ROWS } from '../../main/cpu/isa/decoder.ts';
import type { Row } from '../../main/cpu/isa/encoding.ts';
import { PSR } from '../../main/cpu/layout.ts';
import { beyondOracle, interpreter } from './compare.ts';
import { fitsItBlock, isThumb, randomIt, randomWord } from './instructions.ts';
import type { Start } from './machine-state.ts';
import { randomStart, sizeOf, withProgram, type Random } from './random.ts';

/** Their effect on the mode would make later instructions unpredictable in ways that depend on the path taken. */
const CHANGES_MODE = /^(msr|cps|it$|setend|nop, yield)|banked/;
const POOLS = [false, true].map((thumb) => {
  const rows = ROWS.filter((row) => isThumb(row) === thumb && !CHANGES_MODE.test(row.name));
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

export function straightProgram(random: Random, thumb: boolean, length: number): Program {
  const start = randomStart(random, thumb, 24 * length);
  const vectors = random.pick([0, 0, 0.5]);
  const groups: number[][] = [];
  for (let tries = 0; groups.length < length && tries < 4 * length; tries++) {
    const count = thumb && random.chance(0.25) ? 1 + random.below(4) : 0;
    const rows = Array.from({ length: count || 1 }, () => randomRow(random, thumb, vectors));
    const words = rows.map((row) => randomWord(random, row));
    if (!words.every((word) => word !== undefined) || (count && !rows.every(fitsItBlock))) continue;
    const longer = [...groups, count ? [randomIt(random, count), ...words] : words];
    const end = interpreter.run(withProgram(start, longer.flat()));
    const ranThrough =
      end.stop === 'undefined' &&
      end.pc === start.pc + bytesOf(longer, thumb) &&
      end.instructions === longer.flat().length + STOPPING_INSTRUCTIONS;
    if (
      ranThrough &&
      (end.cpsr & PSR.mode) === (start.cpsr & PSR.mode) &&
      !beyondOracle(start, longer[groups.length], end)
    )
      groups.push(longer[groups.length]);
  }
  return { start, groups };
}

/** Puts conditional branches between the groups, forwards and backwards, so that loops overlap and are entered sideways. */
export function withBranches(random: Random, { start, groups }: Program, count: number): number[] {
  const thumb = (start.cpsr & PSR.thumb) !== 0;
  const all = groups.map((group) => [...group]);
  const branches = Array.from({ length: count }, () => [1]);
  for (const branch of branches) all.splice(random.below(all.length + 1), 0, branch);
  const offsetOf = (index: number) => bytesOf(all.slice(0, index), thumb);
  for (const branch of branches) {
    const distance = offsetOf(random.below(all.length + 1)) - offsetOf(all.indexOf(branch)) - (thumb ? 4 : 8);
    const condition = random.below(14);
    const near = distance >= -256 && distance < 256 ? distance : -2;
    branch[0] = thumb
      ? 0xd000 | (condition << 8) | ((near >> 1) & 0xff)
      : ((condition << 28) | 0x0a000000 | ((distance >> 2) & 0xffffff)) >>> 0;
  }
  return all.flat();
}
