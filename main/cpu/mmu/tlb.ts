import { PAGE_BYTES, type Arena } from '../../core/memory.ts';
import { PROFILE, TLB } from '../layout.ts';
import type { Mapping } from './mapping.ts';

const PAGES = 1 << 20;
const TOP_PAGE = PAGES - 1;
const [GLOBAL, LOCAL] = [1, 2];
/** Marks the second word of an absent entry as a physical page. */
const SLOW = 1;

type DataTable = typeof TLB.read | typeof TLB.write;

/** The translations of one context, where generated code looks them up. */
export class Tlb {
  readonly address: number;
  /** The context: its mode, the domains that are open, and the address space of the entries that are not global. */
  key = -1;
  domains = 0;
  asid = 0;
  lastUsed = 0;

  readonly #words: Int32Array;
  /** The pages that may have entries, so that emptying costs what filling did. */
  readonly #global: number[] = [];
  readonly #local: number[] = [];
  readonly #listed = new Uint8Array(PAGES);
  /** For each MiB, the most pages that one of its entries may have come with: dropping one address drops them all. */
  readonly #mappingPages = new Int32Array(PAGES >> 8);
  #hasLargeMappings = false;

  constructor(arena: Arena) {
    this.address = arena.allocate(TLB.bytes).offset;
    this.#words = arena.words.subarray(this.address / 4, (this.address + TLB.bytes) / 4);
  }

  /** Lets reads or writes of a virtual page go straight to a page of the arena. */
  enterData(table: DataTable, virtual: number, mapping: Mapping, host: number): void {
    const page = virtual >>> 12;
    if (page === TOP_PAGE) return;
    this.#list(page, mapping);
    this.#words[(table >> 2) + 2 * page] = (page + 1) << 12;
    this.#words[(table >> 2) + 2 * page + 1] = host - page * PAGE_BYTES;
  }

  /** Saves the walk for a page that generated code must not touch itself: a device's, or one with compiled code. */
  enterSlow(table: DataTable, virtual: number, mapping: Mapping): void {
    if (mapping.physical > 0xffffffff) return;
    this.#list(virtual >>> 12, mapping);
    this.#words[(table >> 2) + 2 * (virtual >>> 12)] = 0;
    this.#words[(table >> 2) + 2 * (virtual >>> 12) + 1] = (mapping.physical & ~0xfff) | SLOW;
  }

  /** The physical address by `enterSlow`, or -1. */
  findSlow(table: DataTable, virtual: number): number {
    const entry = this.#words[(table >> 2) + 2 * (virtual >>> 12) + 1];
    return entry & SLOW ? ((entry & ~0xfff) | (virtual & 0xfff)) >>> 0 : -1;
  }

  dropSlowWrite(virtual: number): void {
    if (this.findSlow(TLB.write, virtual) >= 0) this.#words[(TLB.write >> 2) + 2 * (virtual >>> 12) + 1] = 0;
  }

  enterCode(virtual: number, mapping: Mapping, profile: number): void {
    this.#list(virtual >>> 12, mapping);
    this.#words[(TLB.execute >> 2) + (virtual >>> 12)] = profile - PROFILE.absent;
  }

  dropAddress(virtual: number): void {
    const pages = this.#mappingPages[virtual >>> 20] || 1;
    const first = (virtual >>> 12) & -pages;
    for (let page = first; page < first + pages; page++) if (this.#listed[page]) this.#erase(page);
  }

  dropLocal(): void {
    this.#empty(this.#local, LOCAL);
  }

  dropAll(): void {
    this.#empty(this.#local, LOCAL);
    this.#empty(this.#global, GLOBAL);
    if (this.#hasLargeMappings) this.#mappingPages.fill(0);
    this.#hasLargeMappings = false;
  }

  #list(page: number, { global, size }: Mapping): void {
    const list = global ? GLOBAL : LOCAL;
    if (size > PAGE_BYTES) this.#noteLargeMapping(page, size / PAGE_BYTES);
    if (this.#listed[page] & list) return;
    this.#listed[page] |= list;
    (global ? this.#global : this.#local).push(page);
  }

  #noteLargeMapping(page: number, pages: number): void {
    const first = page & -pages;
    for (let mib = first >> 8; mib <= (first + pages - 1) >> 8; mib++) {
      this.#mappingPages[mib] = Math.max(this.#mappingPages[mib], pages);
    }
    this.#hasLargeMappings = true;
  }

  #empty(pages: number[], list: number): void {
    for (const page of pages) {
      this.#erase(page);
      this.#listed[page] &= ~list;
    }
    pages.length = 0;
  }

  #erase(page: number): void {
    const words = this.#words;
    const [read, write] = [(TLB.read >> 2) + 2 * page, (TLB.write >> 2) + 2 * page];
    words[read] = words[read + 1] = words[write] = words[write + 1] = words[(TLB.execute >> 2) + page] = 0;
  }
}

const CONTEXTS = 10;

/** One core's TLBs. Each recent context keeps its own, so that neither a system call nor a task switch empties any. */
export class TlbSet {
  static readonly ARENA_BYTES = CONTEXTS * TLB.bytes;
  readonly #tlbs: Tlb[];
  #selections = 0;

  constructor(arena: Arena) {
    this.#tlbs = Array.from({ length: CONTEXTS }, () => new Tlb(arena));
  }

  /** Contexts with the same key share their global entries, and keep the local ones of one address space at a time. */
  select(key: number, domains: number, asid: number): Tlb {
    let chosen = this.#tlbs[0];
    for (const tlb of this.#tlbs) {
      if (tlb.key === key && tlb.domains === domains) {
        chosen = tlb;
        break;
      }
      if (tlb.lastUsed < chosen.lastUsed) chosen = tlb;
    }
    if (chosen.key !== key || chosen.domains !== domains) chosen.dropAll();
    else if (chosen.asid !== asid) chosen.dropLocal();
    chosen.key = key;
    chosen.domains = domains;
    chosen.asid = asid;
    chosen.lastUsed = ++this.#selections;
    return chosen;
  }

  dropAll(): void {
    for (const tlb of this.#tlbs) tlb.dropAll();
  }

  dropAddress(virtual: number): void {
    for (const tlb of this.#tlbs) tlb.dropAddress(virtual);
  }

  dropAsid(asid: number): void {
    for (const tlb of this.#tlbs) if (tlb.asid === asid) tlb.dropLocal();
  }
}
