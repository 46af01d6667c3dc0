// Builds the demo card from src/ with arm-none-eabi-gcc. Usage: node resources/demo/build.js [OUTPUT]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('src', import.meta.url));
const PROGRAM_OFFSET = 8 * 1024;
const CHECKSUM_OFFSET = 12;
const CARD_BYTES = 32 * 1024;

const FLAGS = [
  ['-std=gnu11', '-O2', '-Wall', '-Werror', '-mcpu=cortex-a7', '-mthumb', '-mfpu=vfpv4-d16', '-mfloat-abi=hard'],
  // With the MMU off, an unaligned access faults.
  ['-mno-unaligned-access'],
  // There is no C library.
  ['-ffreestanding', '-nostdlib', '-fno-math-errno'],
  ['-T', 'demo.ld', '-Wl,--no-warn-rwx-segments'],
].flat();

function compile() {
  const sources = readdirSync(SOURCE).filter((name) => /\.[cS]$/.test(name));
  const scratch = mkdtempSync(join(tmpdir(), 'sunboard-'));
  const [elf, binary] = [join(scratch, 'demo.elf'), join(scratch, 'demo.bin')];
  try {
    execFileSync('arm-none-eabi-gcc', [...FLAGS, ...sources.sort(), '-o', elf], { cwd: SOURCE });
    execFileSync('arm-none-eabi-objcopy', ['-O', 'binary', elf, binary]);
    return readFileSync(binary);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** The boot ROM adds up the program's words, with the stand-in from start.S where the checksum goes. */
function checksum(program) {
  let sum = 0;
  for (let offset = 0; offset < program.length; offset += 4) sum = (sum + program.readUInt32LE(offset)) >>> 0;
  return sum;
}

const program = compile();
program.writeUInt32LE(checksum(program), CHECKSUM_OFFSET);
const card = Buffer.alloc(CARD_BYTES);
program.copy(card, PROGRAM_OFFSET);
writeFileSync(process.argv[2] ?? new URL('demo.img', import.meta.url), card);
