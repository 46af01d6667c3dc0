/** Entering and leaving exceptions. */
import type { Core } from '../core.ts';
import { advanceIt } from '../isa/decoder.ts';
import { LR, MODE, MONITOR_OPEN, PSR, SLOT } from '../layout.ts';
import { HCR, SCR, SCTLR } from './control-state.ts';

export const VECTOR = {
  undefined: 0x04,
  call: 0x08,
  prefetchAbort: 0x0c,
  dataAbort: 0x10,
  hypTrap: 0x14,
  irq: 0x18,
  fiq: 0x1c,
} as const;

/** HSR's exception classes. An abort from Hyp mode itself has the next number. */
export const HYP_CLASS = {
  unknown: 0x00,
  wait: 0x01,
  cp15: 0x03,
  cp15Pair: 0x04,
  cp14: 0x05,
  floatUnit: 0x07,
  floatId: 0x08,
  cp14Pair: 0x0c,
  supervisorCall: 0x11,
  hypervisorCall: 0x12,
  secureMonitorCall: 0x13,
  prefetchAbort: 0x20,
  dataAbort: 0x24,
} as const;

/** The condition field of a syndrome: valid, and "always", since we trap only what has passed its condition. */
export const CONDITION_PASSED = 0x1e << 20;

/** What an exception keeps of CPSR: the flags, GE, and the masks. */
const KEPT_BITS = 0xf80f0000 | PSR.abort | PSR.irq | PSR.fiq;
const ALL_MASKS = PSR.abort | PSR.irq | PSR.fiq;

function enter(core: Core, mode: number, address: number, masks: number, sctlr: number): void {
  const { registers } = core;
  const { cpsr } = registers;
  const state =
    (sctlr & SCTLR.thumbExceptions ? PSR.thumb : 0) | (sctlr & SCTLR.bigEndianExceptions ? PSR.bigEndian : 0);
  if (registers.mode === MODE.monitor) core.writeScr(core.common.scr & ~SCR.nonSecure);
  registers.setSpsr(mode, cpsr);
  core.jump(address, (cpsr & KEPT_BITS) | masks | state | mode);
}

/** Enters a PL1 mode other than Monitor, in the present security state. */
export function enterMode(core: Core, mode: number, vector: number, link: number, masks: number = PSR.irq): void {
  const { sctlr, vbar } = core.ownBank;
  enter(core, mode, (sctlr & SCTLR.highVectors ? 0xffff0000 : vbar) + vector, masks, sctlr);
  core.registers.words[LR] = link;
}

export function enterMonitor(core: Core, vector: number, link: number): void {
  enter(core, MODE.monitor, core.common.mvbar + vector, ALL_MASKS, core.state.secure.sctlr);
  core.registers.words[LR] = link;
}

export function enterHyp(core: Core, vector: number, returnAddress: number): void {
  const { common } = core;
  const masks =
    (common.scr & SCR.externalAbort ? 0 : PSR.abort) |
    (common.scr & SCR.irq ? 0 : PSR.irq) |
    (common.scr & SCR.fiq ? 0 : PSR.fiq);
  common.elrHyp = returnAddress | 0;
  enter(core, MODE.hyp, common.hvbar + vector, masks, common.hsctlr);
}

/** Takes a synchronous exception to Hyp mode. `vector` applies only if the core is there already. */
export function trapToHyp(
  core: Core,
  exceptionClass: number,
  syndrome: number,
  vector: number = VECTOR.undefined,
  returnAddress = core.registers.instructionAddress,
): void {
  const { registers } = core;
  const wide = ((registers.get(SLOT.next) - registers.get(SLOT.current)) | 0) !== 2;
  core.common.hsr = (exceptionClass << 26) | (Number(wide) << 25) | syndrome;
  enterHyp(core, registers.mode === MODE.hyp ? vector : VECTOR.hypTrap, returnAddress);
}

/** Whether what would go to a PL1 mode goes to Hyp mode. */
export function hypTakesExceptions(core: Core): boolean {
  return core.registers.mode === MODE.hyp || (!core.privileged && core.trapped(HCR.general));
}

export function takeUndefined(core: Core): void {
  const { registers } = core;
  if (hypTakesExceptions(core)) trapToHyp(core, HYP_CLASS.unknown, 0);
  else enterMode(core, MODE.undefined, VECTOR.undefined, registers.instructionAddress + (registers.thumb ? 2 : 4));
}

/** A call returns to the following instruction, so the IT state that it saves is that one's. */
export function finishInstruction(core: Core): void {
  core.registers.set(SLOT.itState, advanceIt(core.registers.get(SLOT.itState)));
}

export function returnFromException(core: Core, address: number, status: number): void {
  core.registers.set(SLOT.exclusive, MONITOR_OPEN);
  // Otherwise a WFE could sleep through what a handler did just before it.
  core.signalEvent();
  core.jump(address, core.mayEnter(status & PSR.mode, true) ? status : (status & ~PSR.mode) | core.registers.mode);
}
