import { Builder, type Span } from '../isa/builder.ts';
import { ACCESS, SYSTEM_CALLS, type SystemCall } from '../isa/calls.ts';
import { BOUNCE_BUFFER, SLOT } from '../layout.ts';
import type { ValueType } from '../wasm/opcodes.ts';
import type { Int, Value } from '../wasm/value.ts';

/**
 * How an instruction ended. A turn can end only at a *checkpoint*: after a branch other than a forward one within the
 * page, after a system call, a device access or an exception, and on running off a page. Compiled code keeps the same rule, so
 * interrupts fall on the same instructions whatever has been compiled.
 */
export const OUTCOME = { sequential: 0, localBranch: 1, branch: 2, system: 3 } as const;

/** Builds the interpreter's handler for one variant of a row: it takes the word, and returns an `OUTCOME`. */
export class HandlerBuilder extends Builder {
  get pc(): Value {
    return this.get(SLOT.pcOperand);
  }

  get alignedPc(): Value {
    return this.pc.and(~3);
  }

  get returnLocation(): Value {
    return this.get(SLOT.next);
  }

  get inItBlock(): Value {
    return this.get(SLOT.itState);
  }

  get(slot: number): Value {
    return this.code.loadSlot(slot);
  }

  set(slot: number, value: Int): void {
    this.code.storeSlot(slot, value);
  }

  reg(number: Int): Value {
    return this.code.load('i32', this.int(number).shl(2));
  }

  setReg(number: Int, value: Int): void {
    this.code.store('i32', this.int(number).shl(2), 0, value);
  }

  when(condition: Value, then: () => void, otherwise?: () => void): void {
    this.code.when(condition, then, otherwise);
  }

  reading(span: Span): Value {
    return this.#locate(span, false);
  }

  writing(span: Span, fill: (pointer: Value) => void): void {
    const pointer = this.#locate(span, true);
    fill(pointer);
    this.when(pointer.eq(BOUNCE_BUFFER), () => this.code.call('commit', 'void'));
  }

  guarded(valid: Value, fast: Value, exact: () => Value): Value {
    return this.code.choose(valid, fast.type as ValueType, () => fast, exact);
  }

  system(call: SystemCall, a: Int = 0, b: Int = 0, c: Int = 0): void {
    this.code.call('system', 'void', SYSTEM_CALLS.indexOf(call), a, b, c);
    this.code.return(OUTCOME.system);
  }

  branchBy(offset: Value, options?: { call: boolean }): void {
    const from = this.get(SLOT.current);
    const target = this.pc.add(offset).or(Number(this.thumb));
    this.set(SLOT.next, target);
    const local = options?.call ? this.int(0) : target.gtU(from).and(target.xor(from).ltU(4096));
    this.code.return(local.select(OUTCOME.localBranch, OUTCOME.branch));
  }

  branchTo(location: Value): void {
    this.set(SLOT.next, location);
    this.code.return(OUTCOME.branch);
  }

  startItBlock(state: Value): void {
    this.when(this.inItBlock, () => this.system('undefined'));
    this.set(SLOT.itState, state);
  }

  #locate(span: Span, write: boolean): Value {
    const slowly = (): Value => {
      const flags =
        (span.element << ACCESS.elementShift) |
        (write ? ACCESS.write : 0) |
        (span.unprivileged ? ACCESS.unprivileged : 0);
      const alignment = this.int(span.alignment ?? 1)
        .sub(1)
        .shl(ACCESS.alignmentShift);
      const access = alignment
        .or(span.length)
        .or(flags)
        .or(span.description ?? 0);
      const pointer = this.code.call('locate', 'i32', span.address, access);
      this.when(pointer.eq(0), () => this.code.return(OUTCOME.system));
      return pointer;
    };
    if (span.unprivileged) return slowly();
    const { beyond, misaligned, pointer } = this.probe(this.get(SLOT.tlb), span, write, this.get(SLOT.strictAlignment));
    return this.code.choose(beyond.or(misaligned), 'i32', slowly, pointer);
  }
}
