/** WebAssembly's 128-bit integer instructions. */
import { simd, type Operator, type ValueType } from './opcodes.ts';

function operator(number: number, result: ValueType = 'v128'): Operator {
  return { opcode: simd(number), result };
}

/** Instructions that have only one lane width, or none. */
export const SIMD = {
  constant: operator(0x0c),
  shuffle: operator(0x0d),
  swizzle: operator(0x0e),
  splatWord: operator(0x11),
  splatDouble: operator(0x14),
  extractWord: operator(0x1b, 'i32'),
  replaceWord: operator(0x1c),
  extractDouble: operator(0x21, 'f64'),
  equalWords: operator(0x37),
  not: operator(0x4d),
  and: operator(0x4e),
  andNot: operator(0x4f),
  or: operator(0x50),
  xor: operator(0x51),
  bitSelect: operator(0x52),
  anyTrue: operator(0x53, 'i32'),
  countOnesOfBytes: operator(0x62),
  multiplyQ15: operator(0x82),
  allWordsTrue: operator(0xa3, 'i32'),
} as const;

export type LaneBits = 8 | 16 | 32 | 64;

/** The number after the SIMD prefix, for each lane width of the operands that WebAssembly has. */
export type ByLane = Readonly<Partial<Record<LaneBits, number>>>;

export const LANEWISE = {
  splat: { 8: 0x0f, 16: 0x10, 32: 0x11, 64: 0x12 },
  eq: { 8: 0x23, 16: 0x2d, 32: 0x37, 64: 0xd6 },
  gtS: { 8: 0x27, 16: 0x31, 32: 0x3b, 64: 0xd9 },
  gtU: { 8: 0x28, 16: 0x32, 32: 0x3c },
  geS: { 8: 0x2b, 16: 0x35, 32: 0x3f },
  geU: { 8: 0x2c, 16: 0x36, 32: 0x40 },
  abs: { 8: 0x60, 16: 0x80, 32: 0xa0 },
  neg: { 8: 0x61, 16: 0x81, 32: 0xa1, 64: 0xc1 },
  shl: { 8: 0x6b, 16: 0x8b, 32: 0xab, 64: 0xcb },
  shrS: { 8: 0x6c, 16: 0x8c, 32: 0xac, 64: 0xcc },
  shrU: { 8: 0x6d, 16: 0x8d, 32: 0xad, 64: 0xcd },
  add: { 8: 0x6e, 16: 0x8e, 32: 0xae, 64: 0xce },
  sub: { 8: 0x71, 16: 0x91, 32: 0xb1, 64: 0xd1 },
  mul: { 16: 0x95, 32: 0xb5 },
  addSaturatingS: { 8: 0x6f, 16: 0x8f },
  addSaturatingU: { 8: 0x70, 16: 0x90 },
  subSaturatingS: { 8: 0x72, 16: 0x92 },
  subSaturatingU: { 8: 0x73, 16: 0x93 },
  minS: { 8: 0x76, 16: 0x96, 32: 0xb6 },
  minU: { 8: 0x77, 16: 0x97, 32: 0xb7 },
  maxS: { 8: 0x78, 16: 0x98, 32: 0xb8 },
  maxU: { 8: 0x79, 16: 0x99, 32: 0xb9 },
  averageU: { 8: 0x7b, 16: 0x9b },
  // These give lanes of twice the width.
  extendLowS: { 8: 0x87, 16: 0xa7, 32: 0xc7 },
  extendLowU: { 8: 0x89, 16: 0xa9, 32: 0xc9 },
  multiplyLowS: { 8: 0x9c, 16: 0xbc, 32: 0xdc },
  multiplyLowU: { 8: 0x9e, 16: 0xbe, 32: 0xde },
  multiplyHighS: { 8: 0x9d, 16: 0xbd, 32: 0xdd },
  multiplyHighU: { 8: 0x9f, 16: 0xbf, 32: 0xdf },
  addPairsS: { 8: 0x7c, 16: 0x7e },
  addPairsU: { 8: 0x7d, 16: 0x7f },
  // These clamp signed lanes to half the width.
  narrowS: { 16: 0x65, 32: 0x85 },
  narrowU: { 16: 0x66, 32: 0x86 },
} as const satisfies Record<string, ByLane>;
