import { NEON_ROWS } from '../neon/table.ts';
import { VFP_ROWS } from '../vfp/table.ts';
import { ARM_CONTROL_ROWS } from './arm-control.ts';
import { ARM_DATA_ROWS } from './arm-data.ts';
import { ARM_MEMORY_ROWS } from './arm-memory.ts';
import { COPROCESSOR_ROWS } from './coprocessor.ts';
import { arm, numbersOf, type InstructionSet, type Row } from './encoding.ts';
import { THUMB16_ROWS } from './thumb16.ts';
import { THUMB32_CONTROL_ROWS } from './thumb32-control.ts';
import { THUMB32_DATA_ROWS } from './thumb32-data.ts';
import { THUMB32_MEMORY_ROWS } from './thumb32-memory.ts';

/** The instruction table. The first row that takes a word has it. */
export const ROWS: readonly Row[] = [
  ...ARM_DATA_ROWS,
  ...ARM_MEMORY_ROWS,
  ...ARM_CONTROL_ROWS,
  ...THUMB16_ROWS,
  ...THUMB32_DATA_ROWS,
  ...THUMB32_MEMORY_ROWS,
  ...THUMB32_CONTROL_ROWS,
  ...COPROCESSOR_ROWS,
  ...VFP_ROWS,
  ...NEON_ROWS,
];

/** What every word that no row takes does, in any set. */
export const UNDEFINED = arm('undefined', '.'.repeat(32), (b) => b.system('undefined'));

/** The bits that tell rows apart best. The rows that fit each value of them are found when it is first seen. */
const INDEX_BITS: Record<InstructionSet, number> = { arm: 0x0ff000f0, thumb16: 0xffc0, thumb32: 0x1ff08000 };

/** One instruction set's rows. */
class Index {
  readonly #bits: number;
  readonly #rows: Row[];
  readonly #candidates = new Map<number, Row[]>();

  constructor(set: InstructionSet) {
    this.#bits = INDEX_BITS[set];
    this.#rows = ROWS.filter((row) => row.set === set);
  }

  candidates(word: number): Row[] {
    const known = this.#candidates.get(word & this.#bits);
    if (known) return known;
    const rows = this.#rows.filter((row) => ((row.match ^ word) & row.mask & this.#bits) === 0);
    this.#candidates.set(word & this.#bits, rows);
    return rows;
  }
}

const [ARM, THUMB16, THUMB32] = [new Index('arm'), new Index('thumb16'), new Index('thumb32')];

/** Whether a Thumb instruction that starts with this halfword has another. */
export function isWide(halfword: number): boolean {
  return halfword >= 0xe800;
}

/** BKPT is the one instruction that an IT block cannot skip. */
export const THUMB_BREAKPOINT_PREFIX = 0xbe;

/** A 32-bit Thumb word has its first halfword on top. */
export function decode(word: number, thumb: boolean): Row {
  for (const row of (!thumb ? ARM : word >>> 16 ? THUMB32 : THUMB16).candidates(word)) {
    if ((word & row.mask) !== row.match || (row.conditional && word >>> 28 === 15)) continue;
    if (!row.unless?.(numbersOf(row, word))) return row;
  }
  return UNDEFINED;
}

/** The IT state after one instruction. */
export function advanceIt(state: number): number {
  return state & 7 ? (state & 0xe0) | ((state << 1) & 0x1f) : 0;
}
