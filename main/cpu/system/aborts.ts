import type { Core } from '../core.ts';
import { ACCESS } from '../isa/calls.ts';
import { MODE, PSR } from '../layout.ts';
import type { Fault } from '../mmu/fault.ts';
import { HDCR, SCR, TTBCR_LONG, type Bank } from './control-state.ts';
import { enterMode, enterMonitor, HYP_CLASS, hypTakesExceptions, trapToHyp, VECTOR } from './exceptions.ts';

interface Abort {
  readonly vector: number;
  readonly hypClass: number;
  readonly linkOffset: number;
  readonly addressRegister: keyof Bank;
  readonly statusRegister: keyof Bank;
}

/** Only the short-format DFSR has it. */
const DOMAIN_FIELD = 0xf0;

const DATA: Abort = {
  vector: VECTOR.dataAbort,
  hypClass: HYP_CLASS.dataAbort,
  linkOffset: 8,
  addressRegister: 'dfar',
  statusRegister: 'dfsr',
};
const PREFETCH: Abort = {
  vector: VECTOR.prefetchAbort,
  hypClass: HYP_CLASS.prefetchAbort,
  linkOffset: 4,
  addressRegister: 'ifar',
  statusRegister: 'ifsr',
};

/** `details` are the bits of the status register and of the Hyp syndrome that tell of the access. */
function takeAbort(
  core: Core,
  abort: Abort,
  fault: Fault,
  address: number,
  details: { status: number; syndrome: number },
): void {
  const { secondStage, kind } = fault;
  const toMonitor = (kind === 'external' || kind === 'walkExternal') && (core.common.scr & SCR.externalAbort) !== 0;
  const debuggedByHyp = kind === 'debug' && core.underHyp && (core.common.hdcr & HDCR.debugExceptions) !== 0;
  if (!toMonitor && (secondStage || debuggedByHyp || hypTakesExceptions(core))) {
    // HDFAR and HIFAR are the Secure DFAR and IFAR.
    core.state.secure[abort.addressRegister] = address | 0;
    if (secondStage) core.common.hpfar = Math.floor(secondStage.address / 4096) << 4;
    const syndrome = details.syndrome | (secondStage?.duringWalk ? 1 << 7 : 0) | fault.longCode;
    return trapToHyp(core, abort.hypClass + Number(core.registers.mode === MODE.hyp), syndrome, abort.vector);
  }
  const bank = toMonitor ? core.state.secure : core.ownBank;
  const long =
    (bank.ttbcr & TTBCR_LONG) !== 0 || core.translator.usesLongFormat(core.regime) || secondStage !== undefined;
  const status = fault.status(long);
  bank[abort.statusRegister] = (abort === PREFETCH && !long ? status & ~DOMAIN_FIELD : status) | details.status;
  if (kind !== 'debug') bank[abort.addressRegister] = address | 0;
  const link = core.registers.instructionAddress + abort.linkOffset;
  if (toMonitor) enterMonitor(core, abort.vector, link);
  else enterMode(core, MODE.abort, abort.vector, link, PSR.irq | PSR.abort);
}

/** What a hypervisor needs to emulate a one-register transfer: its size, whether it is signed, and the register. */
function describe(access: number): number {
  const size = 31 - Math.clz32(access & ACCESS.lengthMask);
  return (
    (1 << 24) | (size << 22) | (access & ACCESS.signed ? 1 << 21 : 0) | (((access >> ACCESS.registerShift) & 15) << 16)
  );
}

export function takeDataAbort(core: Core, fault: Fault, address: number, access: number): void {
  const write = Number((access & ACCESS.write) !== 0);
  const described = fault.secondStage?.duringWalk === false && access & ACCESS.described ? describe(access) : 0;
  takeAbort(core, DATA, fault, address, { status: write << 11, syndrome: described | (write << 6) });
}

/** An address translation operation is reported as cache maintenance, which counts as a write. */
export function takeOperationAbort(core: Core, fault: Fault, address: number): void {
  takeAbort(core, DATA, fault, address, { status: (1 << 13) | (1 << 11), syndrome: (1 << 8) | (1 << 6) });
}

export function takePrefetchAbort(core: Core, fault: Fault, address: number): void {
  takeAbort(core, PREFETCH, fault, address, { status: 0, syndrome: 0 });
}
