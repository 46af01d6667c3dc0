/** What the benchmark's image has beyond that of the tests: Debian's programs, and their inputs in /bench. */
import { cp, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Extras } from '../../guest/debian/recipe.ts';
import { tool } from '../../guest/tools.ts';
import { photograph, prose, sound } from './inputs.ts';
import { FUNCTION_COUNTS, writeProgram } from './many-functions.ts';

const directory = dirname(fileURLToPath(import.meta.url));

const PACKAGES = 'bash bc coreutils gzip libjpeg-turbo-progs lua5.4 openssl python3 sox sqlite3 xz-utils'.split(' ');

async function addFiles(root: string): Promise<void> {
  for (const unused of ['doc', 'info', 'locale', 'man']) await rm(join(root, 'usr/share', unused), { recursive: true });
  // Installing Python would do this. Byte code is the same on every architecture.
  await tool('/usr/bin/python3.11', [
    '-m',
    'compileall',
    '-q',
    '-s',
    root,
    '-p',
    '/',
    join(root, 'usr/lib/python3.11'),
  ]);

  const bench = join(root, 'bench');
  await cp(join(directory, 'scripts'), bench, { recursive: true });
  const text = prose(8 << 20);
  await writeFile(join(bench, 'long.txt'), text);
  await writeFile(join(bench, 'short.txt'), text.subarray(0, 1 << 20));
  await writeFile(join(bench, 'photo.ppm'), photograph(2048, 1536));
  await writeFile(join(bench, 'sound.s16'), sound(44_100, 30));
  for (const count of FUNCTION_COUNTS) await writeProgram(join(bench, `functions-${count}`), count);
}

export const BENCH_EXTRAS: Extras = { directory, packages: PACKAGES, addFiles };
