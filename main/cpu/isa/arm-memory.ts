/** ARM load and store encodings. */
import { PC } from '../layout.ts';
import * as memory from '../semantics/memory.ts';
import { shiftedRegister } from '../semantics/shifts.ts';
import type { Format } from '../wasm/opcodes.ts';
import type { Value } from '../wasm/value.ts';
import type { Builder } from './builder.ts';
import { arm, type Row } from './encoding.ts';

type Single = memory.Indexing & Record<'n' | 't', Value>;
type Decoded = memory.Indexing & Record<'n' | 't', number>;

/** Writing back after a post-indexed access is implied, so the W bit there asks for User permissions. */
function single(b: Builder, f: Single, load: number, format: Format, offset: Value): void {
  memory.transfer(b, load, format, f.t, { ...memory.indexed(b, f.n, offset, f), unprivileged: !f.P && f.W === 1 });
}

function dual(b: Builder, f: Single & { S: number }, offset: Value): void {
  memory.transferPair(b, f.S ^ 1, [f.t, f.t.or(1)], memory.indexed(b, f.n, offset, f));
}

function userBlock(b: Builder, f: memory.Indexing & { L: number; n: Value; r: Value }): void {
  const { lowest, after } = memory.blockAddresses(b.reg(f.n), f.r.popcnt().shl(2), f);
  b.when(
    f.r.bit(PC).and(f.L),
    () => b.system('loadMultipleAndReturn', lowest, f.r.or(f.n.shl(16)), f.W ? after : b.reg(f.n)),
    () => b.system('transferUserRegisters', lowest, f.r, f.L),
  );
}

const badWriteBack = (f: Decoded): boolean => (f.W === 1 || !f.P) && (f.n === PC || f.n === f.t);
const WORD = {
  unpredictable: (f: Decoded & { B: number }): boolean =>
    badWriteBack(f) || (f.t === PC && (f.B === 1 || (!f.P && f.W === 1))),
  notPc: 'm',
};
const NARROW = { unpredictable: badWriteBack, notPc: 'tm' };
const DUAL = {
  unless: (f: Decoded): boolean => f.t % 2 === 1,
  unpredictable: (f: Decoded & { m?: number }): boolean =>
    f.t === 14 ||
    (!f.P && f.W === 1) ||
    badWriteBack(f) ||
    badWriteBack({ ...f, t: f.t + 1 }) ||
    (f.m ?? PC) >> 1 === f.t >> 1,
  notPc: 'm',
};
const EXCLUSIVE_FORMATS: Format[] = ['i32', 'i64', 'u8', 'u16'];
const exclusiveRegisters = (f: { Z: number; t: Value }): Value[] => (f.Z === 1 ? [f.t, f.t.or(1)] : [f.t]);
const badPair = (f: { Z: number; t: number }): boolean => f.Z === 1 && (f.t % 2 === 1 || f.t === 14);

// prettier-ignore
export const ARM_MEMORY_ROWS: readonly Row[] = [
  arm('ldr, str, ldrb, strb (immediate)', '010P UBWL nnnn tttt iiii iiii iiii', (b, f) => single(b, f, f.L, f.B ? 'u8' : 'i32', f.i), WORD),
  arm('ldr, str, ldrb, strb (register)',  '011P UBWL nnnn tttt iiii iTT0 mmmm', (b, f) => single(b, f, f.L, f.B ? 'u8' : 'i32', shiftedRegister(b, f.m, f.T, f.i).value), WORD),
  arm('ldrh, strh (immediate)',   '000P U1WL nnnn tttt iiii 1011 iiii', (b, f) => single(b, f, f.L, 'u16', f.i), NARROW),
  arm('ldrh, strh (register)',    '000P U0WL nnnn tttt ---- 1011 mmmm', (b, f) => single(b, f, f.L, 'u16', b.reg(f.m)), NARROW),
  arm('ldrsb, ldrsh (immediate)', '000P U1W1 nnnn tttt iiii 11H1 iiii', (b, f) => single(b, f, 1, f.H ? 's16' : 's8', f.i), NARROW),
  arm('ldrsb, ldrsh (register)',  '000P U0W1 nnnn tttt ---- 11H1 mmmm', (b, f) => single(b, f, 1, f.H ? 's16' : 's8', b.reg(f.m)), NARROW),
  arm('ldrd, strd (immediate)',   '000P U1W0 nnnn tttt iiii 11S1 iiii', (b, f) => dual(b, f, f.i), DUAL),
  arm('ldrd, strd (register)',    '000P U0W0 nnnn tttt ---- 11S1 mmmm', (b, f) => dual(b, f, b.reg(f.m)), DUAL),

  arm('ldm, stm',                 '100P U0WL nnnn rrrr rrrr rrrr rrrr', (b, f) => memory.transferMultiple(b, f.L, f.n, f.r, f),
    { unless: (f) => f.r === 0, unpredictable: (f) => (f.W & (f.r >> f.n)) === 1 }),
  arm('ldm, stm (User registers, exception return)', '100P U1WL nnnn rrrr rrrr rrrr rrrr', userBlock,
    { unless: (f) => f.r === 0, unpredictable: (f) => f.W === 1 && (!(f.L & (f.r >> PC)) || ((f.r >> f.n) & 1) === 1) }),

  arm('swp, swpb',                '0001 0B00 nnnn tttt ---- 1001 mmmm', memory.swap),
  arm('ldrex',                    '0001 1ZZ1 nnnn tttt ++++ 1001 ++++', (b, f) => memory.loadExclusive(b, EXCLUSIVE_FORMATS[f.Z], exclusiveRegisters(f), b.reg(f.n)), { unpredictable: badPair }),
  arm('strex',                    '0001 1ZZ0 nnnn dddd ++++ 1001 tttt', (b, f) => memory.storeExclusive(b, EXCLUSIVE_FORMATS[f.Z], f.d, exclusiveRegisters(f), b.reg(f.n)),
    { unpredictable: (f) => badPair(f) || f.d === f.n || f.d === f.t || (f.Z === 1 && f.d === f.t + 1) }),
  arm('clrex',               '1111 0101 0111 ++++ ++++ ---- 0001 ++++', memory.clearExclusive),
];
