/** Runs the programs on QEMU, as a second opinion on what they expect: `npx tsx test/unit/cpu/bare-metal/cross-check.ts`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, ENTRY, mistakesIn, PROGRAMS, roundsOf } from './build.ts';
import { QEMU_DIFFERENCES } from './qemu-differences.ts';

const MACHINE = '-M virt,secure=on,virtualization=on,gic-version=2 -cpu cortex-a7 -smp 2 -nic none';
const HEADLESS = '-display none -monitor none -serial stdio';

const isComplete = (output: string): boolean => output.endsWith('done\n');

async function runOnQemu(image: string): Promise<string> {
  const loaders = [`file=${image},force-raw=on`, 'cpu-num=0', 'cpu-num=1'];
  const devices = loaders.flatMap((loader) => ['-device', `loader,addr=${ENTRY},${loader}`]);
  const qemu = spawn('qemu-system-arm', [...`${MACHINE} ${HEADLESS}`.split(' '), ...devices], {
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 10_000,
    killSignal: 'SIGKILL',
  });
  let output = '';
  qemu.stdout.on('data', (text) => isComplete((output += text)) && qemu.kill('SIGKILL'));
  await once(qemu, 'close');
  return output;
}

async function crossCheck(program: string, image: string): Promise<string[]> {
  writeFileSync(image, await build(program));
  const output = await runOnQemu(image);
  const rounds = roundsOf(output);
  const checks = rounds.flat();
  const known = QEMU_DIFFERENCES.flatMap((difference) => difference.checks[program] ?? []);
  const differing = new Set(checks.filter(({ actual, expected }) => actual !== expected).map(({ name }) => name));
  console.log(`${program}: QEMU differs in ${differing.size} of ${rounds[0]?.length ?? 0} values`);
  return [
    ...mistakesIn(checks.filter(({ name }) => !known.includes(name))),
    ...known.filter((name) => !differing.has(name)).map((name) => `${name} is listed as different, but is not`),
    ...(isComplete(output) ? [] : [`QEMU did not get past ${checks.at(-1)?.name ?? 'the start'}`]),
  ];
}

const directory = mkdtempSync(join(tmpdir(), 'sunboard-cross-check-'));
try {
  for (const program of PROGRAMS) {
    for (const surprise of await crossCheck(program, join(directory, 'program.bin'))) {
      console.log(`  ${surprise}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(directory, { recursive: true });
}
