/** Runs the benchmark. Progress goes to standard error, the results to output. */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { tool } from '../guest/tools.ts';
import { compare } from './comparison.ts';
import { scaling } from './scaling.ts';

async function benchmark(): Promise<void> {
  const { values } = parseArgs({
    options: {
      rounds: { type: 'string', default: '3' },
      only: { type: 'string', default: '' },
      scaling: { type: 'boolean', default: false },
      // scripts/bench.js has already started this process, and so Sunboard, on that Node.
      node: { type: 'string' },
    },
  });
  if (!/^[1-9]\d*$/.test(values.rounds))
    throw new Error(`--rounds takes a whole number from 1, not "${values.rounds}"`);
  const only = new RegExp(values.only);
  const report = await (values.scaling ? scaling(only) : compare(Number(values.rounds), only));
  const [qemuVersion] = (await tool('qemu-system-arm', ['--version'])).split('\n');
  console.log(`${cpus().length} x ${cpus()[0].model}; Node ${process.version}; ${qemuVersion}\n\n${report}`);
}

try {
  await benchmark();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
