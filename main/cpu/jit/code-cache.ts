import { PAGE_BYTES, type Arena } from '../../core/memory.ts';
import { hex } from '../../core/reports.ts';
import type { Counters } from '../counters.ts';
import type { FunctionTable } from '../function-table.ts';
import { REGION } from '../dispatcher.ts';
import { PROFILE, SHARED } from '../layout.ts';
import { ModuleBuilder, type Environment } from '../wasm/module.ts';
import { CodePage, type CodeKind } from './code-page.ts';
import { translateRegion, type Region } from './region.ts';

/** Past any of these the cache is emptied, and what is still hot is compiled again. */
const MOST_PAGES = 6144;
const MOST_FUNCTIONS = 30_000;
const MOST_INSTRUCTIONS = 1_000_000;

/** What the cache needs of the TLBs. */
export interface PageGuard {
  /** From now on, writes to this page must take the slow path. */
  protect(address: number): void;
  flush(): void;
}

/** Compiled code, keyed by where it lies in RAM, so that every process that maps a page shares it. */
export class CodeCache {
  static readonly ARENA_BYTES = MOST_PAGES * PROFILE.bytes;
  readonly #arena: Arena;
  readonly #table: FunctionTable;
  readonly #guard: PageGuard;
  readonly #counters: Counters;
  readonly #profiles: number;
  /** In the order of their profiles. */
  #pages: CodePage[] = [];
  readonly #byAddress = new Map<number, CodePage[]>();
  /** For each page of the arena, whether any of it is compiled. */
  readonly #holdsCode: Uint8Array;
  #hot: { page: CodePage; location: number }[] = [];
  #functions = 0;
  #instructions = 0;

  constructor(arena: Arena, table: FunctionTable, guard: PageGuard, counters: Counters) {
    this.#counters = counters;
    this.#arena = arena;
    this.#table = table;
    this.#guard = guard;
    this.#profiles = arena.allocate(CodeCache.ARENA_BYTES).offset;
    this.#holdsCode = new Uint8Array(arena.bytes.length / PAGE_BYTES);
  }

  /** The arena address of a page's profile. */
  profileOf(address: number, kind: CodeKind): number {
    const known = this.#byAddress.get(address >>> 12)?.find((page) => page.kind === kind);
    if (known) return known.profile;
    if (this.#pages.length === MOST_PAGES) this.clear();
    const page = new CodePage(this.#arena, address, this.#profiles + this.#pages.length * PROFILE.bytes, kind);
    this.#pages.push(page);
    this.#byAddress.set(address >>> 12, [...(this.#byAddress.get(address >>> 12) ?? []), page]);
    return page.profile;
  }

  holdsCode(address: number): boolean {
    return this.#holdsCode[address >>> 12] === 1;
  }

  markHot(profile: number, location: number): void {
    const page = this.#pages[(profile - this.#profiles) / PROFILE.bytes];
    if (page.kind === 'bigEndian') return;
    if (this.#hot.length === 0) this.#arena.words[SHARED.coldEntries >> 2] = 0;
    this.#hot.push({ page, location: location & 0xfff });
  }

  /** Whether something has been hot for this many interpreted blocks. */
  isDue(coldEntries: number): boolean {
    return this.#hot.length > 0 && this.#arena.words[SHARED.coldEntries >> 2] >= coldEntries;
  }

  /** Compiles all that is hot, as one module. Only between turns. */
  compile(environment: Environment): void {
    if (this.#functions > MOST_FUNCTIONS || this.#instructions > MOST_INSTRUCTIONS) this.clear();
    const batch: { page: CodePage; region: Region }[] = [];
    const taken = new Set<number>();
    const module = new ModuleBuilder(environment);
    for (const { page, location } of this.#hot.splice(0)) {
      if (!page.isStart(location) || page.isCompiled(location) || taken.has(page.profile + location)) continue;
      const { region, code } = translateRegion(page, location);
      module.add({ name: `region ${hex(page.address + location)}`, signature: REGION, code });
      for (const { start } of region.blocks) taken.add(page.profile + start);
      batch.push({ page, region });
    }
    if (batch.length === 0) return;
    this.#counters.modules++;
    module.instantiate().forEach((compiled, index) => {
      this.#install(batch[index].page, batch[index].region, this.#table.add(compiled));
    });
  }

  /** Drops the code that a write within one page is about to change. Data beside code leaves it alone. */
  beforeWrite(address: number, length: number): void {
    if (!this.holdsCode(address)) return;
    const pages = this.#byAddress.get(address >>> 12) ?? [];
    if (!pages.some((page) => page.covers(address % PAGE_BYTES, length))) return;
    this.#counters.invalidations++;
    this.#arena.words[SHARED.unwinding >> 2] = 1;
    for (const page of pages) this.#drop(page);
  }

  clear(): void {
    for (const page of this.#pages) this.#drop(page);
    this.#pages = [];
    this.#hot = [];
    this.#byAddress.clear();
    this.#guard.flush();
  }

  #install(page: CodePage, { blocks, instructions }: Region, tableIndex: number): void {
    page.functions.set(tableIndex, { entries: blocks.length, instructions });
    this.#counters.regions++;
    this.#counters.compiledInstructions += instructions;
    this.#functions++;
    this.#instructions += instructions;
    blocks.forEach(({ start, end }, entry) => {
      const previous = page.functionAt(start);
      const replaced = page.functions.get(previous);
      if (replaced && --replaced.entries === 0) this.#release(page, previous, replaced.instructions);
      page.setEntry(start, tableIndex, entry, end);
    });
    this.#holdsCode[page.address >>> 12] = 1;
    this.#guard.protect(page.address);
  }

  #drop(page: CodePage): void {
    for (const [tableIndex, { instructions }] of page.functions) this.#release(page, tableIndex, instructions);
    page.clear();
    this.#holdsCode[page.address >>> 12] = 0;
  }

  #release(page: CodePage, tableIndex: number, instructions: number): void {
    page.functions.delete(tableIndex);
    this.#table.remove(tableIndex);
    this.#functions--;
    this.#instructions -= instructions;
  }
}
