import type { AccessSize, Bus } from '../../core/bus.ts';
import { PAGE_BYTES } from '../../core/memory.ts';
import type { Core } from '../core.ts';
import type { Counters } from '../counters.ts';
import { ACCESS } from '../isa/calls.ts';
import type { CodeCache, PageGuard } from '../jit/code-cache.ts';
import { BOUNCE_BUFFER, SHARED, TLB } from '../layout.ts';
import { takeDataAbort, takePrefetchAbort } from '../system/aborts.ts';
import { WriteGuard } from './write-guard.ts';
import { Fault } from './fault.ts';
import { EXECUTE, isDevice, READ, WRITE, type Mapping } from './mapping.ts';

/** The cores' way to memory when a TLB has no answer: it translates, fills the TLB, reaches devices and takes aborts. */
export class MemoryPort implements PageGuard {
  readonly #bus: Bus;
  readonly #counters: Counters;
  readonly #cores: readonly Core[];
  readonly #code: () => CodeCache;
  readonly #guard: WriteGuard;
  /** The access in the bounce buffer, which may be in two pages. */
  readonly #bounced = { first: 0, firstLength: 0, second: 0, length: 0, element: 0, bigEndian: false };

  constructor(bus: Bus, cores: readonly Core[], code: () => CodeCache, counters: Counters) {
    this.#counters = counters;
    this.#bus = bus;
    this.#cores = cores;
    this.#code = code;
    this.#guard = new WriteGuard(bus.arena, () => cores.flatMap(({ tlbs }) => tlbs.writeEntries()));
  }

  protect(address: number): void {
    this.#guard.protect(address);
  }

  flush(): void {
    for (const core of this.#cores) core.tlbs.dropAll();
  }

  /** Gives the arena address for an `ACCESS`, or zero after taking an abort. A write to the bounce buffer needs `commit`. */
  locate(core: Core, address: number, access: number): number {
    this.#counters.slowAccesses++;
    const length = access & ACCESS.lengthMask;
    const element = (access >> ACCESS.elementShift) & ACCESS.elementMask;
    // An instruction's own alignment is all that it needs: VLDR of a double asks only for a word's.
    const alignment =
      (access >> ACCESS.alignmentShift) & ACCESS.alignmentMask || (core.checksAlignment ? element - 1 : 0);
    if (address & alignment) return this.#abort(core, new Fault('alignment'), address, access);

    const write = (access & ACCESS.write) !== 0;
    const firstLength = Math.min(length, PAGE_BYTES - (address & 0xfff));
    if (
      write &&
      firstLength === length &&
      !(access & ACCESS.unprivileged) &&
      !(core.codeKind === 'strict' && address & (element - 1))
    ) {
      const page = this.#guard.guardedPage(core.tlb.entry(TLB.write, address));
      if (page) return this.#writeGuarded(core, address, page, length);
    }
    const plain = !(access & ACCESS.unprivileged) && !(address & (element - 1));
    let first = plain ? core.tlb.findSlow(write ? TLB.write : TLB.read, address) : -1;
    if (first < 0) first = this.#translateData(core, address, access);
    if (first < 0) return 0;
    const second =
      firstLength === length ? first : this.#translateData(core, (address + firstLength) >>> 0, access, address);
    if (second < 0) return 0;
    const host = this.#bus.ramOffset(first);
    if (host >= 0 && firstLength === length && !core.bigEndian) {
      if (write) this.#code().beforeWrite(host, length);
      return host;
    }
    const bounced = this.#bounced;
    bounced.first = first;
    bounced.firstLength = firstLength;
    bounced.second = second;
    bounced.length = length;
    bounced.element = element;
    bounced.bigEndian = core.bigEndian;
    if (host < 0) this.#bus.arena.words[SHARED.reachedDevice >> 2] = 1;
    this.#bus.initiator.core = core.index;
    this.#bus.initiator.secure = core.secure;
    if (!write) {
      this.#transfer(false);
      this.#reorder();
    }
    return BOUNCE_BUFFER;
  }

  commit(): void {
    this.#reorder();
    this.#transfer(true);
  }

  /** Undefined after taking an abort. */
  readWords(core: Core, address: number, count: number): Int32Array | undefined {
    const host = this.locate(core, address >>> 0, wordAccess(count));
    return host ? this.#bus.arena.words.subarray(host >>> 2, (host >>> 2) + count) : undefined;
  }

  /** False after taking an abort. */
  writeWords(core: Core, address: number, words: readonly number[]): boolean {
    const host = this.locate(core, address >>> 0, wordAccess(words.length) | ACCESS.write);
    if (host) this.#bus.arena.words.set(words, host >>> 2);
    if (host === BOUNCE_BUFFER) this.commit();
    return host !== 0;
  }

  /** Makes the execute entry for an address, and gives its arena address; or takes an abort and gives -1. */
  fetch(core: Core, address: number): number {
    this.#counters.fetchWalks++;
    const mapping = core.translator.translate(core.regime, core.privileged, address, EXECUTE);
    const host = mapping instanceof Fault ? -1 : this.#bus.ramOffset(mapping.physical);
    if (mapping instanceof Fault || host < 0) {
      takePrefetchAbort(core, mapping instanceof Fault ? mapping : new Fault('external'), address);
      return -1;
    }
    core.tlb.enterCode(address, mapping, this.#code().profileOf(host - (host % PAGE_BYTES), core.codeKind));
    return host;
  }

  /** Gives a physical address, or -1 after taking an abort. `start` is where the whole access began. */
  #translateData(core: Core, address: number, access: number, start = address): number {
    this.#counters.dataWalks++;
    const privileged = core.privileged && !(access & ACCESS.unprivileged);
    const mapping = core.translator.translate(core.regime, privileged, address, access & ACCESS.write ? WRITE : READ);
    if (mapping instanceof Fault) return this.#abort(core, mapping, address, access) - 1;
    if (isDevice(mapping) && start & (((access >> ACCESS.elementShift) & ACCESS.elementMask) - 1) & 3) {
      return this.#abort(core, core.translator.misalignment(core.regime, address), start, access) - 1;
    }
    if (privileged === core.privileged) this.#remember(core, address, mapping);
    return mapping.physical;
  }

  #remember({ tlb, codeKind }: Core, address: number, mapping: Mapping): void {
    const host = this.#bus.ramOffset(mapping.physical - (address & 0xfff));
    // The fast path neither swaps bytes nor, unless the code is strict, checks alignment.
    const direct = host >= 0 && (codeKind === 'strict' || (codeKind === 'plain' && !isDevice(mapping)));
    if (mapping.permissions & READ) {
      if (direct) tlb.enterData(TLB.read, address, mapping, host);
      else tlb.enterSlow(TLB.read, address, mapping);
    }
    if (!(mapping.permissions & WRITE)) return;
    if (!direct) return tlb.enterSlow(TLB.write, address, mapping);
    tlb.enterData(TLB.write, address, mapping, host);
    this.#guardOrNote(tlb.entry(TLB.write, address), host);
  }

  #guardOrNote(entry: number, page: number): void {
    if (this.#code().holdsCode(page)) this.#guard.guard(entry, page);
    else this.#guard.note(entry, page);
  }

  /** The entry opens again once the page's code is gone. */
  #writeGuarded({ tlb }: Core, address: number, page: number, length: number): number {
    const host = page + (address & 0xfff);
    this.#code().beforeWrite(host, length);
    tlb.open(TLB.write, address, page);
    this.#guardOrNote(tlb.entry(TLB.write, address), page);
    return host;
  }

  #abort(core: Core, fault: Fault, address: number, access: number): 0 {
    takeDataAbort(core, fault, address, access);
    return 0;
  }

  #transfer(write: boolean): void {
    const { first, firstLength, second, length, element } = this.#bounced;
    const bus = this.#bus;
    const { bytes } = bus.arena;
    const widest = Math.min(element, 4);
    const size = (first & (widest - 1) ? 1 : widest) as AccessSize;
    for (let done = 0; done < length; done += size) {
      const physical = done < firstLength ? first + done : second + done - firstLength;
      let value = write ? 0 : bus.read(physical, size);
      for (let byte = 0; byte < size; byte++) {
        if (write) value |= bytes[BOUNCE_BUFFER + done + byte] << (8 * byte);
        else bytes[BOUNCE_BUFFER + done + byte] = value >>> (8 * byte);
      }
      if (write) bus.write(physical, size, value);
    }
  }

  #reorder(): void {
    const { length, element, bigEndian } = this.#bounced;
    if (!bigEndian) return;
    for (let at = BOUNCE_BUFFER; at < BOUNCE_BUFFER + length; at += element)
      this.#bus.arena.bytes.subarray(at, at + element).reverse();
  }
}

function wordAccess(count: number): number {
  return (4 * count) | (4 << ACCESS.elementShift) | (3 << ACCESS.alignmentShift);
}
