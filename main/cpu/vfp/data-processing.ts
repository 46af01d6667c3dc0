/** VFP arithmetic, comparisons and conversions (ARM ARM A7.5). S is set for double precision. */
import { add, compare, divide, multiply, multiplyAdd, squareRoot, subtract } from '../float/arithmetic.ts';
import { fromFixed, toFixed, toOtherPrecision, type Fixed } from '../float/conversions.ts';
import { refuseShortVectors } from '../float/exact.ts';
import { HALF, SINGLE } from '../float/format.ts';
import { operationCode, type Rules } from '../float/operations.ts';
import type { Real } from '../float/real.ts';
import type { Builder } from '../isa/builder.ts';
import { coprocessor, type Row } from '../isa/encoding.ts';
import { SLOT } from '../layout.ts';
import type { Value } from '../wasm/value.ts';
import { doubleRegister, numberOfN, readReal, register, singleRegister, writeReal } from './registers.ts';

type Bit = 0 | 1;
type Pair = `${Bit}${Bit}`;

const VFP = { unit: 'vfp' } as const;

function threeRegisters(
  name: string,
  opcode: `${Bit}d${Pair}`,
  variant: Bit,
  operation: (n: Real, m: Real, d: Real) => Real,
): Row[] {
  return coprocessor(
    name,
    `1110 ${opcode} nnnn dddd 101S h${variant}m0 mmmm`,
    (b, f) => writeReal(f.d, operation(readReal(b, f.S, numberOfN(f)), readReal(b, f.S, f.m), readReal(b, f.S, f.d))),
    VFP,
  );
}

function twoRegisters(name: string, opcode: `0${Bit}${Pair}`, variant: Bit, operation: (m: Real) => Real): Row[] {
  return coprocessor(
    name,
    `1110 1d11 ${opcode} dddd 101S ${variant}1m0 mmmm`,
    (b, { S, d, m }) => writeReal(d, operation(readReal(b, S, m))),
    VFP,
  );
}

/** The result of an instruction that only moves bits. */
function moved(x: Real): Real {
  refuseShortVectors(x.b);
  return x;
}

/** The top word of the number that eight bits stand for: a sign, three bits of exponent and four of fraction. */
export function expandFloatImmediate(immediate: Value, double: number): Value {
  const [exponentBits, fractionBits] = double ? [11, 20] : [8, 23];
  const exponent = immediate.bit(6).select(2 ** (exponentBits - 1) - 4, 2 ** (exponentBits - 1));
  const magnitude = exponent.shl(4).or(immediate.bits(5, 0));
  return immediate
    .bit(7)
    .shl(31)
    .or(magnitude.shl(fractionBits - 4));
}

function setFlags(x: Real, y: Real, signaling: Value): void {
  x.b.set(SLOT.floatFlags, compare(x, y, signaling).shl(28));
}

function integer(b: Builder, signed: number, rules: Rules): Fixed {
  return { signed: signed === 1, width: 32, fractionBits: b.int(0), rules };
}

/** The instruction holds the number of bits before the point. */
function fixedPoint({ U, X, i, j }: { U: number; X: number; i: Value; j: Value }, rules: Rules): Fixed {
  const width = X ? 32 : 16;
  return { signed: !U, width, fractionBits: i.shl(1).or(j).neg().add(width), rules };
}

const FIXED_POINT = {
  ...VFP,
  unpredictable: ({ X, i, j }: { X: number; i: number; j: number }) => !X && 2 * i + j > 16,
};

export const DATA_PROCESSING_ROWS: Row[] = [
  threeRegisters('VMLA', '0d00', 0, (n, m, d) => add(d, multiply(n, m))),
  threeRegisters('VMLS', '0d00', 1, (n, m, d) => add(d, multiply(n, m).neg())),
  threeRegisters('VNMLS', '0d01', 0, (n, m, d) => add(d.neg(), multiply(n, m))),
  threeRegisters('VNMLA', '0d01', 1, (n, m, d) => add(d.neg(), multiply(n, m).neg())),
  threeRegisters('VMUL', '0d10', 0, (n, m) => multiply(n, m)),
  threeRegisters('VNMUL', '0d10', 1, (n, m) => multiply(n, m).neg()),
  threeRegisters('VADD', '0d11', 0, (n, m) => add(n, m)),
  threeRegisters('VSUB', '0d11', 1, (n, m) => subtract(n, m)),
  threeRegisters('VDIV', '1d00', 0, (n, m) => divide(n, m)),
  threeRegisters('VFNMS', '1d01', 0, (n, m, d) => multiplyAdd(d.neg(), n, m)),
  threeRegisters('VFNMA', '1d01', 1, (n, m, d) => multiplyAdd(d.neg(), n.neg(), m)),
  threeRegisters('VFMA', '1d10', 0, (n, m, d) => multiplyAdd(d, n, m)),
  threeRegisters('VFMS', '1d10', 1, (n, m, d) => multiplyAdd(d, n.neg(), m)),

  twoRegisters('VMOV (register)', '0000', 0, moved),
  twoRegisters('VABS', '0000', 1, (m) => moved(m.abs())),
  twoRegisters('VNEG', '0001', 0, (m) => moved(m.neg())),
  twoRegisters('VSQRT', '0001', 1, squareRoot),
  twoRegisters('VCVT (between precisions)', '0111', 1, toOtherPrecision),

  coprocessor(
    'VMOV (immediate)',
    '1110 1d11 iiii dddd 101S -0-0 iiii',
    (b, { S, d, i }) => {
      refuseShortVectors(b);
      const top = expandFloatImmediate(i, S);
      register(b, S, d).store(S ? 'i64' : 'i32', S ? top.widen(false).shl(32) : top);
    },
    VFP,
  ),
  coprocessor(
    'VCMP',
    '1110 1d11 0100 dddd 101S e1m0 mmmm',
    (b, { S, d, m, e }) => setFlags(readReal(b, S, d), readReal(b, S, m), e),
    VFP,
  ),
  coprocessor(
    'VCMP (with zero)',
    '1110 1d11 0101 dddd 101S e1-0 ----',
    (b, { S, d, e }) => {
      const x = readReal(b, S, d);
      setFlags(x, x.like(0), e);
    },
    VFP,
  ),
  coprocessor(
    'VCVTB, VCVTT (from half precision)',
    '1110 1d11 0010 dddd 1010 t1m0 mmmm',
    (b, { d, m, t }) => {
      const half = singleRegister(b, m).plus(t.shl(1)).load('u16');
      singleRegister(b, d).store('i32', b.float(operationCode('toSingle', HALF, 'fpscr'), half.widen(false)).low());
    },
    VFP,
  ),
  coprocessor(
    'VCVTB, VCVTT (to half precision)',
    '1110 1d11 0011 dddd 1010 t1m0 mmmm',
    (b, { d, m, t }) => {
      const half = b.float(operationCode('toHalf', SINGLE, 'fpscr'), readReal(b, 0, m).bits);
      singleRegister(b, d).plus(t.shl(1)).store('u16', half.low());
    },
    VFP,
  ),
  coprocessor(
    'VCVT (from integer)',
    '1110 1d11 1000 dddd 101S G1m0 mmmm',
    (b, { S, G, d, m }) =>
      writeReal(d, fromFixed(b, S ? 'f64' : 'f32', singleRegister(b, m).load('i32'), integer(b, G, 'fpscr'))),
    VFP,
  ),
  coprocessor(
    'VCVT, VCVTR (to integer)',
    '1110 1d11 110G dddd 101S Z1m0 mmmm',
    (b, { S, G, Z, d, m }) =>
      singleRegister(b, d).store('i32', toFixed(readReal(b, S, m), integer(b, G, Z ? 'toZero' : 'fpscr'))),
    VFP,
  ),
  coprocessor(
    'VCVT (from fixed point)',
    '1110 1d11 101U dddd 101S X1j0 iiii',
    (b, f) => {
      const word = register(b, f.S, f.d).load(f.X ? 'i32' : f.U ? 'u16' : 's16');
      writeReal(f.d, fromFixed(b, f.S ? 'f64' : 'f32', word, fixedPoint(f, 'toNearest')));
    },
    FIXED_POINT,
  ),
  coprocessor(
    'VCVT (to fixed point)',
    '1110 1d11 111U dddd 101S X1j0 iiii',
    (b, f) => {
      const word = toFixed(readReal(b, f.S, f.d), fixedPoint(f, 'toZero'));
      if (f.S) doubleRegister(b, f.d).store('i64', word.widen(!f.U));
      else singleRegister(b, f.d).store('i32', word);
    },
    FIXED_POINT,
  ),
].flat();
