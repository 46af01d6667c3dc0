import type { AccessSize, Bus } from '../../core/bus.ts';
import { BOUNCE_BUFFER } from '../layout.ts';

/** Stands in for memory that is not one little-endian stretch of the arena: two pages, a device, or big-endian data. */
export class BounceBuffer {
  readonly #bus: Bus;
  readonly #bytes: Uint8Array;
  /** Where the access starts, and where it goes on after `#firstLength` bytes. */
  #first = 0;
  #second = 0;
  #firstLength = 0;
  #length = 0;
  /** Zero if those are arena addresses; otherwise they are physical, and this is the size of an element. */
  #element = 0;
  #bigEndian = false;

  constructor(bus: Bus) {
    this.#bus = bus;
    this.#bytes = bus.arena.bytes;
  }

  overArena(first: number, firstLength: number, second: number, length: number): void {
    this.overBus(first, firstLength, second, length, 0, false);
  }

  overBus(
    first: number,
    firstLength: number,
    second: number,
    length: number,
    element: number,
    bigEndian: boolean,
  ): void {
    this.#first = first;
    this.#firstLength = firstLength;
    this.#second = second;
    this.#length = length;
    this.#element = element;
    this.#bigEndian = bigEndian;
  }

  fill(): void {
    const bytes = this.#bytes;
    if (this.#element === 0) {
      for (let done = 0; done < this.#length; done++) bytes[BOUNCE_BUFFER + done] = bytes[this.#addressOf(done)];
      return;
    }
    for (let done = 0, size = this.#busSize; done < this.#length; done += size) {
      const value = this.#bus.read(this.#addressOf(done), size);
      for (let byte = 0; byte < size; byte++) bytes[BOUNCE_BUFFER + done + byte] = value >>> (8 * byte);
    }
    this.#reorder();
  }

  drain(): void {
    const bytes = this.#bytes;
    if (this.#element === 0) {
      for (let done = 0; done < this.#length; done++) bytes[this.#addressOf(done)] = bytes[BOUNCE_BUFFER + done];
      return;
    }
    this.#reorder();
    for (let done = 0, size = this.#busSize; done < this.#length; done += size) {
      let value = 0;
      for (let byte = 0; byte < size; byte++) value |= bytes[BOUNCE_BUFFER + done + byte] << (8 * byte);
      this.#bus.write(this.#addressOf(done), size, value);
    }
  }

  get #busSize(): AccessSize {
    const widest = Math.min(this.#element, 4);
    return (this.#first & (widest - 1) ? 1 : widest) as AccessSize;
  }

  #addressOf(byte: number): number {
    return byte < this.#firstLength ? this.#first + byte : this.#second + byte - this.#firstLength;
  }

  #reorder(): void {
    if (!this.#bigEndian) return;
    for (let at = BOUNCE_BUFFER; at < BOUNCE_BUFFER + this.#length; at += this.#element) {
      this.#bytes.subarray(at, at + this.#element).reverse();
    }
  }
}
