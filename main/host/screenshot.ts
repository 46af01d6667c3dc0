import { accessSync, constants, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Size } from '../boards/board.ts';
import type { Frame } from '../core/links.ts';
import { attempt, cannot } from './errors.ts';

/** Finds out now, and without touching the file, what would stop a screenshot from being written later. */
export function checkScreenshotPath(path: string): void {
  attempt(`write ${path}`, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error('it is a directory');
    if (stats && !stats.isFile()) throw new Error('it is not a regular file');
    accessSync(stats ? path : `${dirname(path)}/.`, constants.W_OK);
  });
}

export async function writeScreenshot(path: string, { width, height, pixels }: Frame): Promise<void> {
  checkScreenshotPath(path);
  const { PNG } = await import('pngjs');
  const png = new PNG({ width, height });
  png.data.set(pixels);
  await writeFile(path, PNG.sync.write(png)).catch((error: unknown) => Promise.reject(cannot(`write ${path}`, error)));
}

/** What a monitor with no signal shows. */
export function blackFrame({ width, height }: Size): Frame {
  return { width, height, pixels: Buffer.alloc(4 * width * height, Uint8Array.of(0, 0, 0, 255)) };
}
