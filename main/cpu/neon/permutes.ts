/** NEON instructions that move lanes about. */
import type { Builder } from '../isa/builder.ts';
import { coprocessor, type Fields, type Row } from '../isa/encoding.ts';
import { doubleRegister, numberOfN } from '../vfp/registers.ts';
import { SIMD } from '../wasm/simd-opcodes.ts';
import { dataProcessing, exchange, twoRegisters, type Shape, type Unary } from './forms.ts';
import { range, Vector } from './vector.ts';

const BELOW_WORDS: Shape = { sizes: [8, 16] };

function reverseWithin(bits: number): Unary {
  return (m) => m.shuffle((lane) => lane ^ (bits / m.bits - 1));
}

function transpose(d: Vector, m: Vector): Vector[] {
  return [0, 1].map((odd) => d.shuffle((lane) => (lane & ~1) + odd + (lane & 1) * d.lanes, m));
}

function zip(d: Vector, m: Vector): Vector[] {
  return [0, d.lanes / 2].map((first) => d.shuffle((lane) => first + (lane >> 1) + (lane & 1) * d.lanes, m));
}

function zipDoublewords(d: Vector, m: Vector): Vector[] {
  const [both] = zip(d, m);
  return [both, both.as(64).shuffle(() => 1)];
}

function unzip(d: Vector, m: Vector): Vector[] {
  return [d.alternate(0, m), d.alternate(1, m)];
}

function unzipDoublewords(d: Vector, m: Vector): Vector[] {
  const both = d.join(m);
  return unzip(both, both);
}

function extract(b: Builder, f: Fields<'dnhmIQ'>): void {
  const quad = f.Q === 1;
  const [n, m] = [numberOfN(f), f.m].map((number) => Vector.read(doubleRegister(b, number), quad, 8));
  const result = quad ? n.shuffle((lane) => lane + f.I, m) : n.join(m).shuffle((lane) => (lane + f.I) & 15);
  result.write(doubleRegister(b, f.d), quad);
}

/** `L` is one less than the table's registers. With `X`, an index past its end leaves the lane as it was. */
function lookUp(b: Builder, f: Fields<'dnhmLX'>): void {
  const length = 8 * (f.L + 1);
  const table = doubleRegister(b, numberOfN(f)).withRoomFor(length);
  const indices = Vector.read(doubleRegister(b, f.m), false, 8);
  const found = range(Math.ceil(length / 16))
    .map((part) => {
      const entries = Vector.read(table.plus(16 * part), length - 16 * part > 8, 8);
      return entries.apply(SIMD.swizzle, part ? indices.sub(indices.like(16)) : indices);
    })
    .reduce((low, high) => low.or(high));
  const inside = indices.like(length - 1).ge(indices);
  const d = doubleRegister(b, f.d);
  (f.X ? inside.select(found, Vector.read(d, false, 8)) : f.L & 1 ? found : found.and(inside)).write(d, false);
}

function duplicateLane(format: 'u8' | 'u16' | 'i32', bits: number, index: 'iii1' | 'ii10' | 'i100'): Row[] {
  return dataProcessing(
    `VDUP.${bits} (scalar)`,
    `1111 0011 1d11 ${index} dddd 1100 0Qm0 mmmm`,
    (b, { d, m, i, Q }) => {
      const lane = doubleRegister(b, m).plus(i.mul(bits / 8));
      Vector.splat(b, lane.load(format), bits).write(doubleRegister(b, d), Q === 1);
    },
    { unit: 'neon', unless: ({ Q, d }) => (Q & d) === 1 },
  );
}

export const PERMUTE_ROWS: Row[] = [
  twoRegisters('VREV64', 'SS 00 0000 Q', reverseWithin(64)),
  twoRegisters('VREV32', 'SS 00 0001 Q', reverseWithin(32), BELOW_WORDS),
  twoRegisters('VREV16', '00 00 0010 Q', reverseWithin(16)),
  exchange('VSWP', '00 10 0000 Q', (d, m) => [m, d]),
  exchange('VTRN', 'SS 10 0001 Q', transpose),
  exchange('VUZP (doublewords)', 'SS 10 0010 0', unzipDoublewords, BELOW_WORDS),
  exchange('VUZP (quadwords)', 'SS 10 0010 1', unzip, { quad: true }),
  exchange('VZIP (doublewords)', 'SS 10 0011 0', zipDoublewords, BELOW_WORDS),
  exchange('VZIP (quadwords)', 'SS 10 0011 1', zip, { quad: true }),
  dataProcessing('VEXT', '1111 0010 1d11 nnnn dddd IIII hQm0 mmmm', (b, f) => extract(b, f), {
    unit: 'neon',
    unless: ({ Q, I, d, n, m }) => (Q ? ((d | n | m) & 1) === 1 : I > 7),
  }),
  dataProcessing('VTBL, VTBX', '1111 0011 1d11 nnnn dddd 10LL hXm0 mmmm', (b, f) => lookUp(b, f), {
    unit: 'neon',
    unpredictable: ({ h, n, L }) => 16 * h + n + L > 31,
  }),
  duplicateLane('u8', 8, 'iii1'),
  duplicateLane('u16', 16, 'ii10'),
  duplicateLane('i32', 32, 'i100'),
  coprocessor(
    'VDUP (core register)',
    '1110 1SQ0 nnnn tttt 1011 h0S1 ----',
    (b, f) => Vector.splat(b, b.reg(f.t), 32 >> f.S).write(doubleRegister(b, numberOfN(f)), f.Q === 1),
    { unit: 'neon', notPc: 't', unless: ({ S, Q, n }) => S === 3 || (Q & n) === 1 },
  ),
].flat();
