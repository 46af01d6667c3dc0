import type { Code, Label, Variable } from './code.ts';
import { CONTROL, CONVERT, INTEGER, type Signature, type ValueType } from './opcodes.ts';

/** A number stands for a constant of the type that its place asks for. */
export type Int = Value | number;

/**
 * `constant` and `parameter` cost nothing to repeat; `pure` may be dropped or moved; `read` may be dropped, but not
 * moved past an effect; `effect` stays where it is.
 */
export type NodeKind = 'constant' | 'parameter' | 'pure' | 'read' | 'effect';

/** How a node is written out. */
export const FORM = {
  plain: 0,
  /** The opcode, then `offset` as a constant or as a memory offset. */
  constant: 1,
  memory: 2,
  /** A load or store at the fixed address `offset`. */
  slot: 3,
  /** The opcode, then `detail`. */
  wide: 4,
  bytes: 5,
  variable: 6,
  open: 7,
  branch: 8,
  function: 9,
  signature: 10,
  /** No opcode: the `Included` code in `detail`, or just the operand, left on the stack. */
  included: 11,
  yielded: 12,
} as const;

export type Form = (typeof FORM)[keyof typeof FORM];

export interface Included {
  readonly code: Code;
  readonly inLocals: ReadonlyMap<number, Variable> | undefined;
}

export type Detail = bigint | readonly number[] | Variable | Label | string | Signature | Included;

type Opcodes = readonly [number, number];

/**
 * One node of a function under construction, in single-assignment form. Operations on 32-bit constants fold at once,
 * which is how one description of an instruction serves both the interpreter and the compiler.
 */
export class Value {
  readonly code: Code;
  readonly kind: NodeKind;
  readonly type: ValueType | 'void';
  readonly opcode: number;
  readonly operands: readonly Value[];
  readonly form: Form;
  readonly offset: number;
  readonly detail: Detail | undefined;
  /** The value of a 32-bit constant, signed. */
  readonly constant: number | undefined;

  // The emitter's notes.
  uses = 0;
  local = -1;
  epoch = 0;
  inlined = false;

  constructor(
    code: Code,
    kind: NodeKind,
    type: ValueType | 'void',
    opcode: number,
    operands: readonly Value[],
    form: Form,
    offset: number,
    detail: Detail | undefined,
  ) {
    this.code = code;
    this.kind = kind;
    this.type = type;
    this.opcode = opcode;
    this.operands = operands;
    this.form = form;
    this.offset = offset;
    this.detail = detail;
    this.constant = form === FORM.constant ? offset : undefined;
  }

  add(other: Int): Value {
    const addend = constantOf(other);
    if (addend === 0) return this;
    if (this.constant === 0) return this.#like(other);
    const inner = this.opcode === INTEGER.add[0] ? this.operands[1].constant : undefined;
    if (addend !== undefined && inner !== undefined) return this.operands[0].add((inner + addend) | 0);
    return this.#binary(INTEGER.add, other, (a, b) => a + b);
  }

  sub(other: Int): Value {
    const subtrahend = constantOf(other);
    return subtrahend === undefined ? this.#binary(INTEGER.sub, other, (a, b) => a - b) : this.add(-subtrahend);
  }

  neg(): Value {
    return this.#like(0).sub(this);
  }

  mul(other: Int): Value {
    return constantOf(other) === 1 ? this : this.#binary(INTEGER.mul, other, Math.imul);
  }

  /** Traps on zero and on overflow, wherever it is moved to: make the divisor safe first. */
  div(other: Int, signed: boolean): Value {
    return this.code.pure(this.#opcode(signed ? INTEGER.divS : INTEGER.divU), this.#type, [this, this.#like(other)]);
  }

  and(other: Int): Value {
    const mask = constantOf(other);
    if (mask === -1 || this.constant === 0) return this;
    if (mask === 0 || this.constant === -1) return this.#like(other);
    return this.#binary(INTEGER.and, other, (a, b) => a & b);
  }

  or(other: Int): Value {
    if (constantOf(other) === 0) return this;
    return this.constant === 0 ? this.#like(other) : this.#binary(INTEGER.or, other, (a, b) => a | b);
  }

  xor(other: Int): Value {
    return constantOf(other) === 0 ? this : this.#binary(INTEGER.xor, other, (a, b) => a ^ b);
  }

  not(): Value {
    return this.xor(-1);
  }

  // Shift amounts count modulo the width, as in WebAssembly.
  shl(amount: Int): Value {
    return constantOf(amount) === 0 ? this : this.#binary(INTEGER.shl, amount, (a, b) => a << b);
  }

  shrU(amount: Int): Value {
    return constantOf(amount) === 0 ? this : this.#binary(INTEGER.shrU, amount, (a, b) => a >>> b);
  }

  shrS(amount: Int): Value {
    return constantOf(amount) === 0 ? this : this.#binary(INTEGER.shrS, amount, (a, b) => a >> b);
  }

  rotr(amount: Int): Value {
    return constantOf(amount) === 0 ? this : this.#binary(INTEGER.rotr, amount, (a, b) => (a >>> b) | (a << -b));
  }

  // Comparisons give a 32-bit 0 or 1.
  eq(other: Int): Value {
    if (constantOf(other) === 0 && this.constant === undefined)
      return this.code.pure(this.#opcode(INTEGER.eqz), 'i32', [this]);
    return this.#binary(INTEGER.eq, other, (a, b) => +(a === b), 'i32');
  }

  ne(other: Int): Value {
    return this.#binary(INTEGER.ne, other, (a, b) => +(a !== b), 'i32');
  }

  ltS(other: Int): Value {
    return this.#binary(INTEGER.ltS, other, (a, b) => +(a < b), 'i32');
  }

  ltU(other: Int): Value {
    return this.#binary(INTEGER.ltU, other, (a, b) => +(a >>> 0 < b >>> 0), 'i32');
  }

  gtS(other: Int): Value {
    return this.#binary(INTEGER.gtS, other, (a, b) => +(a > b), 'i32');
  }

  gtU(other: Int): Value {
    return this.#binary(INTEGER.gtU, other, (a, b) => +(a >>> 0 > b >>> 0), 'i32');
  }

  leS(other: Int): Value {
    return this.#binary(INTEGER.leS, other, (a, b) => +(a <= b), 'i32');
  }

  leU(other: Int): Value {
    return this.#binary(INTEGER.leU, other, (a, b) => +(a >>> 0 <= b >>> 0), 'i32');
  }

  geS(other: Int): Value {
    return this.#binary(INTEGER.geS, other, (a, b) => +(a >= b), 'i32');
  }

  geU(other: Int): Value {
    return this.#binary(INTEGER.geU, other, (a, b) => +(a >>> 0 >= b >>> 0), 'i32');
  }

  clz(): Value {
    return this.#unary(INTEGER.clz, Math.clz32);
  }

  ctz(): Value {
    return this.#unary(INTEGER.ctz, (a) => (a === 0 ? 32 : 31 - Math.clz32(a & -a)));
  }

  popcnt(): Value {
    return this.#unary(INTEGER.popcnt, countBits);
  }

  /** `whenTrue` if this is not zero. Both sides are computed; two numbers give 32 bits. */
  select(whenTrue: Int, whenFalse: Int): Value {
    const model = [whenTrue, whenFalse].find((side) => side instanceof Value) ?? this;
    if (this.constant !== undefined) return model.#like(this.constant ? whenTrue : whenFalse);
    if (whenTrue === whenFalse) return model.#like(whenTrue);
    return this.code.pure(CONTROL.select, model.#type, [model.#like(whenTrue), model.#like(whenFalse), this]);
  }

  bit(position: Int): Value {
    return this.type === 'i32' && constantOf(position) === 31 ? this.shrU(31) : this.shrU(position).and(1);
  }

  /** A field of at most 32 bits. */
  bits(high: number, low: number): Value {
    const shifted = this.shrU(low);
    return high === this.#width - 1 ? shifted : shifted.and(2 ** (high - low + 1) - 1);
  }

  /** Copies bit `width - 1` into the bits above it. */
  signExtend(width: number): Value {
    if (width === 8) return this.#unary(INTEGER.extend8, (a) => (a << 24) >> 24);
    if (width === 16) return this.#unary(INTEGER.extend16, (a) => (a << 16) >> 16);
    return this.shl(this.#width - width).shrS(this.#width - width);
  }

  /** From 32 bits to 64. */
  widen(signed: boolean): Value {
    if (this.constant !== undefined) return this.code.wide(BigInt(signed ? this.constant : this.constant >>> 0));
    return this.code.apply(signed ? CONVERT.extendS : CONVERT.extendU, this);
  }

  /** The low half of 64 bits. */
  low(): Value {
    return this.code.apply(CONVERT.wrap, this);
  }

  high(): Value {
    return this.shrU(32).low();
  }

  get #type(): ValueType {
    return this.type as ValueType;
  }

  get #width(): number {
    return this.type === 'i64' ? 64 : 32;
  }

  #opcode(opcodes: Opcodes): number {
    return opcodes[this.type === 'i64' ? 1 : 0];
  }

  #like(other: Int): Value {
    if (typeof other !== 'number') return other;
    return this.type === 'i64' ? this.code.wide(BigInt(other)) : this.code.int(other);
  }

  #unary(opcodes: Opcodes, fold: (a: number) => number): Value {
    if (this.constant !== undefined) return this.code.int(fold(this.constant));
    return this.code.pure(this.#opcode(opcodes), this.#type, [this]);
  }

  #binary(opcodes: Opcodes, other: Int, fold: (a: number, b: number) => number, result = this.#type): Value {
    const known = constantOf(other);
    if (this.constant !== undefined && known !== undefined) return this.code.int(fold(this.constant, known | 0));
    return this.code.pure(this.#opcode(opcodes), result, [this, this.#like(other)]);
  }
}

export function constantOf(value: Int): number | undefined {
  return typeof value === 'number' ? value : value.constant;
}

export function countBits(word: number): number {
  let count = 0;
  for (; word; word &= word - 1) count++;
  return count;
}
