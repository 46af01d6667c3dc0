import type { Bus } from '../../core/bus.ts';
import { PAGE_BYTES } from '../../core/memory.ts';
import type { RamStretch } from './cpu.ts';

/** The RAM on a bus, each byte at its lowest address. Unicorn would not see that a mirror holds the same code. */
function ramOf(bus: Bus): RamStretch[] {
  const stretches = new Map<number, RamStretch>();
  for (let base = 0, size = PAGE_BYTES; base < 2 ** 32; base += size, size = PAGE_BYTES) {
    const offset = bus.ramOffset(base);
    if (offset < 0) continue;
    while (bus.ramOffset(base + size) === offset + size) size += PAGE_BYTES;
    if (!stretches.has(offset)) stretches.set(offset, { base, bytes: bus.arena.bytes.subarray(offset, offset + size) });
  }
  return [...stretches.values()];
}

/** The RAM that Unicorn uses in place, and which of its pages Unicorn has translated. */
export class SharedRam {
  readonly stretches: readonly RamStretch[];
  readonly #bus: Bus;
  /** The guest address of each page with translated code, by its page number in the arena. */
  readonly #codePages = new Map<number, number>();
  readonly #stalePages: number[] = [];

  /** `overwritten` is told when something other than Unicorn writes to translated code. */
  constructor(bus: Bus, overwritten: () => void) {
    this.#bus = bus;
    this.stretches = ramOf(bus);
    bus.beforeRamWrite = (offset, length) => {
      for (let page = Math.floor(offset / PAGE_BYTES); page * PAGE_BYTES < offset + length; page++) {
        const address = this.#codePages.get(page);
        if (address === undefined) continue;
        this.#codePages.delete(page);
        this.#stalePages.push(address);
        overwritten();
      }
    };
  }

  /** Notes that code is being translated. False if it is not in one of the stretches. */
  noteFetch(address: number): boolean {
    if (!this.stretches.some(({ base, bytes }) => address >= base && address < base + bytes.length)) return false;
    this.#codePages.set(Math.floor(this.#bus.ramOffset(address) / PAGE_BYTES), address - (address % PAGE_BYTES));
    return true;
  }

  /** The addresses of the pages whose translations have to go. */
  takeStalePages(): number[] {
    return this.#stalePages.splice(0);
  }
}
