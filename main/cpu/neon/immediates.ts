/** NEON instructions with one register and a modified immediate (ARM ARM A7.4.6). */
import type { Builder } from '../isa/builder.ts';
import type { Row } from '../isa/encoding.ts';
import { expandFloatImmediate } from '../vfp/data-processing.ts';
import { doubleRegister } from '../vfp/registers.ts';
import type { Value } from '../wasm/value.ts';
import { dataProcessing } from './forms.ts';
import { Vector } from './vector.ts';

/** Each of four bits becomes a byte of ones or zeros. */
function bytesOfBits(nibble: Value): Value {
  return nibble.mul(0x0020_4081).and(0x0101_0101).mul(0xff);
}

/** The word that a mode, the manual's `cmode`, makes of eight bits. */
function expand(mode: number, byte: Value): Value {
  const shifted = byte.shl(4 * (mode & 6));
  if (mode < 8) return shifted;
  if (mode < 12) return shifted.mul(0x0001_0001);
  if (mode === 12) return byte.shl(8).or(0xff);
  if (mode === 13) return byte.shl(16).or(0xffff);
  return mode === 14 ? byte.mul(0x0101_0101) : expandFloatImmediate(byte, 0);
}

function operate(b: Builder, mode: number, inverted: number, byte: Value, old: Vector): Vector {
  if (mode === 14 && inverted) {
    const [low, high] = [byte.bits(3, 0), byte.bits(7, 4)].map((nibble) => bytesOfBits(nibble).widen(false));
    return Vector.splat(b, high.shl(32).or(low), 64);
  }
  const word = expand(mode, byte);
  const immediate = Vector.splat(b, inverted ? word.not() : word, 32);
  if (mode >= 12 || mode % 2 === 0) return immediate;
  return inverted ? old.and(immediate) : old.or(immediate);
}

export const IMMEDIATE_ROWS: Row[] = dataProcessing(
  'VMOV, VMVN, VORR, VBIC (immediate)',
  '1111 001i 1d00 0iii dddd CCCC 0QO1 iiii',
  (b, { C, O, Q, d, i }) => {
    const place = doubleRegister(b, d);
    operate(b, C, O, i, Vector.read(place, Q === 1, 32)).write(place, Q === 1);
  },
  {
    unit: 'neon',
    unless: ({ C, O, Q, d }) => (Q & d) === 1 || (C === 15 && O === 1),
    unpredictable: ({ C, i }) => i === 0 && [1, 2, 3, 5, 6].includes(C >> 1),
  },
);
