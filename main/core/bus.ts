import type { Clock } from './clock.ts';
import { PAGE_BYTES, type Arena, type Ram } from './memory.ts';
import { hex, type Reports } from './reports.ts';

export type AccessSize = 1 | 2 | 4;

/** Something that answers at a range of addresses. Values are unsigned and in the low `size` bytes. */
export interface BusTarget {
  read(offset: number, size: AccessSize): number;
  write(offset: number, size: AccessSize, value: number): void;
}

/** Who is making the access in progress, for blocks that are banked by core or security state. */
export interface Initiator {
  core: number;
  secure: boolean;
}

/** Physical memory as a DMA master sees it. Only RAM answers: elsewhere reads give zero and writes are dropped. */
export interface DmaPort {
  readBytes(address: number, into: Uint8Array): void;
  writeBytes(address: number, from: Uint8Array): void;
  readWord(address: number): number;
  writeWord(address: number, value: number): void;
  /** The bytes in place, for reading only; undefined unless they lie in one stretch of RAM. */
  view(address: number, length: number): Uint8Array | undefined;
}

interface Window {
  base: number;
  end: number;
}

interface DeviceWindow extends Window {
  target: BusTarget;
}

/** What a device access costs in guest time. It also makes every read of a 24 MHz counter see a new value. */
const ACCESS_NANOSECONDS = 100;

/** The physical address space. */
export class Bus implements DmaPort {
  readonly initiator: Initiator = { core: 0, secure: true };
  /** Told before anything but a core's fast path changes RAM, so that compiled code can be dropped. */
  beforeRamWrite: (arenaOffset: number, length: number) => void = () => undefined;
  readonly arena: Arena;
  readonly #clock: Clock;
  readonly #reports: Reports;
  readonly #rams: (Window & { offset: number; length: number })[] = [];
  readonly #targets: DeviceWindow[] = [];
  #lastDevice: DeviceWindow | undefined;

  constructor(arena: Arena, clock: Clock, reports: Reports) {
    this.arena = arena;
    this.#clock = clock;
    this.#reports = reports;
  }

  /** RAM repeats through a window that is larger than it. */
  mapRam(base: number, ram: Ram, size = ram.bytes.length): void {
    this.#claim(base, size);
    this.#rams.push({ base, end: base + size, offset: ram.offset, length: ram.bytes.length });
    this.#rams.sort((a, b) => b.length - a.length);
  }

  map(base: number, size: number, target: BusTarget): void {
    this.#claim(base, size);
    this.#targets.push({ base, end: base + size, target });
    this.#targets.sort((a, b) => a.base - b.base);
  }

  /** Where an address lies in the arena, or -1 if it is not RAM. */
  ramOffset(address: number): number {
    for (let index = 0; index < this.#rams.length; index++) {
      const { base, end, offset, length } = this.#rams[index];
      if (address < base || address >= end) continue;
      return offset + (address - base < length ? address - base : (address - base) % length);
    }
    return -1;
  }

  /** A core's read, aligned to its size. */
  read(address: number, size: AccessSize): number {
    const window = this.#deviceAt(address);
    if (window) return window.target.read(address - window.base, size) >>> 0;
    const offset = this.#ramOrReport(address);
    let value = 0;
    for (let byte = 0; byte < size && offset >= 0; byte++) value |= this.arena.bytes[offset + byte] << (8 * byte);
    return value >>> 0;
  }

  /** A core's write, aligned to its size. */
  write(address: number, size: AccessSize, value: number): void {
    const window = this.#deviceAt(address);
    if (window) return window.target.write(address - window.base, size, value >>> 0);
    const offset = this.#ramOrReport(address);
    if (offset < 0) return;
    this.beforeRamWrite(offset, size);
    for (let byte = 0; byte < size; byte++) this.arena.bytes[offset + byte] = value >>> (8 * byte);
  }

  readBytes(address: number, into: Uint8Array): void {
    this.#eachPage(address, into.length, (offset, done, length) => {
      if (offset < 0) into.fill(0, done, done + length);
      else into.set(this.arena.bytes.subarray(offset, offset + length), done);
    });
  }

  writeBytes(address: number, from: Uint8Array): void {
    this.#eachPage(address, from.length, (offset, done, length) => {
      if (offset < 0) return;
      this.beforeRamWrite(offset, length);
      this.arena.bytes.set(from.subarray(done, done + length), offset);
    });
  }

  readWord(address: number): number {
    const offset = this.#dmaOffset((address & ~3) >>> 0);
    return offset < 0 ? 0 : this.arena.view.getUint32(offset, true);
  }

  writeWord(address: number, value: number): void {
    const offset = this.#dmaOffset((address & ~3) >>> 0);
    if (offset < 0) return;
    this.beforeRamWrite(offset, 4);
    this.arena.view.setUint32(offset, value, true);
  }

  view(address: number, length: number): Uint8Array | undefined {
    const offset = this.ramOffset(address);
    if (offset < 0 || this.ramOffset(address + length - 1) !== offset + length - 1) return undefined;
    return this.arena.bytes.subarray(offset, offset + length);
  }

  #eachPage(address: number, total: number, visit: (offset: number, done: number, length: number) => void): void {
    for (let done = 0; done < total;) {
      const start = (address + done) >>> 0;
      const length = Math.min(total - done, PAGE_BYTES - (start % PAGE_BYTES));
      visit(this.#dmaOffset(start), done, length);
      done += length;
    }
  }

  #dmaOffset(address: number): number {
    const offset = this.ramOffset(address);
    if (offset < 0)
      this.#reports.once('guest-error', 'bus', `DMA outside RAM, near ${hex(address - (address % 0x100000))}`);
    return offset;
  }

  /** Charges the access, if there is a device. Guests poll, so the last one is tried first. */
  #deviceAt(address: number): DeviceWindow | undefined {
    const last = this.#lastDevice;
    const window = last && address >= last.base && address < last.end ? last : this.#search(address);
    if (!window) return undefined;
    this.#lastDevice = window;
    this.#clock.spend(ACCESS_NANOSECONDS);
    return window;
  }

  #search(address: number): DeviceWindow | undefined {
    for (let low = 0, high = this.#targets.length; low < high;) {
      const middle = (low + high) >> 1;
      const window = this.#targets[middle];
      if (address < window.base) high = middle;
      else if (address >= window.end) low = middle + 1;
      else return window;
    }
    return undefined;
  }

  #ramOrReport(address: number): number {
    const offset = this.ramOffset(address);
    if (offset >= 0) return offset;
    this.#clock.spend(ACCESS_NANOSECONDS);
    this.#reports.once('guest-error', 'bus', `nothing answers in the page at ${hex(address - (address % PAGE_BYTES))}`);
    return -1;
  }

  #claim(base: number, size: number): void {
    if ([...this.#rams, ...this.#targets].some((window) => base < window.end && window.base < base + size)) {
      throw new RangeError(`The window at ${hex(base)} overlaps another`);
    }
  }
}
