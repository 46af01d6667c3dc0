/** ARM data-processing, multiply and media encodings. */
import { ALU, keepOrBranch } from '../semantics/arithmetic.ts';
import { extractField, insertField, moveHalf, REVERSALS } from '../semantics/bits.ts';
import * as media from '../semantics/media.ts';
import * as product from '../semantics/multiply.ts';
import { saturateHalves, saturateWord, saturatingArithmetic } from '../semantics/saturate.ts';
import { armImmediate, shiftByRegister, shiftedRegister, type Operand } from '../semantics/shifts.ts';
import type { Value } from '../wasm/value.ts';
import type { Builder } from './builder.ts';
import { arm, type Row } from './encoding.ts';

const { and, eor, sub, rsb, add, adc, sbc, rsc, orr, mov, bic, mvn } = ALU;
/** Opcodes 8 to 11 are TST, TEQ, CMP and CMN. */
const OPERATIONS = [and, eor, sub, rsb, add, adc, sbc, rsc, and, eor, sub, add, orr, mov, bic, mvn];
const isTest = (opcode: number): boolean => opcode >> 2 === 2;
const isMove = (opcode: number): boolean => opcode === 13 || opcode === 15;

function dataProcessing(b: Builder, f: { O: number; S: number; d: Value; n: Value }, operand: Operand): void {
  const outcome = OPERATIONS[f.O](b, b.reg(f.n), operand);
  if (isTest(f.O)) outcome.setFlags();
  else keepOrBranch(b, f.d, outcome, f.S);
}

const DATA = {
  unless: ({ O, S }: Record<'O' | 'S', number>): boolean => isTest(O) && !S,
  unpredictable: ({ O, d, n }: Record<'O' | 'd' | 'n', number>): boolean =>
    (isTest(O) && d !== 0) || (isMove(O) && n !== 0),
};
const LONG = { unpredictable: ({ h, l }: Record<'h' | 'l', number>): boolean => h === l };
const LAYOUTS: (media.LaneLayout | undefined)[] = [
  'add16',
  'asx',
  'sax',
  'sub16',
  'add8',
  undefined,
  undefined,
  'sub8',
];

// prettier-ignore
export const ARM_DATA_ROWS: readonly Row[] = [
  arm('data processing (immediate)',         '001O OOOS nnnn dddd iiii iiii iiii', (b, f) => dataProcessing(b, f, armImmediate(b, f.i)), { ...DATA, notPc: '' }),
  arm('data processing (register)',          '000O OOOS nnnn dddd iiii iTT0 mmmm', (b, f) => dataProcessing(b, f, shiftedRegister(b, f.m, f.T, f.i)), { ...DATA, notPc: '' }),
  arm('data processing (shift by register)', '000O OOOS nnnn dddd ssss 0TT1 mmmm', (b, f) => dataProcessing(b, f, shiftByRegister(b, f.m, f.T, f.s)), DATA),
  arm('movw, movt',            '0011 0T00 iiii dddd iiii iiii iiii', (b, f) => moveHalf(b, f.d, f.i, f.T)),

  arm('mul',                   '0000 000S dddd ---- mmmm 1001 nnnn', (b, f) => product.multiply(b, f, undefined, f.S)),
  arm('mla',                   '0000 001S dddd aaaa mmmm 1001 nnnn', (b, f) => product.multiply(b, f, f.a, f.S)),
  arm('umaal',                 '0000 0100 hhhh llll mmmm 1001 nnnn', product.multiplyAddBoth, LONG),
  arm('mls',                   '0000 0110 dddd aaaa mmmm 1001 nnnn', product.multiplySubtract),
  arm('long multiply',         '0000 1GAS hhhh llll mmmm 1001 nnnn', (b, f) => product.multiplyLong(b, f, f.G === 1, f.A, f.S), LONG),
  arm('smlaxy',                '0001 0000 dddd aaaa mmmm 1MN0 nnnn', (b, f) => product.multiplyHalves(b, f, f.a)),
  arm('smlawy',                '0001 0010 dddd aaaa mmmm 1M00 nnnn', (b, f) => product.multiplyWordByHalf(b, f, f.a)),
  arm('smulwy',                '0001 0010 dddd ---- mmmm 1M10 nnnn', product.multiplyWordByHalf),
  arm('smlalxy',               '0001 0100 hhhh llll mmmm 1MN0 nnnn', product.multiplyHalvesLong, LONG),
  arm('smulxy',                '0001 0110 dddd ---- mmmm 1MN0 nnnn', product.multiplyHalves),
  arm('smuad, smusd',          '0111 0000 dddd 1111 mmmm 0SX1 nnnn', (b, f) => product.multiplyDual(b, f, f.S)),
  arm('smlad, smlsd',          '0111 0000 dddd aaaa mmmm 0SX1 nnnn', (b, f) => product.multiplyDual(b, f, f.S, f.a)),
  arm('sdiv, udiv',            '0111 00U1 dddd ++++ mmmm 0001 nnnn', product.divide),
  arm('smlald, smlsld',        '0111 0100 hhhh llll mmmm 0SX1 nnnn', product.multiplyDualLong, LONG),
  arm('smmul',                 '0111 0101 dddd 1111 mmmm 00R1 nnnn', product.multiplyHigh),
  arm('smmla',                 '0111 0101 dddd aaaa mmmm 00R1 nnnn', (b, f) => product.multiplyHigh(b, f, f.a)),
  arm('smmls',                 '0111 0101 dddd aaaa mmmm 11R1 nnnn', (b, f) => product.multiplyHigh(b, f, f.a, true)),

  arm('qadd, qsub, qdadd, qdsub', '0001 0DS0 nnnn dddd ---- 0101 mmmm', saturatingArithmetic),
  arm('ssat, usat',            '0110 1U1w wwww dddd iiii iR01 nnnn', saturateWord),
  arm('ssat16, usat16',        '0110 1U10 wwww dddd ++++ 0011 nnnn', saturateHalves),
  arm('parallel add, subtract','0110 0UKK nnnn dddd ++++ OOO1 mmmm', (b, f) => media.parallelArithmetic(b, f, LAYOUTS[f.O] as media.LaneLayout, media.LANE_RESULTS[f.K - 1]), { unless: (f) => !f.K || !LAYOUTS[f.O] }),
  arm('pkhbt, pkhtb',          '0110 1000 nnnn dddd iiii iT01 mmmm', media.packHalves),
  arm('sel',                   '0110 1000 nnnn dddd ++++ 1011 mmmm', media.selectBytes),
  arm('sxtab16, uxtab16',      '0110 1U00 nnnn dddd rr-- 0111 mmmm', (b, f) => media.extend(b, f, 'two bytes'), { notPc: 'dm' }),
  arm('sxtab, uxtab',          '0110 1U10 nnnn dddd rr-- 0111 mmmm', (b, f) => media.extend(b, f, 'byte'), { notPc: 'dm' }),
  arm('sxtah, uxtah',          '0110 1U11 nnnn dddd rr-- 0111 mmmm', (b, f) => media.extend(b, f, 'half'), { notPc: 'dm' }),
  arm('usad8',                 '0111 1000 dddd 1111 mmmm 0001 nnnn', media.sumAbsoluteDifferences),
  arm('usada8',                '0111 1000 dddd aaaa mmmm 0001 nnnn', (b, f) => media.sumAbsoluteDifferences(b, f, f.a)),

  arm('rev, rev16, rbit, revsh', '0110 1O11 ++++ dddd ++++ O011 mmmm', (b, f) => b.setReg(f.d, [REVERSALS.rev, REVERSALS.rev16, REVERSALS.rbit, REVERSALS.revsh][f.O](b.reg(f.m)))),
  arm('clz',                   '0001 0110 ++++ dddd ++++ 0001 mmmm', (b, f) => b.setReg(f.d, b.reg(f.m).clz())),
  arm('sbfx, ubfx',            '0111 1U1w wwww dddd pppp p101 nnnn', extractField, { unless: (f) => f.p + f.w > 31 }),
  arm('bfi, bfc',              '0111 110q qqqq dddd pppp p001 nnnn', insertField, { unless: (f) => f.q < f.p, notPc: 'd' }),
];
