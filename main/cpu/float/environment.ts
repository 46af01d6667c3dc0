/** How bit patterns become exact numbers and back, under FPSCR's rules (ARM ARM A2.7.8). */
import { HALF, type FloatFormat } from './format.ts';
import { FLAG, FPSCR, ROUND } from './fpscr.ts';

/** The magnitude is `significand` × 2 ^ `exponent`. */
export interface Exact {
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

/** A NaN's `significand` is its fraction. */
export interface Operand extends Exact {
  readonly kind: 'zero' | 'finite' | 'infinity' | 'quietNan' | 'signalingNan';
}

export function isNan({ kind }: Operand): boolean {
  return kind === 'quietNan' || kind === 'signalingNan';
}

export function bitLength(value: bigint): number {
  const digits = value.toString(16);
  return 4 * digits.length + 28 - Math.clz32(parseInt(digits[0], 16));
}

/** The modes that one operation runs under, and the exceptions that it raises. */
export class Environment {
  readonly format: FloatFormat;
  flags = 0;
  readonly #control: number;

  constructor(format: FloatFormat, fpscr: number) {
    this.format = format;
    this.#control = fpscr;
  }

  get rounding(): number {
    return this.#control & FPSCR.rounding;
  }

  /** The alternative half precision uses the top exponent for ordinary numbers. */
  lacksInfinity(format: FloatFormat): boolean {
    return format === HALF && (this.#control & FPSCR.alternativeHalf) !== 0;
  }

  raise(flags: number, result: bigint): bigint {
    this.flags |= flags;
    return result;
  }

  invalid(): bigint {
    return this.raise(FLAG.invalid, this.format.defaultNan);
  }

  unpack(bits: bigint): Operand {
    const { format } = this;
    const negative = (bits & format.signBit) !== 0n;
    const field = bits & format.infinity;
    const fraction = bits & (format.leadingBit - 1n);
    const exponent = Math.max(Number(field >> BigInt(format.fractionBits)), 1) - format.bias - format.fractionBits;
    if (field === format.infinity && !this.lacksInfinity(format)) {
      if (fraction === 0n) return { kind: 'infinity', negative, significand: format.leadingBit, exponent };
      return {
        kind: fraction & format.quietBit ? 'quietNan' : 'signalingNan',
        negative,
        significand: fraction,
        exponent,
      };
    }
    if (field !== 0n) return { kind: 'finite', negative, significand: fraction | format.leadingBit, exponent };
    const significand = fraction !== 0n && this.#flushes(format) ? this.raise(FLAG.inputDenormal, 0n) : fraction;
    return { kind: significand === 0n ? 'zero' : 'finite', negative, significand, exponent };
  }

  /** The result if any operand is a NaN: the first that signals, or else the first. */
  propagateNan(operands: readonly Operand[], to = this.format): bigint | undefined {
    const nan = operands.find(({ kind }) => kind === 'signalingNan') ?? operands.find(isNan);
    if (!nan) return undefined;
    if (nan.kind === 'signalingNan') this.flags |= FLAG.invalid;
    if (this.#control & FPSCR.defaultNan) return to.defaultNan;
    const payload = nan.significand << BigInt(to.fractionBits - this.format.fractionBits);
    return to.signed(nan.negative, to.defaultNan | payload);
  }

  /** Rounds the magnitude to a whole number. */
  roundToInteger({ negative, significand, exponent }: Exact): { integer: bigint; inexact: boolean } {
    if (exponent >= 0) return { integer: significand << BigInt(exponent), inexact: false };
    const dropped = BigInt(-exponent);
    const floor = significand >> dropped;
    const remainder = significand - (floor << dropped);
    if (remainder === 0n) return { integer: floor, inexact: false };
    const away =
      this.rounding === ROUND.nearest ? remainder + (floor & 1n) > 1n << (dropped - 1n) : this.#roundsAway(negative);
    return { integer: away ? floor + 1n : floor, inexact: true };
  }

  /** The pattern for a number. A number is tiny if it is below the normal range before it is rounded. */
  round({ negative, significand, exponent }: Exact, to = this.format): bigint {
    if (significand === 0n) return to.signed(negative, 0n);
    const magnitude = exponent + bitLength(significand) - 1;
    const tiny = magnitude < to.minimumExponent;
    if (tiny && this.#flushes(to)) return this.raise(FLAG.underflow, to.signed(negative, 0n));

    const binade = Math.max(magnitude, to.minimumExponent);
    const inLastPlaces = { negative, significand, exponent: exponent - binade + to.fractionBits };
    const { integer, inexact } = this.roundToInteger(inLastPlaces);
    // The leading bit, and any carry out of it, add to the exponent field.
    const bits = (BigInt(binade - to.minimumExponent) << BigInt(to.fractionBits)) + integer;
    if (this.lacksInfinity(to)) {
      if (bits >= to.signBit) return this.raise(FLAG.invalid, to.signed(negative, to.signBit - 1n));
    } else if (bits >= to.infinity) {
      const toInfinity = this.rounding === ROUND.nearest || this.#roundsAway(negative);
      return this.raise(FLAG.overflow | FLAG.inexact, to.signed(negative, toInfinity ? to.infinity : to.infinity - 1n));
    }
    if (inexact) this.flags |= tiny ? FLAG.inexact | FLAG.underflow : FLAG.inexact;
    return to.signed(negative, bits);
  }

  #roundsAway(negative: boolean): boolean {
    return this.rounding === (negative ? ROUND.down : ROUND.up);
  }

  #flushes(format: FloatFormat): boolean {
    return format !== HALF && (this.#control & FPSCR.flushToZero) !== 0;
  }
}
