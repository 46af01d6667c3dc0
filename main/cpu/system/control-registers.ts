/** The CP15 registers for system control, security and virtualization. */
import type { Core } from '../core.ts';
import { SLOT } from '../layout.ts';
import { ACTLR_SMP, HCR } from './control-state.ts';
import { CP10, CPACR_NO_NEON, NO_NEON } from './float-access.ts';
import { CACHE_OPERATIONS } from './register-key.ts';
import { banked, common, cp15, EMPTY, ignore, type Behaviour, type SystemRegister } from './system-register.ts';

const CP10_AND_11 = 3 * CP10;
const CPACR_ACCESS = 0x00f00000;
const NSACR_SMP = 1 << 18;
const HCPTR_TRAP_CPACR = 1 << 31;

const permissions = { changed: (core: Core): void => core.refreshPermissions() };
const actlr = common('actlr', { mask: 0x1000fc40 });

function inSlot(slot: number): Behaviour<number> {
  return { read: (core) => core.registers.get(slot), write: (core, value) => core.registers.set(slot, value) };
}

/** The CPACR bits that NSACR leaves to the present security state. */
function cpacrBits(core: Core): number {
  const { nsacr } = core.common;
  return core.secure
    ? CPACR_ACCESS | CPACR_NO_NEON
    : (nsacr & CP10 ? CPACR_ACCESS : 0) | (nsacr & NO_NEON ? 0 : CPACR_NO_NEON);
}

function writeActlr(core: Core, value: number): void {
  if (core.secure) actlr.write(core, value);
  else if (core.common.nsacr & NSACR_SMP) actlr.write(core, (core.common.actlr & ~ACTLR_SMP) | (value & ACTLR_SMP));
}

/** What NSACR withholds reads as trapped in Hyp mode's HCPTR. */
function readHcptr(core: Core): number {
  const { hcptr, nsacr } = core.common;
  return core.secure ? hcptr : hcptr | (~nsacr & CP10_AND_11) | (nsacr & NO_NEON);
}

const barrier: Behaviour<number> = { write: ignore, level: 'user' };

// prettier-ignore
export const CONTROL_REGISTERS: readonly SystemRegister[] = [
  cp15('ACTLR',     0, 1, 0, 1, { read: actlr.read, write: writeActlr, trap: HCR.auxiliaryControl }),
  cp15('CPACR',     0, 1, 0, 2, {
    read: (core) => (core.common.cpacr & cpacrBits(core)) | (~cpacrBits(core) & CPACR_NO_NEON),
    write: (core, value) => common('cpacr', { ...permissions, mask: cpacrBits(core) }).write(core, value),
    trap: (core) => (core.common.hcptr & HCPTR_TRAP_CPACR) !== 0,
  }),
  cp15('SCR',       0, 1, 1, 0, { read: (core) => core.common.scr, write: (core, value) => core.writeScr(value & 0x3bf), level: 'secure' }),
  cp15('SDER',      0, 1, 1, 1, { ...common('sder', { mask: 3 }), level: 'secure' }),
  cp15('NSACR',     0, 1, 1, 2, { ...common('nsacr', { ...permissions, mask: 0x6c000 | CP10_AND_11 }), level: (_core, reads) => (reads ? 'pl1' : 'secure') }),
  cp15('HACTLR',    4, 1, 0, 1, { ...EMPTY, level: 'hyp' }),
  cp15('HDCR',      4, 1, 1, 1, { ...common('hdcr', { mask: 0xfff }), level: 'hyp' }),
  cp15('HCPTR',     4, 1, 1, 2, { ...common('hcptr', { ...permissions, mask: HCPTR_TRAP_CPACR | NO_NEON | CP10_AND_11 }), read: readHcptr, level: 'hyp' }),
  cp15('HSTR',      4, 1, 1, 3, { ...common('hstr', { ...permissions, mask: 0x3bfef }), level: 'hyp' }),
  cp15('HACR',      4, 1, 1, 7, { ...EMPTY, level: 'hyp' }),
  cp15('HSR',       4, 5, 2, 0, { ...common('hsr'), level: 'hyp' }),

  ...CACHE_OPERATIONS.map(({ name, key, trap }) => ({ name, key, write: ignore, trap: trap && HCR[trap] })),
  cp15('CP15ISB',   0, 7, 5, 4, barrier),
  cp15('CP15DSB',   0, 7, 10, 4, barrier),
  cp15('CP15DMB',   0, 7, 10, 5, barrier),
  // ARMv6's wait-for-interrupt and prefetch operations.
  cp15('NOP',       0, 7, 0, 4, { write: ignore }),
  cp15('NOP',       0, 7, 13, 1, { write: ignore }),

  cp15('L2CTLR',    1, 9, 0, 2, { ...common('l2ctlr', { mask: 1 }), read: (core) => core.common.l2ctlr | ((core.cluster.cores.length - 1) << 24), trap: HCR.lockdown }),
  cp15('L2ECTLR',   1, 9, 0, 3, { ...EMPTY, trap: HCR.lockdown }),

  cp15('VBAR',      0, 12, 0, 0, banked('vbar', { mask: ~31 })),
  cp15('MVBAR',     0, 12, 0, 1, { ...common('mvbar', { mask: ~31 }), level: 'secure' }),
  cp15('ISR',       0, 12, 1, 0, { read: (core) => core.registers.get(SLOT.pending) }),
  cp15('HVBAR',     4, 12, 0, 0, { ...common('hvbar', { mask: ~31 }), level: 'hyp' }),

  cp15('FCSEIDR',   0, 13, 0, 0, EMPTY),
  cp15('TPIDRURW',  0, 13, 0, 2, { ...inSlot(SLOT.userThreadId), level: 'user' }),
  cp15('TPIDRURO',  0, 13, 0, 3, { ...inSlot(SLOT.readOnlyThreadId), level: (_core, reads) => (reads ? 'user' : 'pl1') }),
  cp15('TPIDRPRW',  0, 13, 0, 4, inSlot(SLOT.privilegedThreadId)),
  cp15('HTPIDR',    4, 13, 0, 2, { ...common('htpidr'), level: 'hyp' }),
];
