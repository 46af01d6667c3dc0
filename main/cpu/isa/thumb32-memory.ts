/** 32-bit Thumb load and store encodings. */
import { PC, SP } from '../layout.ts';
import * as memory from '../semantics/memory.ts';
import { nothing } from '../semantics/status.ts';
import type { Format } from '../wasm/opcodes.ts';
import { countBits, type Value } from '../wasm/value.ts';
import type { Builder } from './builder.ts';
import { thumb, type Row } from './encoding.ts';

/** Signed, size and load. */
type Kind = Record<'S' | 'Z' | 'L', number>;

const FORMATS: Format[][] = [
  ['u8', 'u16', 'i32'],
  ['s8', 's16'],
];

function single(b: Builder, f: Kind & { t: Value }, place: memory.Addressing): void {
  memory.transfer(b, f.L, FORMATS[f.S][f.Z], f.t, place);
}

function tableBranch(b: Builder, f: { n: Value; m: Value; H: number }): void {
  const halfwords = b.load(f.H ? 'u16' : 'u8', b.reg(f.n).add(b.reg(f.m).shl(f.H)));
  b.branchTo(b.pc.add(1).add(halfwords.shl(1)));
}

const noSuchTransfer = (f: Kind & { n?: number }): boolean => !FORMATS[f.S][f.Z] || (f.S === 1 && !f.L) || f.n === PC;
const SINGLE = {
  unless: noSuchTransfer,
  unpredictable: (f: Kind & { t: number }): boolean => f.t === PC && !(f.L && f.Z === 2),
  notPc: 'm',
};
const distinctStatus = {
  unpredictable: (f: Record<'d' | 'n' | 't', number> & { u?: number }): boolean => [f.n, f.t, f.u].includes(f.d),
};
const BLOCK = {
  unless: (f: { r: number }): boolean => f.r === 0,
  unpredictable: (f: Record<'r' | 'n' | 'W' | 'L', number>): boolean =>
    countBits(f.r) < 2 || (((f.r >> SP) | (f.W & (f.r >> f.n))) & 1) === 1 || f.r >> 14 > (f.L ? 2 : 1),
};

// prettier-ignore
export const THUMB32_MEMORY_ROWS: readonly Row[] = [
  thumb('preload (literal)',          '1111 100. .0.1 1111 1111 .... .... ....', nothing),
  thumb('preload (12 bits)',          '1111 100. 10.1 .... 1111 .... .... ....', nothing),
  thumb('preload (8 bits)',           '1111 100. 00.1 .... 1111 1100 .... ....', nothing),
  thumb('preload (register)',         '1111 100. 00.1 .... 1111 0000 00.. ....', nothing),
  thumb('load (literal)',             '1111 100S UZZL 1111 tttt iiii iiii iiii', (b, f) => single(b, f, memory.indexed(b, PC, f.i, { ...memory.OFFSET, U: f.U })), { ...SINGLE, unless: (f) => !f.L || noSuchTransfer(f) }),
  thumb('load, store (12 bits)',      '1111 100S 1ZZL nnnn tttt iiii iiii iiii', (b, f) => single(b, f, memory.indexed(b, f.n, f.i)), SINGLE),
  thumb('load, store (unprivileged)', '1111 100S 0ZZL nnnn tttt 1110 iiii iiii', (b, f) => single(b, f, { ...memory.indexed(b, f.n, f.i), unprivileged: true }), { unless: noSuchTransfer }),
  thumb('load, store (8 bits)',       '1111 100S 0ZZL nnnn tttt 1PUW iiii iiii', (b, f) => single(b, f, memory.indexed(b, f.n, f.i, f)),
    { ...SINGLE, unless: (f) => noSuchTransfer(f) || (!f.P && !f.W), unpredictable: (f) => SINGLE.unpredictable(f) || (f.W === 1 && f.n === f.t) }),
  thumb('load, store (register)',     '1111 100S 0ZZL nnnn tttt 0000 00ii mmmm', (b, f) => single(b, f, memory.indexed(b, f.n, b.reg(f.m).shl(f.i))), SINGLE),
  thumb('ldrd, strd',                 '1110 100P U1WL nnnn tttt uuuu iiii iiii', (b, f) => memory.transferPair(b, f.L, [f.t, f.u], memory.indexed(b, f.n, f.i.shl(2), f)),
    { unless: (f) => !f.P && !f.W, unpredictable: (f) => (f.W === 1 && [f.t, f.u, PC].includes(f.n)) || (f.L ? f.t === f.u : f.n === PC), notPc: 'tu' }),

  thumb('ldm, stm',                   '1110 1000 10WL nnnn rrrr rrrr rrrr rrrr', (b, f) => memory.transferMultiple(b, f.L, f.n, f.r, { P: 0, U: 1, W: f.W }), BLOCK),
  thumb('ldmdb, stmdb',               '1110 1001 00WL nnnn rrrr rrrr rrrr rrrr', (b, f) => memory.transferMultiple(b, f.L, f.n, f.r, { P: 1, U: 0, W: f.W }), BLOCK),
  thumb('tbb, tbh',                   '1110 1000 1101 nnnn ++++ ---- 000H mmmm', tableBranch, { notPc: 'm' }),

  thumb('ldrex',                      '1110 1000 0101 nnnn tttt ++++ iiii iiii', (b, f) => memory.loadExclusive(b, 'i32', [f.t], b.reg(f.n).add(f.i.shl(2)))),
  thumb('ldrexb, ldrexh',             '1110 1000 1101 nnnn tttt ++++ 010H ++++', (b, f) => memory.loadExclusive(b, FORMATS[0][f.H], [f.t], b.reg(f.n))),
  thumb('ldrexd',                     '1110 1000 1101 nnnn tttt uuuu 0111 ++++', (b, f) => memory.loadExclusive(b, 'i64', [f.t, f.u], b.reg(f.n)), { unpredictable: (f) => f.t === f.u }),
  thumb('strex',                      '1110 1000 0100 nnnn tttt dddd iiii iiii', (b, f) => memory.storeExclusive(b, 'i32', f.d, [f.t], b.reg(f.n).add(f.i.shl(2))), distinctStatus),
  thumb('strexb, strexh',             '1110 1000 1100 nnnn tttt ++++ 010H dddd', (b, f) => memory.storeExclusive(b, FORMATS[0][f.H], f.d, [f.t], b.reg(f.n)), distinctStatus),
  thumb('strexd',                     '1110 1000 1100 nnnn tttt uuuu 0111 dddd', (b, f) => memory.storeExclusive(b, 'i64', f.d, [f.t, f.u], b.reg(f.n)), distinctStatus),
  thumb('clrex',                      '1111 0011 1011 ++++ 10-0 ++++ 0010 ++++', memory.clearExclusive),
];
