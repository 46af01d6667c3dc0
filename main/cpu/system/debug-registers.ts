/** Coprocessor 14: the debug registers, and what is left of ThumbEE and Jazelle. */
import { Component } from '../../core/component.ts';
import type { Core } from '../core.ts';
import { HCR, HDCR } from './control-state.ts';
import {
  common,
  cp14,
  EMPTY,
  hdcrTrap,
  storedIn,
  wide,
  type Behaviour,
  type Guarding,
  type SystemRegister,
  type WideRegister,
} from './system-register.ts';

const BREAKPOINTS = 6;
const WATCHPOINTS = 4;
const OS_LOCK_KEY = 0xc5acce55 | 0;
const DSCR_NON_SECURE = 1 << 18;
const HSTR_THUMB_EE = 1 << 16;

const POWER = hdcrTrap(HDCR.debugPower);
const ROM: Guarding = { ...hdcrTrap(HDCR.debugRom), level: 'user' };
const THUMB_EE: Guarding = { trap: (core) => (core.common.hstr & HSTR_THUMB_EE) !== 0 };

/** Software can probe and program the breakpoints and watchpoints, but they never fire. */
export class DebugUnit extends Component {
  readonly state = this.declareState(() => ({
    dscr: 0,
    vcr: 0,
    claim: 0,
    osLock: 1,
    doubleLock: 0,
    prcr: 0,
    breakpointValues: new Int32Array(BREAKPOINTS),
    breakpointControls: new Int32Array(BREAKPOINTS),
    watchpointValues: new Int32Array(WATCHPOINTS),
    watchpointControls: new Int32Array(WATCHPOINTS),
  }));

  noteControl(value: number): void {
    if (value & 1) this.unmodelled('hardware breakpoints and watchpoints');
  }
}

type Scalars = Record<'dscr' | 'vcr' | 'claim' | 'doubleLock' | 'prcr', number>;
const scalars = (core: Core): Scalars => core.debug.state;
const dscr = (core: Core): number => core.debug.state.dscr | (core.secure ? 0 : DSCR_NON_SECURE);

function debug(name: string, crn: number, crm: number, opc2: number, behaviour: Behaviour<number>): SystemRegister {
  return cp14(name, 0, crn, crm, opc2, { ...hdcrTrap(HDCR.debug), ...behaviour });
}

function points(kind: 'breakpoint' | 'watchpoint', count: number, opc2: number): SystemRegister[] {
  return Array.from({ length: count }, (_, index) =>
    (['Values', 'Controls'] as const).map((part, place) =>
      debug(`DBG${kind[0]}${part[0]}R${index}`.toUpperCase(), 0, index, opc2 + place, {
        read: (core) => core.debug.state[`${kind}${part}`][index],
        write: (core, value) => {
          core.debug.state[`${kind}${part}`][index] = value;
          if (part === 'Controls') core.debug.noteControl(value);
        },
      }),
    ),
  ).flat();
}

// prettier-ignore
export const DEBUG_REGISTERS: readonly SystemRegister[] = [
  debug('DBGDIDR',       0, 0, 0, { read: () => 0x3515f004, level: 'user' }),
  debug('DBGDSCRint',    0, 1, 0, { read: dscr, level: 'user' }),
  debug('DBGDTR',        0, 5, 0, { ...EMPTY, level: 'user' }),
  debug('DBGWFAR',       0, 6, 0, EMPTY),
  debug('DBGVCR',        0, 7, 0, storedIn(scalars, 'vcr')),
  debug('DBGDTRRXext',   0, 0, 2, EMPTY),
  debug('DBGDSCRext',    0, 2, 2, { ...storedIn(scalars, 'dscr', { mask: 0x0030fc3c }), read: dscr }),
  debug('DBGDTRTXext',   0, 3, 2, EMPTY),
  ...points('breakpoint', BREAKPOINTS, 4),
  ...points('watchpoint', WATCHPOINTS, 6),
  debug('DBGDRAR',       1, 0, 0, { ...ROM, read: () => 0 }),
  debug('DBGOSLAR',      1, 0, 4, { ...POWER, write: (core, value) => (core.debug.state.osLock = Number(value === OS_LOCK_KEY)) }),
  debug('DBGOSLSR',      1, 1, 4, { ...POWER, read: (core) => 8 | (core.debug.state.osLock << 1) }),
  debug('DBGOSDLR',      1, 3, 4, { ...POWER, ...storedIn(scalars, 'doubleLock', { mask: 1 }) }),
  debug('DBGPRCR',       1, 4, 4, { ...POWER, ...storedIn(scalars, 'prcr', { mask: 1 }) }),
  debug('DBGPRSR',       1, 5, 4, { read: (core) => 1 | (core.debug.state.osLock << 5) }),
  debug('DBGDSAR',       2, 0, 0, { ...ROM, read: () => 0 }),
  debug('DBGCLAIMSET',   7, 8, 6, { read: () => 0xff, write: (core, value) => (core.debug.state.claim |= value & 0xff) }),
  debug('DBGCLAIMCLR',   7, 9, 6, { read: (core) => core.debug.state.claim, write: (core, value) => (core.debug.state.claim &= ~value) }),
  debug('DBGAUTHSTATUS', 7, 14, 6, { read: () => 0xff }),
  debug('DBGDEVID2',     7, 0, 7, { read: () => 0 }),
  debug('DBGDEVID1',     7, 1, 7, { read: () => 1 }),
  debug('DBGDEVID',      7, 2, 7, { read: () => 0x01110f13 }),

  cp14('TEECR',  6, 0, 0, 0, { ...THUMB_EE, ...common('teecr', { mask: 1 }), level: (_core, reads) => (reads ? 'user' : 'pl1') }),
  cp14('TEEHBR', 6, 1, 0, 0, { ...THUMB_EE, ...common('teehbr', { mask: ~3 }), level: (core) => (core.common.teecr ? 'pl1' : 'user') }),
  cp14('JIDR',   7, 0, 0, 0, { read: () => 0, level: 'user', trap: HCR.id0 }),
  cp14('JOSCR',  7, 1, 0, 0, EMPTY),
  cp14('JMCR',   7, 2, 0, 0, EMPTY),
];

export const WIDE_DEBUG_REGISTERS: readonly WideRegister[] = [
  wide('DBGDRAR', 14, 0, 1, { ...ROM, read: () => 0n }),
  wide('DBGDSAR', 14, 0, 2, { ...ROM, read: () => 0n }),
];
