import { Bytes } from './bytes.ts';
import type { Code } from './code.ts';
import { Emitter, type Linker } from './emitter.ts';
import { TYPE_CODE, type Signature } from './opcodes.ts';

export type WasmFunction = (...operands: never[]) => unknown;

export interface Import {
  readonly signature: Signature;
  readonly implementation: WasmFunction;
}

export interface Definition {
  /** Its name for calls and in profiles. Several definitions may share one `code`. */
  readonly name: string;
  readonly signature: Signature;
  readonly code: Code;
}

export interface Environment {
  readonly memory: WebAssembly.Memory;
  readonly imports: ReadonlyMap<string, Import>;
  /** Node 20 gives every importing instance its own copy of a table, so only one module should have it. */
  readonly table?: WebAssembly.Table;
}

const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const KIND = { function: 0, table: 1, memory: 2 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const FUNCTION_NAMES = 1;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

function vector<T>(items: readonly T[], write: (out: Bytes, item: T, index: number) => void): Uint8Array {
  const out = new Bytes();
  out.unsigned(items.length);
  items.forEach((item, index) => write(out, item, index));
  return out.view;
}

/** A module imports only the functions that it calls. */
class ModuleLinker implements Linker {
  readonly imported = new Map<string, number>();
  readonly types: Signature[] = [];
  readonly #definitions: readonly Definition[];
  readonly #imports: Environment['imports'];

  constructor(definitions: readonly Definition[], imports: Environment['imports']) {
    this.#definitions = definitions;
    this.#imports = imports;
  }

  functionIndex(name: string): number {
    if (this.#imports.has(name)) {
      if (!this.imported.has(name)) this.imported.set(name, this.imported.size);
      return this.imported.get(name) as number;
    }
    // The module's own functions are numbered after its imports, so those must be settled first.
    for (const other of this.#imports.keys()) this.functionIndex(other);
    return this.imported.size + this.#definitions.findIndex((definition) => definition.name === name);
  }

  typeIndex(signature: Signature): number {
    return this.types.includes(signature) ? this.types.indexOf(signature) : this.types.push(signature) - 1;
  }
}

function assemble(
  definitions: readonly Definition[],
  { imports, table }: Environment,
  linker: ModuleLinker,
): Uint8Array<ArrayBuffer> {
  const functions = vector(definitions, (out, { signature }) => out.unsigned(linker.typeIndex(signature)));
  const emitted = new Map<Code, Uint8Array>();
  const bodies = vector(definitions, (out, { signature, code }) => {
    if (!emitted.has(code)) emitted.set(code, new Emitter(signature, linker).body(code));
    out.sized(emitted.get(code) as Uint8Array);
  });
  const imported = [...linker.imported.keys()];
  const externals = imported.map((name): [string, number[]] => [
    name,
    [KIND.function, linker.typeIndex((imports.get(name) as Import).signature)],
  ]);
  externals.push(['memory', [KIND.memory, 0, 0]]);
  if (table) externals.push(['table', [KIND.table, FUNCTION_REFERENCE, 0, 0]]);

  const module = new Bytes();
  const section = (id: number, content: Uint8Array): void => {
    module.byte(id);
    module.sized(content);
  };
  module.append(HEADER);
  section(
    SECTION.type,
    vector(linker.types, (out, { parameters, result }) => {
      out.byte(FUNCTION_TYPE);
      out.sized(parameters.map((type) => TYPE_CODE[type]));
      out.sized(result === 'void' ? [] : [TYPE_CODE[result]]);
    }),
  );
  section(
    SECTION.import,
    vector(externals, (out, [name, description]) => {
      out.name('host');
      out.name(name);
      out.append(description);
    }),
  );
  section(SECTION.function, functions);
  section(
    SECTION.export,
    vector(definitions, (out, _definition, index) => {
      out.name(String(index));
      out.byte(KIND.function);
      out.unsigned(imported.length + index);
    }),
  );
  section(SECTION.code, bodies);
  section(SECTION.custom, nameSection([...imported, ...definitions.map(({ name }) => name)]));
  return module.view;
}

function nameSection(names: readonly string[]): Uint8Array {
  const section = new Bytes();
  section.name('name');
  section.byte(FUNCTION_NAMES);
  section.sized(
    vector(names, (out, name, index) => {
      out.unsigned(index);
      out.name(name);
    }),
  );
  return section.view;
}

/** Compiles the definitions as one module, and returns their functions in order. */
export function instantiate(definitions: readonly Definition[], environment: Environment): WasmFunction[] {
  const { memory, table, imports } = environment;
  const host: WebAssembly.ModuleImports = table ? { memory, table } : { memory };
  const linker = new ModuleLinker(definitions, imports);
  const module = new WebAssembly.Module(assemble(definitions, environment, linker));
  for (const name of linker.imported.keys()) host[name] = (imports.get(name) as Import).implementation;
  const { exports } = new WebAssembly.Instance(module, { host });
  return definitions.map((_definition, index) => exports[index] as WasmFunction);
}
