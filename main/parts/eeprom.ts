import { MILLISECOND } from '../core/clock.ts';
import { Component, type Context } from '../core/component.ts';
import type { I2cTarget } from '../core/links.ts';

export interface EepromPorts extends Context {
  /** The first of its eight addresses, one for each block. */
  readonly address: number;
}

const BLOCKS = 8;
const BLOCK_BYTES = 256;
const SIZE = BLOCKS * BLOCK_BYTES;
const PAGE_BYTES = 16;
const WRITE_CYCLE = 5 * MILLISECOND;

/** A 24C16: 2 KiB, erased when the board is made. */
export class Eeprom24c16 extends Component implements I2cTarget {
  readonly #address: number;
  readonly #cells = this.declareState(() => ({ contents: new Uint8Array(SIZE).fill(0xff) }), { retained: true });
  readonly #state = this.declareState(() => ({
    block: 0,
    pointer: 0,
    expectsPointer: false as boolean,
    /** The page being written, which only a stop commits. */
    page: null as Uint8Array | null,
    busyUntil: 0,
  }));

  constructor(name: string, ports: EepromPorts) {
    super(name, ports);
    this.#address = ports.address;
  }

  /** It does not answer during a write cycle; drivers poll for its end that way. */
  start(address: number, reading: boolean): boolean {
    const block = address - this.#address;
    this.#state.page = null;
    if (block < 0 || block >= BLOCKS || this.clock.now < this.#state.busyUntil) return false;
    this.#state.block = block;
    this.#state.expectsPointer = !reading;
    return true;
  }

  write(byte: number): boolean {
    const state = this.#state;
    if (state.expectsPointer) {
      state.pointer = state.block * BLOCK_BYTES + byte;
      state.expectsPointer = false;
      return true;
    }
    state.page ??= this.#cells.contents.slice(this.#pageStart, this.#pageStart + PAGE_BYTES);
    state.page[state.pointer % PAGE_BYTES] = byte;
    state.pointer = this.#pageStart + ((state.pointer + 1) % PAGE_BYTES);
    return true;
  }

  read(): number {
    const byte = this.#cells.contents[this.#state.pointer];
    this.#state.pointer = (this.#state.pointer + 1) % SIZE;
    return byte;
  }

  stop(): void {
    if (!this.#state.page) return;
    this.#cells.contents.set(this.#state.page, this.#pageStart);
    this.#state.page = null;
    this.#state.busyUntil = this.clock.now + WRITE_CYCLE;
  }

  get #pageStart(): number {
    return this.#state.pointer - (this.#state.pointer % PAGE_BYTES);
  }
}
