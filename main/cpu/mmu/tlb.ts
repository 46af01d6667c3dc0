import { PAGE_BYTES, type Arena } from '../../core/memory.ts';
import { PROFILE, TLB } from '../layout.ts';
import type { Mapping } from './mapping.ts';

const PAGES = 1 << 20;

/** Marks the second word of an absent entry as a physical page. */
const SLOW = 1;

export type DataTable = typeof TLB.read | typeof TLB.write;

/** What a core's TLBs may hold, kept in one place so that dropping an address need not ask each of them. */
class Directory {
  /** For each virtual page, a bit for each list that names it. */
  readonly listed = new Int32Array(PAGES);
  /** For each MiB, the most pages that one of its entries may have come with: dropping one address drops them all. */
  readonly mappingPages = new Int32Array(PAGES >> 8);

  noteLargeMapping(page: number, pages: number): void {
    const first = page & -pages;
    for (let mib = first >> 8; mib <= (first + pages - 1) >> 8; mib++) {
      this.mappingPages[mib] = Math.max(this.mappingPages[mib], pages);
    }
  }
}

/** The translations of one context, where generated code looks them up. */
export class Tlb {
  readonly address: number;
  /** The context: its mode, the domains that are open, and the address space of the entries that are not global. */
  key = -1;
  domains = 0;
  asid = 0;
  lastUsed = 0;

  readonly #words: Int32Array;
  readonly #directory: Directory;
  /** The pages that may have entries, so that emptying costs what filling did. */
  readonly #global: { bit: number; pages: number[] };
  readonly #local: { bit: number; pages: number[] };

  constructor(arena: Arena, directory: Directory, index: number) {
    this.address = arena.allocate(TLB.bytes).offset;
    this.#words = arena.words;
    this.#directory = directory;
    this.#global = { bit: 1 << (2 * index), pages: [] };
    this.#local = { bit: 2 << (2 * index), pages: [] };
  }

  /** The arena's word index of an address's read or write entry. */
  entry(table: DataTable, virtual: number): number {
    return ((this.address + table) >>> 2) + 2 * (virtual >>> 12);
  }

  /** Lets reads or writes of a virtual page go straight to a page of the arena. */
  enterData(table: DataTable, virtual: number, mapping: Mapping, host: number): void {
    this.#list(virtual >>> 12, mapping);
    this.open(table, virtual, host);
  }

  /** For an address that has been entered before. The top page ends at zero, so it stays absent. */
  open(table: DataTable, virtual: number, host: number): void {
    const entry = this.entry(table, virtual);
    this.#words[entry] = (virtual | 0xfff) + 1;
    this.#words[entry + 1] = host - (virtual & ~0xfff);
  }

  /** The arena address by `enterData`, or zero. */
  findDirect(table: DataTable, virtual: number): number {
    const entry = this.entry(table, virtual);
    return this.#words[entry] === 0 ? 0 : (virtual + this.#words[entry + 1]) >>> 0;
  }

  /** Saves the walk for a page that generated code must not touch itself, such as a device's. */
  enterSlow(table: DataTable, virtual: number, mapping: Mapping): void {
    if (mapping.physical > 0xffffffff) return;
    const entry = this.entry(table, virtual);
    this.#list(virtual >>> 12, mapping);
    this.#words[entry] = 0;
    this.#words[entry + 1] = (mapping.physical & ~0xfff) | SLOW;
  }

  /** The physical address by `enterSlow`, or -1. */
  findSlow(table: DataTable, virtual: number): number {
    const found = this.#words[this.entry(table, virtual) + 1];
    return found & SLOW ? ((found & ~0xfff) | (virtual & 0xfff)) >>> 0 : -1;
  }

  writeEntries(): number[] {
    return [...this.#global.pages, ...this.#local.pages].map((page) => this.entry(TLB.write, page << 12));
  }

  enterCode(virtual: number, mapping: Mapping, profile: number): void {
    this.#list(virtual >>> 12, mapping);
    this.#words[this.#executeEntry(virtual >>> 12)] = profile - PROFILE.absent;
  }

  dropLocal(): void {
    this.#empty(this.#local);
  }

  dropAll(): void {
    this.#empty(this.#local);
    this.#empty(this.#global);
  }

  #list(page: number, { global, size }: Mapping): void {
    const { bit, pages } = global ? this.#global : this.#local;
    if (size > PAGE_BYTES) this.#directory.noteLargeMapping(page, size >>> 12);
    if (this.#directory.listed[page] & bit) return;
    this.#directory.listed[page] |= bit;
    pages.push(page);
  }

  #empty({ bit, pages }: { bit: number; pages: number[] }): void {
    for (const page of pages) {
      this.dropPage(page);
      this.#directory.listed[page] &= ~bit;
    }
    pages.length = 0;
  }

  dropPage(page: number): void {
    const words = this.#words;
    const read = this.entry(TLB.read, page << 12);
    const write = this.entry(TLB.write, page << 12);
    words[read] = words[read + 1] = words[write] = words[write + 1] = words[this.#executeEntry(page)] = 0;
  }

  #executeEntry(page: number): number {
    return ((this.address + TLB.execute) >>> 2) + page;
  }
}

/** At most 16: each has two bits in the directory. */
const CONTEXTS = 10;
/** A 2 MiB block. Going through a larger one for each operation would let a guest stall the host. */
const MOST_PAGES_DROPPED_SINGLY = 512;

/** One core's TLBs. Each recent context keeps its own, so that neither a system call nor a task switch empties any. */
export class TlbSet {
  static readonly ARENA_BYTES = CONTEXTS * TLB.bytes;
  readonly #directory = new Directory();
  readonly #tlbs: Tlb[];
  #selections = 0;

  constructor(arena: Arena) {
    this.#tlbs = Array.from({ length: CONTEXTS }, (_, index) => new Tlb(arena, this.#directory, index));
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
    this.#directory.mappingPages.fill(0);
  }

  dropAddress(virtual: number): void {
    const { listed, mappingPages } = this.#directory;
    const pages = mappingPages[virtual >>> 20] || 1;
    if (pages > MOST_PAGES_DROPPED_SINGLY) return this.dropAll();
    const first = (virtual >>> 12) & -pages;
    for (let page = first; page < first + pages; page++) {
      for (let lists = listed[page]; lists !== 0; lists &= lists - 1)
        this.#tlbs[(31 - Math.clz32(lists & -lists)) >> 1].dropPage(page);
    }
  }

  writeEntries(): number[] {
    return this.#tlbs.flatMap((tlb) => tlb.writeEntries());
  }

  dropAsid(asid: number): void {
    for (const tlb of this.#tlbs) if (tlb.asid === asid) tlb.dropLocal();
  }
}
