/** 32-bit Thumb data-processing, multiply and media encodings. */
import { PC } from '../layout.ts';
import { ALU, keep, type Operation } from '../semantics/arithmetic.ts';
import { extractField, insertField, moveHalf, REVERSALS } from '../semantics/bits.ts';
import * as media from '../semantics/media.ts';
import { indexed, OFFSET } from '../semantics/memory.ts';
import * as product from '../semantics/multiply.ts';
import { saturateHalves, saturateWord, saturatingArithmetic } from '../semantics/saturate.ts';
import { shiftByRegister, shiftedRegister, thumbImmediate, type Operand } from '../semantics/shifts.ts';
import type { Value } from '../wasm/value.ts';
import type { Builder } from './builder.ts';
import { thumb, type Row } from './encoding.ts';

const { and, bic, orr, orn, eor, add, adc, sbc, sub, rsb } = ALU;
const OPERATIONS: Partial<Record<number, Operation>> = {
  0: and,
  1: bic,
  2: orr,
  3: orn,
  4: eor,
  8: add,
  10: adc,
  11: sbc,
  13: sub,
  14: rsb,
};
const hasTestForm = (opcode: number): boolean => [0, 4, 8, 13].includes(opcode);
const hasMoveForm = (opcode: number): boolean => opcode === 2 || opcode === 3;

/** r15 as the destination makes TST, TEQ, CMN and CMP; as the first operand of ORR and ORN it makes MOV and MVN. */
function dataProcessing(b: Builder, f: { O: number; S: number; d: Value; n: Value }, operand: Operand): void {
  const first = hasMoveForm(f.O) ? f.n.eq(PC).select(0, b.reg(f.n)) : b.reg(f.n);
  keep(b, f.d, (OPERATIONS[f.O] as Operation)(b, first, operand), f.S);
}

const DATA = {
  unless: (f: { O: number }): boolean => !OPERATIONS[f.O],
  unpredictable: (f: Record<'O' | 'S' | 'd' | 'n', number>): boolean =>
    (f.d === PC && !(f.S && hasTestForm(f.O))) || (f.n === PC && !hasMoveForm(f.O)),
  notPc: 'm',
};
const LONG = { unpredictable: ({ h, l }: Record<'h' | 'l', number>): boolean => h === l };
const LAYOUTS: (media.LaneLayout | undefined)[] = ['add8', 'add16', 'asx', undefined, 'sub8', 'sub16', 'sax'];

// prettier-ignore
export const THUMB32_DATA_ROWS: readonly Row[] = [
  thumb('data processing (immediate)', '1111 0i0O OOOS nnnn 0iii dddd iiii iiii', (b, f) => dataProcessing(b, f, thumbImmediate(b, f.i)), DATA),
  thumb('data processing (register)',  '1110 101O OOOS nnnn -iii dddd iiTT mmmm', (b, f) => dataProcessing(b, f, shiftedRegister(b, f.m, f.T, f.i)), DATA),
  thumb('shift by register',     '1111 1010 0TTS nnnn 1111 dddd 0000 mmmm', (b, f) => keep(b, f.d, ALU.mov(b, b.int(0), shiftByRegister(b, f.n, f.T, f.m)), f.S)),
  thumb('addw, adr',             '1111 0i10 0000 nnnn 0iii dddd iiii iiii', (b, f) => b.setReg(f.d, indexed(b, f.n, f.i).address), { notPc: 'd' }),
  thumb('subw, adr',             '1111 0i10 1010 nnnn 0iii dddd iiii iiii', (b, f) => b.setReg(f.d, indexed(b, f.n, f.i, { ...OFFSET, U: 0 }).address), { notPc: 'd' }),
  thumb('movw, movt',            '1111 0i10 T100 jjjj 0iii dddd iiii iiii', (b, f) => moveHalf(b, f.d, f.j.shl(12).or(f.i), f.T)),

  thumb('mul',                   '1111 1011 0000 nnnn 1111 dddd 0000 mmmm', product.multiply),
  thumb('mla',                   '1111 1011 0000 nnnn aaaa dddd 0000 mmmm', (b, f) => product.multiply(b, f, f.a)),
  thumb('mls',                   '1111 1011 0000 nnnn aaaa dddd 0001 mmmm', product.multiplySubtract),
  thumb('smulxy',                '1111 1011 0001 nnnn 1111 dddd 00NM mmmm', product.multiplyHalves),
  thumb('smlaxy',                '1111 1011 0001 nnnn aaaa dddd 00NM mmmm', (b, f) => product.multiplyHalves(b, f, f.a)),
  thumb('smuad',                 '1111 1011 0010 nnnn 1111 dddd 000X mmmm', (b, f) => product.multiplyDual(b, f, 0)),
  thumb('smlad',                 '1111 1011 0010 nnnn aaaa dddd 000X mmmm', (b, f) => product.multiplyDual(b, f, 0, f.a)),
  thumb('smulwy',                '1111 1011 0011 nnnn 1111 dddd 000M mmmm', product.multiplyWordByHalf),
  thumb('smlawy',                '1111 1011 0011 nnnn aaaa dddd 000M mmmm', (b, f) => product.multiplyWordByHalf(b, f, f.a)),
  thumb('smusd',                 '1111 1011 0100 nnnn 1111 dddd 000X mmmm', (b, f) => product.multiplyDual(b, f, 1)),
  thumb('smlsd',                 '1111 1011 0100 nnnn aaaa dddd 000X mmmm', (b, f) => product.multiplyDual(b, f, 1, f.a)),
  thumb('smmul',                 '1111 1011 0101 nnnn 1111 dddd 000R mmmm', product.multiplyHigh),
  thumb('smmla',                 '1111 1011 0101 nnnn aaaa dddd 000R mmmm', (b, f) => product.multiplyHigh(b, f, f.a)),
  thumb('smmls',                 '1111 1011 0110 nnnn aaaa dddd 000R mmmm', (b, f) => product.multiplyHigh(b, f, f.a, true)),
  thumb('long multiply',         '1111 1011 1AU0 nnnn llll hhhh 0000 mmmm', (b, f) => product.multiplyLong(b, f, !f.U, f.A), LONG),
  thumb('sdiv, udiv',            '1111 1011 10U1 nnnn ++++ dddd 1111 mmmm', product.divide),
  thumb('smlalxy',               '1111 1011 1100 nnnn llll hhhh 10NM mmmm', product.multiplyHalvesLong, LONG),
  thumb('smlald, smlsld',        '1111 1011 110S nnnn llll hhhh 110X mmmm', product.multiplyDualLong, LONG),
  thumb('umaal',                 '1111 1011 1110 nnnn llll hhhh 0110 mmmm', product.multiplyAddBoth, LONG),

  thumb('qadd, qsub, qdadd, qdsub', '1111 1010 1000 nnnn 1111 dddd 10SD mmmm', saturatingArithmetic),
  thumb('ssat16, usat16',        '1111 0-11 U010 nnnn 0000 dddd 00-- wwww', saturateHalves),
  thumb('ssat, usat',            '1111 0-11 U0R0 nnnn 0iii dddd ii-w wwww', saturateWord),
  thumb('parallel add, subtract','1111 1010 1OOO nnnn 1111 dddd 0UKK mmmm', (b, f) => media.parallelArithmetic(b, f, LAYOUTS[f.O] as media.LaneLayout, media.LANE_RESULTS[f.K]), { unless: (f) => f.K === 3 || !LAYOUTS[f.O] }),
  thumb('pkhbt, pkhtb',          '1110 1010 1100 nnnn -iii dddd iiT0 mmmm', media.packHalves),
  thumb('sel',                   '1111 1010 1010 nnnn 1111 dddd 1000 mmmm', media.selectBytes),
  thumb('sxtah, uxtah',          '1111 1010 000U nnnn 1111 dddd 1-rr mmmm', (b, f) => media.extend(b, f, 'half'), { notPc: 'dm' }),
  thumb('sxtab16, uxtab16',      '1111 1010 001U nnnn 1111 dddd 1-rr mmmm', (b, f) => media.extend(b, f, 'two bytes'), { notPc: 'dm' }),
  thumb('sxtab, uxtab',          '1111 1010 010U nnnn 1111 dddd 1-rr mmmm', (b, f) => media.extend(b, f, 'byte'), { notPc: 'dm' }),
  thumb('usad8',                 '1111 1011 0111 nnnn 1111 dddd 0000 mmmm', media.sumAbsoluteDifferences),
  thumb('usada8',                '1111 1011 0111 nnnn aaaa dddd 0000 mmmm', (b, f) => media.sumAbsoluteDifferences(b, f, f.a)),

  // These name their source twice.
  thumb('rev, rev16, rbit, revsh', '1111 1010 1001 nnnn 1111 dddd 10OO mmmm', (b, f) => b.setReg(f.d, [REVERSALS.rev, REVERSALS.rev16, REVERSALS.rbit, REVERSALS.revsh][f.O](b.reg(f.m))), { unpredictable: (f) => f.n !== f.m }),
  thumb('clz',                   '1111 1010 1011 nnnn 1111 dddd 1000 mmmm', (b, f) => b.setReg(f.d, b.reg(f.m).clz()), { unpredictable: (f) => f.n !== f.m }),
  thumb('sbfx, ubfx',            '1111 0-11 U100 nnnn 0ppp dddd pp-w wwww', extractField, { unless: (f) => f.p + f.w > 31 }),
  thumb('bfi, bfc',              '1111 0-11 0110 nnnn 0ppp dddd pp-q qqqq', insertField, { unless: (f) => f.q < f.p, notPc: 'd' }),
];
