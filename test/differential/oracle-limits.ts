/** The one list of what Unicorn cannot judge. These cases still compare our two engines; test/unit/cpu has the rest. */
import { MODE, PSR } from '../../main/cpu/layout.ts';
import type { Row } from '../../main/cpu/isa/encoding.ts';
import { STORED_STATUSES } from './random.ts';
import type { End, Start } from './machine-state.ts';

export interface Trial {
  row: Row;
  word: number;
  /** The word's fields. */
  f: Record<string, number>;
  start: Start;
  /** How our interpreter ended. */
  end: End;
}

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
    reason: 'sp is unpredictable in a Thumb exclusive',
    applies: (trial) =>
      trial.row.set === 'thumb32' && named(trial, /^(ldr|str)ex/) && [trial.f.t, trial.f.u, trial.f.d].includes(13),
  },
];
