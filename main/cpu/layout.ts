/** Where generated code finds things in the arena. Addresses are in bytes. */

/**
 * The state of the core whose turn it is, after r0 to r15. A *location* is an instruction's address with the Thumb bit
 * in bit 0. The flags are kept in the form that is cheapest to produce.
 */
export const SLOT = {
  /** What the current instruction reads as r15. Only the interpreter keeps it. */
  pcOperand: 60,
  /** N is its sign. */
  negative: 64,
  /** Z is set when it is zero. */
  nonZero: 68,
  /** 0 or 1. */
  carry: 72,
  /** V is its sign. */
  overflow: 76,
  /** Q: 0 or 1. */
  saturated: 80,
  /** The four GE bits. */
  greaterOrEqual: 84,
  /** CPSR's mode and its A, I, F and E bits, in their places. */
  control: 88,
  /** What the exclusive monitor holds, or `MONITOR_OPEN`. */
  exclusive: 92,
  /** Which units may be used without a trap: bits of `ALLOWED`. */
  allowed: 96,
  itState: 100,
  /** Where execution goes on. */
  next: 104,
  /** The location of the instruction that the interpreter is running. */
  current: 108,
  /** The address of the TLB for the present mode. */
  tlb: 112,
  /** All ones while every access must be aligned. */
  strictAlignment: 116,
  /** The I and F bits of the interrupts that are asserted. */
  pending: 120,
  /** FPSCR without its condition flags and QC. */
  fpscr: 124,
  /** FPSCR's N, Z, C and V, in the top four bits. */
  floatFlags: 128,
  /** FPSCR.QC is set when it is not zero. */
  vectorSaturated: 132,
  // CP15 registers that are read too often to leave WebAssembly for.
  userThreadId: 136,
  readOnlyThreadId: 140,
  privilegedThreadId: 144,
  domainAccess: 148,
} as const;

/** d0 to d31; s0 to s31 and q0 to q15 overlay them. */
export const VECTOR_REGISTERS = 256;
export const CORE_STATE_BYTES = 512;

export const MONITOR_OPEN = -1;
export const ALLOWED = { vfp: 1, neon: 2, userCp15: 4, privilegedCp15: 8, swap: 16 } as const;

/** What both cores share. */
export const SHARED = {
  /** Instructions left in this turn. */
  budget: 512,
  /** A bit for each core's event register. */
  events: 516,
  /** How often the interpreter has been entered at the start of a block. */
  coldEntries: 520,
  /** Instructions that the interpreter has run in this turn. */
  interpreted: 524,
  /** How often, in this turn, compiled code has handed over in the middle of a block. */
  handovers: 528,
  /** Set by an access to a device, which makes the end of the instruction a checkpoint. */
  reachedDevice: 532,
  /** Set when the regions that wait for a call to return may no longer apply, and must be left. */
  unwinding: 536,
  /** How many regions wait for a call to return. */
  callDepth: 540,
} as const;

/** For each condition code, a halfword with a bit for each value of NZCV that passes. */
export const CONDITION_TABLE = 576;

/** An access that the TLB cannot serve goes through here. Its address is never that of RAM. */
export const BOUNCE_BUFFER = 1024;

/**
 * A TLB has an entry for every virtual page, so nothing ever conflicts, and the host backs only the entries in use.
 * A read or write entry is the end of the page (zero if absent), then what to add for the arena address.
 * An execute entry is the address of the page's profile less `PROFILE.absent`.
 */
export const TLB = { read: 0, write: 8 << 20, execute: 16 << 20, bytes: 20 << 20 } as const;

/**
 * A page's profile has a word for each location in it: the table index of its compiled function in the low half and
 * the entry number in the high half, or zero and the number of times that the interpreter started there.
 */
export const PROFILE = {
  /** An all-zero profile, which the execute entries that are absent point to. */
  absent: 16384,
  /** After the words: the arena address of the page itself. */
  pageAddress: 16384,
  bytes: 16384 + 64,
} as const;

/** CPSR and SPSR bits. */
export const PSR = { mode: 0x1f, thumb: 0x20, fiq: 0x40, irq: 0x80, abort: 0x100, bigEndian: 0x200 } as const;

export const MODE = {
  user: 0x10,
  fiq: 0x11,
  irq: 0x12,
  supervisor: 0x13,
  monitor: 0x16,
  abort: 0x17,
  hyp: 0x1a,
  undefined: 0x1b,
  system: 0x1f,
} as const;

export const SP = 13;
export const LR = 14;
export const PC = 15;
