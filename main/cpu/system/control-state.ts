/** The system registers that hold a value, with their reset values and the bits that the model acts on. */

export const SCTLR = {
  mmu: 1 << 0,
  alignment: 1 << 1,
  swap: 1 << 10,
  highVectors: 1 << 13,
  writeExecuteNever: 1 << 19,
  userWriteExecuteNever: 1 << 20,
  bigEndianExceptions: 1 << 25,
  remap: 1 << 28,
  accessFlag: 1 << 29,
  thumbExceptions: 1 << 30,
} as const;

export const SCR = {
  nonSecure: 1 << 0,
  irq: 1 << 1,
  fiq: 1 << 2,
  externalAbort: 1 << 3,
  fiqMaskable: 1 << 4,
  smcDisabled: 1 << 7,
  hvcEnabled: 1 << 8,
  secureFetchOnly: 1 << 9,
} as const;

export const HCR = {
  stage2: 1 << 0,
  protectedWalk: 1 << 2,
  routeFiq: 1 << 3,
  routeIrq: 1 << 4,
  routeAbort: 1 << 5,
  virtualFiq: 1 << 6,
  virtualIrq: 1 << 7,
  virtualAbort: 1 << 8,
  broadcast: 1 << 9,
  defaultCacheable: 1 << 12,
  waitForInterrupt: 1 << 13,
  waitForEvent: 1 << 14,
  id0: 1 << 15,
  id1: 1 << 16,
  id2: 1 << 17,
  id3: 1 << 18,
  secureMonitorCall: 1 << 19,
  lockdown: 1 << 20,
  auxiliaryControl: 1 << 21,
  setAndWay: 1 << 22,
  coherency: 1 << 23,
  unification: 1 << 24,
  tlbMaintenance: 1 << 25,
  virtualMemory: 1 << 26,
  general: 1 << 27,
} as const;

export const HDCR = {
  performanceControl: 1 << 5,
  performance: 1 << 6,
  debugExceptions: 1 << 8,
  debug: 1 << 9,
  debugPower: 1 << 10,
  debugRom: 1 << 11,
} as const;

export const TTBCR_LONG = 1 << 31;
export const ACTLR_SMP = 1 << 6;
export const FPEXC_ENABLED = 1 << 30;

type Words<Names extends string> = Record<Names, number>;

function zeros<Name extends string>(...names: Name[]): Words<Name> {
  return Object.fromEntries(names.map((name) => [name, 0])) as Words<Name>;
}

const BANKED = [
  ...(['sctlr', 'csselr', 'vbar', 'contextidr', 'dacr', 'ttbcr', 'ttbr0', 'ttbr0High', 'ttbr1', 'ttbr1High'] as const),
  // MAIR0 and MAIR1 are PRRR and NMRR under another name.
  ...(['prrr', 'nmrr', 'dfsr', 'ifsr', 'dfar', 'ifar', 'par', 'parHigh'] as const),
  // Those of the security state that SCR.NS selects are in slots, and stale here.
  ...(['tpidrurw', 'tpidruro', 'tpidrprw'] as const),
];

const COMMON = [
  ...(['scr', 'sder', 'nsacr', 'mvbar', 'actlr', 'cpacr', 'fpexc', 'l2ctlr', 'teecr', 'teehbr'] as const),
  ...([
    'hsctlr',
    'hcr',
    'hdcr',
    'hcptr',
    'hstr',
    'hvbar',
    'hsr',
    'hpfar',
    'htpidr',
    'elrHyp',
    'vpidr',
    'vmpidr',
  ] as const),
  ...(['htcr', 'httbr', 'httbrHigh', 'hmair0', 'hmair1', 'vtcr', 'vttbr', 'vttbrHigh'] as const),
];

/** The registers of which each security state has its own. */
export type Bank = Words<(typeof BANKED)[number]>;
export type Common = Words<(typeof COMMON)[number]>;

export function resetBank(): Bank {
  return { ...zeros(...BANKED), sctlr: 0x00c50878, prrr: 0x00098aa4, nmrr: 0x44e048e0 };
}

export function resetCommon(midr: number, mpidr: number): Common {
  return {
    ...zeros(...COMMON),
    hsctlr: 0x30c50878,
    hdcr: 4,
    hcptr: 0x33ff,
    htcr: 1 << 31,
    vtcr: 1 << 31,
    vpidr: midr,
    vmpidr: mpidr,
  };
}
