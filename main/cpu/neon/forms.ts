/**
 * The shapes of NEON's data-processing encodings (ARM ARM A7.4). A form is a pattern with gaps, which each instruction
 * fills with its own bits. In all of them Q picks quadword registers, S the size of the lanes, and U unsigned lanes.
 */
import type { Real } from '../float/real.ts';
import type { Builder } from '../isa/builder.ts';
import { inBothSets, type Fields, type Numbers, type Row } from '../isa/encoding.ts';
import { doubleRegister, numberOfN } from '../vfp/registers.ts';
import type { Value } from '../wasm/value.ts';
import { range, Vector } from './vector.ts';

/** Thumb has `111U 1111` for ARM's `1111 001U`. */
export const dataProcessing = inBothSets((bits) => `111${bits[7]}1111${bits.slice(8)}`);

export interface Shape {
  /** The lane sizes that exist: 8, 16 and 32 unless given. Without an S field, the first is the one. */
  readonly sizes?: readonly number[];
  /** Which of d, n and m are quadword registers with lanes of twice the size. */
  readonly wide?: string;
  /** All are quadword registers, though there is no Q field. */
  readonly quad?: boolean;
}

export const ANY_SIZE: Shape = { sizes: [8, 16, 32, 64] };
export const BYTES: Shape = { sizes: [8] };
export const WORDS: Shape = { sizes: [32] };
export const LONG: Shape = { wide: 'd' };

type Result = Vector | Real;
export type Binary = (n: Vector, m: Vector, d: Vector) => Result;
export type Unary = (m: Vector, d: Vector) => Result;
export type Shift = (m: Vector, amount: Value, d: Vector) => Result;

type Operand = 'd' | 'n' | 'm';
type Variants = Partial<Numbers<'QSU'>>;
type AnyFields = Fields<'dnhmi'> & Variants;

/** The operands of one instruction. */
class Operands {
  readonly b: Builder;
  readonly f: AnyFields;
  readonly #shape: Shape;

  constructor(b: Builder, f: AnyFields, shape: Shape) {
    this.b = b;
    this.f = f;
    this.#shape = shape;
  }

  read(operand: Operand): Vector {
    const { b, f } = this;
    const size = laneSize(f, this.#shape) * (this.#shape.wide?.includes(operand) ? 2 : 1);
    const place = doubleRegister(b, operand === 'n' ? numberOfN(f) : f[operand]);
    return Vector.read(place, isQuad(operand, f, this.#shape), size, !f.U);
  }

  /** One lane of a low register, which share the field m, in every lane. */
  readScalar(): Vector {
    const { b, f } = this;
    const size = laneSize(f, this.#shape);
    const numberBits = size === 16 ? 3 : 4;
    const place = doubleRegister(b, f.m.bits(numberBits - 1, 0)).plus(f.m.shrU(numberBits).mul(size / 8));
    return Vector.splat(b, place.load(size === 16 ? 'u16' : 'i32'), size, !f.U);
  }

  write(operand: 'd' | 'm', { value }: Result): void {
    new Vector(this.b, value, 8).write(doubleRegister(this.b, this.f[operand]), isQuad(operand, this.f, this.#shape));
  }
}

function laneSize({ S }: Variants, { sizes = [8] }: Shape): number {
  return S === undefined ? sizes[0] : 8 << S;
}

function isQuad(operand: Operand, { Q }: Variants, { wide = '', quad = false }: Shape): boolean {
  return quad || Q === 1 || wide.includes(operand);
}

/** Fills the gaps of a form, from the left. */
function fill(form: string, bits: string): string {
  const supply = [...bits.replaceAll(' ', '')];
  const filled = form.replaceAll('_', () => supply.shift() ?? '');
  return filled + supply.join('');
}

/** Rows that are undefined for the wrong size, or an odd quadword among the `vectors`. */
function rows(
  name: string,
  pattern: string,
  shape: Shape,
  vectors: readonly Operand[],
  run: (operands: Operands) => void,
  unpredictable?: (fields: Numbers<'dnhmi'>) => boolean,
): Row[] {
  const { sizes = [8, 16, 32] } = shape;
  // A pattern that is put together at run time tells the type checker nothing of its fields.
  return dataProcessing(name, pattern as 'dnhmi', (b, f) => run(new Operands(b, f, shape)), {
    unit: 'neon',
    unpredictable,
    unless: (f: Numbers<'dnm'> & Variants) =>
      !sizes.includes(laneSize(f, shape)) || vectors.some((operand) => isQuad(operand, f, shape) && f[operand] & 1),
  });
}

function binary(form: string): (name: string, bits: string, operation: Binary, shape?: Shape) => Row[] {
  return (name, bits, operation, shape = {}) =>
    rows(name, fill(form, bits), shape, ['d', 'n', 'm'], (o) =>
      o.write('d', operation(o.read('n'), o.read('m'), o.read('d'))),
    );
}

/** Bits: U, size, opcode, and one more of opcode. */
export const sameLength = binary('1111 001_ 0d__ nnnn dddd ____ hQm_ mmmm');

/** Bits: U, size and opcode. */
export const differentLengths = binary('1111 001_ 1d__ nnnn dddd ____ h0m0 mmmm');

/** Combines neighbouring lanes of two doublewords. Bits as for `sameLength`. */
export function pairwise(name: string, bits: string, operation: Binary, shape?: Shape): Row[] {
  const onPairs: Binary = (n, m, d) => {
    const both = n.join(m);
    return operation(both.alternate(0), both.alternate(1), d);
  };
  return binary('1111 001_ 0d__ nnnn dddd ____ h0m_ mmmm')(name, bits, onPairs, shape);
}

/** Bits: Q or U, size and opcode. */
export function byScalar(name: string, bits: string, operation: Binary, shape: Shape = {}): Row[] {
  const pattern = fill('1111 001_ 1d__ nnnn dddd ____ h1m0 mmmm', bits);
  return rows(`${name} (by scalar)`, pattern, { sizes: [16, 32], ...shape }, ['d', 'n'], (o) =>
    o.write('d', operation(o.read('n'), o.readScalar(), o.read('d'))),
  );
}

const TWO_REGISTERS = '1111 0011 1d11 ____ dddd 0___ __m0 mmmm';

/** Bits: size, group, opcode and Q. */
export function twoRegisters(name: string, bits: string, operation: Unary, shape: Shape = {}): Row[] {
  return rows(name, fill(TWO_REGISTERS, bits), shape, ['d', 'm'], (o) =>
    o.write('d', operation(o.read('m'), o.read('d'))),
  );
}

/** Like `twoRegisters`, but gives new values for both d and m. */
export function exchange(
  name: string,
  bits: string,
  operation: (d: Vector, m: Vector) => Vector[],
  shape: Shape = {},
): Row[] {
  const run = (o: Operands): void => {
    const [d, m] = operation(o.read('d'), o.read('m'));
    o.write('d', d);
    o.write('m', m);
  };
  return rows(name, fill(TWO_REGISTERS, bits), shape, ['d', 'm'], run, ({ d, m }) => d === m);
}

/** The highest set bit of L and a six-bit immediate gives the size, so each size has rows of its own. */
function shift(
  amountOf: (immediate: Value, size: number) => Value,
): (name: string, bits: string, operation: Shift, shape?: Shape) => Row[] {
  return (name, bits, operation, shape = ANY_SIZE) =>
    (shape.sizes ?? [8, 16, 32]).flatMap((size) => {
      const [L, ...immediate] = range(7).map((place) => (64 >> place > size ? '0' : 64 >> place === size ? '1' : 'i'));
      const pattern = fill(`1111 001_ 1d${immediate.join('')} dddd ____ ${L}_m1 mmmm`, bits);
      return rows(`${name}.${size}`, pattern, { ...shape, sizes: [size] }, ['d', 'm'], (o) =>
        o.write('d', operation(o.read('m'), amountOf(o.f.i, size), o.read('d'))),
      );
    });
}

/** Bits: U, opcode and Q. */
export const leftShift = shift((immediate) => immediate);
export const rightShift = shift((immediate, size) => immediate.neg().add(size));
