/** Times the workloads on Sunboard and on QEMU in turn. Progress goes to standard error, the results to output. */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { scratchCopy } from '../guest/debian-image.ts';
import { tool } from '../guest/tools.ts';
import { qemu, sunboard, type Emulator } from './emulators.ts';
import { table } from './report.ts';
import { WORKLOADS } from './workloads.ts';

/** The seconds that each workload takes in one boot. */
async function measure(emulator: Emulator): Promise<number[]> {
  const disk = await scratchCopy();
  const guest = await emulator.launch(disk.path);
  try {
    const seconds: number[] = [];
    await guest.startKernel();
    for (const workload of WORKLOADS) {
      const start = performance.now();
      await workload.run(guest);
      seconds.push((performance.now() - start) / 1000);
    }
    console.error(`  ${emulator.name}: ${seconds.map((value) => `${value.toFixed(2)} s`).join(', ')}`);
    return seconds;
  } finally {
    await guest.stop();
    await disk.remove();
  }
}

async function benchmark(count: number): Promise<void> {
  const rounds: { sunboard: number[]; qemu: number[] }[] = [];
  while (rounds.length < count) {
    console.error(`Round ${rounds.length + 1} of ${count}`);
    rounds.push({ sunboard: await measure(sunboard), qemu: await measure(qemu) });
  }
  const results = WORKLOADS.map(({ name }, index) => ({
    workload: name,
    sunboard: rounds.map((round) => round.sunboard[index]),
    qemu: rounds.map((round) => round.qemu[index]),
  }));
  const [qemuVersion] = (await tool('qemu-system-arm', ['--version'])).split('\n');
  console.log(`${cpus().length} x ${cpus()[0].model}; Node ${process.version}; ${qemuVersion}`);
  console.log(`Rounds: ${count}. Medians, with the range.\n\n${table(results)}`);
}

try {
  const { rounds } = parseArgs({ options: { rounds: { type: 'string', default: '5' } } }).values;
  if (!/^[1-9]\d*$/.test(rounds)) throw new Error(`--rounds takes a whole number from 1, not "${rounds}"`);
  await benchmark(Number(rounds));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
