import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A new directory that goes when the running test ends. */
export function scratchDirectory(): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'sunboard-')));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A path in such a directory; the file exists if `content` is given. */
export function scratchFile(name: string, content?: string | Uint8Array): string {
  const path = join(scratchDirectory(), name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}
