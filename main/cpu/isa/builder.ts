import { ALLOWED, PC, SLOT, TLB } from '../layout.ts';
import { Code, Variable } from '../wasm/code.ts';
import { FORMATS, type Format } from '../wasm/opcodes.ts';
import { constantOf, type Int, type Value } from '../wasm/value.ts';
import type { SystemCall } from './calls.ts';
import type { Row } from './encoding.ts';

/** A stretch of guest memory that one instruction reads or writes. */
export interface Span {
  readonly address: Value;
  /** At most 256. */
  readonly length: Int;
  /** The size in bytes of the elements: the unit of byte order, and the alignment that SCTLR.A asks for. */
  readonly element: number;
  /** An alignment in bytes that the instruction always needs. */
  readonly alignment?: Int;
  readonly unprivileged?: boolean;
  /** Bits of `ACCESS` that describe the transfer to a hypervisor. */
  readonly description?: Value;
}

export type AccessOptions = Pick<Span, 'alignment' | 'unprivileged' | 'description'>;

/**
 * What an instruction's meaning is written against. The interpreter runs the description with operands that are
 * unknown, the compiler with constants.
 *
 * The compiler hands anything rare back to the interpreter, which starts the instruction afresh. So an instruction must
 * do all that can leave it (`reading`, `writing`, `guarded`, `system`) before it changes any state. Nothing may follow a
 * branch or `system` on the same path.
 */
export abstract class Builder {
  readonly code = new Code();
  readonly thumb: boolean;

  constructor(thumb: boolean) {
    this.thumb = thumb;
  }

  /** What r15 reads as, and the same rounded down to a word. */
  abstract get pc(): Value;
  abstract get alignedPc(): Value;
  /** The location of the following instruction: a call's return address. */
  abstract get returnLocation(): Value;
  abstract get inItBlock(): Value;

  /** A word of core state, by its `SLOT`. FPSCR is not for these: `float` calls change it, so use `code.loadSlot`. */
  abstract get(slot: number): Value;
  abstract set(slot: number, value: Int): void;
  abstract reg(number: Int): Value;
  /** Writing r15 here does nothing: an instruction that may branch has to say so. */
  abstract setReg(number: Int, value: Int): void;

  /** Use this, not `code.when`, around anything that gets or sets core state. */
  abstract when(condition: Value, then: () => void, otherwise?: () => void): void;
  /** Gives the arena address from which the span can be loaded, in little-endian order. */
  abstract reading(span: Span): Value;
  /** `fill` must store every byte of the span, at the arena address that it is given. */
  abstract writing(span: Span, fill: (pointer: Value) => void): void;
  /** `fast` where `valid` is not zero, and otherwise `exact`, which only the interpreter runs. */
  abstract guarded(valid: Value, fast: Value, exact: () => Value): Value;
  /** Leaves the rest of the instruction to the core's system model. */
  abstract system(call: SystemCall, a?: Int, b?: Int, c?: Int): void;

  /** Branches within the instruction set, to `pc` plus an offset. */
  abstract branchBy(offset: Value, options?: { call: boolean }): void;
  /** Branches to a location, whose low bit picks the instruction set. */
  abstract branchTo(location: Value, options?: { call: boolean }): void;
  abstract startItBlock(state: Value): void;

  /** Runs a row, once its condition has passed. */
  run(row: Row, fields: Record<string, Value | number>): void {
    if (row.unit) this.requireUnit(ALLOWED[row.unit]);
    row.run(this, fields);
  }

  int(value: Int): Value {
    return this.code.int(value);
  }

  get carry(): Value {
    return this.get(SLOT.carry);
  }

  setNZ(result: Value): void {
    this.set(SLOT.negative, result);
    this.set(SLOT.nonZero, result);
  }

  /** Sets all four flags for `left - right`. */
  setSubtractionFlags(left: Value, right: Value, difference: Value): void {
    this.setNZ(difference);
    this.set(SLOT.carry, right.constant === 0 ? 1 : left.geU(right));
    this.set(SLOT.overflow, right.constant === 0 ? 0 : left.xor(difference).and(left.xor(right)));
  }

  /** Whether one of the fifteen condition codes holds: 0 or 1. */
  passes(condition: number): Value {
    if (condition >= 14) return this.int(1);
    const holds = this.#evenCondition(condition >> 1);
    return condition & 1 ? holds.eq(0) : holds;
  }

  load(format: Format, address: Value, options: AccessOptions = {}): Value {
    const { bytes } = FORMATS[format];
    return this.code.load(format, this.reading({ address, length: bytes, element: bytes, ...options }));
  }

  store(format: Format, address: Value, value: Value, options: AccessOptions = {}): void {
    const { bytes } = FORMATS[format];
    this.writing({ address, length: bytes, element: bytes, ...options }, (pointer) =>
      this.code.store(format, pointer, 0, value),
    );
  }

  /** Exact floating point, in JavaScript. The operands and the result are 64 bits wide. */
  float(operation: Int, a: Value, b = this.code.wide(0n), c = this.code.wide(0n)): Value {
    return this.code.call('float', 'i64', operation, a, b, c);
  }

  /** Runs `body` with 0, 1 and so on below `count`. The compiler unrolls it. */
  repeat(count: Int, body: (index: Value) => void): void {
    const known = constantOf(count);
    if (known !== undefined) {
      for (let index = 0; index < known; index++) body(this.int(index));
      return;
    }
    const counter = new Variable();
    this.code.set(counter, 0);
    this.code.loop((again) => {
      const index = this.code.get(counter);
      this.code.when(index.ltU(count), () => {
        body(index);
        this.code.set(counter, index.add(1));
        this.code.branch(again);
      });
    });
  }

  /** Runs `body` for each register in a list, lowest first, with its place among them. */
  forEachRegister(list: Value, body: (register: Value, place: Value) => void): void {
    let known = list.constant;
    if (known !== undefined) {
      for (let place = 0; known; known &= known - 1) body(this.int(known).ctz(), this.int(place++));
      return;
    }
    const left = new Variable();
    this.code.set(left, list);
    this.repeat(list.popcnt(), (place) => {
      const remaining = this.code.get(left);
      this.code.set(left, remaining.and(remaining.sub(1)));
      body(remaining.ctz(), place);
    });
  }

  /** Writes a register, or branches with interworking if it is r15. */
  setRegOrBranch(number: Value, value: Value): void {
    this.when(
      number.eq(PC),
      () => this.branchTo(value),
      () => this.setReg(number, value),
    );
  }

  protected requireUnit(unit: number): void {
    this.when(this.get(SLOT.allowed).and(unit).eq(0), () => this.system('unitDisabled', unit));
  }

  /** Looks a span up in a TLB. `strict` is all ones if elements must be aligned. */
  protected probe(
    tlb: Value,
    span: Span,
    write: boolean,
    strict: Value,
  ): { beyond: Value; misaligned: Value; pointer: () => Value } {
    const { address } = span;
    const table = write ? TLB.write : TLB.read;
    const entry = tlb.add(address.shrU(12).shl(3));
    // The top page is never entered, so a last byte that wraps round still misses.
    const beyond = address.add(this.int(span.length).sub(1)).geU(this.code.load('i32', entry, table));
    const misaligned = address.and(strict.and(span.element - 1).or(this.int(span.alignment ?? 1).sub(1)));
    return { beyond, misaligned, pointer: () => address.add(this.code.load('i32', entry, table + 4)) };
  }

  #evenCondition(pair: number): Value {
    const signedDifference = (): Value => this.get(SLOT.negative).xor(this.get(SLOT.overflow));
    switch (pair) {
      case 0:
        return this.get(SLOT.nonZero).eq(0);
      case 1:
        return this.carry;
      case 2:
        return this.get(SLOT.negative).ltS(0);
      case 3:
        return this.get(SLOT.overflow).ltS(0);
      case 4:
        return this.carry.and(this.get(SLOT.nonZero).ne(0));
      case 5:
        return signedDifference().geS(0);
      default:
        return signedDifference().geS(0).and(this.get(SLOT.nonZero).ne(0));
    }
  }
}
