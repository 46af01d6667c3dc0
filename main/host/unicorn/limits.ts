/** What Unicorn cannot run, each named so as to follow "cannot run". */
import { MODE, PSR } from '../../cpu/layout.ts';
import { SCR, SCTLR } from '../../cpu/system/control-state.ts';
import { CP15, REGISTER, type Stop, type UnicornCpu } from './cpu.ts';

/** Unicorn keeps the fault's status and address to itself, and has no way into Monitor or Hyp mode. */
export const UNTAKEN_EXCEPTIONS: Partial<Record<Stop, string>> = {
  'prefetch abort': 'a prefetch abort',
  'data abort': 'a data abort',
  BKPT: 'a BKPT',
  SMC: 'Monitor mode (SMC)',
  HVC: 'Hyp mode (HVC)',
};

/** Accesses to CP15 that Unicorn would answer wrongly. Below the condition, ARM and Thumb encode them alike. */
const FOREIGN_REGISTERS = [
  { mask: 0x0fef0f1e, bits: 0x0e0e0f12, name: 'the generic timer' }, // CNTP and CNTV
  { mask: 0x0fe00f0f, bits: 0x0c400f0e, name: 'the generic timer' }, // the counts and compare values
  { mask: 0x0fef0f1f, bits: 0x0e090f1d, name: 'the performance counters' },
  { mask: 0x0fff0fff, bits: 0x0e9f0f10, name: 'a read of CBAR' },
  { mask: 0x0fff0fff, bits: 0x0e1c0f11, name: 'a read of ISR' },
];

/** Watches code as Unicorn fetches it: a word at a time in ARM state, a halfword in Thumb. */
export class CodeInspector {
  #firstHalf: number | undefined;

  /** What the instruction that this piece completes needs, if Unicorn lacks it. */
  inspect(piece: number, size: number): string | undefined {
    if (size === 4) return piece >>> 28 === 0xf ? undefined : foreignRegisterIn(piece);
    const first = this.#firstHalf;
    this.#firstHalf = first === undefined && piece >= 0xe800 ? piece : undefined;
    return first !== undefined && first >>> 12 === 0xe ? foreignRegisterIn((first << 16) | piece) : undefined;
  }
}

function foreignRegisterIn(instruction: number): string | undefined {
  return FOREIGN_REGISTERS.find(({ mask, bits }) => (instruction & mask) === bits)?.name;
}

/** What the guest has switched on, if Unicorn cannot go on with it. */
export function unsupportedState(cpu: UnicornCpu): string | undefined {
  if (cpu.getCp15(CP15.sctlr) & SCTLR.mmu) return 'with the MMU on';
  if ((cpu.get(REGISTER.cpsr) & PSR.mode) === MODE.monitor) return 'Monitor mode';
  const scr = cpu.getCp15(CP15.scr);
  if (scr & SCR.nonSecure) return 'the non-secure state';
  return scr & (SCR.irq | SCR.fiq) ? 'interrupts that go to Monitor mode' : undefined;
}
