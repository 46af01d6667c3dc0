/** The Linux guest of the tests and the benchmark. Run this file with tsx to build it and print the image's path. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, readdir, rename, rm, stat } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PRODUCTS, RECIPE_DIRECTORY, build, type Extras } from './debian/recipe.ts';
import { tool } from './tools.ts';

export { PROMPT, ROOT_OFFSET } from './debian/recipe.ts';

/** Paths in the cache, which all checkouts share: boot `image` with `--discard-writes`, or take a `scratchCopy`. */
export interface DebianImage {
  image: string;
  kernel: string;
  initramfs: string;
}

export interface ScratchCopy {
  path: string;
  remove(): Promise<void>;
}

async function recipeKey(extras?: Extras): Promise<string> {
  const hash = createHash('sha256');
  for (const directory of extras ? [RECIPE_DIRECTORY, extras.directory] : [RECIPE_DIRECTORY]) {
    for (const name of (await readdir(directory, { recursive: true })).sort()) {
      const path = join(directory, name);
      if ((await stat(path)).isFile()) hash.update(`${name}\0`).update(await readFile(path));
    }
  }
  return hash.digest('hex').slice(0, 16);
}

/** `directory` appears whole or not at all. Of two builders at once, the second discards its work. */
async function buildAtomically(directory: string, extras?: Extras): Promise<void> {
  const unfinished = await mkdtemp(`${directory}.unfinished-`);
  try {
    await build(unfinished, extras);
    await rename(unfinished, directory);
  } catch (error) {
    if (!existsSync(directory)) throw error;
  } finally {
    await rm(unfinished, { recursive: true, force: true });
  }
}

/** Builds the image unless the cache has one from the same recipe. */
export async function debianImage(extras?: Extras): Promise<DebianImage> {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sunboard');
  const directory = join(cache, `debian-${await recipeKey(extras)}`);
  await mkdir(cache, { recursive: true });
  if (!existsSync(directory)) await buildAtomically(directory, extras);
  return {
    image: join(directory, PRODUCTS.image),
    kernel: join(directory, PRODUCTS.kernel),
    initramfs: join(directory, PRODUCTS.initramfs),
  };
}

/** A sparse copy of the image for a guest to write to, alone in a temporary directory. */
export async function scratchCopy(extras?: Extras): Promise<ScratchCopy> {
  const { image } = await debianImage(extras);
  const directory = await mkdtemp(join(tmpdir(), 'sunboard-'));
  const path = join(directory, PRODUCTS.image);
  await tool('cp', ['--sparse=always', image, path]);
  return { path, remove: () => rm(directory, { recursive: true, force: true }) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log((await debianImage()).image);
