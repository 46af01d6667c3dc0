/** Who may use VFP and NEON, and their system registers other than FPSCR. */
import type { Core } from '../core.ts';
import { ALLOWED, MODE, PC } from '../layout.ts';
import { FPEXC_ENABLED, HCR } from './control-state.ts';
import { CONDITION_PASSED, HYP_CLASS, takeUndefined, trapToHyp } from './exceptions.ts';

type Verdict = 'allowed' | 'undefined' | 'trapped';

/** In NSACR and HCPTR. */
export const CP10 = 1 << 10;
export const NO_NEON = 1 << 15;
export const CPACR_NO_NEON = 1 << 31;

const FPSID = 0;
const FPEXC = 8;
const IDENTIFICATION: Partial<Record<number, number>> = { [FPSID]: 0x41023074, 6: 0x11111111, 7: 0x10110222 };

/** Leaves out FPEXC.EN, which does not apply to the system registers. */
function verdict(core: Core, neon: boolean): Verdict {
  const { cpacr, nsacr, hcptr } = core.common;
  if (!core.secure && (!(nsacr & CP10) || (neon && nsacr & NO_NEON))) return 'undefined';
  if (core.registers.mode !== MODE.hyp) {
    const level = (cpacr >> 20) & 3;
    if (!(level === 3 || (level === 1 && core.privileged)) || (neon && cpacr & CPACR_NO_NEON)) return 'undefined';
  }
  return !core.secure && hcptr & (neon ? CP10 | NO_NEON : CP10) ? 'trapped' : 'allowed';
}

/** The `ALLOWED` bits of the two units. */
export function allowedUnits(core: Core): number {
  if (!(core.common.fpexc & FPEXC_ENABLED) || verdict(core, false) !== 'allowed') return 0;
  return verdict(core, true) === 'allowed' ? ALLOWED.vfp | ALLOWED.neon : ALLOWED.vfp;
}

export function refuseUnit(core: Core, unit: number): void {
  const neon = unit === ALLOWED.neon;
  if (verdict(core, neon) !== 'trapped') return takeUndefined(core);
  trapToHyp(core, HYP_CLASS.floatUnit, CONDITION_PASSED | (neon ? 1 << 5 : 10));
}

/** VMRS and VMSR. */
export function moveFloatSystemRegister(core: Core, register: number, t: number, reads: number): void {
  const { words } = core.registers;
  const identification = IDENTIFICATION[register];
  const exists = register === FPEXC || (identification !== undefined && (reads === 1 || register === FPSID));
  if (!exists || t === PC || !core.privileged) return takeUndefined(core);
  if (verdict(core, false) !== 'allowed') return refuseUnit(core, ALLOWED.vfp);
  if (register === FPEXC && !reads) {
    core.common.fpexc = words[t] & FPEXC_ENABLED;
    core.refreshPermissions();
  } else if (register !== FPEXC && reads && core.trapped(register === FPSID ? HCR.id0 : HCR.id3)) {
    trapToHyp(core, HYP_CLASS.floatId, CONDITION_PASSED | (7 << 14) | (register << 10) | (t << 5) | 1);
  } else if (reads) {
    words[t] = identification ?? core.common.fpexc;
  }
}
