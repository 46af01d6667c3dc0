/** NEON's element and structure loads and stores (ARM ARM A7.7). L is set for a load. */
import type { Builder, Span } from '../isa/builder.ts';
import { inBothSets, type Fields, type Row } from '../isa/encoding.ts';
import { PC, SP } from '../layout.ts';
import { doubleRegister, type Place } from '../vfp/registers.ts';
import { SIMD } from '../wasm/simd-opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { range, Vector } from './vector.ts';

/** Thumb has `1111 1001` for ARM's `1111 0100`. */
const structures = inBothSets((bits) => `11111001${bits.slice(8)}`);

const ELEMENT_FORMATS = ['u8', 'u16', 'i32'] as const;
const NEON_BASE = { unit: 'neon', notPc: 'n' } as const;

/** A list of doubleword registers, `step` apart. */
interface List {
  readonly count: number;
  readonly step: number;
}

function reach({ count, step }: List): number {
  return (count - 1) * step + 1;
}

function placesOf(b: Builder, d: Value, list: List): Place[] {
  const first = doubleRegister(b, d).withRoomFor(8 * reach(list));
  return range(list.count).map((index) => first.plus(8 * list.step * index));
}

/** Makes the access at Rn, then adds Rm to it: for r13 the length instead, and for r15 nothing. */
function access(
  b: Builder,
  { L, n, m }: Fields<'Lnm'>,
  extent: Omit<Span, 'address'>,
  copy: (pointer: Value) => void,
): void {
  const span = { ...extent, address: b.reg(n) };
  if (L) copy(b.reading(span));
  else b.writing(span, copy);
  b.when(m.ne(PC), () => b.setReg(n, span.address.add(m.eq(SP).select(span.length, b.reg(m)))));
}

/** Up to four doublewords, in the registers or in memory, moved two at a time where they are adjacent. */
interface Doublewords {
  readonly adjacent: boolean;
  load(index: number, format: 'f64' | 'v128'): Value;
  store(index: number, format: 'f64' | 'v128', value: Value): void;
}

function gather(b: Builder, from: Doublewords, count: number, bits: number): Vector[] {
  const one = (index: number): Vector => new Vector(b, b.code.apply(SIMD.splatDouble, from.load(index, 'f64')), bits);
  return range(Math.ceil(count / 2)).map((pair) => {
    if (2 * pair + 1 === count) return one(2 * pair);
    return from.adjacent ? new Vector(b, from.load(2 * pair, 'v128'), bits) : one(2 * pair).join(one(2 * pair + 1));
  });
}

function scatter(to: Doublewords, count: number, vectors: readonly Vector[]): void {
  for (let index = 0; index < count; index++) {
    const vector = vectors[index >> 1];
    if (to.adjacent && index + 1 < count) to.store(index++, 'v128', vector.value);
    else to.store(index, 'f64', vector.half(index & 1));
  }
}

/** Transposes `total` lanes, read as rows of `columns`. */
function transposed(vectors: readonly Vector[], total: number, columns: number): Vector[] {
  const [first, second = first] = vectors;
  const rows = total / columns;
  const source = (lane: number): number => (lane < total ? (lane % rows) * columns + Math.floor(lane / rows) : 0);
  return vectors.map((_, part) => first.shuffle((lane) => source(part * first.lanes + lane), second));
}

/** Whole registers, with `members` in each structure. `alignments` is the number of values that the field `a` may have. */
function multiple(members: number, type: `${0 | 1}${0 | 1}${0 | 1}${0 | 1}`, list: List, alignments: number): Row[] {
  const { count, step } = list;
  const run = (b: Builder, f: Fields<'LSdnma'>): void => {
    const places = placesOf(b, f.d, list);
    const total = (8 * count) >> f.S;
    const alignment = f.a.select(b.int(4).shl(f.a), 1);
    access(b, f, { length: 8 * count, element: 1 << f.S, alignment }, (pointer) => {
      const registers: Doublewords = {
        adjacent: step === 1,
        load: (index, format) => places[index].load(format),
        store: (index, format, value) => places[index].store(format, value),
      };
      const memory: Doublewords = {
        adjacent: true,
        load: (index, format) => b.code.load(format, pointer, 8 * index),
        store: (index, format, value) => b.code.store(format, pointer, 8 * index, value),
      };
      const vectors = gather(b, f.L ? memory : registers, count, 8 << f.S);
      const arranged = members === 1 ? vectors : transposed(vectors, total, f.L ? members : total / members);
      scatter(f.L ? registers : memory, count, arranged);
    });
  };
  return structures(
    `VLD${members}, VST${members} (${count} registers, ${step} apart)`,
    `1111 0100 0dL0 nnnn dddd ${type} SSaa mmmm`,
    (b, f) => run(b, f),
    {
      ...NEON_BASE,
      unless: ({ S, a }) => a >= alignments || (S === 3 && members > 1),
      unpredictable: ({ d }) => d + reach(list) > 32,
    },
  );
}

/**
 * One lane of each register. `size` is the log of an element's bytes, and `alignments` gives the bytes for each value
 * of the field `A`, or zero where that is undefined.
 */
function oneLane(members: number, size: 0 | 1 | 2, alignments: readonly number[]): Row[] {
  const format = ELEMENT_FORMATS[size];
  const pattern = `1111 0100 1dL0 nnnn dddd ${['00', '01', '10'][size]}${(members - 1).toString(2).padStart(2, '0')}`;
  const listOf = ({ T = 0 }: { T?: number }): List => ({ count: members, step: T + 1 });
  return structures(
    `VLD${members}.${8 << size}, VST${members}.${8 << size} (one lane)`,
    `${pattern} ${['iiiA', 'iiTA', 'iTAA'][size]} mmmm` as 'LTAdnmi',
    (b, f) =>
      access(b, f, { length: members << size, element: 1 << size, alignment: alignments[f.A] }, (pointer) =>
        placesOf(b, f.d, listOf(f)).forEach((register, member) => {
          const lane = register.plus(f.i.shl(size));
          if (f.L) lane.store(format, b.code.load(format, pointer, member << size));
          else b.code.store(format, pointer, member << size, lane.load(format));
        }),
      ),
    {
      ...NEON_BASE,
      unless: ({ A, T }) => !alignments[A] || (members === 1 && T === 1),
      unpredictable: (f) => f.d + reach(listOf(f)) > 32,
    },
  );
}

/** One structure to all lanes. `alignments` gives the bytes that `A` asks for at each size, or zero if undefined. */
function allLanes(members: number, bits: `${0 | 1}${0 | 1}`, alignments: readonly number[]): Row[] {
  // For VLD1, T asks for a second copy.
  const listOf = (T: number): List => (members === 1 ? { count: T + 1, step: 1 } : { count: members, step: T + 1 });
  return structures(
    `VLD${members} (all lanes)`,
    `1111 0100 1d10 nnnn dddd 11${bits} SSTA mmmm`,
    (b, f) => {
      const size = Math.min(f.S, 2);
      const extent = { length: members << size, element: 1 << size, alignment: f.A ? alignments[f.S] : 1 };
      access(b, { ...f, L: 1 }, extent, (pointer) => {
        const places = placesOf(b, f.d, listOf(f.T));
        const member = (index: number): Vector =>
          Vector.splat(b, b.code.load(ELEMENT_FORMATS[size], pointer, index << size), 8 << size);
        range(members).forEach((index) => member(index).write(places[index], places.length > members));
      });
    },
    {
      ...NEON_BASE,
      unless: ({ S, A }) => (A ? !alignments[S] : S === 3),
      unpredictable: ({ d, T }) => d + reach(listOf(T)) > 32,
    },
  );
}

export const MEMORY_ROWS: Row[] = [
  multiple(1, '0111', { count: 1, step: 1 }, 2),
  multiple(1, '1010', { count: 2, step: 1 }, 3),
  multiple(1, '0110', { count: 3, step: 1 }, 2),
  multiple(1, '0010', { count: 4, step: 1 }, 4),
  multiple(2, '1000', { count: 2, step: 1 }, 3),
  multiple(2, '1001', { count: 2, step: 2 }, 3),
  multiple(2, '0011', { count: 4, step: 1 }, 4),
  multiple(3, '0100', { count: 3, step: 1 }, 2),
  multiple(3, '0101', { count: 3, step: 2 }, 2),
  multiple(4, '0000', { count: 4, step: 1 }, 4),
  multiple(4, '0001', { count: 4, step: 2 }, 4),

  oneLane(1, 0, [1, 0]),
  oneLane(1, 1, [1, 2]),
  oneLane(1, 2, [1, 0, 0, 4]),
  oneLane(2, 0, [1, 2]),
  oneLane(2, 1, [1, 4]),
  oneLane(2, 2, [1, 8, 0, 0]),
  oneLane(3, 0, [1, 0]),
  oneLane(3, 1, [1, 0]),
  oneLane(3, 2, [1, 0, 0, 0]),
  oneLane(4, 0, [1, 4]),
  oneLane(4, 1, [1, 8]),
  oneLane(4, 2, [1, 8, 16, 0]),

  allLanes(1, '00', [0, 2, 4, 0]),
  allLanes(2, '01', [2, 4, 8, 0]),
  allLanes(3, '10', [0, 0, 0, 0]),
  allLanes(4, '11', [4, 8, 8, 16]),
].flat();
