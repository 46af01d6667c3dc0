/** Builds small bare-metal programs into cards that the boot ROM starts. */
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { tool } from '../guest/tools.ts';

const RUNTIME = fileURLToPath(new URL('firmware', import.meta.url));
const FLAGS = [
  ...['-O2', '-Wall', '-Werror', '-mcpu=cortex-a7', '-mthumb', '-mno-unaligned-access', '-ffreestanding', '-nostdlib'],
  ...['-I', RUNTIME, '-T', `${RUNTIME}/link.ld`, '-Wl,--no-warn-rwx-segments'],
  ...[`${RUNTIME}/start.S`, `${RUNTIME}/console.c`],
];
const CARD = { bytes: 2 ** 20, program: 8192, checksum: 8192 + 12 };

/** `source` is a C file with a `main`. Writes the image to `path`, and resolves to that. */
export async function buildCard(source: string, path: string): Promise<string> {
  await tool('arm-none-eabi-gcc', [...FLAGS, source, '-o', path]);
  await tool('arm-none-eabi-objcopy', ['-O', 'binary', path]);
  const card = Buffer.alloc(CARD.bytes);
  card.set(await readFile(path), CARD.program);
  const words = new Uint32Array(card.buffer);
  words[CARD.checksum / 4] = words.reduce((sum, word) => sum + word);
  await writeFile(path, card);
  return path;
}
