import { PAGE_BYTES, type Arena } from '../../core/memory.ts';
import type { Counters } from '../counters.ts';
import type { FunctionTable } from '../function-table.ts';
import { PROFILE, SHARED } from '../layout.ts';
import type { WasmFunction } from '../wasm/module.ts';
import { CodePage, type CodeKind, type ModuleUse } from './code-page.ts';
import type { Region } from './region.ts';

/** Past this many pages that have been executed, all are forgotten. */
const MOST_PAGES = 4096;
/** Past these, the oldest code has to go. V8 needs about 500 bytes for each instruction. */
const MOST_FUNCTIONS = 30_000;
const MOST_INSTRUCTIONS = 500_000;
const KEPT_WHEN_FULL = 0.8;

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
  /** Those in use, oldest first. */
  readonly #modules = new Set<ModuleUse>();
  #functions = 0;
  #instructions = 0;

  constructor(arena: Arena, table: FunctionTable, guard: PageGuard, counters: Counters) {
    this.#arena = arena;
    this.#table = table;
    this.#guard = guard;
    this.#counters = counters;
    this.#profiles = arena.allocate(CodeCache.ARENA_BYTES).offset;
    this.#holdsCode = new Uint8Array(arena.bytes.length / PAGE_BYTES);
  }

  /** 1 or more when it is full. */
  get fullness(): number {
    return Math.max(this.#functions / MOST_FUNCTIONS, this.#instructions / MOST_INSTRUCTIONS);
  }

  /** The arena address of a page's profile. */
  profileOf(address: number, kind: CodeKind): number {
    const known = this.#pagesAt(address).find((page) => page.kind === kind);
    if (known) return known.profile;
    if (this.#pages.length === MOST_PAGES) this.clear();
    const page = new CodePage(this.#arena, address, this.#profiles + this.#pages.length * PROFILE.bytes, kind);
    this.#pages.push(page);
    this.#byAddress.set(address >>> 12, [...this.#pagesAt(address), page]);
    return page.profile;
  }

  pageWith(profile: number): CodePage {
    return this.#pages[(profile - this.#profiles) / PROFILE.bytes];
  }

  /** False once the cache has been cleared. */
  knows(page: CodePage): boolean {
    return this.pageWith(page.profile) === page;
  }

  holdsCode(address: number): boolean {
    return this.#holdsCode[address >>> 12] === 1;
  }

  install(page: CodePage, { blocks, instructions }: Region, compiled: WasmFunction, module: ModuleUse): void {
    const tableIndex = this.#table.add(compiled);
    page.functions.set(tableIndex, { entries: blocks.length, module });
    this.#counters.regions++;
    this.#counters.compiledInstructions += instructions;
    this.#functions++;
    if (module.functions++ === 0) this.#instructions += module.instructions;
    this.#modules.add(module);
    blocks.forEach(({ start, end }, entry) => {
      const previous = page.functionAt(start);
      const replaced = page.functions.get(previous);
      if (replaced && --replaced.entries === 0) this.#release(page, previous, replaced.module);
      page.setEntry(start, tableIndex, entry, end);
    });
    if (!this.holdsCode(page.address)) this.#guard.protect(page.address);
    this.#holdsCode[page.address >>> 12] = 1;
  }

  /** Drops the code that a write within one page is about to change. Data beside code leaves it alone. */
  beforeWrite(address: number, length: number): void {
    if (!this.holdsCode(address)) return;
    if (!this.#pagesAt(address).some((page) => page.covers(address % PAGE_BYTES, length))) return;
    this.#counters.invalidations++;
    this.#drop(address);
  }

  /** Drops the pages of the oldest modules. What is still hot there will be compiled again. */
  evict(): void {
    for (const module of this.#modules) {
      if (this.fullness <= KEPT_WHEN_FULL) return;
      for (const page of module.pages) {
        if ([...page.functions.values()].some((use) => use.module === module)) this.#drop(page.address);
      }
    }
  }

  clear(): void {
    for (const { address } of this.#pages) this.#drop(address);
    this.#pages = [];
    this.#byAddress.clear();
    this.#guard.flush();
  }

  #pagesAt(address: number): readonly CodePage[] {
    return this.#byAddress.get(address >>> 12) ?? [];
  }

  #drop(address: number): void {
    for (const page of this.#pagesAt(address)) {
      for (const [tableIndex, { module }] of page.functions) this.#release(page, tableIndex, module);
      page.clear();
    }
    this.#holdsCode[address >>> 12] = 0;
    this.#arena.words[SHARED.unwinding >> 2] = 1;
  }

  #release(page: CodePage, tableIndex: number, module: ModuleUse): void {
    page.functions.delete(tableIndex);
    this.#table.remove(tableIndex);
    this.#functions--;
    if (--module.functions > 0) return;
    this.#instructions -= module.instructions;
    this.#modules.delete(module);
  }
}
