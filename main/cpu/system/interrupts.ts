/** Which interrupt a core takes, and where. */
import type { Core } from '../core.ts';
import { MODE, PSR, SLOT } from '../layout.ts';
import { Fault } from '../mmu/fault.ts';
import { HCR, SCR, TTBCR_LONG } from './control-state.ts';
import { enterHyp, enterMode, enterMonitor, VECTOR } from './exceptions.ts';

const FIQ = {
  line: 'fiq',
  virtualLine: 'virtualFiq',
  mask: PSR.fiq,
  mode: MODE.fiq,
  vector: VECTOR.fiq,
  masks: PSR.abort | PSR.irq | PSR.fiq,
  toMonitor: SCR.fiq,
  toHyp: HCR.routeFiq,
  injected: HCR.virtualFiq,
} as const;

const IRQ = {
  line: 'irq',
  virtualLine: 'virtualIrq',
  mask: PSR.irq,
  mode: MODE.irq,
  vector: VECTOR.irq,
  masks: PSR.abort | PSR.irq,
  toMonitor: SCR.irq,
  toHyp: HCR.routeIrq,
  injected: HCR.virtualIrq,
} as const;

type Kind = typeof FIQ | typeof IRQ;
export type Delivery = (core: Core) => void;

function isVirtualPending(core: Core, kind: Kind): boolean {
  return core.trapped(kind.toHyp) && (core[kind.virtualLine].value || (core.common.hcr & kind.injected) !== 0);
}

function isVirtualAbortPending(core: Core): boolean {
  return core.trapped(HCR.routeAbort) && core.trapped(HCR.virtualAbort);
}

/** The CPSR mask bits of whatever is asserted. Any of it ends a WFI, masked or not. */
export function assertedInterrupts(core: Core): number {
  return (
    (core.fiq.value || isVirtualPending(core, FIQ) ? PSR.fiq : 0) |
    (core.irq.value || isVirtualPending(core, IRQ) ? PSR.irq : 0) |
    (isVirtualAbortPending(core) ? PSR.abort : 0)
  );
}

function toGuest(kind: Kind): Delivery {
  return (core) => enterMode(core, kind.mode, kind.vector, core.registers.pc + 4, kind.masks);
}

function physical(core: Core, kind: Kind, masked: boolean): Delivery | undefined {
  if (!core[kind.line].value) return undefined;
  const { scr, hcr } = core.common;
  if (scr & kind.toMonitor) {
    const unmaskable = !core.secure && ((hcr & kind.toHyp) !== 0 || (kind === FIQ && !(scr & SCR.fiqMaskable)));
    return masked && !unmaskable ? undefined : () => enterMonitor(core, kind.vector, core.registers.pc + 4);
  }
  // A guest cannot mask what is routed to Hyp mode.
  const aboveGuest = core.trapped(kind.toHyp);
  if (masked && !aboveGuest) return undefined;
  return aboveGuest || core.registers.mode === MODE.hyp
    ? () => enterHyp(core, kind.vector, core.registers.pc)
    : toGuest(kind);
}

function takeVirtualAbort(core: Core): void {
  const bank = core.ownBank;
  core.common.hcr &= ~HCR.virtualAbort;
  bank.dfsr = new Fault('asynchronous').status((bank.ttbcr & TTBCR_LONG) !== 0);
  enterMode(core, MODE.abort, VECTOR.dataAbort, core.registers.pc + 8, PSR.irq | PSR.abort);
}

/** The interrupt that the core would take now, if any. */
export function nextInterrupt(core: Core): Delivery | undefined {
  if (core.registers.get(SLOT.pending) === 0) return undefined;
  const masks = core.registers.get(SLOT.control);
  const virtual = (kind: Kind): Delivery | undefined =>
    !(masks & kind.mask) && isVirtualPending(core, kind) ? toGuest(kind) : undefined;
  return (
    physical(core, FIQ, (masks & PSR.fiq) !== 0) ??
    physical(core, IRQ, (masks & PSR.irq) !== 0) ??
    virtual(FIQ) ??
    virtual(IRQ) ??
    (!(masks & PSR.abort) && isVirtualAbortPending(core) ? takeVirtualAbort : undefined)
  );
}
