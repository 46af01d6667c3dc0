import type { Builder } from '../isa/builder.ts';
import { SLOT } from '../layout.ts';
import type { Value } from '../wasm/value.ts';
import { markSaturated } from './saturate.ts';

/** The registers of a multiplication into `d`, and into the pair `h`:`l`. */
type Short = Readonly<Record<'d' | 'n' | 'm', Value>>;
type Long = Readonly<Record<'h' | 'l' | 'n' | 'm', Value>>;

function half(word: Value, top: number): Value {
  return top ? word.shrS(16) : word.signExtend(16);
}

function pair(b: Builder, { h, l }: Long): Value {
  return b.reg(h).widen(false).shl(32).or(b.reg(l).widen(false));
}

function setPair(b: Builder, { h, l }: Long, value: Value): void {
  b.setReg(l, value.low());
  b.setReg(h, value.high());
}

function wideProduct(b: Builder, { n, m }: Short | Long, signed: boolean): Value {
  return b.reg(n).widen(signed).mul(b.reg(m).widen(signed));
}

function halfProduct(b: Builder, { n, m }: Short | Long, topOfN: number, topOfM: number): Value {
  return half(b.reg(n), topOfN).mul(half(b.reg(m), topOfM));
}

function dualProduct(b: Builder, f: Short | Long, subtract: number, swap: number): Value {
  const bottom = halfProduct(b, f, 0, swap).widen(true);
  const top = halfProduct(b, f, 1, swap ^ 1).widen(true);
  return subtract ? bottom.sub(top) : bottom.add(top);
}

/** Adds the accumulator, if there is one, and keeps 32 bits; Q records that they were not enough. */
function accumulate(b: Builder, destination: Value, product: Value, accumulator: Value | undefined): void {
  const total = accumulator ? product.add(b.reg(accumulator).widen(true)) : product;
  markSaturated(b, total.ne(total.low().widen(true)));
  b.setReg(destination, total.low());
}

/** MUL and MLA. */
export function multiply(b: Builder, f: Short, accumulator?: Value, withFlags = 0): void {
  const result = b
    .reg(f.n)
    .mul(b.reg(f.m))
    .add(accumulator ? b.reg(accumulator) : 0);
  if (withFlags) b.setNZ(result);
  b.setReg(f.d, result);
}

export function multiplySubtract(b: Builder, f: Short & { a: Value }): void {
  b.setReg(f.d, b.reg(f.a).sub(b.reg(f.n).mul(b.reg(f.m))));
}

/** UMULL, UMLAL, SMULL and SMLAL. */
export function multiplyLong(b: Builder, f: Long, signed: boolean, accumulates: number, withFlags = 0): void {
  const result = wideProduct(b, f, signed).add(accumulates ? pair(b, f) : 0);
  if (withFlags) {
    b.set(SLOT.negative, result.high());
    b.set(SLOT.nonZero, result.ne(0));
  }
  setPair(b, f, result);
}

/** UMAAL. */
export function multiplyAddBoth(b: Builder, f: Long): void {
  setPair(b, f, wideProduct(b, f, false).add(b.reg(f.h).widen(false)).add(b.reg(f.l).widen(false)));
}

/** SMULxy and SMLAxy. */
export function multiplyHalves(b: Builder, f: Short & { N: number; M: number }, accumulator?: Value): void {
  const product = halfProduct(b, f, f.N, f.M);
  if (accumulator) accumulate(b, f.d, product.widen(true), accumulator);
  else b.setReg(f.d, product);
}

/** SMLALxy. */
export function multiplyHalvesLong(b: Builder, f: Long & { N: number; M: number }): void {
  setPair(b, f, pair(b, f).add(halfProduct(b, f, f.N, f.M).widen(true)));
}

/** SMULWy and SMLAWy. */
export function multiplyWordByHalf(b: Builder, f: Short & { M: number }, accumulator?: Value): void {
  accumulate(
    b,
    f.d,
    b
      .reg(f.n)
      .widen(true)
      .mul(half(b.reg(f.m), f.M).widen(true))
      .shrS(16),
    accumulator,
  );
}

/** SMUAD, SMUSD, SMLAD and SMLSD. */
export function multiplyDual(b: Builder, f: Short & { X: number }, subtract: number, accumulator?: Value): void {
  accumulate(b, f.d, dualProduct(b, f, subtract, f.X), accumulator);
}

/** SMLALD and SMLSLD. */
export function multiplyDualLong(b: Builder, f: Long & { S: number; X: number }): void {
  setPair(b, f, pair(b, f).add(dualProduct(b, f, f.S, f.X)));
}

/** SMMUL, SMMLA and SMMLS. */
export function multiplyHigh(b: Builder, f: Short & { R: number }, accumulator?: Value, subtract = false): void {
  const product = wideProduct(b, f, true);
  const start = accumulator ? b.reg(accumulator).widen(false).shl(32) : b.code.wide(0n);
  const total = subtract ? start.sub(product) : start.add(product);
  b.setReg(f.d, total.add(f.R ? 0x80000000 : 0).high());
}

/** SDIV and UDIV. Dividing by zero gives zero, and the one overflow wraps; WebAssembly would trap on both. */
export function divide(b: Builder, f: Short & { U: number }): void {
  const [dividend, divisor] = [b.reg(f.n), b.reg(f.m)];
  const byProduct = f.U ? divisor.eq(0) : divisor.add(1).leU(1);
  b.setReg(f.d, byProduct.select(dividend.mul(divisor), dividend.div(byProduct.select(1, divisor), !f.U)));
}
