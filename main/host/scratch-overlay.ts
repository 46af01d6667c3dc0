import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SECTOR_BYTES } from '../core/links.ts';
import { attempt } from './errors.ts';
import { readFully, writeFully } from './files.ts';
import type { HostStore } from './image-file.ts';

const CHUNK_SECTORS = 256;
const CHUNK_BYTES = CHUNK_SECTORS * SECTOR_BYTES;

/** A file with no name, so that even a killed process leaves nothing behind. */
function openScratchFile(): number {
  const path = join(tmpdir(), `sunboard-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

/** Lets the guest write while the store beneath stays as it is: changed chunks are copied to a temporary file. */
export class ScratchOverlay implements HostStore {
  readonly readOnly = false;
  readonly sectors: number;
  readonly #base: HostStore;
  /** Where each changed chunk is in the scratch file. */
  readonly #positions = new Map<number, number>();
  #descriptor: number | undefined;

  constructor(base: HostStore) {
    this.#base = base;
    this.sectors = base.sectors;
  }

  get #scratch(): number {
    return (this.#descriptor ??= openScratchFile());
  }

  read(sector: number, into: Uint8Array): void {
    this.#eachChunk(sector, into, (chunk, skip, part) => {
      const position = this.#positions.get(chunk);
      if (position === undefined) this.#base.read(chunk * CHUNK_SECTORS + skip, part);
      else readFully(this.#scratch, part, position + skip * SECTOR_BYTES);
    });
  }

  write(sector: number, from: Uint8Array): void {
    attempt(`keep the guest's writes in ${tmpdir()}`, () => {
      this.#eachChunk(sector, from, (chunk, skip, part) => {
        const position = this.#positions.get(chunk) ?? this.#copy(chunk);
        writeFully(this.#scratch, part, position + skip * SECTOR_BYTES);
      });
    });
  }

  flush(): void {
    // Nothing here is meant to last.
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#base.close();
  }

  #copy(chunk: number): number {
    const first = chunk * CHUNK_SECTORS;
    const content = new Uint8Array(Math.min(CHUNK_SECTORS, this.sectors - first) * SECTOR_BYTES);
    const position = this.#positions.size * CHUNK_BYTES;
    this.#base.read(first, content);
    writeFully(this.#scratch, content, position);
    this.#positions.set(chunk, position);
    return position;
  }

  /** `skip` is the number of sectors in the chunk before `part`. */
  #eachChunk(sector: number, buffer: Uint8Array, visit: (chunk: number, skip: number, part: Uint8Array) => void): void {
    for (let done = 0; done < buffer.length;) {
      const at = sector + done / SECTOR_BYTES;
      const skip = at % CHUNK_SECTORS;
      const part = buffer.subarray(done, done + CHUNK_BYTES - skip * SECTOR_BYTES);
      visit(Math.floor(at / CHUNK_SECTORS), skip, part);
      done += part.length;
    }
  }
}
