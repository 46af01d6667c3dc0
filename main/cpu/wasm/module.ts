import { Bytes } from './bytes.ts';
import type { Code } from './code.ts';
import { Emitter, type Linker } from './emitter.ts';
import { TYPE_CODE, type Signature } from './opcodes.ts';

export type WasmFunction = (...operands: never[]) => unknown;

/** A module that is not yet bound to a machine, and can go to another thread. */
export interface CompiledModule {
  readonly module: WebAssembly.Module;
  readonly imports: readonly string[];
}

export interface Definition {
  /** Its name for calls and in profiles. */
  readonly name: string;
  readonly signature: Signature;
  readonly code: Code;
}

export interface Environment {
  readonly memory: WebAssembly.Memory;
  readonly imports: ReadonlyMap<string, WasmFunction>;
  /** Node 20 gives every importing instance its own copy of a table, so only one module should have it. */
  readonly table?: WebAssembly.Table;
}

const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const KIND = { function: 0, table: 1, memory: 2 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const FUNCTION_NAMES = 1;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** A section's content: a count, then that many items. */
function vector<T>(items: readonly T[], write: (out: Bytes, item: T, index: number) => void): Bytes {
  const out = new Bytes();
  out.unsigned(items.length);
  items.forEach((item, index) => write(out, item, index));
  return out;
}

/** Puts a module together. Each function is encoded as it is added, while its nodes are still in the host's cache. */
export class ModuleBuilder implements Linker {
  readonly #importable: ReadonlyMap<string, Signature>;
  readonly #ownNames: readonly string[];
  readonly #emitter = new Emitter(this);
  readonly #bodies = new Bytes();
  readonly #functions: { name: string; type: number }[] = [];
  /** A module imports only the functions that it calls. */
  readonly #imported = new Map<string, number>();
  readonly #types: Signature[] = [];

  /** Functions that call each other must be named beforehand, in the order in which they will be added. */
  constructor(importable: ReadonlyMap<string, Signature>, ownNames: readonly string[] = []) {
    this.#importable = importable;
    this.#ownNames = ownNames;
  }

  add({ name, signature, code }: Definition): void {
    this.#emitter.write(this.#bodies, signature, code);
    this.#functions.push({ name, type: this.typeIndex(signature) });
  }

  functionIndex(name: string): number {
    if (this.#importable.has(name)) {
      if (!this.#imported.has(name)) this.#imported.set(name, this.#imported.size);
      return this.#imported.get(name) as number;
    }
    if (!this.#ownNames.includes(name)) throw new Error(`There is no function named ${name}`);
    // The module's own functions are numbered after its imports, so those must be settled first.
    for (const other of this.#importable.keys()) this.functionIndex(other);
    return this.#imported.size + this.#ownNames.indexOf(name);
  }

  typeIndex(signature: Signature): number {
    return this.#types.includes(signature) ? this.#types.indexOf(signature) : this.#types.push(signature) - 1;
  }

  compile({ withTable = false } = {}): CompiledModule {
    const imports = [...this.#imported.keys()];
    return { module: new WebAssembly.Module(this.#assemble(imports, withTable)), imports };
  }

  /** Imports and exports are named by their numbers. */
  #assemble(imported: readonly string[], withTable: boolean): Uint8Array<ArrayBuffer> {
    const externals = imported.map((name) => [KIND.function, this.typeIndex(this.#importable.get(name) as Signature)]);
    externals.push([KIND.memory, 0, 0]);
    if (withTable) externals.push([KIND.table, FUNCTION_REFERENCE, 0, 0]);
    const functions = this.#functions;
    const module = new Bytes();
    const section = (id: number, ...parts: Bytes[]): void => {
      module.byte(id);
      module.unsigned(parts.reduce((length, part) => length + part.length, 0));
      for (const part of parts) module.append(part.view);
    };
    module.append(HEADER);
    section(SECTION.type, vector(this.#types, writeType));
    section(SECTION.import, vector(externals, writeImport));
    section(
      SECTION.function,
      vector(functions, (out, { type }) => out.unsigned(type)),
    );
    section(
      SECTION.export,
      vector(functions, (out, _function, index) => writeExport(out, index, imported.length + index)),
    );
    const count = new Bytes();
    count.unsigned(functions.length);
    section(SECTION.code, count, this.#bodies);
    section(SECTION.custom, nameSection(functions, imported.length));
    return module.view;
  }
}

function writeType(out: Bytes, { parameters, result }: Signature): void {
  out.byte(FUNCTION_TYPE);
  out.sized(parameters.map((type) => TYPE_CODE[type]));
  out.sized(result === 'void' ? [] : [TYPE_CODE[result]]);
}

function writeImport(out: Bytes, description: readonly number[], index: number): void {
  out.name('host');
  out.name(String(index));
  for (const byte of description) out.byte(byte);
}

function writeExport(out: Bytes, name: number, functionIndex: number): void {
  out.name(String(name));
  out.byte(KIND.function);
  out.unsigned(functionIndex);
}

function nameSection(functions: readonly { name: string }[], firstIndex: number): Bytes {
  const section = new Bytes();
  const names = vector(functions, (out, { name }, index) => {
    out.unsigned(firstIndex + index);
    out.name(name);
  });
  section.name('name');
  section.byte(FUNCTION_NAMES);
  section.sized(names.view);
  return section;
}

/** Binds a module to a machine, and returns its functions in order. */
export function link({ module, imports }: CompiledModule, environment: Environment): WasmFunction[] {
  const host = [...imports.map((name) => environment.imports.get(name)), environment.memory, environment.table];
  const { exports } = new WebAssembly.Instance(module, { host: host as unknown as WebAssembly.ModuleImports });
  return Object.values(exports) as WasmFunction[];
}

/** Compiles and links definitions that may call each other, and whatever has a signature in `importable`. */
export function instantiate(
  definitions: readonly Definition[],
  importable: ReadonlyMap<string, Signature>,
  environment: Environment,
): WasmFunction[] {
  const builder = new ModuleBuilder(
    importable,
    definitions.map(({ name }) => name),
  );
  for (const definition of definitions) builder.add(definition);
  return link(builder.compile({ withTable: environment.table !== undefined }), environment);
}
