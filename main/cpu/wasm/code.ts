import { CONTROL, FORMATS, type Format, type Operator, type Signature, type ValueType } from './opcodes.ts';
import { FORM, Value, type Detail, type Form, type Int, type NodeKind } from './value.ts';

/** The end of a block, or the start of a loop. A branch to a block with a result carries a value. */
export interface Label {
  readonly result: ValueType | 'void';
}

export function label(result: Label['result'] = 'void'): Label {
  return { result };
}

/** A local that can be assigned. It belongs to the one function that uses it. */
export class Variable {
  readonly type: ValueType;
  local = -1;

  constructor(type: ValueType = 'i32') {
    this.type = type;
  }
}

const NO_OPERANDS: readonly Value[] = [];

/** A sequence of nodes with structured control flow: a function's body, or a part that is included in one. */
export class Code {
  readonly nodes: Value[] = [];
  /** How many nodes have an effect, so that a caller can tell whether a stretch had none. */
  effects = 0;

  int(value: Int): Value {
    if (typeof value !== 'number') return value;
    return new Value(this, 'constant', 'i32', CONTROL.i32Const, NO_OPERANDS, FORM.constant, value | 0, undefined);
  }

  wide(value: bigint): Value {
    return new Value(this, 'constant', 'i64', CONTROL.i64Const, NO_OPERANDS, FORM.wide, 0, BigInt.asIntN(64, value));
  }

  /** A constant of another type: its opcode and its little-endian bytes. */
  literal({ opcode, result }: Operator, bytes: readonly number[]): Value {
    return new Value(this, 'constant', result, opcode, NO_OPERANDS, FORM.bytes, 0, bytes);
  }

  parameter(index: number, type: ValueType = 'i32'): Value {
    const value = new Value(this, 'parameter', type, CONTROL.localGet, NO_OPERANDS, FORM.plain, 0, undefined);
    value.local = index;
    return value;
  }

  pure(opcode: number, type: ValueType, operands: readonly Value[]): Value {
    return this.#add('pure', type, opcode, operands);
  }

  apply({ opcode, result }: Operator, ...operands: Value[]): Value {
    return this.#add('pure', result, opcode, operands);
  }

  /** An operator with immediate bytes, such as a lane number or a shuffle. */
  applyWith({ opcode, result }: Operator, bytes: readonly number[], ...operands: Value[]): Value {
    return this.#add('pure', result, opcode, operands, FORM.bytes, 0, bytes);
  }

  /** Reads the arena. `offset` must not be negative. */
  load(format: Format, address: Int, offset = 0): Value {
    const { load, type } = FORMATS[format];
    return this.#add('read', type, load, [this.int(address)], FORM.memory, offset);
  }

  store(format: Format, address: Int, offset: number, value: Int): void {
    this.#add('effect', 'void', FORMATS[format].store, [this.int(address), this.int(value)], FORM.memory, offset);
  }

  /** A slot is a word at a fixed address, which `include` can mirror in a local. */
  loadSlot(offset: number): Value {
    return this.#add('read', 'i32', FORMATS.i32.load, NO_OPERANDS, FORM.slot, offset);
  }

  storeSlot(offset: number, value: Int): void {
    this.#add('effect', 'void', FORMATS.i32.store, [this.int(value)], FORM.slot, offset);
  }

  get(variable: Variable): Value {
    return this.#add('read', variable.type, CONTROL.localGet, NO_OPERANDS, FORM.variable, 0, variable);
  }

  set(variable: Variable, value: Int): void {
    this.#add('effect', 'void', CONTROL.localSet, [this.int(value)], FORM.variable, 0, variable);
  }

  /** Calls an import, or another function of the module. */
  call(name: string, result: Signature['result'], ...operands: Int[]): Value {
    return this.#add('effect', result, CONTROL.call, this.#ints(operands), FORM.function, 0, name);
  }

  tailCall(name: string, ...operands: Int[]): void {
    this.#add('effect', 'void', CONTROL.returnCall, this.#ints(operands), FORM.function, 0, name);
  }

  /** The last operand is the index into the table. */
  callIndirect(signature: Signature, ...operands: Int[]): Value {
    return this.#add(
      'effect',
      signature.result,
      CONTROL.callIndirect,
      this.#ints(operands),
      FORM.signature,
      0,
      signature,
    );
  }

  tailCallIndirect(signature: Signature, ...operands: Int[]): void {
    this.#add('effect', 'void', CONTROL.returnCallIndirect, this.#ints(operands), FORM.signature, 0, signature);
  }

  return(...result: Int[]): void {
    this.#add('effect', 'void', CONTROL.return, this.#ints(result));
  }

  unreachable(): void {
    this.#add('effect', 'void', CONTROL.unreachable, NO_OPERANDS);
  }

  open(kind: 'block' | 'loop', target: Label): void {
    this.#add('effect', 'void', CONTROL[kind], NO_OPERANDS, FORM.open, 0, target);
  }

  /** Returns the position of the `if`, for `dropIf`. */
  openIf(condition: Value, result: Label['result'] = 'void'): number {
    this.#add('effect', 'void', CONTROL.if, [condition], FORM.open, 0, label(result));
    return this.nodes.length - 1;
  }

  /** Takes back an open `if` whose body turned out to have no effects, and may as well always run. */
  dropIf(position: number): void {
    this.nodes.splice(position, 1);
    this.effects--;
  }

  else(): void {
    this.#add('effect', 'void', CONTROL.else, NO_OPERANDS);
  }

  /** Closes the innermost block, loop or `if`, and gives its result. */
  end(result: Label['result'] = 'void'): Value {
    return this.#add('effect', result, CONTROL.end, NO_OPERANDS);
  }

  when(condition: Value, then: () => void, otherwise?: () => void): void {
    if (condition.constant !== undefined) return (condition.constant ? then : otherwise)?.();
    this.openIf(condition);
    then();
    if (otherwise) {
      this.else();
      otherwise();
    }
    this.end();
  }

  /** Like `select`, but runs only the side that it takes. */
  choose(condition: Value, type: ValueType, then: () => Value, otherwise: () => Value): Value {
    if (condition.constant !== undefined) return condition.constant ? then() : otherwise();
    this.openIf(condition, type);
    this.#add('effect', 'void', 0, [then()], FORM.yielded);
    this.else();
    this.#add('effect', 'void', 0, [otherwise()], FORM.yielded);
    return this.end(type);
  }

  loop(body: (again: Label) => void): void {
    const again = label();
    this.open('loop', again);
    body(again);
    this.end();
  }

  branch(target: Label, ...carried: Int[]): void {
    this.#add('effect', 'void', CONTROL.br, this.#ints(carried), FORM.branch, 0, target);
  }

  branchIf(condition: Value, target: Label, carried?: Int): void {
    const operands = carried === undefined ? [condition] : [this.int(carried), condition];
    this.#add('effect', target.result, CONTROL.brIf, operands, FORM.branch, 0, target);
  }

  /** Splices in code that shares no values with this, and may be filled in later. */
  include(code: Code, inLocals?: ReadonlyMap<number, Variable>): void {
    this.#add('effect', 'void', 0, NO_OPERANDS, FORM.included, 0, { code, inLocals });
  }

  #ints(operands: readonly Int[]): Value[] {
    return operands.map((operand) => this.int(operand));
  }

  #add(
    kind: NodeKind,
    type: Value['type'],
    opcode: number,
    operands: readonly Value[],
    form: Form = FORM.plain,
    offset = 0,
    detail?: Detail,
  ): Value {
    const value = new Value(this, kind, type, opcode, operands, form, offset, detail);
    this.nodes.push(value);
    if (kind === 'effect') this.effects++;
    return value;
  }
}
