/** Moves between the extension registers and memory, the core registers and FPSCR (ARM ARM A7.6, A7.8, A7.9). */
import { fpscrBits } from '../float/exact.ts';
import { FPSCR, MODES_AND_FLAGS } from '../float/fpscr.ts';
import type { Builder, Span } from '../isa/builder.ts';
import { coprocessor, type Fields, type Row } from '../isa/encoding.ts';
import { PC, SLOT } from '../layout.ts';
import type { Format } from '../wasm/opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { doubleRegister, numberOfN, register, singleNumber, singleRegister, type Place } from './registers.ts';

function baseAddress(b: Builder, n: Value): Value {
  return n.eq(PC).select(b.alignedPc, b.reg(n));
}

/** Loads or stores `count` singles or doubles. */
function transfer(first: Place, { L, S }: Fields<'LS'>, address: Value, count: Value): void {
  const { b } = first;
  const [format, shift] = S ? (['f64', 3] as const) : (['f32', 2] as const);
  const span: Span = { address, length: count.shl(shift), element: 1 << shift, alignment: 4 };
  const copy = (pointer: Value): void =>
    b.repeat(count, (index) => {
      const [place, memory] = [first.plus(index.shl(shift)), pointer.add(index.shl(shift))];
      if (L) place.store(format, b.code.load(format, memory));
      else b.code.store(format, memory, 0, place.load(format));
    });
  if (L) copy(b.reading(span));
  else b.writing(span, copy);
}

/** `i` counts words. An odd number for doubles is the old FLDMX or FSTMX, which skips the last word. */
function transferMultiple(b: Builder, f: Fields<'LSndi'>, decrement: boolean, writeBack: number): void {
  const base = baseAddress(b, f.n);
  const moved = decrement ? base.sub(f.i.shl(2)) : base.add(f.i.shl(2));
  const listed = f.i.shrU(f.S);
  const count = listed.sub(1).ltU(32).select(listed, 1);
  transfer(register(b, f.S, f.d).withRoomFor(count.shl(2 + f.S)), f, decrement ? moved : base, count);
  if (writeBack) b.setReg(f.n, moved);
}

const MULTIPLE = {
  unit: 'vfp',
  notPc: 'n',
  unpredictable: ({ S, d, i }: Record<'S' | 'd' | 'i', number>) =>
    S ? i < 2 || i > 33 || d + (i >> 1) > (i & 1 ? 16 : 32) : i === 0 || singleNumber(d) + i > 32,
} as const;

/** Moves to a core register if `L` is set, or else from it. */
function move(place: Place, L: number, t: Value, format: Format = 'i32'): void {
  if (L) place.b.setReg(t, place.load(format));
  else place.store(format, place.b.reg(t));
}

function movePair(first: Place, { L, t, u }: Fields<'Ltu'>): void {
  move(first, L, t);
  move(first.plus(4), L, u);
}

function lane(b: Builder, f: Fields<'hni'>, bytes: number): Place {
  return doubleRegister(b, numberOfN(f)).plus(f.i.mul(bytes));
}

const VFP_CORE = { unit: 'vfp', notPc: 't' } as const;
const NARROW_LANE = { unit: 'neon', notPc: 't', unless: ({ U, L }: Record<'U' | 'L', number>) => U > L } as const;

export const TRANSFER_ROWS: Row[] = [
  coprocessor(
    'VLDR, VSTR',
    '1101 ud0L nnnn dddd 101S iiii iiii',
    (b, f) => {
      const address = baseAddress(b, f.n).add(f.u.select(f.i, f.i.neg()).shl(2));
      transfer(register(b, f.S, f.d), f, address, b.int(1));
    },
    { unit: 'vfp', unpredictable: ({ L, n }) => !L && n === PC },
  ),
  coprocessor(
    'VLDMIA, VSTMIA',
    '1100 1dWL nnnn dddd 101S iiii iiii',
    (b, f) => transferMultiple(b, f, false, f.W),
    MULTIPLE,
  ),
  coprocessor(
    'VLDMDB, VSTMDB',
    '1101 0d1L nnnn dddd 101S iiii iiii',
    (b, f) => transferMultiple(b, f, true, 1),
    MULTIPLE,
  ),

  coprocessor(
    'VMOV (core register and single)',
    '1110 000L nnnn tttt 1010 h--1 ----',
    (b, f) => move(singleRegister(b, numberOfN(f)), f.L, f.t),
    VFP_CORE,
  ),
  coprocessor(
    'VMOV (two core registers)',
    '1100 010L uuuu tttt 101S 00m1 mmmm',
    (b, f) => movePair(register(b, f.S, f.m), f),
    { unit: 'vfp', notPc: 'tu', unpredictable: ({ L, S, t, u, m }) => (L === 1 && t === u) || (!S && m === 31) },
  ),
  coprocessor(
    'VMOV (core register and word)',
    '1110 00iL nnnn tttt 1011 h001 ----',
    (b, f) => move(lane(b, f, 4), f.L, f.t),
    VFP_CORE,
  ),
  coprocessor(
    'VMOV (core register and halfword)',
    '1110 U0iL nnnn tttt 1011 hi11 ----',
    (b, f) => move(lane(b, f, 2), f.L, f.t, f.U ? 'u16' : 's16'),
    NARROW_LANE,
  ),
  coprocessor(
    'VMOV (core register and byte)',
    '1110 U1iL nnnn tttt 1011 hii1 ----',
    (b, f) => move(lane(b, f, 1), f.L, f.t, f.U ? 'u8' : 's8'),
    NARROW_LANE,
  ),

  coprocessor(
    'VMRS (to APSR)',
    '1110 1111 0001 1111 1010 ---1 ----',
    (b) => {
      const flags = b.get(SLOT.floatFlags);
      b.set(SLOT.negative, flags);
      b.set(SLOT.nonZero, flags.bit(30).xor(1));
      b.set(SLOT.carry, flags.bit(29));
      b.set(SLOT.overflow, flags.shl(3));
    },
    { unit: 'vfp' },
  ),
  coprocessor(
    'VMRS (FPSCR)',
    '1110 1111 0001 tttt 1010 ---1 ----',
    (b, { t }) => {
      const saturated = b.get(SLOT.vectorSaturated).select(FPSCR.saturated, 0);
      b.setReg(t, fpscrBits(b, MODES_AND_FLAGS).or(b.get(SLOT.floatFlags)).or(saturated));
    },
    VFP_CORE,
  ),
  coprocessor(
    'VMSR (FPSCR)',
    '1110 1110 0001 tttt 1010 ---1 ----',
    (b, { t }) => {
      const value = b.reg(t);
      b.code.storeSlot(SLOT.fpscr, value.and(MODES_AND_FLAGS));
      b.set(SLOT.floatFlags, value.and(FPSCR.conditions));
      b.set(SLOT.vectorSaturated, value.and(FPSCR.saturated));
    },
    VFP_CORE,
  ),
].flat();
