import type { Bus } from '../core/bus.ts';
import type { Core } from './core.ts';
import { Counters } from './counters.ts';
import { DISPATCHER_IMPORTS, dispatcherDefinitions } from './dispatcher.ts';
import { floatImport } from './float/operations.ts';
import { FunctionTable } from './function-table.ts';
import { Handlers } from './interpreter/handlers.ts';
import { conditionTable, interpreter } from './interpreter/loop.ts';
import { IMPORTS } from './isa/calls.ts';
import { CodeCache } from './jit/code-cache.ts';
import { CONDITION_TABLE, SHARED, SLOT } from './layout.ts';
import { MemoryPort } from './mmu/memory-port.ts';
import { runSystemCall } from './system/calls.ts';
import { Code } from './wasm/code.ts';
import { instantiate, type Definition, type Environment, type Import, type WasmFunction } from './wasm/module.ts';
import type { Signature } from './wasm/opcodes.ts';

export interface Tuning {
  /** How often the interpreter starts at a location before it is compiled. Infinity never compiles. */
  readonly hotAfter: number;
  /** Hot locations wait for this many more interpreted blocks, so that they share the fixed cost of a module. */
  readonly batchAfter: number;
}

function bind<N extends string>(
  signatures: Record<N, Signature>,
  implementations: Record<N, WasmFunction>,
  prefix = '',
): [string, Import][] {
  const names = Object.keys(signatures) as N[];
  return names.map((name) => [prefix + name, { signature: signatures[name], implementation: implementations[name] }]);
}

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

/** The interpreter and the compiler, and their ways back into JavaScript. They run whichever core is in the arena. */
export class Engine {
  static readonly ARENA_BYTES = Handlers.ARENA_BYTES + CodeCache.ARENA_BYTES;
  readonly counters = new Counters();
  readonly memory: MemoryPort;
  readonly #words: Int32Array;
  readonly #code: CodeCache;
  readonly #tuning: Tuning;
  readonly #stopwatch: () => number;
  readonly #run: () => void;
  /** What handlers and regions may call. */
  readonly #environment: Environment;

  constructor(bus: Bus, cores: readonly Core[], running: () => Core, tuning: Tuning, stopwatch = (): number => 0) {
    const { arena } = bus;
    const table = new FunctionTable();
    const handlers = new Handlers(arena, table);
    const memory = (this.memory = new MemoryPort(bus, cores, () => this.#code, this.counters));
    const code = (this.#code = new CodeCache(arena, table, memory, this.counters));
    this.#words = arena.words;
    this.#tuning = tuning;
    this.#stopwatch = stopwatch;
    bus.beforeRamWrite = (address, length) => code.beforeWrite(address, length);
    arena.bytes.set(new Uint8Array(conditionTable().buffer), CONDITION_TABLE);

    const imports = new Map([
      ...bind(
        IMPORTS,
        {
          locate: (address: number, access: number) => memory.locate(running(), address >>> 0, access),
          commit: () => memory.commit(),
          system: (call: number, a: number, b: number, c: number) => {
            this.counters.systemCalls++;
            runSystemCall(running(), call, a, b, c);
          },
          float: floatImport(arena.words),
        },
        FORWARDED,
      ),
      ...bind(DISPATCHER_IMPORTS, {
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
        hot: (profile: number, location: number) => code.markHot(profile >>> 0, location),
      }),
    ]);
    const definitions = [
      ...dispatcherDefinitions(interpreter(handlers.cacheAddress), tuning.hotAfter),
      ...Object.entries(IMPORTS).map(([name, signature]) => forwarder(name, signature)),
    ];
    const functions = instantiate(definitions, { memory: arena.memory, table: table.table, imports });
    const exported = new Map(
      definitions.map(({ name, signature }, index) => [name, { signature, implementation: functions[index] }]),
    );
    this.#environment = { memory: arena.memory, imports: exported };
    this.#run = (exported.get('run') as Import).implementation;
    table.table.set(0, (exported.get('cold') as Import).implementation);
  }

  /** Runs the core in the arena until its budget is spent, then compiles what has become hot. */
  run(): void {
    this.#run();
    this.counters.turns++;
    this.counters.interpreted += this.#takeCount(SHARED.interpreted);
    this.counters.handovers += this.#takeCount(SHARED.handovers);
    if (this.#code.isDue(this.#tuning.batchAfter)) this.#compile();
  }

  /** For when RAM has changed behind the bus's back. */
  forgetCode(): void {
    this.#code.clear();
  }

  #compile(): void {
    const start = this.#stopwatch();
    this.#code.compile(this.#environment);
    this.counters.compileNanoseconds += this.#stopwatch() - start;
  }

  #takeCount(address: number): number {
    const count = this.#words[address >> 2];
    this.#words[address >> 2] = 0;
    return count;
  }
}
