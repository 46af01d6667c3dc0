import { PAGE_BYTES, type Arena } from '../../core/memory.ts';

/** Marks the second word of an absent write entry as the arena page that it would lead to. */
const GUARDED = 2;
/** Entries remembered for each page. A page that has had more at once is looked for in every TLB. */
const WAYS = 8;

/**
 * Sends writes to pages with compiled code down the slow path. A guarded entry keeps its translation, so that what a
 * TLB remembers, which a guest can observe, never depends on what has been compiled. Entries are word indices.
 */
export class WriteGuard {
  readonly #words: Int32Array;
  readonly #everyEntry: () => Iterable<number>;
  /** For each page of the arena, entries that once led to it. */
  readonly #entries: Int32Array;
  readonly #overflowed: Uint8Array;

  constructor(arena: Arena, everyEntry: () => Iterable<number>) {
    this.#words = arena.words;
    this.#everyEntry = everyEntry;
    this.#entries = new Int32Array((WAYS * arena.bytes.length) / PAGE_BYTES);
    this.#overflowed = new Uint8Array(arena.bytes.length / PAGE_BYTES);
  }

  /** A write entry now leads to the page at `host`. */
  note(entry: number, host: number): void {
    const first = WAYS * (host >>> 12);
    for (let way = first; way < first + WAYS; way++) {
      const known = this.#entries[way];
      if (known !== 0 && known !== entry && this.#leadsTo(known, host)) continue;
      this.#entries[way] = entry;
      return;
    }
    this.#overflowed[host >>> 12] = 1;
  }

  protect(host: number): void {
    const page = host >>> 12;
    const entries = this.#overflowed[page]
      ? this.#everyEntry()
      : this.#entries.subarray(WAYS * page, WAYS * (page + 1));
    for (const entry of entries) if (entry !== 0 && this.#leadsTo(entry, host)) this.guard(entry, host);
    this.#overflowed[page] = 0;
  }

  guard(entry: number, host: number): void {
    this.#words[entry] = 0;
    this.#words[entry + 1] = host | GUARDED;
  }

  /** The arena page behind a guarded entry, or zero. */
  guardedPage(entry: number): number {
    return this.#words[entry + 1] & GUARDED ? (this.#words[entry + 1] ^ GUARDED) >>> 0 : 0;
  }

  #leadsTo(entry: number, host: number): boolean {
    const end = this.#words[entry];
    return end !== 0 && ((end - PAGE_BYTES + this.#words[entry + 1]) ^ host) === 0;
  }
}
