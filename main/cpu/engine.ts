import type { Bus } from '../core/bus.ts';
import type { Core } from './core.ts';
import { Counters } from './counters.ts';
import { DISPATCHER_IMPORTS, dispatcherDefinitions, type Tuning } from './dispatcher.ts';
import { floatImport } from './float/operations.ts';
import { FunctionTable } from './function-table.ts';
import { Handlers } from './interpreter/handlers.ts';
import { conditionTable, interpreter } from './interpreter/loop.ts';
import { IMPORTS } from './isa/calls.ts';
import { CodeCache } from './jit/code-cache.ts';
import { CompileQueue } from './jit/compile-queue.ts';
import type { Compiler } from './jit/compiler.ts';
import { CONDITION_TABLE, SHARED, SLOT } from './layout.ts';
import { MemoryPort } from './mmu/memory-port.ts';
import { runSystemCall } from './system/calls.ts';
import { Code } from './wasm/code.ts';
import { instantiate, type Definition, type Environment, type WasmFunction } from './wasm/module.ts';
import type { Signature } from './wasm/opcodes.ts';

const FORWARDED = 'JavaScript ';

/** V8 compiles a wrapper for each JavaScript import of each module, so later modules call these forwarders instead. */
function forwarder(name: string, signature: Signature): Definition {
  const code = new Code();
  const result = code.call(
    FORWARDED + name,
    signature.result,
    ...signature.parameters.map((type, index) => code.parameter(index, type)),
  );
  if (signature.result !== 'void') code.return(result);
  return { name, signature, code };
}

function runtimeImports<T>(forwarded: Record<string, T>, direct: Record<string, T>): Map<string, T> {
  return new Map([
    ...Object.entries(forwarded).map(([name, item]) => [FORWARDED + name, item] as const),
    ...Object.entries(direct),
  ]);
}

/** The interpreter and the compiler, and their ways back into JavaScript. They run whichever core is in the arena. */
export class Engine {
  static readonly ARENA_BYTES = Handlers.ARENA_BYTES + CodeCache.ARENA_BYTES;
  readonly counters = new Counters();
  readonly memory: MemoryPort;
  readonly #words: Int32Array;
  readonly #code: CodeCache;
  readonly #tuning: Tuning;
  readonly #queue: CompileQueue;
  readonly #run: () => void;
  /** What handlers and regions may call. */
  readonly #environment: Environment;

  constructor(bus: Bus, cores: readonly Core[], running: () => Core, tuning: Tuning, compiler: Compiler) {
    const { arena } = bus;
    const table = new FunctionTable();
    const handlers = new Handlers(arena, table);
    const memory = (this.memory = new MemoryPort(bus, cores, () => this.#code, this.counters));
    const code = (this.#code = new CodeCache(arena, table, memory, this.counters));
    this.#words = arena.words;
    this.#tuning = tuning;
    this.#queue = new CompileQueue(code, compiler, this.counters);
    bus.beforeRamWrite = (address, length) => code.beforeWrite(address, length);
    arena.bytes.set(new Uint8Array(conditionTable().buffer), CONDITION_TABLE);

    const forwarded: Record<keyof typeof IMPORTS, WasmFunction> = {
      locate: (address: number, access: number) => memory.locate(running(), address >>> 0, access),
      commit: () => memory.commit(),
      system: (call: number, a: number, b: number, c: number) => {
        this.counters.systemCalls++;
        runSystemCall(running(), call, a, b, c);
      },
      float: floatImport(arena.words),
    };
    const direct: Record<keyof typeof DISPATCHER_IMPORTS, WasmFunction> = {
      fetchPage: (location: number) => {
        const core = running();
        core.registers.set(SLOT.current, location);
        core.registers.set(SLOT.next, location);
        return Number(memory.fetch(core, (location & ~1) >>> 0) >= 0);
      },
      fetchAcross: (address: number) => {
        running().registers.set(SLOT.next, address + 3);
        const host = memory.fetch(running(), address >>> 0);
        return host < 0 ? -1 : arena.view.getUint16(host, true);
      },
      decode: (entry: number, word: number, thumb: number) =>
        handlers.fill(entry, word, thumb === 1, this.#environment),
      hot: (profile: number, location: number) => this.#queue.markHot(profile >>> 0, location),
    };
    const definitions = [
      ...dispatcherDefinitions(interpreter(handlers.cacheAddress), tuning),
      ...Object.entries(IMPORTS).map(([name, signature]) => forwarder(name, signature)),
    ];
    const functions = instantiate(definitions, runtimeImports<Signature>(IMPORTS, DISPATCHER_IMPORTS), {
      memory: arena.memory,
      table: table.table,
      imports: runtimeImports(forwarded, direct),
    });
    const exported = new Map(definitions.map(({ name }, index) => [name, functions[index]]));
    this.#environment = { memory: arena.memory, imports: exported };
    this.#run = exported.get('run') as WasmFunction;
    table.table.set(0, exported.get('cold'));
  }

  /** Runs the core in the arena until its budget is spent. */
  run(): void {
    do {
      this.#run();
      if (this.#words[SHARED.coldEntries >> 2] <= this.#tuning.batchAfter) continue;
      this.#takeCount(SHARED.coldEntries);
      this.#queue.serve(this.#environment);
    } while (this.#words[SHARED.budget >> 2] > 0);
    this.counters.turns++;
    this.counters.interpreted += this.#takeCount(SHARED.interpreted);
    this.counters.handovers += this.#takeCount(SHARED.handovers);
  }

  /** For when RAM has changed behind the bus's back. */
  forgetCode(): void {
    this.#code.clear();
  }

  #takeCount(address: number): number {
    const count = this.#words[address >> 2];
    this.#words[address >> 2] = 0;
    return count;
  }
}
