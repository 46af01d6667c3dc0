/** The parts of WebAssembly's instruction set that we emit. */

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';

export const TYPE_CODE: Readonly<Record<ValueType | 'void', number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
  v128: 0x7b,
  void: 0x40,
};

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result: ValueType | 'void';
}

/** An opcode above 255 is a prefix byte and, in the low 16 bits, the number that follows it. */
export interface Operator {
  readonly opcode: number;
  readonly result: ValueType;
}

export function simd(number: number): number {
  return 0xfd_0000 | number;
}

export const CONTROL = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,

  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Const: 0x41,
  i64Const: 0x42,
} as const;

/** Opcodes for 32 and 64 bits. */
export const INTEGER = {
  eqz: [0x45, 0x50],
  eq: [0x46, 0x51],
  ne: [0x47, 0x52],
  ltS: [0x48, 0x53],
  ltU: [0x49, 0x54],
  gtS: [0x4a, 0x55],
  gtU: [0x4b, 0x56],
  leS: [0x4c, 0x57],
  leU: [0x4d, 0x58],
  geS: [0x4e, 0x59],
  geU: [0x4f, 0x5a],
  clz: [0x67, 0x79],
  ctz: [0x68, 0x7a],
  popcnt: [0x69, 0x7b],
  add: [0x6a, 0x7c],
  sub: [0x6b, 0x7d],
  mul: [0x6c, 0x7e],
  divS: [0x6d, 0x7f],
  divU: [0x6e, 0x80],
  and: [0x71, 0x83],
  or: [0x72, 0x84],
  xor: [0x73, 0x85],
  shl: [0x74, 0x86],
  shrS: [0x75, 0x87],
  shrU: [0x76, 0x88],
  rotr: [0x78, 0x8a],
  extend8: [0xc0, 0xc2],
  extend16: [0xc1, 0xc3],
} as const;

export const CONVERT = {
  wrap: { opcode: 0xa7, result: 'i32' },
  extendS: { opcode: 0xac, result: 'i64' },
  extendU: { opcode: 0xad, result: 'i64' },
} as const satisfies Record<string, Operator>;

/** How a value lies in memory. */
export const FORMATS = {
  u8: { load: 0x2d, store: 0x3a, type: 'i32', bytes: 1 },
  s8: { load: 0x2c, store: 0x3a, type: 'i32', bytes: 1 },
  u16: { load: 0x2f, store: 0x3b, type: 'i32', bytes: 2 },
  s16: { load: 0x2e, store: 0x3b, type: 'i32', bytes: 2 },
  i32: { load: 0x28, store: 0x36, type: 'i32', bytes: 4 },
  i64: { load: 0x29, store: 0x37, type: 'i64', bytes: 8 },
  f32: { load: 0x2a, store: 0x38, type: 'f32', bytes: 4 },
  f64: { load: 0x2b, store: 0x39, type: 'f64', bytes: 8 },
  v128: { load: simd(0x00), store: simd(0x0b), type: 'v128', bytes: 16 },
} as const;

export type Format = keyof typeof FORMATS;
