/** What generated code asks of JavaScript. */
import type { Signature } from '../wasm/opcodes.ts';

/** Instructions that the core's system model carries out. Each gets up to three words. */
export const SYSTEM_CALLS = [
  'undefined',
  'unitDisabled',
  'supervisorCall',
  'hypervisorCall',
  'secureMonitorCall',
  'breakpoint',
  'waitForInterrupt',
  'waitForEvent',
  'yield',
  'writeStatus',
  'readSavedStatus',
  'writeSavedStatus',
  'changeState',
  'setEndianness',
  'readBanked',
  'writeBanked',
  'exceptionReturn',
  'returnFromHyp',
  'returnFromStack',
  'storeReturnState',
  'transferUserRegisters',
  'loadMultipleAndReturn',
  'coprocessor',
  'coprocessorPair',
  'floatSystemRegister',
] as const;

export type SystemCall = (typeof SYSTEM_CALLS)[number];

/** A data access as one word, for the slow path: its length in bytes, then these. */
export const ACCESS = {
  lengthMask: 0x1ff,
  /** Where the size of each element goes, in bytes. Elements are the unit of byte order and of device accesses. */
  elementShift: 9,
  elementMask: 0xf,
  /** Where the address bits that must be zero go. */
  alignmentShift: 13,
  alignmentMask: 0x3f,
  write: 1 << 19,
  unprivileged: 1 << 20,
  /** Set for a plain one-register transfer, which a hypervisor is told enough about to emulate. */
  described: 1 << 21,
  signed: 1 << 22,
  registerShift: 23,
} as const;

export const IMPORTS = {
  /** (address, access) gives the arena address to use, or zero after taking an abort. */
  locate: { parameters: ['i32', 'i32'], result: 'i32' },
  /** Sends what was written to the bounce buffer on its way. */
  commit: { parameters: [], result: 'void' },
  /** (index in `SYSTEM_CALLS`, three words) finishes the instruction. */
  system: { parameters: ['i32', 'i32', 'i32', 'i32'], result: 'void' },
  /** (operation, three operands) is exact floating point. It touches nothing but FPSCR's cumulative flags. */
  float: { parameters: ['i32', 'i64', 'i64', 'i64'], result: 'i64' },
} as const satisfies Record<string, Signature>;
