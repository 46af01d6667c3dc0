/** MCR, MRC, MCRR and MRRC: finds the register, and checks who is asking. */
import type { Core } from '../core.ts';
import { MODE, PC } from '../layout.ts';
import { CONTROL_REGISTERS } from './control-registers.ts';
import { SCR } from './control-state.ts';
import { DEBUG_REGISTERS, WIDE_DEBUG_REGISTERS } from './debug-registers.ts';
import { CONDITION_PASSED, HYP_CLASS, takeUndefined, trapToHyp } from './exceptions.ts';
import { TIMER_REGISTERS, WIDE_TIMER_REGISTERS } from './generic-timer.ts';
import { IDENTIFICATION_REGISTERS } from './identification.ts';
import { MEMORY_REGISTERS, WIDE_MEMORY_REGISTERS } from './memory-registers.ts';
import { PERFORMANCE_REGISTERS } from './performance-monitor.ts';
import { unpackKey } from './register-key.ts';
import type { Guarding, SystemRegister } from './system-register.ts';

function byKey<T>(...groups: (readonly SystemRegister<T>[])[]): Map<number, SystemRegister<T>> {
  const registers = new Map<number, SystemRegister<T>>();
  for (const register of groups.flat()) {
    if (registers.has(register.key)) throw new RangeError(`${register.name} has the encoding of another register`);
    // One shape for all keeps the look-ups below quick.
    const { name, key, level, trap, read, write } = register;
    registers.set(key, { name, key, level, trap, read, write });
  }
  return registers;
}

const REGISTERS = byKey(
  IDENTIFICATION_REGISTERS,
  CONTROL_REGISTERS,
  MEMORY_REGISTERS,
  TIMER_REGISTERS,
  PERFORMANCE_REGISTERS,
  DEBUG_REGISTERS,
);
const WIDE_REGISTERS = byKey(WIDE_MEMORY_REGISTERS, WIDE_TIMER_REGISTERS, WIDE_DEBUG_REGISTERS);

function mayReach(core: Core, { level = 'pl1' }: Guarding, reads: boolean): boolean {
  const { mode } = core.registers;
  switch (typeof level === 'function' ? level(core, reads) : level) {
    case 'user':
      return true;
    case 'pl1':
      return core.privileged;
    case 'hyp':
      return mode === MODE.hyp || (mode === MODE.monitor && (core.common.scr & SCR.nonSecure) !== 0);
    case 'secure':
      return core.privileged && core.secure;
  }
}

/** `primary` is the CP15 register number by which HSTR traps, or -1. */
function isTrapped(core: Core, { trap = 0 }: Guarding, reads: boolean, primary: number): boolean {
  if (!core.underHyp) return false;
  if (primary >= 0 && (core.common.hstr >> primary) & 1) return true;
  return typeof trap === 'function' ? trap(core, reads) : core.trapped(trap);
}

export function moveRegister(core: Core, key: number, t: number, direction: number): void {
  const register = REGISTERS.get(key);
  const reads = direction === 1;
  if (!register || !(reads ? register.read : register.write) || !mayReach(core, register, reads))
    return takeUndefined(core);
  const { coprocessor, opc1, crn, crm, opc2 } = unpackKey(key);
  if (isTrapped(core, register, reads, coprocessor === 15 ? crn : -1)) {
    const syndrome = CONDITION_PASSED | (opc2 << 17) | (opc1 << 14) | (crn << 10) | (t << 5) | (crm << 1) | direction;
    return trapToHyp(core, coprocessor === 15 ? HYP_CLASS.cp15 : HYP_CLASS.cp14, syndrome);
  }
  const { registers } = core;
  if (!reads) return register.write?.(core, registers.words[t]);
  const value = register.read?.(core) ?? 0;
  if (t === PC) registers.jump(registers.pc, (registers.cpsr & 0x0fffffff) | (value & 0xf0000000));
  else registers.words[t] = value;
}

/** `pair` has the register for the high word above that for the low. */
export function moveRegisterPair(core: Core, key: number, pair: number, direction: number): void {
  const register = WIDE_REGISTERS.get(key);
  const [reads, low, high] = [direction === 1, pair & 15, pair >> 4];
  if (!register || !(reads ? register.read : register.write) || !mayReach(core, register, reads))
    return takeUndefined(core);
  if (isTrapped(core, register, reads, key >> 8 ? key & 15 : -1)) {
    return trapToHyp(
      core,
      key >> 8 ? HYP_CLASS.cp15Pair : HYP_CLASS.cp14Pair,
      CONDITION_PASSED | ((key & 0xf0) << 12) | (high << 10) | (low << 5) | ((key & 15) << 1) | direction,
    );
  }
  const { words } = core.registers;
  if (!reads) return register.write?.(core, (BigInt(words[high] >>> 0) << 32n) | BigInt(words[low] >>> 0));
  const value = register.read?.(core) ?? 0n;
  words[low] = Number(value & 0xffffffffn);
  words[high] = Number((value >> 32n) & 0xffffffffn);
}
