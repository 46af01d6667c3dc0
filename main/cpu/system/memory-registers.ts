/** The CP15 registers and operations of the MMU. */
import type { Core } from '../core.ts';
import { Fault } from '../mmu/fault.ts';
import { isDevice, READ, WRITE, type Mapping } from '../mmu/mapping.ts';
import type { TlbSet } from '../mmu/tlb.ts';
import type { Regime } from '../mmu/translator.ts';
import { takeOperationAbort } from './aborts.ts';
import { HCR, TTBCR_LONG } from './control-state.ts';
import { banked, common, cp15, EMPTY, joined, storedIn, wide } from './system-register.ts';
import type { Behaviour, Guarding, Level, SystemRegister, WideRegister } from './system-register.ts';

/** A change of context picks another TLB; a change of the rules empties them all. */
const context = { changed: (core: Core): void => core.refreshContext() };
const rules = {
  changed: (core: Core): void => {
    core.tlbs.dropAll();
    core.refresh();
  },
};

const GUEST: Guarding = { trap: (core, reads) => !reads && core.trapped(HCR.virtualMemory) };
const HYP: Guarding = { level: 'hyp' };
const ttbcr = banked('ttbcr', rules);

function tlbOperation(
  name: string,
  opc1: number,
  crm: number,
  opc2: number,
  drop: (tlbs: TlbSet, operand: number) => void,
): SystemRegister {
  const write = (core: Core, operand: number): void => {
    const broadcast = crm === 3 || core.trapped(HCR.broadcast);
    for (const { tlbs } of broadcast ? core.cluster.cores : [core]) drop(tlbs, operand);
  };
  return cp15(name, opc1, 8, crm, opc2, { write, trap: HCR.tlbMaintenance, level: opc1 === 4 ? 'hyp' : 'pl1' });
}

// Dropping more than was asked is always allowed, so these ignore the regime, and an address's ASID.
const dropAll = (tlbs: TlbSet): void => tlbs.dropAll();
const dropAddress = (tlbs: TlbSet, operand: number): void => tlbs.dropAddress(operand);
const dropAsid = (tlbs: TlbSet, operand: number): void => tlbs.dropAsid(operand & 0xff);

const TLB_OPERATIONS = [
  ...Object.entries({ 3: 'TLBI%IS', 5: 'ITLBI%', 6: 'DTLBI%', 7: 'TLBI%' }).flatMap(([crm, name]) => [
    tlbOperation(name.replace('%', 'ALL'), 0, Number(crm), 0, dropAll),
    tlbOperation(name.replace('%', 'MVA'), 0, Number(crm), 1, dropAddress),
    tlbOperation(name.replace('%', 'ASID'), 0, Number(crm), 2, dropAsid),
  ]),
  ...Object.entries({ 3: 'IS', 7: '' }).flatMap(([crm, suffix]) => [
    tlbOperation(`TLBIMVAA${suffix}`, 0, Number(crm), 3, dropAddress),
    tlbOperation(`TLBIALLH${suffix}`, 4, Number(crm), 0, dropAll),
    tlbOperation(`TLBIMVAH${suffix}`, 4, Number(crm), 1, dropAddress),
    tlbOperation(`TLBIALLNSNH${suffix}`, 4, Number(crm), 4, dropAll),
  ]),
];

/** The short PAR's code for a cache policy, from MAIR's nibble. */
function shortPolicy(nibble: number): number {
  return nibble === 4 ? 0 : !(nibble & 4) ? 2 : nibble & 1 ? 1 : 3;
}

/** PAR, low word and high. */
function parOf(result: Mapping | Fault, long: boolean, nonSecure: boolean): [number, number] {
  if (result instanceof Fault) {
    const stage = result.secondStage ? (result.secondStage.duringWalk ? 0x300 : 0x200) : 0;
    return [
      long
        ? 0x801 | stage | (result.longCode << 1)
        : 1 | ((result.shortCode & 15) << 1) | ((result.shortCode & 16) << 1),
      0,
    ];
  }
  const { physical, attributes, shareability } = result;
  const security = nonSecure || result.nonSecure ? 1 << 9 : 0;
  if (long)
    return [
      (physical & ~0xfff) | 0x800 | security | (shareability << 7),
      (attributes << 24) | Math.floor(physical / 2 ** 32),
    ];
  const inner = isDevice(result) ? (attributes ? 3 : 1) : [0, 5, 6, 7][shortPolicy(attributes & 15)];
  const outer = isDevice(result) ? 0 : shortPolicy(attributes >> 4);
  const address = result.size === 1 << 24 ? (physical & ~0xffffff) | 2 : physical & ~0xfff;
  return [address | security | (shareability ? 0x80 : 0) | (inner << 4) | (outer << 2), 0];
}

/** The ATS operations. `form` has a bit for writing and one for User permissions. */
function addressTranslation(stages: 'current' | 'both' | 'hyp', form: number): Behaviour<number> {
  const write = (core: Core, address: number): void => {
    // Unlike the registers, the operations are Secure in Monitor mode whatever SCR.NS says.
    const current = core.secure ? 'secure' : 'nonSecure';
    const regime: Regime = stages === 'current' ? current : stages === 'both' ? 'nonSecure' : 'hyp';
    const { translator, ownBank } = core;
    const result = translator[stages === 'both' ? 'translate' : 'firstStage'](
      regime,
      form < 2,
      address >>> 0,
      form & 1 ? WRITE : READ,
    );
    const fault = result instanceof Fault ? result : undefined;
    if (fault && (fault.kind === 'walkExternal' || (fault.secondStage && core.underHyp)))
      return takeOperationAbort(core, fault, address);
    const twoStages = (stages === 'both' && translator.hasSecondStage(regime)) || fault?.secondStage !== undefined;
    const long = translator.usesLongFormat(regime) || core.regime === 'hyp' || twoStages;
    [ownBank.par, ownBank.parHigh] = parOf(result, long, regime !== 'secure');
  };
  const level = (core: Core): Level =>
    stages === 'current' ? 'pl1' : stages === 'both' && core.secure ? 'secure' : 'hyp';
  return { write, level };
}

const FORMS = ['PR', 'PW', 'UR', 'UW'];

// prettier-ignore
export const MEMORY_REGISTERS: readonly SystemRegister[] = [
  cp15('SCTLR',      0, 1, 0, 0, { ...banked('sctlr', { ...rules, mask: 0x72183407 }), ...GUEST }),
  cp15('HSCTLR',     4, 1, 0, 0, { ...common('hsctlr', { ...rules, mask: 0x42081007 }), ...HYP }),
  cp15('HCR',        4, 1, 1, 0, { ...common('hcr', { ...rules, mask: 0x0fffffff }), ...HYP }),
  cp15('TTBR0',      0, 2, 0, 0, { ...banked('ttbr0'), ...GUEST }),
  cp15('TTBR1',      0, 2, 0, 1, { ...banked('ttbr1'), ...GUEST }),
  cp15('TTBCR',      0, 2, 0, 2, { ...ttbcr, write: (core, value) => ttbcr.write(core, value & (value & TTBCR_LONG ? 0xbfc73f87 : 0x37)), ...GUEST }),
  cp15('HTCR',       4, 2, 0, 2, { ...common('htcr', { ...rules, mask: 0x3f07 }), ...HYP }),
  cp15('VTCR',       4, 2, 1, 2, { ...common('vtcr', { ...rules, mask: 0x3fdf }), ...HYP }),
  cp15('DACR',       0, 3, 0, 0, { ...banked('dacr', context), ...GUEST }),
  cp15('DFSR',       0, 5, 0, 0, { ...banked('dfsr'), ...GUEST }),
  cp15('IFSR',       0, 5, 0, 1, { ...banked('ifsr'), ...GUEST }),
  cp15('ADFSR',      0, 5, 1, 0, { ...EMPTY, ...GUEST }),
  cp15('AIFSR',      0, 5, 1, 1, { ...EMPTY, ...GUEST }),
  cp15('HADFSR',     4, 5, 1, 0, { ...EMPTY, ...HYP }),
  cp15('HAIFSR',     4, 5, 1, 1, { ...EMPTY, ...HYP }),
  cp15('DFAR',       0, 6, 0, 0, { ...banked('dfar'), ...GUEST }),
  cp15('IFAR',       0, 6, 0, 2, { ...banked('ifar'), ...GUEST }),
  cp15('HDFAR',      4, 6, 0, 0, { ...storedIn((core) => core.state.secure, 'dfar'), ...HYP }),
  cp15('HIFAR',      4, 6, 0, 2, { ...storedIn((core) => core.state.secure, 'ifar'), ...HYP }),
  cp15('HPFAR',      4, 6, 0, 4, { ...common('hpfar', { mask: ~15 }), ...HYP }),
  cp15('PAR',        0, 7, 4, 0, banked('par')),
  ...FORMS.map((name, form) => cp15(`ATS1C${name}`, 0, 7, 8, form, addressTranslation('current', form))),
  ...FORMS.map((name, form) => cp15(`ATS12NSO${name}`, 0, 7, 8, 4 + form, addressTranslation('both', form))),
  cp15('ATS1HR',     4, 7, 8, 0, addressTranslation('hyp', 0)),
  cp15('ATS1HW',     4, 7, 8, 1, addressTranslation('hyp', 1)),
  ...TLB_OPERATIONS,
  cp15('PRRR',       0, 10, 2, 0, { ...banked('prrr', rules), ...GUEST }),
  cp15('NMRR',       0, 10, 2, 1, { ...banked('nmrr', rules), ...GUEST }),
  cp15('AMAIR0',     0, 10, 3, 0, { ...EMPTY, ...GUEST }),
  cp15('AMAIR1',     0, 10, 3, 1, { ...EMPTY, ...GUEST }),
  cp15('HMAIR0',     4, 10, 2, 0, { ...common('hmair0', rules), ...HYP }),
  cp15('HMAIR1',     4, 10, 2, 1, { ...common('hmair1', rules), ...HYP }),
  cp15('HAMAIR0',    4, 10, 3, 0, { ...EMPTY, ...HYP }),
  cp15('HAMAIR1',    4, 10, 3, 1, { ...EMPTY, ...HYP }),
  cp15('CONTEXTIDR', 0, 13, 0, 1, { ...banked('contextidr', context), ...GUEST }),
];

/** The address's top byte, and the ASID or VMID. */
const BASE_HIGH_BITS = 0x00ff00ff;

// prettier-ignore
export const WIDE_MEMORY_REGISTERS: readonly WideRegister[] = [
  wide('TTBR0', 15, 0, 2, { ...joined(banked('ttbr0'), banked('ttbr0High', { ...context, mask: BASE_HIGH_BITS })), ...GUEST }),
  wide('TTBR1', 15, 1, 2, { ...joined(banked('ttbr1'), banked('ttbr1High', { ...context, mask: BASE_HIGH_BITS })), ...GUEST }),
  wide('HTTBR', 15, 4, 2, { ...joined(common('httbr'), common('httbrHigh', { mask: 0xff })), ...HYP }),
  wide('VTTBR', 15, 6, 2, { ...joined(common('vttbr'), common('vttbrHigh', { ...rules, mask: BASE_HIGH_BITS })), ...HYP }),
  wide('PAR',   15, 0, 7, joined(banked('par'), banked('parHigh'))),
];
