/** The one list of what Unicorn cannot judge. These cases still compare our two engines; test/unit/cpu has the rest. */
import { FPSCR } from '../../main/cpu/float/fpscr.ts';
import { MODE, PSR } from '../../main/cpu/layout.ts';
import type { Row } from '../../main/cpu/isa/encoding.ts';
import { STORED_STATUSES } from './random.ts';
import { CODE_WINDOW, type End, type Start } from './machine-state.ts';

export interface Trial {
  row: Row;
  word: number;
  /** The word's fields. */
  f: Record<string, number>;
  afterIt: boolean;
  start: Start;
  /** How our interpreter ended. */
  end: End;
}

const cp15 = (x: number, y: number, p: number) => ({ c: 1, o: 0, x, y, p });

/** By row, the fields of the system registers on which it can be asked. Half of those rows' cases use them. */
export const SHARED_REGISTERS: Partial<Record<string, Record<string, number>[]>> = {
  'mcr, mrc': [
    ...[2, 3, 4].map((p) => cp15(13, 0, p)),
    ...[0, 1, 2, 3, 4].map((p) => cp15(0, 2, p)),
    ...[4, 5, 6, 7].map((p) => cp15(0, 1, p)),
    ...[cp15(7, 5, 0), cp15(7, 10, 1), cp15(7, 14, 2), cp15(8, 7, 0), cp15(6, 0, 0)].map((fields) => ({
      ...fields,
      L: 0,
    })),
  ],
  'mcrr, mrrc': [
    { c: 1, o: 0, y: 7 },
    { c: 1, o: 1, y: 2 },
  ],
  'vmrs, vmsr (other than FPSCR)': [{ x: 8 }, { x: 6, L: 1 }, { x: 7, L: 1 }, { x: 3 }],
};

const programPage = ({ memory }: Start) => memory[CODE_WINDOW].subarray(0x1000, 0x2000);
const modeOf = ({ cpsr }: Start) => cpsr & PSR.mode;
const named = ({ row }: Trial, pattern: RegExp) => pattern.test(row.name);

function usesSpsr(trial: Trial): boolean {
  const { row, f } = trial;
  if (named(trial, /^data processing/)) return row.set === 'arm' && f.S === 1 && f.d === 15;
  return named(trial, /^(eret|subs pc|srs|ldm, stm \(User)/) || (named(trial, /^m(rs|sr)/) && f.R === 1);
}

/** The modes of the banked registers that SYSm names, four numbers at a time. */
const BANKED_MODES = [MODE.user, MODE.user, MODE.fiq, MODE.fiq, MODE.irq, MODE.abort, undefined, MODE.monitor];

function namesOwnBank({ f, start }: Trial): boolean {
  const number = 16 * f.y + f.x;
  const mode =
    number >= 16 && number < 24
      ? [MODE.irq, MODE.supervisor, MODE.abort, MODE.undefined][(number >> 1) & 3]
      : BANKED_MODES[number >> 2];
  const own = modeOf(start);
  return (
    mode === own ||
    mode === MODE.monitor ||
    (mode === MODE.user && (own === MODE.system || (number < 5 && own !== MODE.fiq)))
  );
}

export const ORACLE_LIMITS: { reason: string; applies: (trial: Trial) => boolean }[] = [
  { reason: 'it does not check alignment', applies: ({ end }) => end.stop === 'misaligned' },
  {
    reason: 'a store into the running program needs a barrier before it is sure to be seen',
    applies: ({ start, end }) => Buffer.compare(programPage(start), programPage(end)) !== 0,
  },
  { reason: 'it forgets the rest of an IT block after ISB', applies: (trial) => named(trial, /isb/) && trial.afterIt },
  { reason: 'it has no SCTLR.SW, so SWP is always on', applies: (trial) => named(trial, /^swp/) },
  {
    reason: 'it takes YIELD and WFE for undefined',
    applies: (trial) => named(trial, /wfe/) && [1, 2].includes(trial.f.H),
  },
  {
    reason: 'User and System mode have no SPSR, so using it is unpredictable',
    applies: (trial) => usesSpsr(trial) && [MODE.user, MODE.system].some((mode) => mode === modeOf(trial.start)),
  },
  {
    reason: 'returning with a malformed CPSR is unpredictable',
    applies: (trial) => named(trial, /^rfe/) && !STORED_STATUSES.includes(trial.end.cpsr),
  },
  {
    reason: 'naming a banked register of the present mode is unpredictable, and it has no Monitor mode',
    applies: (trial) => named(trial, /banked/) && namesOwnBank(trial),
  },
  {
    reason: 'it has no Monitor mode',
    applies: (trial) => modeOf(trial.end) === MODE.monitor || (named(trial, /^srs/) && trial.f.e === MODE.monitor),
  },
  {
    reason: 'it returns from an exception only with SUBS and MOVS',
    applies: (trial) => named(trial, /^data processing/) && usesSpsr(trial) && ![2, 13].includes(trial.f.O),
  },
  {
    reason: 'it ignores MSR to CPSR.E in User mode',
    applies: (trial) => named(trial, /^msr/) && (trial.f.M & 2) !== 0 && modeOf(trial.start) === MODE.user,
  },
  {
    reason: 'it loses the IT state when it finds late that a register is undefined',
    applies: (trial) => named(trial, /banked|^mcr/) && trial.afterIt,
  },
  {
    reason: 'it decodes system registers loosely, and is another revision with its MMU off',
    applies: (trial) =>
      SHARED_REGISTERS[trial.row.name]?.every((fields) =>
        Object.entries(fields).some(([letter, value]) => trial.f[letter] !== value),
      ) ?? false,
  },
  {
    reason: "it rounds from fixed point by FPSCR's mode, where the architecture (and later QEMU) rounds to nearest",
    applies: ({ row, f, start, end }) =>
      row.name === 'VCVT (from fixed point)' && f.X > f.S && ((start.fpscr | end.fpscr) & FPSCR.rounding) !== 0,
  },
  {
    reason: 'sp is unpredictable in a Thumb exclusive',
    applies: (trial) =>
      trial.row.set === 'thumb32' && named(trial, /^(ldr|str)ex/) && [trial.f.t, trial.f.u, trial.f.d].includes(13),
  },
];

/** Words that Unicorn runs although ARMv7 leaves them undefined or unpredictable, by their bits. */
export const LAX_DECODING: { set: string; bits: RegExp; reason: string }[] = [
  { set: 'arm', bits: /^....110.{13}111/, reason: 'it takes LDC and STC for MCR and MRC' },
  { set: 'thumb32', bits: /^1110110.{13}111/, reason: 'it takes LDC and STC for MCR and MRC' },
  { set: 'thumb32', bits: /^11111000...01111/, reason: 'it stores relative to r15' },
  { set: 'arm', bits: /^111100110.10.{8}1101...1/, reason: 'it ignores a bit of VMUL.F32' },
  { set: 'thumb32', bits: /^111111110.10.{8}1101...1/, reason: 'it ignores a bit of VMUL.F32' },
  { set: 'arm', bits: /^111100111.{11}1101.0.0/, reason: 'it has an unsigned VQDMULL' },
  { set: 'thumb32', bits: /^111111111.{11}1101.0.0/, reason: 'it has an unsigned VQDMULL' },
];
