/** The layout of a binary floating-point format. Its bit patterns are unsigned. */
export class FloatFormat {
  readonly width: number;
  readonly fractionBits: number;
  readonly bias: number;
  /** The exponent of the smallest normal number. */
  readonly minimumExponent: number;
  readonly signBit: bigint;
  /** The implicit one, which is also the pattern of the smallest normal number. */
  readonly leadingBit: bigint;
  readonly quietBit: bigint;
  readonly infinity: bigint;
  readonly defaultNan: bigint;

  constructor(width: number, fractionBits: number) {
    this.width = width;
    this.fractionBits = fractionBits;
    this.bias = 2 ** (width - fractionBits - 2) - 1;
    this.minimumExponent = 1 - this.bias;
    this.signBit = 1n << BigInt(width - 1);
    this.leadingBit = 1n << BigInt(fractionBits);
    this.quietBit = this.leadingBit >> 1n;
    this.infinity = this.signBit - this.leadingBit;
    this.defaultNan = this.infinity | this.quietBit;
  }

  signed(negative: boolean, magnitude: bigint): bigint {
    return negative ? magnitude | this.signBit : magnitude;
  }
}

export const HALF = new FloatFormat(16, 10);
export const SINGLE = new FloatFormat(32, 23);
export const DOUBLE = new FloatFormat(64, 52);
