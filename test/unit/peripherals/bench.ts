import { Bus } from '../../../main/core/bus.ts';
import { Clock } from '../../../main/core/clock.ts';
import type { Component } from '../../../main/core/component.ts';
import type { Device } from '../../../main/core/device.ts';
import { SECTOR_BYTES, type BlockStore } from '../../../main/core/links.ts';
import { Arena } from '../../../main/core/memory.ts';
import { Reports } from '../../../main/core/reports.ts';
import { line } from '../../../main/core/signal.ts';

export const RAM = 0x40000000;
const RAM_BYTES = 8 << 20;

/** A clock, some RAM and an interrupt line: the ports that most devices need. */
export function createBench() {
  const clock = new Clock();
  const reports = new Reports();
  const reported: string[] = [];
  reports.listener = ({ kind, message }) => reported.push(`${kind}: ${message}`);
  const arena = new Arena(RAM_BYTES);
  const ram = arena.allocate(RAM_BYTES);
  const dma = new Bus(arena, clock, reports);
  dma.mapRam(RAM, ram);
  return { clock, reports, reported, dma, memory: ram.bytes, interrupt: line() };
}

export type Bench = ReturnType<typeof createBench>;

/** Word access to a device's registers. */
export function wordsOf(device: Device) {
  const read = (offset: number) => device.read(offset, 4);
  const write = (offset: number, value: number) => device.write(offset, 4, value >>> 0);
  return { read, write, setBits: (offset: number, bits: number) => write(offset, read(offset) | bits) };
}

/** Carries time, memory and saved state over to a second, fresh rig. */
export function restoreInto<Rig extends Bench & { components: Component[] }>(fresh: Rig, from: Rig): Rig {
  fresh.clock.advanceTo(from.clock.now);
  fresh.memory.set(from.memory);
  fresh.components.forEach((component, index) => component.load(structuredClone(from.components[index].save())));
  return fresh;
}

/** Bytes that repeat neither by word nor by sector. */
export function pattern(length: number, seed = 0): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => Math.imul(index + seed + 1, 0x9e3779b1) >>> 24);
}

/** For comparing long buffers quickly. */
export function same(first: Uint8Array, second: Uint8Array): boolean {
  return Buffer.compare(first, second) === 0;
}

/** A sparse image that refuses any access outside itself. */
export class MemoryStore implements BlockStore {
  readOnly = false;
  broken = false;
  accesses = 0;
  readonly sectors: number;
  readonly written = new Map<number, Uint8Array>();

  constructor(sectors: number, content?: Uint8Array) {
    this.sectors = sectors;
    if (content) this.write(0, content);
    this.accesses = 0;
  }

  read(sector: number, into: Uint8Array): void {
    this.#eachSector(sector, into, (number, bytes) =>
      bytes.set(this.written.get(number) ?? new Uint8Array(SECTOR_BYTES)),
    );
  }

  write(sector: number, from: Uint8Array): void {
    this.#eachSector(sector, from, (number, bytes) => this.written.set(number, bytes.slice()));
  }

  flush(): void {
    // Nothing is buffered.
  }

  content(sector: number, sectors: number): Uint8Array {
    const bytes = new Uint8Array(sectors * SECTOR_BYTES);
    this.read(sector, bytes);
    return bytes;
  }

  #eachSector(first: number, buffer: Uint8Array, visit: (sector: number, bytes: Uint8Array) => void): void {
    const count = buffer.length / SECTOR_BYTES;
    if (this.broken) throw new Error('The disk has gone');
    if (!Number.isInteger(count) || first + count > this.sectors) throw new RangeError('Outside the image');
    this.accesses++;
    for (let index = 0; index < count; index++)
      visit(first + index, buffer.subarray(index * SECTOR_BYTES, (index + 1) * SECTOR_BYTES));
  }
}
