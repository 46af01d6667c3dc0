import type { Arena } from '../../core/memory.ts';
import { RUNTIME_SIGNATURES } from '../dispatcher.ts';
import type { FunctionTable } from '../function-table.ts';
import { decode } from '../isa/decoder.ts';
import { fieldsOf, type Row } from '../isa/encoding.ts';
import { instantiate, type Environment } from '../wasm/module.ts';
import type { Signature } from '../wasm/opcodes.ts';
import { HandlerBuilder, OUTCOME } from './handler-builder.ts';

export const HANDLER: Signature = { parameters: ['i32'], result: 'i32' };

/** For each instruction set, a direct-mapped cache from a word to its handler. An entry is those two words. */
export const DECODE_CACHE = { hashFactor: 0x9e3779b1, indexBits: 16, bytesPerSet: 8 << 16 } as const;

/** The interpreter's handlers. Each is generated when its instruction is first met. */
export class Handlers {
  static readonly ARENA_BYTES = 2 * DECODE_CACHE.bytesPerSet;
  readonly cacheAddress: number;
  readonly #arena: Arena;
  readonly #table: FunctionTable;
  readonly #known = new Map<Row, Map<number, number>>();

  constructor(arena: Arena, table: FunctionTable) {
    this.#arena = arena;
    this.#table = table;
    this.cacheAddress = arena.allocate(Handlers.ARENA_BYTES).offset;
    // An empty entry would pass for the word zero, which hashes to the first.
    for (const set of [0, 1]) arena.view.setInt32(this.cacheAddress + set * DECODE_CACHE.bytesPerSet, 1, true);
  }

  /** Fills the cache entry at `entry` for a word. */
  fill(entry: number, word: number, thumb: boolean, environment: Environment): void {
    const row = decode(word, thumb);
    let variants = this.#known.get(row);
    if (!variants) this.#known.set(row, (variants = new Map()));
    let handler = variants.get(word & row.variantMask);
    if (handler === undefined) {
      const builder = new HandlerBuilder(thumb);
      builder.run(row, fieldsOf(row, builder.code, word, builder.code.parameter(0)));
      builder.code.return(OUTCOME.sequential);
      const [compiled] = instantiate(
        [{ name: `${row.set} ${row.name}`, signature: HANDLER, code: builder.code }],
        RUNTIME_SIGNATURES,
        environment,
      );
      variants.set(word & row.variantMask, (handler = this.#table.add(compiled)));
    }
    this.#arena.words[entry >>> 2] = word;
    this.#arena.words[(entry >>> 2) + 1] = handler;
  }
}
