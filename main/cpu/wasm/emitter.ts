import { Bytes } from './bytes.ts';
import type { Code, Label, Variable } from './code.ts';
import { CONTROL, FORMATS, TYPE_CODE, type Signature, type ValueType } from './opcodes.ts';
import type { Immediate, Value } from './value.ts';

/** How a function finds the rest of its module. */
export interface Linker {
  functionIndex(name: string): number;
  typeIndex(signature: Signature): number;
}

/** Counts uses from the end backwards, which drops dead nodes, and marks those that can be computed where they are used. */
function schedule(nodes: readonly Value[]): void {
  let epoch = 0;
  for (let index = nodes.length - 1; index >= 0; index--) {
    const node = nodes[index];
    if (node.kind === 'effect') node.epoch = ++epoch;
    else if (node.uses === 0) continue;
    else {
      node.inlined = node.uses === 1 && (node.kind === 'pure' || node.epoch === epoch);
      if (!node.inlined) node.epoch = epoch;
    }
    for (const operand of node.operands) {
      operand.uses++;
      operand.epoch = node.epoch;
    }
  }
}

/** Turns one function's nodes into WebAssembly, reusing locals as values die. */
export class Emitter {
  readonly #out = new Bytes();
  readonly #linker: Linker;
  readonly #signature: Signature;
  readonly #locals: ValueType[] = [];
  readonly #free: Record<ValueType, number[]> = { i32: [], i64: [], f32: [], f64: [], v128: [] };
  readonly #scopes: { label: Label; isLoop: boolean }[] = [];
  #inLocals: ReadonlyMap<number, Variable> | undefined;
  /** Loops opened by the code being emitted. A value that dies in one may be needed on the next round. */
  #openLoops = 0;

  constructor(signature: Signature, linker: Linker) {
    this.#signature = signature;
    this.#linker = linker;
  }

  /** The body as the code section holds it. Code that has a result must end in a return of its own. */
  body(code: Code): Uint8Array {
    this.#sequence(code);
    if (this.#signature.result !== 'void') this.#out.byte(CONTROL.unreachable);
    this.#out.byte(CONTROL.end);
    const body = new Bytes();
    body.unsigned(this.#locals.length);
    for (const type of this.#locals) body.append([1, TYPE_CODE[type]]);
    body.append(this.#out.view);
    return body.view;
  }

  #sequence(code: Code): void {
    schedule(code.nodes);
    for (const node of code.nodes) {
      if (node.inlined || (node.uses === 0 && node.kind !== 'effect')) continue;
      this.#compute(node);
      if (node.type === 'void') continue;
      if (node.uses === 0) {
        this.#out.byte(CONTROL.drop);
      } else {
        node.local = this.#free[node.type].pop() ?? this.#newLocal(node.type);
        this.#local(CONTROL.localSet, node.local);
      }
    }
  }

  #push(value: Value): void {
    if (value.inlined || value.kind === 'constant') return this.#compute(value);
    this.#local(CONTROL.localGet, value.local);
    if (--value.uses === 0 && value.kind !== 'parameter' && this.#openLoops === 0) {
      this.#free[value.type as ValueType].push(value.local);
    }
  }

  #compute(node: Value): void {
    for (const operand of node.operands) this.#push(operand);
    const { immediate, opcode } = node;
    if (immediate) return this.#withImmediate(opcode, immediate);
    this.#opcode(opcode);
    if (node.constant !== undefined) this.#out.signed(node.constant);
    else if (opcode === CONTROL.end && this.#scopes.pop()?.isLoop) this.#openLoops--;
  }

  #withImmediate(opcode: number, immediate: Immediate): void {
    const out = this.#out;
    switch (immediate.is) {
      case 'nothing':
        return;
      case 'slot':
        return this.#slot(opcode, immediate.offset);
      case 'code':
        return this.#include(immediate.code, immediate.inLocals);
      case 'variable':
        return this.#local(opcode, this.#localOf(immediate.variable));
    }
    this.#opcode(opcode);
    switch (immediate.is) {
      case 'wide':
        return out.signedWide(immediate.value);
      case 'bytes':
        return out.append(immediate.bytes);
      case 'memory':
        return this.#memoryOffset(immediate.offset);
      case 'function':
        return out.unsigned(this.#linker.functionIndex(immediate.name));
      case 'signature':
        out.unsigned(this.#linker.typeIndex(immediate.signature));
        return out.byte(0);
      case 'label':
        if (opcode === CONTROL.br || opcode === CONTROL.brIf) return this.#depthOf(immediate.label);
        this.#scopes.push({ label: immediate.label, isLoop: opcode === CONTROL.loop });
        if (opcode === CONTROL.loop) this.#openLoops++;
        return out.byte(TYPE_CODE[immediate.label.result]);
    }
  }

  #include(code: Code, inLocals: ReadonlyMap<number, Variable> | undefined): void {
    const [outerLocals, outerLoops] = [this.#inLocals, this.#openLoops];
    [this.#inLocals, this.#openLoops] = [inLocals ?? outerLocals, 0];
    this.#sequence(code);
    [this.#inLocals, this.#openLoops] = [outerLocals, outerLoops];
  }

  /** A mirrored slot is read from its local and written to both places. */
  #slot(opcode: number, offset: number): void {
    const mirror = this.#inLocals?.get(offset);
    if (opcode === FORMATS.i32.store) {
      if (mirror) this.#local(CONTROL.localTee, this.#localOf(mirror));
    } else if (mirror) {
      return this.#local(CONTROL.localGet, this.#localOf(mirror));
    } else {
      this.#out.byte(CONTROL.i32Const);
      this.#out.byte(0);
    }
    this.#out.byte(opcode);
    this.#memoryOffset(offset);
  }

  #memoryOffset(offset: number): void {
    this.#out.byte(0); // No promise of alignment.
    this.#out.unsigned(offset);
  }

  #opcode(opcode: number): void {
    if (opcode <= 0xff) return this.#out.byte(opcode);
    this.#out.byte(opcode >> 16);
    this.#out.unsigned(opcode & 0xffff);
  }

  #depthOf(label: Label): void {
    const index = this.#scopes.findLastIndex((scope) => scope.label === label);
    if (index < 0) throw new Error('A branch leaves for a label that is not open');
    this.#out.unsigned(this.#scopes.length - 1 - index);
  }

  #local(opcode: number, index: number): void {
    this.#out.byte(opcode);
    this.#out.unsigned(index);
  }

  #localOf(variable: Variable): number {
    if (variable.local < 0) variable.local = this.#newLocal(variable.type);
    return variable.local;
  }

  #newLocal(type: ValueType): number {
    return this.#signature.parameters.length + this.#locals.push(type) - 1;
  }
}
