/** WebAssembly's floating-point instructions. */
import { simd, type Operator } from './opcodes.ts';

function saturating(number: number): number {
  return 0xfc_0000 | number;
}

/** Opcodes for a single, a double and four singles. */
export const FLOAT = {
  eq: [0x5b, 0x61, simd(0x41)],
  lt: [0x5d, 0x63, simd(0x43)],
  le: [0x5f, 0x65, simd(0x45)],
  abs: [0x8b, 0x99, simd(0xe0)],
  neg: [0x8c, 0x9a, simd(0xe1)],
  trunc: [0x8f, 0x9d, simd(0x69)],
  nearest: [0x90, 0x9e, simd(0x6a)],
  sqrt: [0x91, 0x9f, simd(0xe3)],
  add: [0x92, 0xa0, simd(0xe4)],
  sub: [0x93, 0xa1, simd(0xe5)],
  mul: [0x94, 0xa2, simd(0xe6)],
  div: [0x95, 0xa3, simd(0xe7)],
  min: [0x96, 0xa4, simd(0xe8)],
  max: [0x97, 0xa5, simd(0xe9)],
  // To and from 32-bit integers.
  fromSigned: [0xb2, 0xb7, simd(0xfa)],
  fromUnsigned: [0xb3, 0xb8, simd(0xfb)],
  toSigned: [saturating(0), saturating(2), simd(0xf8)],
  toUnsigned: [saturating(1), saturating(3), simd(0xf9)],
} as const;

export const FLOAT_CONVERT = {
  singleConstant: { opcode: 0x43, result: 'f32' },
  doubleConstant: { opcode: 0x44, result: 'f64' },
  demote: { opcode: 0xb6, result: 'f32' },
  promote: { opcode: 0xbb, result: 'f64' },
  bitsOfSingle: { opcode: 0xbc, result: 'i32' },
  bitsOfDouble: { opcode: 0xbd, result: 'i64' },
  singleOfBits: { opcode: 0xbe, result: 'f32' },
  doubleOfBits: { opcode: 0xbf, result: 'f64' },
} as const satisfies Record<string, Operator>;
