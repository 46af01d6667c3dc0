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
  /** Its name for calls and in profiles. */
  readonly name: string;
  readonly signature: Signature;
  readonly code: Code;
}

export interface Environment {
  readonly memory: WebAssembly.Memory;
  readonly imports: Readonly<Record<string, Import>>;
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

function assemble(definitions: readonly Definition[], { imports, table }: Environment): Uint8Array<ArrayBuffer> {
  const imported = Object.entries(imports);
  const names = [...imported.map(([name]) => name), ...definitions.map(({ name }) => name)];
  const types: Signature[] = [];
  const linker: Linker = {
    functionIndex: (name) => names.indexOf(name),
    typeIndex: (signature) => (types.includes(signature) ? types.indexOf(signature) : types.push(signature) - 1),
  };
  const externals: [string, number[]][] = imported.map(([name, { signature }]) => [
    name,
    [KIND.function, linker.typeIndex(signature)],
  ]);
  externals.push(['memory', [KIND.memory, 0, 0]]);
  if (table) externals.push(['table', [KIND.table, FUNCTION_REFERENCE, 0, 0]]);
  const functions = vector(definitions, (out, { signature }) => out.unsigned(linker.typeIndex(signature)));
  const bodies = vector(definitions, (out, { signature, code }) =>
    out.sized(new Emitter(signature, linker).body(code)),
  );

  const module = new Bytes();
  const section = (id: number, content: Uint8Array): void => {
    module.byte(id);
    module.sized(content);
  };
  module.append(HEADER);
  section(
    SECTION.type,
    vector(types, (out, { parameters, result }) => {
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
  section(SECTION.custom, nameSection(names));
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
  for (const name in imports) host[name] = imports[name].implementation;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(assemble(definitions, environment)), { host });
  return definitions.map((_definition, index) => exports[index] as WasmFunction);
}
