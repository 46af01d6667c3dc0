/** NEON's shifts. */
import type { Row } from '../isa/encoding.ts';
import { ANY_SIZE, leftShift, LONG, rightShift, sameLength, twoRegisters, type Shape } from './forms.ts';
import { roundingShiftRight, shiftByRegister, shiftRight } from './lane-math.ts';
import {
  saturatingNarrow,
  saturatingShiftEachLeft,
  saturatingShiftLeft,
  saturatingShiftLeftUnsigned,
} from './saturation.ts';

const NARROW: Shape = { wide: 'm' };

export const SHIFT_ROWS: Row[] = [
  sameLength('VSHL', 'U SS 0100 0', (n, m) => shiftByRegister(m, n, false), ANY_SIZE),
  sameLength('VRSHL', 'U SS 0101 0', (n, m) => shiftByRegister(m, n, true), ANY_SIZE),
  sameLength('VQSHL', 'U SS 0100 1', (n, m) => shiftByRegister(m, n, false, saturatingShiftEachLeft), ANY_SIZE),
  sameLength('VQRSHL', 'U SS 0101 1', (n, m) => shiftByRegister(m, n, true, saturatingShiftEachLeft), ANY_SIZE),

  leftShift('VSHL', '0 0101 Q', (m, by) => m.shl(by)),
  leftShift('VSLI', '1 0101 Q', (m, by, d) => d.andNot(m.like(-1).shl(by)).or(m.shl(by))),
  leftShift('VQSHL', 'U 0111 Q', saturatingShiftLeft),
  leftShift('VQSHLU', '1 0110 Q', saturatingShiftLeftUnsigned),
  leftShift('VSHLL', 'U 1010 0', (m, by) => m.widen().shl(by), LONG),
  twoRegisters('VSHLL (by the size)', 'SS 10 0110 0', (m) => m.widen().shl(m.bits), LONG),

  rightShift('VSHR', 'U 0000 Q', shiftRight),
  rightShift('VSRA', 'U 0001 Q', (m, by, d) => d.add(shiftRight(m, by))),
  rightShift('VRSHR', 'U 0010 Q', roundingShiftRight),
  rightShift('VRSRA', 'U 0011 Q', (m, by, d) => d.add(roundingShiftRight(m, by))),
  rightShift('VSRI', '1 0100 Q', (m, by, d) =>
    d.andNot(shiftRight(m.unsigned.like(-1), by)).or(shiftRight(m.unsigned, by)),
  ),

  rightShift('VSHRN', '0 1000 0', (m, by) => m.unsigned.shr(by).narrow(), NARROW),
  rightShift('VRSHRN', '0 1000 1', (m, by) => roundingShiftRight(m.unsigned, by).narrow(), NARROW),
  rightShift('VQSHRUN', '1 1000 0', (m, by) => saturatingNarrow(m.shr(by), false), NARROW),
  rightShift('VQRSHRUN', '1 1000 1', (m, by) => saturatingNarrow(roundingShiftRight(m, by), false), NARROW),
  rightShift('VQSHRN', 'U 1001 0', (m, by) => saturatingNarrow(m.shr(by)), NARROW),
  rightShift('VQRSHRN', 'U 1001 1', (m, by) => saturatingNarrow(roundingShiftRight(m, by)), NARROW),
].flat();
