import { SECTOR_BYTES, type BlockStore } from '../core/links.ts';
import { geometryFor, type Geometry } from './sd-card-registers.ts';

/**
 * An image as a card's flash. The card may be a little larger than the image: the surplus reads as zero and takes
 * no writes. Lengths are whole sectors, and whatever the store throws is passed on.
 */
export class Medium {
  readonly store: BlockStore;
  readonly geometry: Geometry;

  constructor(store: BlockStore) {
    this.store = store;
    this.geometry = geometryFor(store.sectors);
  }

  /** Returns the bytes read before the end of the card. */
  read(sector: number, into: Uint8Array): number {
    const stored = this.#stored(sector, into.length);
    if (stored > 0) this.store.read(sector, into.subarray(0, stored));
    into.fill(0, stored);
    return Math.min(into.length, (this.geometry.sectors - sector) * SECTOR_BYTES);
  }

  /** Returns the bytes written before the end of the image. */
  write(sector: number, from: Uint8Array): number {
    const stored = this.#stored(sector, from.length);
    if (stored > 0) this.store.write(sector, from.subarray(0, stored));
    return stored;
  }

  /** What is zero already is left alone, so that a sparse image stays sparse. */
  erase(sector: number, sectors: number): void {
    const bytes = new Uint8Array(sectors * SECTOR_BYTES);
    this.read(sector, bytes);
    if (new Int32Array(bytes.buffer).some((word) => word !== 0)) this.write(sector, bytes.fill(0));
  }

  #stored(sector: number, length: number): number {
    const end = Math.min(this.store.sectors, this.geometry.sectors);
    return Math.max(0, Math.min(length, (end - sector) * SECTOR_BYTES));
  }
}
