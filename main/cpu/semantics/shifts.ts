import type { Builder } from '../isa/builder.ts';
import type { Value } from '../wasm/value.ts';

/** The second operand of a data-processing instruction. Without `carry`, the flag stays as it is. */
export interface Operand {
  readonly value: Value;
  readonly carry?: () => Value;
}

export const SHIFT = { lsl: 0, lsr: 1, asr: 2, ror: 3 } as const;

/** An amount of zero means 32 for the right shifts, and a rotation through the carry for `ror`. */
export function shiftByImmediate(b: Builder, value: Value, type: number, amount: Value): Operand {
  const none = amount.eq(0);
  const lastOut = (): Value => value.bit(amount.sub(1).and(31));
  switch (type) {
    case SHIFT.lsl:
      if (amount.constant === 0) return { value };
      return { value: value.shl(amount), carry: () => none.select(b.carry, value.bit(amount.neg().and(31))) };
    case SHIFT.lsr:
      return { value: none.select(0, value.shrU(amount)), carry: lastOut };
    case SHIFT.asr:
      return { value: value.shrS(none.select(31, amount)), carry: lastOut };
    default:
      return {
        value: none.select(b.carry.shl(31).or(value.shrU(1)), value.rotr(amount)),
        carry: () => value.bit(none.select(0, amount.sub(1))),
      };
  }
}

export function shiftedRegister(b: Builder, register: Value, type: number, amount: Value): Operand {
  return shiftByImmediate(b, b.reg(register), type, amount);
}

export function shiftByRegister(b: Builder, register: Value, type: number, amountRegister: Value): Operand {
  const value = b.reg(register);
  const amount = b.reg(amountRegister).and(0xff);
  const within = amount.ltU(32);
  const withCarry = (shifted: Value, lastOut: () => Value): Operand => ({
    value: shifted,
    carry: () => amount.select(lastOut(), b.carry),
  });
  switch (type) {
    case SHIFT.lsl:
      return withCarry(within.select(value.shl(amount), 0), () => amount.leU(32).select(value.bit(amount.neg()), 0));
    case SHIFT.lsr:
      return withCarry(within.select(value.shrU(amount), 0), () => amount.leU(32).select(value.bit(amount.sub(1)), 0));
    case SHIFT.asr:
      return withCarry(value.shrS(within.select(amount, 31)), () => value.bit(within.select(amount.sub(1), 31)));
    default:
      return withCarry(value.rotr(amount), () => value.bit(amount.sub(1)));
  }
}

function rotatedImmediate(b: Builder, value: Value, isRotated: Value): Operand {
  return isRotated.constant === 0 ? { value } : { value, carry: () => isRotated.select(value.bit(31), b.carry) };
}

/** ARM's twelve bits: a byte, rotated by an even amount. */
export function armImmediate(b: Builder, bits: Value): Operand {
  const rotation = bits.bits(11, 8);
  return rotatedImmediate(b, bits.and(0xff).rotr(rotation.shl(1)), rotation);
}

/** Thumb's twelve bits: a byte that is repeated or rotated. */
export function thumbImmediate(b: Builder, bits: Value): Operand {
  const repeats = bits.bit(9).select(bits.bit(8).select(0x01010101, 0x01000100), bits.bit(8).select(0x00010001, 1));
  const isRotated = bits.bits(11, 10);
  const rotated = bits.and(0x7f).or(0x80).rotr(bits.bits(11, 7));
  return rotatedImmediate(b, isRotated.select(rotated, bits.and(0xff).mul(repeats)), isRotated);
}
