import { Bytes, unsignedLength } from './bytes.ts';
import type { Code, Label, Variable } from './code.ts';
import { CONTROL, FORMATS, TYPE_CODE, type Signature, type ValueType } from './opcodes.ts';
import { FORM, type Included, type Value } from './value.ts';

/** How a function finds the rest of its module. */
export interface Linker {
  functionIndex(name: string): number;
  typeIndex(signature: Signature): number;
}

function noFreeLocals(): Record<ValueType, number[]> {
  return { i32: [], i64: [], f32: [], f64: [], v128: [] };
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
    const { operands } = node;
    for (let place = 0; place < operands.length; place++) {
      operands[place].uses++;
      operands[place].epoch = node.epoch;
    }
  }
}

/** Turns functions' nodes into WebAssembly, reusing locals as values die. */
export class Emitter {
  readonly #out = new Bytes();
  readonly #linker: Linker;
  #parameters = 0;
  #locals: ValueType[] = [];
  #free = noFreeLocals();
  readonly #labels: Label[] = [];
  readonly #loops: Label[] = [];
  #inLocals: Included['inLocals'];
  /** How many of `#loops` are outside the code being emitted. In its own, a dead value may be needed next round. */
  #outerLoops = 0;

  constructor(linker: Linker) {
    this.#linker = linker;
  }

  /** Appends a function as the code section holds it. Code that has a result must end in a return of its own. */
  write(section: Bytes, signature: Signature, code: Code): void {
    this.#out.length = 0;
    this.#parameters = signature.parameters.length;
    this.#locals = [];
    this.#free = noFreeLocals();
    this.#sequence(code);
    if (signature.result !== 'void') this.#out.byte(CONTROL.unreachable);
    this.#out.byte(CONTROL.end);
    const locals = this.#locals;
    section.unsigned(unsignedLength(locals.length) + 2 * locals.length + this.#out.length);
    section.unsigned(locals.length);
    for (const type of locals) {
      section.byte(1);
      section.byte(TYPE_CODE[type]);
    }
    section.append(this.#out.view);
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
        node.local = this.#freeOf(node.type).pop() ?? this.#newLocal(node.type);
        this.#local(CONTROL.localSet, node.local);
      }
    }
  }

  #push(value: Value): void {
    if (value.inlined || value.kind === 'constant') return this.#compute(value);
    this.#local(CONTROL.localGet, value.local);
    if (--value.uses === 0 && value.kind !== 'parameter' && this.#loops.length === this.#outerLoops) {
      this.#freeOf(value.type as ValueType).push(value.local);
    }
  }

  #compute(node: Value): void {
    const out = this.#out;
    const { operands, opcode, form, detail } = node;
    if (form === FORM.slot) return this.#slot(node);
    for (let index = 0; index < operands.length; index++) this.#push(operands[index]);
    if (form === FORM.yielded) return;
    if (form === FORM.included) return this.#include(detail as Included);
    this.#opcode(opcode);
    if (form === FORM.constant) out.signed(node.offset);
    else if (form === FORM.memory) this.#memoryOffset(node.offset);
    else if (form === FORM.branch) this.#depthOf(detail as Label);
    else if (form === FORM.variable) out.unsigned(this.#localOf(detail as Variable));
    else if (form === FORM.open) this.#open(opcode, detail as Label);
    else if (form === FORM.function) out.unsigned(this.#linker.functionIndex(detail as string));
    else if (form === FORM.signature) out.append([this.#linker.typeIndex(detail as Signature), 0]);
    else if (form === FORM.wide) out.signedWide(detail as bigint);
    else if (form === FORM.bytes) out.append(detail as number[]);
    else if (opcode === CONTROL.end && this.#labels.pop() === this.#loops.at(-1)) this.#loops.pop();
  }

  #open(opcode: number, label: Label): void {
    this.#labels.push(label);
    if (opcode === CONTROL.loop) this.#loops.push(label);
    this.#out.byte(label.result === 'void' ? TYPE_CODE.void : TYPE_CODE[label.result]);
  }

  #include({ code, inLocals }: Included): void {
    const outerLocals = this.#inLocals;
    const outerLoops = this.#outerLoops;
    this.#inLocals = inLocals ?? outerLocals;
    this.#outerLoops = this.#loops.length;
    this.#sequence(code);
    this.#inLocals = outerLocals;
    this.#outerLoops = outerLoops;
  }

  /** A mirrored slot is read from its local and written to both places. */
  #slot({ opcode, offset, operands }: Value): void {
    const mirror = this.#inLocals?.get(offset);
    const stores = opcode === FORMATS.i32.store;
    if (mirror && !stores) return this.#local(CONTROL.localGet, this.#localOf(mirror));
    this.#out.byte(CONTROL.i32Const);
    this.#out.byte(0);
    if (stores) this.#push(operands[0]);
    if (mirror) this.#local(CONTROL.localTee, this.#localOf(mirror));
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
    const index = this.#labels.lastIndexOf(label);
    if (index < 0) throw new Error('A branch leaves for a label that is not open');
    this.#out.unsigned(this.#labels.length - 1 - index);
  }

  #local(opcode: number, index: number): void {
    this.#out.byte(opcode);
    this.#out.unsigned(index);
  }

  #freeOf(type: ValueType): number[] {
    return type === 'i32' ? this.#free.i32 : this.#free[type];
  }

  #localOf(variable: Variable): number {
    if (variable.local < 0) variable.local = this.#newLocal(variable.type);
    return variable.local;
  }

  #newLocal(type: ValueType): number {
    return this.#parameters + this.#locals.push(type) - 1;
  }
}
