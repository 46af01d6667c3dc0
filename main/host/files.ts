import { readSync, statSync, writeSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { cannot } from './errors.ts';

const MOST_ENTRIES = 5000;

export interface DirectoryEntry {
  name: string;
  path: string;
  directory: boolean;
  size: number;
}

export interface Listing {
  path: string;
  parent: string | null;
  entries: DirectoryEntry[];
  truncated: boolean;
}

export function readFully(descriptor: number, into: Uint8Array, position: number): void {
  for (let done = 0; done < into.length;) {
    const count = readSync(descriptor, into, done, into.length - done, position + done);
    if (count === 0) throw new Error('the file has become shorter');
    done += count;
  }
}

export function writeFully(descriptor: number, from: Uint8Array, position: number): void {
  for (let done = 0; done < from.length;) {
    done += writeSync(descriptor, from, done, from.length - done, position + done);
  }
}

/** Whether two paths lead to one existing file, through whatever links. */
export function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [first, second].map((path) => statSync(path, { bigint: true }));
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** Keeps a slip of the hand from overwriting a card. */
export function checkNotAnImage(path: string, images: readonly string[]): void {
  if (images.some((image) => isSameFile(path, image))) throw new Error(`cannot write ${path}: it is the image in use`);
}

/** Nothing for what can be neither entered nor booted, such as a socket or a broken link. */
async function describe(parent: string, name: string): Promise<DirectoryEntry[]> {
  const path = join(parent, name);
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory()) return [{ name, path, directory: true, size: 0 }];
  return stats?.isFile() ? [{ name, path, directory: false, size: stats.size }] : [];
}

/** Directories first, then files, each by name. */
export async function listDirectory(directory: string): Promise<Listing> {
  const path = resolve(directory);
  const names = await readdir(path).catch((error: unknown) => Promise.reject(cannot(`list ${path}`, error)));
  names.sort(new Intl.Collator(undefined, { numeric: true }).compare);
  const entries = (await Promise.all(names.slice(0, MOST_ENTRIES).map((name) => describe(path, name)))).flat();
  entries.sort((a, b) => Number(b.directory) - Number(a.directory));
  return {
    path,
    parent: dirname(path) === path ? null : dirname(path),
    entries,
    truncated: names.length > MOST_ENTRIES,
  };
}
