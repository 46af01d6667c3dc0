import type { WasmFunction } from './wasm/module.ts';

const GROWTH = 2048;

/** The handlers and compiled regions, by index. Index 0 is the interpreter's entry. */
export class FunctionTable {
  readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: GROWTH });
  readonly #free: number[] = [];
  #used = 1;

  add(compiled: WasmFunction): number {
    const index = this.#free.pop() ?? this.#used++;
    if (index === this.table.length) this.table.grow(GROWTH);
    this.table.set(index, compiled);
    return index;
  }

  /** A module's code is collected once none of its functions is in the table. */
  remove(index: number): void {
    this.table.set(index, null);
    this.#free.push(index);
  }
}
