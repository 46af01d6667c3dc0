import { PAGE_BYTES, type Arena } from '../../core/memory.ts';
import { PROFILE } from '../layout.ts';

/** What code is compiled for: `strict` checks alignment; big-endian code is only ever interpreted. */
export const CODE_KINDS = ['plain', 'strict', 'bigEndian'] as const;
export type CodeKind = (typeof CODE_KINDS)[number];

/** A page of RAM that has been executed: where it was entered, and what is compiled. Locations are within the page. */
export class CodePage {
  /** Arena addresses of the page and of its profile. */
  readonly address: number;
  readonly profile: number;
  readonly kind: CodeKind;
  /** For each of its functions in the table, how many entries lead to it and how many instructions it has. */
  readonly functions = new Map<number, { entries: number; instructions: number }>();
  readonly #arena: Arena;
  readonly #words: Int32Array;
  /** Which halfwords have been compiled. */
  #covered: Uint8Array | undefined;

  constructor(arena: Arena, address: number, profile: number, kind: CodeKind) {
    this.address = address;
    this.profile = profile;
    this.kind = kind;
    this.#arena = arena;
    this.#words = arena.words.subarray(profile / 4, profile / 4 + PAGE_BYTES);
    arena.view.setUint32(profile + PROFILE.pageAddress, address, true);
  }

  get strict(): boolean {
    return this.kind === 'strict';
  }

  halfword(location: number): number {
    return this.#arena.view.getUint16(this.address + (location & ~1), true);
  }

  /** Whether execution has been seen to arrive here other than from the instruction before. */
  isStart(location: number): boolean {
    return location < PAGE_BYTES && this.#words[location] !== 0;
  }

  isCompiled(location: number): boolean {
    return this.functionAt(location) !== 0;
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
    this.#words.fill(0);
    this.#covered = undefined;
    this.functions.clear();
  }
}
