import { PAGE_BYTES, type Arena } from '../../core/memory.ts';
import { PROFILE } from '../layout.ts';

import type { PageImage } from './page-image.ts';

/** What code is compiled for: `strict` checks alignment; big-endian code is only ever interpreted. */
export type CodeKind = 'plain' | 'strict' | 'bigEndian';

/** All of a module stays in the host's memory while any of its functions is in use. */
export interface ModuleUse {
  functions: number;
  readonly instructions: number;
  readonly pages: readonly CodePage[];
}

/** A page of RAM that has been executed: where it was entered, and what is compiled. Locations are within the page. */
export class CodePage {
  /** Arena addresses of the page and of its profile. */
  readonly address: number;
  readonly profile: number;
  readonly kind: CodeKind;
  /** For each of its functions in the table, how many entries lead to it. */
  readonly functions = new Map<number, { entries: number; module: ModuleUse }>();
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  /** Which halfwords have been compiled. */
  #covered: Uint8Array | undefined;

  constructor(arena: Arena, address: number, profile: number, kind: CodeKind) {
    this.address = address;
    this.profile = profile;
    this.kind = kind;
    this.#bytes = arena.bytes.subarray(address, address + PAGE_BYTES);
    this.#words = arena.words.subarray(profile / 4, profile / 4 + PAGE_BYTES);
    arena.view.setUint32(profile + PROFILE.pageAddress, address, true);
  }

  imageFor(roots: readonly number[]): PageImage {
    const starts = new Set(roots);
    for (let location = 0; location < PAGE_BYTES; location++) if (this.#words[location] !== 0) starts.add(location);
    return { address: this.address, strict: this.kind === 'strict', bytes: this.#bytes.slice(), starts, roots };
  }

  /** Whether the bytes between two locations are still those of an image. */
  stillHas({ bytes }: PageImage, start: number, end: number): boolean {
    for (let offset = start & ~1; offset < (end & ~1); offset++)
      if (this.#bytes[offset] !== bytes[offset]) return false;
    return true;
  }

  /** Whether the interpreter has been starting here. */
  isWaiting(location: number): boolean {
    return this.#words[location] !== 0 && this.functionAt(location) === 0;
  }

  /** Lets a location that is not compiled become hot again. */
  cool(location: number): void {
    if (this.isWaiting(location)) this.#words[location] = 0;
  }

  functionAt(location: number): number {
    return this.#words[location] & 0xffff;
  }

  /** Points a location at compiled code, which was made from the bytes up to `end`. */
  setEntry(location: number, tableIndex: number, entry: number, end: number): void {
    this.#words[location] = (entry << 16) | tableIndex;
    (this.#covered ??= new Uint8Array(PAGE_BYTES / 2)).fill(1, location >> 1, end >> 1);
  }

  covers(offset: number, length: number): boolean {
    return this.#covered?.subarray(offset >> 1, (offset + length + 1) >> 1).includes(1) ?? false;
  }

  clear(): void {
    // Writing zeros over zeros would make the host back them.
    for (let location = 0; location < PAGE_BYTES; location++)
      if (this.#words[location] !== 0) this.#words[location] = 0;
    this.#covered = undefined;
    this.functions.clear();
  }
}
