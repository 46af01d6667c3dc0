/** Loads and stores of core registers. */
import type { Builder } from '../isa/builder.ts';
import { ACCESS } from '../isa/calls.ts';
import { ALLOWED, MONITOR_OPEN, PC, SLOT } from '../layout.ts';
import { FORMATS, type Format } from '../wasm/opcodes.ts';
import type { Int, Value } from '../wasm/value.ts';

/** The P, U and W bits: offset before the access, add it, and write the address back. */
export interface Indexing {
  readonly P: number;
  readonly U: number;
  readonly W: number;
}

export const OFFSET: Indexing = { P: 1, U: 1, W: 0 };

export interface Addressing {
  readonly address: Value;
  readonly writeBack?: () => void;
  readonly unprivileged?: boolean;
}

export function indexed(b: Builder, base: Int, offset: Value, { P, U, W }: Indexing = OFFSET): Addressing {
  const start = b.int(base).eq(PC).select(b.alignedPc, b.reg(base));
  const moved = U ? start.add(offset) : start.sub(offset);
  return { address: P ? moved : start, writeBack: W || !P ? () => b.setReg(base, moved) : undefined };
}

export function transfer(b: Builder, load: number, format: Format, register: Value, place: Addressing): void {
  const { address, writeBack, unprivileged } = place;
  const kind = ACCESS.described | (format === 's8' || format === 's16' ? ACCESS.signed : 0);
  const options = { unprivileged, description: writeBack ? undefined : register.shl(ACCESS.registerShift).or(kind) };
  if (!load) {
    b.store(format, address, b.reg(register), options);
    return writeBack?.();
  }
  const value = b.load(format, address, options);
  writeBack?.();
  if (format === 'i32') b.setRegOrBranch(register, value);
  else b.setReg(register, value);
}

function loadPair(b: Builder, address: Value, alignment: number): Value[] {
  const pointer = b.reading({ address, length: 8, element: 4, alignment });
  return [0, 4].map((offset) => b.code.load('i32', pointer, offset));
}

function storePair(b: Builder, address: Value, alignment: number, registers: readonly Value[]): void {
  b.writing({ address, length: 8, element: 4, alignment }, (pointer) => {
    registers.forEach((register, index) => b.code.store('i32', pointer, 4 * index, b.reg(register)));
  });
}

/** LDRD and STRD. */
export function transferPair(
  b: Builder,
  load: number,
  registers: readonly Value[],
  { address, writeBack }: Addressing,
): void {
  if (!load) storePair(b, address, 4, registers);
  const values = load ? loadPair(b, address, 4) : [];
  writeBack?.();
  values.forEach((value, index) => b.setReg(registers[index], value));
}

/** The lowest address of a block transfer, and the base after it. */
export function blockAddresses(
  base: Value,
  length: Value,
  { P, U }: Omit<Indexing, 'W'>,
): { lowest: Value; after: Value } {
  const after = U ? base.add(length) : base.sub(length);
  return { lowest: (U ? base : after).add(P === U ? 4 : 0), after };
}

/** LDM, STM, PUSH and POP. A base register that is loaded keeps the loaded value. */
export function transferMultiple(b: Builder, load: number, base: Int, list: Value, indexing: Indexing): void {
  const length = list.popcnt().shl(2);
  const { lowest, after } = blockAddresses(b.reg(base), length, indexing);
  const span = { address: lowest, length, element: 4, alignment: 4 };
  const word = (pointer: Value, place: Value): [Value, number] =>
    place.constant === undefined ? [pointer.add(place.shl(2)), 0] : [pointer, 4 * place.constant];
  if (!load) {
    b.writing(span, (pointer) => {
      b.forEachRegister(list, (register, place) => b.code.store('i32', ...word(pointer, place), b.reg(register)));
    });
    if (indexing.W) b.setReg(base, after);
    return;
  }
  const pointer = b.reading(span);
  if (indexing.W) b.setReg(base, after);
  b.forEachRegister(list.and(0x7fff), (register, place) =>
    b.setReg(register, b.code.load('i32', ...word(pointer, place))),
  );
  b.when(list.bit(PC), () => b.branchTo(b.code.load('i32', ...word(pointer, list.popcnt().sub(1)))));
}

/** What the monitor holds of an address. It can never be `MONITOR_OPEN`. */
function granuleOf(address: Value): Value {
  return address.shrU(1);
}

/** Two registers make it a doubleword. */
export function loadExclusive(b: Builder, format: Format, registers: readonly Value[], address: Value): void {
  const values =
    registers.length === 2 ? loadPair(b, address, 8) : [b.load(format, address, { alignment: FORMATS[format].bytes })];
  b.set(SLOT.exclusive, granuleOf(address));
  values.forEach((value, index) => b.setReg(registers[index], value));
}

/** The other core cannot have written in between, because the monitor opens whenever the cores change turns. */
export function storeExclusive(
  b: Builder,
  format: Format,
  status: Value,
  registers: readonly Value[],
  address: Value,
): void {
  const failed = b.get(SLOT.exclusive).ne(granuleOf(address));
  b.when(failed.eq(0), () => {
    if (registers.length === 2) storePair(b, address, 8, registers);
    else b.store(format, address, b.reg(registers[0]), { alignment: FORMATS[format].bytes });
  });
  clearExclusive(b);
  b.setReg(status, failed);
}

export function clearExclusive(b: Builder): void {
  b.set(SLOT.exclusive, MONITOR_OPEN);
}

/** SWP and SWPB, which SCTLR.SW enables. */
export function swap(b: Builder, f: Record<'n' | 't' | 'm', Value> & { B: number }): void {
  b.when(b.get(SLOT.allowed).and(ALLOWED.swap).eq(0), () => b.system('undefined'));
  const format = f.B ? 'u8' : 'i32';
  const options = { alignment: FORMATS[format].bytes };
  const previous = b.load(format, b.reg(f.n), options);
  b.store(format, b.reg(f.n), b.reg(f.m), options);
  b.setReg(f.t, previous);
}
