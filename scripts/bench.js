/** `npm run bench`: installs what is missing, builds, and runs test/bench/ with any further arguments. */
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { build } from './build.js';
import { ROOT } from './npm-packages.js';
import { BENCHMARK_PACKAGES, requireSystemPackages } from './system-packages.js';

try {
  const { node = process.execPath } = parseArgs({ options: { node: { type: 'string' } }, strict: false }).values;
  if (typeof node !== 'string' || node === '') throw new Error('--node takes the path of a Node executable');
  requireSystemPackages(BENCHMARK_PACKAGES);
  build();
  const args = ['--import', 'tsx', 'test/bench/main.ts', ...process.argv.slice(2)];
  const { error, status } = spawnSync(node, args, { cwd: ROOT, stdio: 'inherit' });
  if (error) throw new Error(`Cannot run ${node}: ${error.code}`);
  process.exitCode = status ?? 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
