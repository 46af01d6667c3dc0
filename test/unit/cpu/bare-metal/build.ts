/** Builds the programs, and reads what they print. */
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tool } from '../../../guest/tools.ts';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const RUNTIME = ['start.S', 'harness.c', 'tables.c'].map((file) => join(HERE, 'runtime', file));
const FLAGS = [
  ...['-mcpu=cortex-a7', '-marm', '-mfpu=neon-vfpv4', '-mfloat-abi=softfp', '-mgeneral-regs-only'],
  ...['-mno-unaligned-access', '-O1', '-fno-toplevel-reorder', '-ffreestanding', '-nostdlib', '-Wall', '-Werror'],
  ...['-I', join(HERE, 'runtime'), '-T', join(HERE, 'runtime/link.ld'), '-Wl,--no-warn-rwx-segments'],
];

/** Where the image is loaded, and where both cores start. */
export const ENTRY = 0x4010_0000;
export const PROGRAMS = readdirSync(join(HERE, 'programs')).map((file) => basename(file, '.c'));

export async function build(program: string): Promise<Uint8Array> {
  const directory = mkdtempSync(join(tmpdir(), 'sunboard-bare-metal-'));
  const [elf, image] = [join(directory, 'program.elf'), join(directory, 'program.bin')];
  try {
    await tool('arm-none-eabi-gcc', [...FLAGS, ...RUNTIME, join(HERE, 'programs', `${program}.c`), '-o', elf]);
    await tool('arm-none-eabi-objcopy', ['-O', 'binary', elf, image]);
    return readFileSync(image);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

export interface Check {
  name: string;
  actual: string;
  expected: string;
}

/** The checks of each round. */
export function roundsOf(output: string): Check[][] {
  return output
    .split(/^round\n/m)
    .slice(1)
    .map((round) =>
      [...round.matchAll(/^(.+)\t(\w+)\t(\w+)$/gm)].map(([, name, actual, expected]) => ({ name, actual, expected })),
    );
}

/** One line for each wrong value, however many rounds gave it. */
export function mistakesIn(checks: Check[]): string[] {
  const wrong = checks.filter(({ actual, expected }) => actual !== expected);
  return [...new Set(wrong.map(({ name, actual, expected }) => `${name} is 0x${actual}, not 0x${expected}`))];
}
