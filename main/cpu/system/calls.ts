/** Carries out the instructions that generated code leaves to the system model. */
import type { Core } from '../core.ts';
import { SYSTEM_CALLS, type SystemCall } from '../isa/calls.ts';
import { MODE } from '../layout.ts';
import { Fault } from '../mmu/fault.ts';
import { takePrefetchAbort } from './aborts.ts';
import { HCR, SCR } from './control-state.ts';
import { moveRegister, moveRegisterPair } from './coprocessor.ts';
import { CONDITION_PASSED, enterMode, enterMonitor, finishInstruction, HYP_CLASS } from './exceptions.ts';
import { hypTakesExceptions, takeUndefined, trapToHyp, VECTOR } from './exceptions.ts';
import { moveFloatSystemRegister, refuseUnit } from './float-access.ts';
import * as status from './status-calls.ts';

function supervisorCall(core: Core, immediate: number): void {
  finishInstruction(core);
  if (hypTakesExceptions(core)) trapToHyp(core, HYP_CLASS.supervisorCall, immediate, VECTOR.call, core.registers.pc);
  else enterMode(core, MODE.supervisor, VECTOR.call, core.registers.pc);
}

function hypervisorCall(core: Core, immediate: number): void {
  if (core.secure || !core.privileged || !(core.common.scr & SCR.hvcEnabled)) return takeUndefined(core);
  finishInstruction(core);
  trapToHyp(core, HYP_CLASS.hypervisorCall, immediate, VECTOR.call, core.registers.pc);
}

function secureMonitorCall(core: Core): void {
  if (core.privileged && core.trapped(HCR.secureMonitorCall)) return trapToHyp(core, HYP_CLASS.secureMonitorCall, 0);
  if (!core.privileged || (!core.secure && core.common.scr & SCR.smcDisabled)) return takeUndefined(core);
  finishInstruction(core);
  enterMonitor(core, VECTOR.call, core.registers.pc);
}

/** Hyp mode hears only of a wait that would really have waited. */
function wait(core: Core, what: 'interrupt' | 'event'): void {
  if (core.wakes(what)) return;
  if (core.trapped(what === 'event' ? HCR.waitForEvent : HCR.waitForInterrupt)) {
    trapToHyp(core, HYP_CLASS.wait, CONDITION_PASSED | Number(what === 'event'));
  } else {
    core.wait(what);
  }
}

const CALLS: Record<SystemCall, (core: Core, a: number, b: number, c: number) => void> = {
  ...status,
  undefined: takeUndefined,
  unitDisabled: refuseUnit,
  supervisorCall,
  hypervisorCall,
  secureMonitorCall,
  breakpoint: (core) => takePrefetchAbort(core, new Fault('debug'), core.registers.instructionAddress),
  waitForInterrupt: (core) => wait(core, 'interrupt'),
  waitForEvent: (core) => wait(core, 'event'),
  yield: (core) => core.cluster.endTurn(core),
  coprocessor: moveRegister,
  coprocessorPair: moveRegisterPair,
  floatSystemRegister: moveFloatSystemRegister,
};

const BY_NUMBER = SYSTEM_CALLS.map((name) => CALLS[name]);

export function runSystemCall(core: Core, call: number, a: number, b: number, c: number): void {
  const { jumps } = core;
  BY_NUMBER[call](core, a, b, c);
  if (core.jumps === jumps) finishInstruction(core);
}
