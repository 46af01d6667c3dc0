import { closeSync, constants, fstatSync, fsyncSync, openSync, readSync, statSync } from 'node:fs';
import { SECTOR_BYTES, type BlockStore } from '../core/links.ts';
import { attempt, codeOf } from './errors.ts';
import { readFully, writeFully } from './files.ts';

/** A store that holds something of the host's. */
export interface HostStore extends BlockStore {
  /** Flushes and lets go. */
  close(): void;
}

/** How the files that images are downloaded as begin, in hexadecimal. */
const ARCHIVE_SIGNATURES = {
  xz: /^fd377a585a00/,
  gzip: /^1f8b08/,
  zstd: /^28b52ffd/,
  bzip2: /^425a683[1-9]/,
  zip: /^504b0304/,
  '7z': /^377abcaf271c/,
};

const WRITE_REFUSALS = ['EACCES', 'EPERM', 'EROFS'];

function open(path: string, wantsWrites: boolean): { descriptor: number; readOnly: boolean } {
  // Opening a pipe or a device could wait for ever, so look first.
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a directory' : 'it is not a regular file');
  // The system would let root write a file that is marked read-only.
  if (wantsWrites && stats.mode & 0o222) {
    try {
      return { descriptor: openSync(path, constants.O_RDWR), readOnly: false };
    } catch (error) {
      if (!WRITE_REFUSALS.includes(codeOf(error) ?? '')) throw error;
    }
  }
  return { descriptor: openSync(path, constants.O_RDONLY), readOnly: true };
}

function countSectors(descriptor: number): number {
  const { size } = fstatSync(descriptor);
  if (size === 0) throw new Error('it is empty');
  const head = Buffer.alloc(8);
  readSync(descriptor, head, 0, head.length, 0);
  for (const [format, signature] of Object.entries(ARCHIVE_SIGNATURES)) {
    if (signature.test(head.toString('hex'))) throw new Error(`it is compressed (${format}); unpack it first`);
  }
  if (size % SECTOR_BYTES !== 0) {
    throw new Error(`its ${size} bytes are not a whole number of ${SECTOR_BYTES}-byte sectors`);
  }
  return size / SECTOR_BYTES;
}

/** A raw image, read and written in place and never resized. */
export class ImageFile implements HostStore {
  readonly sectors: number;
  readonly readOnly: boolean;
  readonly #path: string;
  readonly #descriptor: number;
  #unflushed = false;

  /** A file that cannot be written opens read-only. */
  constructor(path: string, { wantsWrites }: { wantsWrites: boolean }) {
    const task = `use the image ${path}`;
    const { descriptor, readOnly } = attempt(task, () => open(path, wantsWrites));
    try {
      this.sectors = attempt(task, () => countSectors(descriptor));
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
    this.readOnly = readOnly;
    this.#path = path;
    this.#descriptor = descriptor;
  }

  read(sector: number, into: Uint8Array): void {
    attempt(`read ${this.#path}`, () => readFully(this.#descriptor, into, this.#locate(sector, into)));
  }

  write(sector: number, from: Uint8Array): void {
    this.#unflushed = !this.readOnly;
    attempt(`write ${this.#path}`, () => writeFully(this.#descriptor, from, this.#locate(sector, from)));
  }

  flush(): void {
    if (this.#unflushed) attempt(`write ${this.#path}`, () => fsyncSync(this.#descriptor));
    this.#unflushed = false;
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.#descriptor);
    }
  }

  #locate(sector: number, buffer: Uint8Array): number {
    const inside = sector >= 0 && sector + buffer.length / SECTOR_BYTES <= this.sectors;
    if (!inside) throw new RangeError(`the transfer at sector ${sector} leaves the image`);
    return sector * SECTOR_BYTES;
  }
}
