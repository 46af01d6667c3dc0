/** ARM branch, status and exception encodings. */
import { LR } from '../layout.ts';
import { armImmediate } from '../semantics/shifts.ts';
import { changeState, hint, nothing, readStatus, writeStatus } from '../semantics/status.ts';
import type { Value } from '../wasm/value.ts';
import type { Builder } from './builder.ts';
import { arm, type Row } from './encoding.ts';

export function call(b: Builder, target: Value): void {
  b.setReg(LR, b.returnLocation);
  b.branchTo(target, { call: true });
}

export function branchAndMaybeLink(b: Builder, offset: Value, link: number): void {
  if (link) b.setReg(LR, b.returnLocation);
  b.branchBy(offset, { call: link === 1 });
}

/** CPS must do something, and may name only what it changes. */
export function badStateChange(f: Record<'I' | 'M' | 'f' | 'e', number>): boolean {
  return f.I === 1 || (!f.M && (f.I === 0 || f.e !== 0)) || f.I >> 1 !== Number(f.f !== 0);
}

// prettier-ignore
export const ARM_CONTROL_ROWS: readonly Row[] = [
  arm('b, bl',                     '101L iiii iiii iiii iiii iiii iiii', (b, f) => branchAndMaybeLink(b, f.i.shl(2).signExtend(26), f.L)),
  arm('blx (immediate)',      '1111 101x iiii iiii iiii iiii iiii iiii', (b, f) => call(b, b.pc.add(f.i.shl(2).signExtend(26).or(f.x.shl(1)).or(1)))),
  arm('bx',                        '0001 0010 ++++ ++++ ++++ 0001 mmmm', (b, f) => b.branchTo(b.reg(f.m)), { notPc: '' }),
  arm('bxj',                       '0001 0010 ++++ ++++ ++++ 0010 mmmm', (b, f) => b.branchTo(b.reg(f.m))),
  arm('blx (register)',            '0001 0010 ++++ ++++ ++++ 0011 mmmm', (b, f) => call(b, b.reg(f.m))),

  arm('nop, yield, wfe, wfi, sev', '0011 0010 0000 ++++ ---- 0000 0HHH', (b, f) => hint(b, f.H)),
  arm('dbg and unallocated hints', '0011 0010 0000 ++++ ---- .... ....', nothing),
  arm('dsb, dmb, isb',        '1111 0101 0111 ++++ ++++ ---- 01oo ....', nothing, { unless: (f) => f.o === 3 }),
  arm('preload (immediate)',  '1111 010. ..01 .... ++++ .... .... ....', nothing),
  arm('preload (register)',   '1111 011. ..01 .... ++++ .... ...0 ....', nothing),

  arm('mrs (banked)',              '0001 0r00 xxxx dddd --1y 0000 ----', (b, f) => b.system('readBanked', f.r.shl(5).or(f.y.shl(4)).or(f.x), f.d)),
  arm('msr (banked)',              '0001 0r10 xxxx ++++ --1y 0000 nnnn', (b, f) => b.system('writeBanked', f.r.shl(5).or(f.y.shl(4)).or(f.x), b.reg(f.n))),
  arm('mrs',                       '0001 0R00 ++++ dddd --0- 0000 ----', readStatus),
  arm('msr (register)',            '0001 0R10 MMMM ++++ --0- 0000 nnnn', (b, f) => writeStatus(b, f, b.reg(f.n)), { unpredictable: (f) => f.M === 0 }),
  arm('msr (immediate)',           '0011 0R10 MMMM ++++ iiii iiii iiii', (b, f) => writeStatus(b, f, armImmediate(b, f.i).value), { unpredictable: (f) => f.M === 0 }),
  arm('cps',                  '1111 0001 0000 IIM0 ---- ---f ff0e eeee', (b, f) => changeState(b, f.I, f.f, f.M ? f.e : undefined), { unpredictable: badStateChange }),
  arm('setend',               '1111 0001 0000 ---1 ---- --e- 0000 ----', (b, f) => b.system('setEndianness', f.e)),

  arm('svc',                       '1111 iiii iiii iiii iiii iiii iiii', (b, f) => b.system('supervisorCall', f.i.and(0xffff))),
  arm('hvc',                  '1110 0001 0100 iiii iiii iiii 0111 iiii', (b, f) => b.system('hypervisorCall', f.i)),
  arm('smc',                       '0001 0110 ---- ---- ---- 0111 ....', (b) => b.system('secureMonitorCall')),
  arm('bkpt',                 '1110 0001 0010 .... .... .... 0111 ....', (b) => b.system('breakpoint')),
  arm('eret',                      '0001 0110 ---- ---- ---- 0110 +++-', (b) => b.system('returnFromHyp')),
  arm('rfe',                  '1111 100p u0w1 nnnn ---- +-+- ---- ----', (b, f) => b.system('returnFromStack', f.n, f.p.shl(2).or(f.u.shl(1)).or(f.w))),
  arm('srs',                  '1111 100p u1w0 ++-+ ---- -+-+ ---e eeee', (b, f) => b.system('storeReturnState', f.e, f.p.shl(2).or(f.u.shl(1)).or(f.w))),
];
