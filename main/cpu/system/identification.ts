/** What the A20's Cortex-A7 r0p4 says about itself. */
import type { Core } from '../core.ts';
import { HCR } from './control-state.ts';
import { banked, common, cp15, type SystemRegister } from './system-register.ts';

export const MIDR = 0x410fc074;

export function mpidrOf(index: number): number {
  return (1 << 31) | index;
}

/** CRm 1 and 2, by opc2. */
const FEATURES = {
  ID_PFR0: 0x00001131,
  ID_PFR1: 0x00011011,
  ID_DFR0: 0x02010555,
  ID_AFR0: 0,
  ID_MMFR0: 0x10101105,
  ID_MMFR1: 0x40000000,
  ID_MMFR2: 0x01240000,
  ID_MMFR3: 0x02102211,
  ID_ISAR0: 0x02101110,
  ID_ISAR1: 0x13112111,
  ID_ISAR2: 0x21232041,
  ID_ISAR3: 0x11112131,
  ID_ISAR4: 0x10011142,
  ID_ISAR5: 0,
};
const FEATURE_PLACES = 7 * 8;

/** By CSSELR: 32 KiB of data, 32 KiB of instructions, and 256 KiB of level 2. */
const CACHE_SIZES = [0x700fe01a, 0x203fe009, 0x703fe03a];

const midr = (core: Core): number => (core.underHyp ? core.common.vpidr : MIDR);

export const IDENTIFICATION_REGISTERS: readonly SystemRegister[] = [
  ...[0, 4, 7].map((opc2) => cp15('MIDR', 0, 0, 0, opc2, { read: midr })),
  cp15('CTR', 0, 0, 0, 1, { read: () => 0x84448003, trap: HCR.id2 }),
  cp15('TCMTR', 0, 0, 0, 2, { read: () => 0, trap: HCR.id1 }),
  cp15('TLBTR', 0, 0, 0, 3, { read: () => 0, trap: HCR.id1 }),
  cp15('MPIDR', 0, 0, 0, 5, { read: (core) => (core.underHyp ? core.common.vmpidr : mpidrOf(core.index)) }),
  cp15('REVIDR', 0, 0, 0, 6, { read: () => 0, trap: HCR.id1 }),
  ...Array.from({ length: FEATURE_PLACES }, (_, place) => {
    const [name, value] = Object.entries(FEATURES)[place] ?? ['reserved ID', 0];
    return cp15(name, 0, 0, 1 + (place >> 3), place & 7, { read: () => value, trap: HCR.id3 });
  }),
  cp15('CCSIDR', 1, 0, 0, 0, { read: (core) => CACHE_SIZES[core.selectedBank.csselr] ?? 0, trap: HCR.id2 }),
  cp15('CLIDR', 1, 0, 0, 1, { read: () => 0x0a200023, trap: HCR.id2 }),
  cp15('AIDR', 1, 0, 0, 7, { read: () => 0, trap: HCR.id1 }),
  cp15('CSSELR', 2, 0, 0, 0, { ...banked('csselr', { mask: 15 }), trap: HCR.id2 }),
  cp15('VPIDR', 4, 0, 0, 0, { ...common('vpidr'), level: 'hyp' }),
  cp15('VMPIDR', 4, 0, 0, 5, { ...common('vmpidr'), level: 'hyp' }),
  cp15('CBAR', 4, 15, 0, 0, { read: (core) => core.cluster.peripheralBase }),
];
