/** The instructions that change mode, or reach the registers of another. */
import type { Core } from '../core.ts';
import { LR, MODE, PC, PSR, SP } from '../layout.ts';
import { finishInstruction, returnFromException, takeUndefined } from './exceptions.ts';

/** The bits of each byte that MSR can write in CPSR. */
const USER_BITS = 0xf80f0000 | PSR.bigEndian;
const PRIVILEGED_BITS = USER_BITS | PSR.abort | PSR.irq | PSR.fiq | PSR.mode;
const SPSR_BITS = 0xff0fffff;

function bytesOf(mask: number): number {
  return Math.imul(Math.imul(mask, 0x00204081) & 0x01010101, 0xff);
}

function hasSpsr(core: Core): boolean {
  return core.privileged && core.registers.mode !== MODE.system;
}

/** Instructions made for the PL1 exception modes are undefined elsewhere. */
function inExceptionMode(core: Core): boolean {
  const proper = hasSpsr(core) && core.registers.mode !== MODE.hyp;
  if (!proper) takeUndefined(core);
  return proper;
}

/** A mode that may not be entered is ignored. */
function changeStatus(core: Core, value: number, bits: number): void {
  const modeRefused = !core.mayEnter(value & PSR.mode, false);
  const written = bits & (core.privileged ? PRIVILEGED_BITS : USER_BITS) & (modeRefused ? ~PSR.mode : -1);
  finishInstruction(core);
  core.jump(core.registers.pc, (core.registers.cpsr & ~written) | (value & written));
}

export function writeStatus(core: Core, value: number, mask: number): void {
  changeStatus(core, value, bytesOf(mask));
}

/** A negative mode leaves it as it is. */
export function changeState(core: Core, set: number, cleared: number, mode: number): void {
  changeStatus(core, set | Math.max(mode, 0), set | cleared | (mode < 0 ? 0 : PSR.mode));
}

export function setEndianness(core: Core, big: number): void {
  changeStatus(core, big ? PSR.bigEndian : 0, PSR.bigEndian);
}

export function readSavedStatus(core: Core, d: number): void {
  if (hasSpsr(core)) core.registers.words[d] = core.registers.spsr();
  else takeUndefined(core);
}

export function writeSavedStatus(core: Core, value: number, mask: number): void {
  if (!hasSpsr(core)) return takeUndefined(core);
  const { registers } = core;
  const written = bytesOf(mask) & SPSR_BITS;
  registers.setSpsr(registers.mode, (registers.spsr() & ~written) | (value & written));
}

type Banked = { mode: number; register: number | 'spsr' | 'elr' };

/** The modes of SYSm 16 to 31, two numbers each. */
const PAIRED_MODES = [
  MODE.irq,
  MODE.supervisor,
  MODE.abort,
  MODE.undefined,
  undefined,
  undefined,
  MODE.monitor,
  MODE.hyp,
];

/** `selector` is the R bit and SYSm. */
function bankedRegister(selector: number): Banked | undefined {
  const [isSpsr, number] = [selector >> 5, selector & 31];
  if (number < 16) {
    const [mode, register] = [number < 8 ? MODE.user : MODE.fiq, 8 + (number & 7)];
    if (isSpsr) return number === 14 ? { mode, register: 'spsr' } : undefined;
    return register === PC ? undefined : { mode, register };
  }
  const mode = PAIRED_MODES[(number - 16) >> 1];
  if (mode === undefined || (isSpsr && number & 1)) return undefined;
  return { mode, register: isSpsr ? 'spsr' : number & 1 ? SP : mode === MODE.hyp ? 'elr' : LR };
}

function reachableBanked(core: Core, selector: number): Banked | undefined {
  const banked = bankedRegister(selector);
  const { mode } = core.registers;
  const forbidden =
    !core.privileged ||
    (banked?.mode === MODE.monitor && !core.secure) ||
    (banked?.mode === MODE.hyp && mode !== MODE.monitor && mode !== MODE.hyp);
  if (banked && !forbidden) return banked;
  takeUndefined(core);
  return undefined;
}

export function readBanked(core: Core, selector: number, d: number): void {
  const { registers } = core;
  const banked = reachableBanked(core, selector);
  if (banked?.register === 'elr') registers.words[d] = core.common.elrHyp;
  else if (banked?.register === 'spsr') registers.words[d] = registers.spsr(banked.mode);
  else if (banked) registers.words[d] = registers.inMode(banked.mode, banked.register);
}

export function writeBanked(core: Core, selector: number, value: number): void {
  const banked = reachableBanked(core, selector);
  if (banked?.register === 'elr') core.common.elrHyp = value;
  else if (banked?.register === 'spsr') core.registers.setSpsr(banked.mode, value & SPSR_BITS);
  else if (banked) core.registers.setInMode(banked.mode, banked.register, value);
}

/** SUBS PC, LR and its kin. */
export function exceptionReturn(core: Core, address: number): void {
  if (inExceptionMode(core)) returnFromException(core, address, core.registers.spsr());
}

/** ERET. */
export function returnFromHyp(core: Core): void {
  if (core.registers.mode === MODE.hyp) returnFromException(core, core.common.elrHyp, core.registers.spsr());
  else exceptionReturn(core, core.registers.words[LR]);
}

/** Where the two words of RFE and SRS lie, and the base after them. `form` is the P, U and W bits. */
function statePair(base: number, form: number): { address: number; after: number } {
  const moved = form & 2 ? base + 8 : base - 8;
  return { address: Math.min(base, moved) + (form >> 2 === ((form >> 1) & 1) ? 4 : 0), after: form & 1 ? moved : base };
}

/** RFE. */
export function returnFromStack(core: Core, n: number, form: number): void {
  if (!core.privileged || core.registers.mode === MODE.hyp) return takeUndefined(core);
  const { address, after } = statePair(core.registers.words[n], form);
  const loaded = core.memory.readWords(core, address, 2);
  if (!loaded) return;
  core.registers.words[n] = after;
  returnFromException(core, loaded[0], loaded[1]);
}

/** SRS. */
export function storeReturnState(core: Core, mode: number, form: number): void {
  const { registers } = core;
  if (!inExceptionMode(core)) return;
  if (!core.mayEnter(mode, false)) return takeUndefined(core);
  const { address, after } = statePair(registers.inMode(mode, SP), form);
  if (core.memory.writeWords(core, address, [registers.words[LR], registers.spsr()]))
    registers.setInMode(mode, SP, after);
}

function listed(list: number): number[] {
  const numbers: number[] = [];
  for (let register = 0; register <= PC; register++) if (list & (1 << register)) numbers.push(register);
  return numbers;
}

/** LDM and STM with `^`, on the User registers. */
export function transferUserRegisters(core: Core, address: number, list: number, load: number): void {
  if (!inExceptionMode(core)) return;
  const { registers } = core;
  const numbers = listed(list);
  if (load) {
    core.memory
      .readWords(core, address, numbers.length)
      ?.forEach((value, place) => registers.setInMode(MODE.user, numbers[place], value));
  } else {
    const valueOf = (register: number): number =>
      register === PC ? registers.instructionAddress + 8 : registers.inMode(MODE.user, register);
    core.memory.writeWords(core, address, numbers.map(valueOf));
  }
}

/** LDM with `^` and r15. The base register's number is above the list. */
export function loadMultipleAndReturn(core: Core, address: number, baseAndList: number, baseAfter: number): void {
  if (!inExceptionMode(core)) return;
  const { registers } = core;
  const numbers = listed(baseAndList);
  const loaded = core.memory.readWords(core, address, numbers.length);
  if (!loaded) return;
  registers.words[baseAndList >> 16] = baseAfter;
  numbers.forEach((register, place) => (registers.words[register] = loaded[place]));
  returnFromException(core, registers.words[PC], registers.spsr());
}
