/** The bits of FPSCR. */

export const FLAG = { invalid: 1, divideByZero: 2, overflow: 4, underflow: 8, inexact: 0x10, inputDenormal: 0x80 };

/** The values of RMode, in place. */
export const ROUND = { nearest: 0, up: 1 << 22, down: 2 << 22, zero: 3 << 22 };

export const FPSCR = {
  flags: 0x9f,
  /** Len and Stride. */
  shortVector: 0x37 << 16,
  rounding: 3 << 22,
  flushToZero: 1 << 24,
  defaultNan: 1 << 25,
  alternativeHalf: 1 << 26,
  saturated: 1 << 27,
  conditions: 0xf << 28,
};

/** What `SLOT.fpscr` holds. The trap enables read as zero. */
export const MODES_AND_FLAGS =
  FPSCR.alternativeHalf | FPSCR.defaultNan | FPSCR.flushToZero | FPSCR.rounding | FPSCR.shortVector | FPSCR.flags;

/** N, Z, C and V after a comparison. */
export const ORDER = { less: 0b1000, equal: 0b0110, greater: 0b0010, unordered: 0b0011 };
