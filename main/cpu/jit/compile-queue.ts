import type { Counters } from '../counters.ts';
import { link, type Environment } from '../wasm/module.ts';
import type { CodeCache } from './code-cache.ts';
import type { CodePage } from './code-page.ts';
import type { Compiler } from './compiler.ts';
import type { PageImage } from './page-image.ts';

/** A batch takes no more pages once it has this many roots, so that its code soon arrives and is evicted in small steps. */
const MOST_ROOTS = 128;
/** How often a full cache is served before it evicts. Code that cannot all fit then keeps most of its place. */
const PATIENCE_WHEN_FULL = 2000;

/** Takes hot locations to the compiler, and its work to the cache. */
export class CompileQueue {
  readonly #cache: CodeCache;
  readonly #compiler: Compiler;
  readonly #counters: Counters;
  readonly #hot = new Map<CodePage, Set<number>>();
  /** What the compiler is working on. */
  #submitted: { page: CodePage; image: PageImage }[] = [];
  #servedWhileFull = 0;

  constructor(cache: CodeCache, compiler: Compiler, counters: Counters) {
    this.#cache = cache;
    this.#compiler = compiler;
    this.#counters = counters;
  }

  markHot(profile: number, location: number): void {
    const page = this.#cache.pageWith(profile);
    if (page.kind !== 'bigEndian')
      this.#hot.set(page, (this.#hot.get(page) ?? new Set<number>()).add(location & 0xfff));
  }

  /** No compiled code may be running, or waiting for a call to return. */
  serve(environment: Environment): void {
    this.#collect(environment);
    if (this.#submitted.length > 0 || !this.#hasRoom()) return;
    this.#submit();
    this.#collect(environment);
  }

  #hasRoom(): boolean {
    if (this.#cache.fullness < 1) return true;
    if (++this.#servedWhileFull < PATIENCE_WHEN_FULL) return false;
    this.#servedWhileFull = 0;
    this.#cache.evict();
    return true;
  }

  #submit(): void {
    let taken = 0;
    for (const [page, locations] of this.#hot) {
      if (taken >= MOST_ROOTS) break;
      this.#hot.delete(page);
      const roots = this.#cache.knows(page) ? [...locations].filter((location) => page.isWaiting(location)) : [];
      if (roots.length > 0) this.#submitted.push({ page, image: page.imageFor(roots) });
      taken += roots.length;
    }
    if (taken > 0) this.#compiler.submit(this.#submitted.map(({ image }) => image));
  }

  #collect(environment: Environment): void {
    const batch = this.#submitted.length > 0 ? this.#compiler.collect() : undefined;
    if (!batch) return;
    const requests = this.#submitted.splice(0);
    this.#counters.modules++;
    this.#counters.compileNanoseconds += batch.nanoseconds;
    const functions = link(batch.module, environment);
    const instructions = batch.regions.reduce((sum, region) => sum + region.instructions, 0);
    const module = { functions: 0, instructions, pages: requests.map(({ page }) => page) };
    batch.regions.forEach((region, index) => {
      // The guest has run on meanwhile.
      const { page, image } = requests[region.page];
      if (!this.#cache.knows(page)) return;
      const unchanged = region.blocks.every(({ start, end }) => page.stillHas(image, start, end));
      if (unchanged) this.#cache.install(page, region, functions[index], module);
      else for (const { start } of region.blocks) page.cool(start);
    });
  }
}
