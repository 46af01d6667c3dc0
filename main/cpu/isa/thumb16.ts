/** The 16-bit Thumb encodings. */
import { LR, PC, SP } from '../layout.ts';
import { ALU, keep, type Operation } from '../semantics/arithmetic.ts';
import { REVERSALS } from '../semantics/bits.ts';
import { extend } from '../semantics/media.ts';
import { indexed, transfer, transferMultiple } from '../semantics/memory.ts';
import { SHIFT, shiftByRegister, shiftedRegister, type Operand } from '../semantics/shifts.ts';
import { changeState, hint, nothing } from '../semantics/status.ts';
import type { Format } from '../wasm/opcodes.ts';
import { countBits, type Value } from '../wasm/value.ts';
import { call } from './arm-control.ts';
import type { Builder } from './builder.ts';
import { thumb, type Row } from './encoding.ts';

/** These encodings set the flags, except inside an IT block. */
function operate(b: Builder, operation: Operation, destination: Value, first: Value, second: Operand): void {
  keep(b, destination, operation(b, b.reg(first), second), b.inItBlock.eq(0));
}

function test(b: Builder, operation: Operation, first: Value, second: Value): void {
  operation(b, b.reg(first), { value: second }).setFlags();
}

type TwoRegisters = (b: Builder, f: Record<'d' | 'm', Value>) => void;
const combining =
  (operation: Operation): TwoRegisters =>
  (b, f) =>
    operate(b, operation, f.d, f.d, { value: b.reg(f.m) });
const shifting =
  (type: number): TwoRegisters =>
  (b, f) =>
    operate(b, ALU.mov, f.d, f.d, shiftByRegister(b, f.d, type, f.m));
const testing =
  (operation: Operation): TwoRegisters =>
  (b, f) =>
    test(b, operation, f.d, b.reg(f.m));

/** A result in r15 is a branch that stays in Thumb state. */
function setHighRegister(b: Builder, destination: Value, value: Value): void {
  b.when(
    destination.eq(PC),
    () => b.branchTo(value.or(1)),
    () => b.setReg(destination, value),
  );
}

const REGISTER_TRANSFERS: Format[] = ['i32', 'u16', 'u8', 's8', 'i32', 'u16', 'u8', 's16'];
const UPWARDS = { P: 0, U: 1, W: 1 };
const ANY_REGISTER = { notPc: '' };

// prettier-ignore
export const THUMB16_ROWS: readonly Row[] = [
  thumb('adds, subs (register)',  '0001 10Sm mmnn nddd', (b, f) => operate(b, f.S ? ALU.sub : ALU.add, f.d, f.n, { value: b.reg(f.m) })),
  thumb('adds, subs (3 bits)',    '0001 11Si iinn nddd', (b, f) => operate(b, f.S ? ALU.sub : ALU.add, f.d, f.n, { value: f.i })),
  thumb('lsls, lsrs, asrs',       '000T Tiii iimm mddd', (b, f) => operate(b, ALU.mov, f.d, f.d, shiftedRegister(b, f.m, f.T, f.i)), { unless: (f) => f.T === 3 }),
  thumb('movs (immediate)',       '0010 0ddd iiii iiii', (b, f) => operate(b, ALU.mov, f.d, f.d, { value: f.i })),
  thumb('cmp (immediate)',        '0010 1nnn iiii iiii', (b, f) => test(b, ALU.sub, f.n, f.i)),
  thumb('adds, subs (8 bits)',    '0011 Sddd iiii iiii', (b, f) => operate(b, f.S ? ALU.sub : ALU.add, f.d, f.d, { value: f.i })),
  thumb('ands',                   '0100 0000 00mm mddd', combining(ALU.and)),
  thumb('eors',                   '0100 0000 01mm mddd', combining(ALU.eor)),
  thumb('lsls (register)',        '0100 0000 10mm mddd', shifting(SHIFT.lsl)),
  thumb('lsrs (register)',        '0100 0000 11mm mddd', shifting(SHIFT.lsr)),
  thumb('asrs (register)',        '0100 0001 00mm mddd', shifting(SHIFT.asr)),
  thumb('adcs',                   '0100 0001 01mm mddd', combining(ALU.adc)),
  thumb('sbcs',                   '0100 0001 10mm mddd', combining(ALU.sbc)),
  thumb('rors',                   '0100 0001 11mm mddd', shifting(SHIFT.ror)),
  thumb('tst',                    '0100 0010 00mm mddd', testing(ALU.and)),
  thumb('negs',                   '0100 0010 01mm mddd', (b, f) => operate(b, ALU.rsb, f.d, f.m, { value: b.int(0) })),
  thumb('cmp',                    '0100 0010 10mm mddd', testing(ALU.sub)),
  thumb('cmn',                    '0100 0010 11mm mddd', testing(ALU.add)),
  thumb('orrs',                   '0100 0011 00mm mddd', combining(ALU.orr)),
  thumb('muls',                   '0100 0011 01mm mddd', combining(ALU.mul)),
  thumb('bics',                   '0100 0011 10mm mddd', combining(ALU.bic)),
  thumb('mvns',                   '0100 0011 11mm mddd', combining(ALU.mvn)),
  thumb('add (high registers)',   '0100 0100 dmmm mddd', (b, f) => setHighRegister(b, f.d, b.reg(f.d).add(b.reg(f.m))), ANY_REGISTER),
  thumb('cmp (high registers)',   '0100 0101 dmmm mddd', testing(ALU.sub)),
  thumb('mov (high registers)',   '0100 0110 dmmm mddd', (b, f) => setHighRegister(b, f.d, b.reg(f.m)), ANY_REGISTER),
  thumb('adr, add (from sp)',     '1010 Sddd iiii iiii', (b, f) => b.setReg(f.d, (f.S ? b.reg(SP) : b.alignedPc).add(f.i.shl(2)))),
  thumb('add, sub (sp)',          '1011 0000 Siii iiii', (b, f) => b.setReg(SP, b.reg(SP).add(f.i.mul(f.S ? -4 : 4)))),
  thumb('sxth, sxtb, uxth, uxtb', '1011 0010 UBmm mddd', (b, f) => extend(b, { ...f, n: b.int(PC), r: b.int(0) }, f.B ? 'byte' : 'half')),
  thumb('rev',                    '1011 1010 00mm mddd', (b, f) => b.setReg(f.d, REVERSALS.rev(b.reg(f.m)))),
  thumb('rev16, revsh',           '1011 1010 S1mm mddd', (b, f) => b.setReg(f.d, (f.S ? REVERSALS.revsh : REVERSALS.rev16)(b.reg(f.m)))),

  thumb('ldr (literal)',          '0100 1ttt iiii iiii', (b, f) => transfer(b, 1, 'i32', f.t, indexed(b, PC, f.i.shl(2)))),
  thumb('load, store (register)', '0101 OOOm mmnn nttt', (b, f) => transfer(b, Number(f.O > 2), REGISTER_TRANSFERS[f.O], f.t, indexed(b, f.n, b.reg(f.m)))),
  thumb('ldr, str (immediate)',   '0110 Liii iinn nttt', (b, f) => transfer(b, f.L, 'i32', f.t, indexed(b, f.n, f.i.shl(2)))),
  thumb('ldrb, strb (immediate)', '0111 Liii iinn nttt', (b, f) => transfer(b, f.L, 'u8', f.t, indexed(b, f.n, f.i))),
  thumb('ldrh, strh (immediate)', '1000 Liii iinn nttt', (b, f) => transfer(b, f.L, 'u16', f.t, indexed(b, f.n, f.i.shl(1)))),
  thumb('ldr, str (sp)',          '1001 Lttt iiii iiii', (b, f) => transfer(b, f.L, 'i32', f.t, indexed(b, SP, f.i.shl(2)))),
  thumb('push',                   '1011 010x rrrr rrrr', (b, f) => transferMultiple(b, 0, SP, f.r.or(f.x.shl(LR)), { P: 1, U: 0, W: 1 }), { unless: (f) => !f.x && !f.r }),
  thumb('pop',                    '1011 110x rrrr rrrr', (b, f) => transferMultiple(b, 1, SP, f.r.or(f.x.shl(PC)), UPWARDS), { unless: (f) => !f.x && !f.r }),
  thumb('ldm, stm',               '1100 Lnnn rrrr rrrr', (b, f) => transferMultiple(b, f.L, f.n, f.r, UPWARDS), { unless: (f) => !f.r }),

  thumb('bx',                     '0100 0111 0mmm m---', (b, f) => b.branchTo(b.reg(f.m)), ANY_REGISTER),
  thumb('blx',                    '0100 0111 1mmm m---', (b, f) => call(b, b.reg(f.m))),
  thumb('cbz, cbnz',              '1011 N0i1 iiii innn', (b, f) => b.when(f.N ? b.reg(f.n) : b.reg(f.n).eq(0), () => b.branchBy(f.i.shl(1)))),
  thumb('b (conditional)',        '1101 CCCC iiii iiii', (b, f) => b.when(b.passes(f.C), () => b.branchBy(f.i.signExtend(8).shl(1))), { unless: (f) => f.C >= 14 }),
  thumb('b',                      '1110 0iii iiii iiii', (b, f) => b.branchBy(f.i.signExtend(11).shl(1))),
  thumb('nop, yield, wfe, wfi, sev', '1011 1111 0HHH 0000', (b, f) => hint(b, f.H)),
  thumb('unallocated hints',      '1011 1111 1... 0000', nothing),
  thumb('it',                     '1011 1111 cccc xxxx', (b, f) => b.startItBlock(f.c.shl(4).or(f.x)), { unpredictable: (f) => f.c === 15 || (f.c === 14 && countBits(f.x) !== 1) }),
  thumb('setend',                 '1011 0110 010+ e---', (b, f) => b.system('setEndianness', f.e)),
  thumb('cps',                    '1011 0110 011I -fff', (b, f) => changeState(b, 2 + f.I, f.f), { unpredictable: (f) => !f.f }),
  thumb('svc',                    '1101 1111 iiii iiii', (b, f) => b.system('supervisorCall', f.i)),
  thumb('bkpt',                   '1011 1110 .... ....', (b) => b.system('breakpoint')),
];
