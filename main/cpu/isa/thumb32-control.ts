/** 32-bit Thumb branch, status and exception encodings. */
import { LR } from '../layout.ts';
import { changeState, hint, nothing, readStatus, writeStatus } from '../semantics/status.ts';
import type { Value } from '../wasm/value.ts';
import { badStateChange, branchAndMaybeLink, call } from './arm-control.ts';
import { thumb, type Row } from './encoding.ts';

type Target = Record<'s' | 'j' | 'k' | 'i', Value>;

/** The two J bits are stored inverted unless the offset is negative. */
function farOffset({ s, j, k, i }: Target): Value {
  const top = j.shl(1).or(k).xor(s.select(0, 3));
  return s.shl(24).or(top.shl(22)).or(i.shl(1)).signExtend(25);
}

function conditionalOffset({ s, j, k, i }: Target): Value {
  return s.shl(20).or(k.shl(19)).or(j.shl(18)).or(i.shl(1)).signExtend(21);
}

/** The P and U bits of RFE and SRS, as ARM encodes them. */
const INCREMENT_AFTER = 0b010;
const DECREMENT_BEFORE = 0b100;

// prettier-ignore
export const THUMB32_CONTROL_ROWS: readonly Row[] = [
  thumb('b (conditional)', '1111 0sCC CCii iiii 10j0 kiii iiii iiii', (b, f) => b.when(b.passes(f.C), () => b.branchBy(conditionalOffset(f))), { unless: (f) => f.C >= 14 }),
  thumb('b, bl',           '1111 0sii iiii iiii 1Lj1 kiii iiii iiii', (b, f) => branchAndMaybeLink(b, farOffset(f), f.L)),
  thumb('blx',             '1111 0sii iiii iiii 11j0 kiii iiii iiii', (b, f) => call(b, b.alignedPc.add(farOffset(f))), { unless: (f) => f.i % 2 === 1 }),
  thumb('bxj',             '1111 0011 1100 mmmm 10-0 ++++ ---- ----', (b, f) => b.branchTo(b.reg(f.m))),

  thumb('nop, yield, wfe, wfi, sev', '1111 0011 1010 ++++ 10-0 -000 0000 0HHH', (b, f) => hint(b, f.H)),
  thumb('dbg and unallocated hints', '1111 0011 1010 ++++ 10-0 -000 .... ....', nothing),
  thumb('dsb, dmb, isb',   '1111 0011 1011 ++++ 10-0 ++++ 01oo ....', nothing, { unless: (f) => f.o === 3 }),

  thumb('mrs (banked)',    '1111 0011 111r xxxx 10-0 dddd --1y ----', (b, f) => b.system('readBanked', f.r.shl(5).or(f.y.shl(4)).or(f.x), f.d)),
  thumb('msr (banked)',    '1111 0011 100r nnnn 10-0 xxxx --1y ----', (b, f) => b.system('writeBanked', f.r.shl(5).or(f.y.shl(4)).or(f.x), b.reg(f.n))),
  thumb('mrs',             '1111 0011 111R ++++ 10-0 dddd --0- ----', readStatus),
  thumb('msr',             '1111 0011 100R nnnn 10-0 MMMM --0- ----', (b, f) => writeStatus(b, f, b.reg(f.n)), { unpredictable: (f) => f.M === 0 }),
  thumb('cps',             '1111 0011 1010 ++++ 10-0 -IIM fffe eeee', (b, f) => changeState(b, f.I, f.f, f.M ? f.e : undefined), { unpredictable: badStateChange }),

  thumb('hvc',             '1111 0111 1110 iiii 1000 iiii iiii iiii', (b, f) => b.system('hypervisorCall', f.i)),
  thumb('smc',             '1111 0111 1111 .... 1000 ---- ---- ----', (b) => b.system('secureMonitorCall')),
  thumb('eret',            '1111 0011 1101 +++- 10-0 ++++ 0000 0000', (b) => b.system('returnFromHyp')),
  thumb('subs pc, lr',     '1111 0011 1101 +++- 10-0 ++++ iiii iiii', (b, f) => b.system('exceptionReturn', b.reg(LR).sub(f.i))),
  thumb('rfedb',           '1110 1000 00w1 nnnn ++-- ---- ---- ----', (b, f) => b.system('returnFromStack', f.n, f.w.or(DECREMENT_BEFORE))),
  thumb('rfeia',           '1110 1001 10w1 nnnn ++-- ---- ---- ----', (b, f) => b.system('returnFromStack', f.n, f.w.or(INCREMENT_AFTER))),
  thumb('srsdb',           '1110 1000 00w0 ++-+ ++-- ---- ---e eeee', (b, f) => b.system('storeReturnState', f.e, f.w.or(DECREMENT_BEFORE))),
  thumb('srsia',           '1110 1001 10w0 ++-+ ++-- ---- ---e eeee', (b, f) => b.system('storeReturnState', f.e, f.w.or(INCREMENT_AFTER))),
];
