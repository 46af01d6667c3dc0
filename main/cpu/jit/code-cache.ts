import { PAGE_BYTES, type Arena } from '../../core/memory.ts';

import type { Counters } from '../counters.ts';
import type { FunctionTable } from '../function-table.ts';

import { PROFILE, SHARED } from '../layout.ts';
import { link, type Environment } from '../wasm/module.ts';
import { CodePage, type CodeKind } from './code-page.ts';
import type { Compiler } from './compiler.ts';
import type { PageImage } from './page-image.ts';
import type { Region } from './region.ts';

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
  readonly #hot = new Map<CodePage, number[]>();
  /** What the compiler is working on. */
  #submitted: { page: CodePage; image: PageImage }[] | undefined;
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
    if (page.kind !== 'bigEndian') this.#hot.set(page, [...(this.#hot.get(page) ?? []), location & 0xfff]);
  }

  /** Takes in what the compiler has finished, and gives it all that is hot. No compiled code may be running. */
  serve(compiler: Compiler, environment: Environment): void {
    this.#collect(compiler, environment);
    if (this.#submitted) return;
    const requests = [...this.#hot].flatMap(([page, locations]) => {
      const roots = locations.filter((location) => !page.isCompiled(location));
      return roots.length > 0 ? [{ page, image: page.imageFor(roots) }] : [];
    });
    this.#hot.clear();
    if (requests.length === 0) return;
    this.#submitted = requests;
    compiler.submit(requests.map(({ image }) => image));
    this.#collect(compiler, environment);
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
    this.#hot.clear();
    this.#byAddress.clear();
    this.#guard.flush();
  }

  #collect(compiler: Compiler, environment: Environment): void {
    const requests = this.#submitted;
    const batch = requests && compiler.collect();
    if (!requests || !batch) return;
    this.#submitted = undefined;
    this.#counters.modules++;
    this.#counters.compileNanoseconds += batch.nanoseconds;
    if (this.#functions > MOST_FUNCTIONS || this.#instructions > MOST_INSTRUCTIONS)
      for (const page of this.#pages) this.#drop(page);
    const functions = link(batch.module, environment);
    batch.regions.forEach((region, index) => {
      // The guest has run on meanwhile.
      const { page, image } = requests[region.page];
      if (!this.#byAddress.get(page.address >>> 12)?.includes(page)) return;
      if (region.blocks.every(({ start, end }) => page.stillHas(image, start, end)))
        this.#install(page, region, this.#table.add(functions[index]));
      else for (const { start } of region.blocks) page.cool(start);
    });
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
    if (!this.holdsCode(page.address)) this.#guard.protect(page.address);
    this.#holdsCode[page.address >>> 12] = 1;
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
