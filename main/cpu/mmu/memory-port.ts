import type { Bus } from '../../core/bus.ts';
import { PAGE_BYTES } from '../../core/memory.ts';
import type { Core } from '../core.ts';
import type { Counters } from '../counters.ts';
import { ACCESS } from '../isa/calls.ts';
import type { CodeCache, PageGuard } from '../jit/code-cache.ts';
import { BOUNCE_BUFFER, SHARED, TLB } from '../layout.ts';
import { takeDataAbort, takePrefetchAbort } from '../system/aborts.ts';
import { BounceBuffer } from './bounce-buffer.ts';
import { Fault } from './fault.ts';
import { EXECUTE, isDevice, READ, WRITE, type Mapping } from './mapping.ts';
import type { DataTable } from './tlb.ts';
import { WriteGuard } from './write-guard.ts';

/** The cores' way to memory when a TLB has no answer: it translates, fills the TLB, reaches devices and takes aborts. */
export class MemoryPort implements PageGuard {
  readonly #bus: Bus;
  readonly #counters: Counters;
  readonly #cores: readonly Core[];
  readonly #code: () => CodeCache;
  readonly #guard: WriteGuard;
  readonly #bounce: BounceBuffer;

  constructor(bus: Bus, cores: readonly Core[], code: () => CodeCache, counters: Counters) {
    this.#counters = counters;
    this.#bus = bus;
    this.#bounce = new BounceBuffer(bus);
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
    const table = write ? TLB.write : TLB.read;
    const firstLength = Math.min(length, PAGE_BYTES - (address & 0xfff));
    const rest = firstLength === length ? address : (address + firstLength) >>> 0;
    const aligned = (address & (element - 1)) === 0;
    const mayUseTlb = !(access & ACCESS.unprivileged);
    if (mayUseTlb && (aligned || core.codeKind === 'plain')) {
      const first = this.#findInArena(core, table, address);
      const second = first && this.#findInArena(core, table, rest);
      if (second) return this.#inArena(first, firstLength, second, length, write);
    }

    let first = mayUseTlb && aligned ? core.tlb.findSlow(table, address) : -1;
    if (first < 0) first = this.#translateData(core, address, access);
    const second = first < 0 || rest === address ? first : this.#translateData(core, rest, access, address);
    if (second < 0) return 0;
    const firstHost = this.#bus.ramOffset(first);
    const secondHost = rest === address ? firstHost : this.#bus.ramOffset(second);
    if (firstHost < 0 || secondHost < 0) this.#bus.arena.words[SHARED.reachedDevice >> 2] = 1;
    else if (!core.bigEndian) return this.#inArena(firstHost, firstLength, secondHost, length, write);

    this.#bus.initiator.core = core.index;
    this.#bus.initiator.secure = core.secure;
    this.#bounce.overBus(first, firstLength, second, length, element, core.bigEndian);
    if (!write) this.#bounce.fill();
    return BOUNCE_BUFFER;
  }

  commit(): void {
    this.#bounce.drain();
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
    if (this.#code().holdsCode(host)) this.#guard.guard(tlb.entry(TLB.write, address), host);
    else this.#guard.note(tlb.entry(TLB.write, address), host);
  }

  /** The arena address by a TLB entry, guarded or not, or zero. A guarded entry opens again once its code is gone. */
  #findInArena({ tlb }: Core, table: DataTable, address: number): number {
    const entry = tlb.entry(table, address);
    const page = this.#guard.guardedPage(entry);
    if (page === 0) return tlb.findDirect(table, address);
    if (!this.#code().holdsCode(page)) {
      tlb.open(table, address, page);
      this.#guard.note(entry, page);
    }
    return page + (address & 0xfff);
  }

  #inArena(first: number, firstLength: number, second: number, length: number, write: boolean): number {
    if (write) this.#code().beforeWrite(first, firstLength);
    if (firstLength === length) return first;
    if (write) this.#code().beforeWrite(second, length - firstLength);
    if (second === first + firstLength) return first;
    this.#bounce.overArena(first, firstLength, second, length);
    if (!write) this.#bounce.fill();
    return BOUNCE_BUFFER;
  }

  #abort(core: Core, fault: Fault, address: number, access: number): 0 {
    takeDataAbort(core, fault, address, access);
    return 0;
  }
}

function wordAccess(count: number): number {
  return (4 * count) | (4 << ACCESS.elementShift) | (3 << ACCESS.alignmentShift);
}
