import type { Builder } from '../isa/builder.ts';
import { SLOT } from '../layout.ts';
import type { Int, Value } from '../wasm/value.ts';
import { shiftedRegister, SHIFT } from './shifts.ts';

export function markSaturated(b: Builder, saturated: Value): void {
  b.set(SLOT.saturated, b.get(SLOT.saturated).or(saturated));
}

export function clamp(value: Value, lowest: Int, highest: Int): Value {
  return value.ltS(lowest).select(lowest, value.gtS(highest).select(highest, value));
}

/** Clamps to `magnitude` bits and, if signed, a sign. */
function saturateTo(b: Builder, value: Value, magnitude: Value, unsigned: number): Value {
  const highest = b.int(1).shl(magnitude).sub(1);
  const clamped = clamp(value, unsigned ? 0 : highest.not(), highest);
  markSaturated(b, clamped.ne(value));
  return clamped;
}

function saturatingSum(b: Builder, left: Value, right: Value, subtract: number): Value {
  const wrapped = subtract ? left.sub(right) : left.add(right);
  const overflowed = wrapped
    .xor(left)
    .and(subtract ? left.xor(right) : wrapped.xor(right))
    .bit(31);
  markSaturated(b, overflowed);
  return overflowed.select(wrapped.shrS(31).xor(0x80000000), wrapped);
}

/** QADD, QSUB, QDADD and QDSUB. */
export function saturatingArithmetic(b: Builder, f: Record<'d' | 'n' | 'm', Value> & { D: number; S: number }): void {
  const second = b.reg(f.n);
  b.setReg(f.d, saturatingSum(b, b.reg(f.m), f.D ? saturatingSum(b, second, second, 0) : second, f.S));
}

/** SSAT and USAT. */
export function saturateWord(b: Builder, f: Record<'d' | 'n' | 'w' | 'i', Value> & { U: number; R: number }): void {
  b.setReg(f.d, saturateTo(b, shiftedRegister(b, f.n, f.R ? SHIFT.asr : SHIFT.lsl, f.i).value, f.w, f.U));
}

/** SSAT16 and USAT16. */
export function saturateHalves(b: Builder, f: Record<'d' | 'n' | 'w', Value> & { U: number }): void {
  const word = b.reg(f.n);
  const [bottom, top] = [word.signExtend(16), word.shrS(16)].map((half) => saturateTo(b, half, f.w, f.U));
  b.setReg(f.d, bottom.and(0xffff).or(top.shl(16)));
}
