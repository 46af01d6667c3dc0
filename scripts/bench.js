/** `npm run bench`: installs what is missing, builds, and runs test/bench/ with any further arguments. */
import { spawnSync } from 'node:child_process';
import { build } from './build.js';
import { ROOT } from './npm-packages.js';
import { BENCHMARK_PACKAGES, requireSystemPackages } from './system-packages.js';

try {
  requireSystemPackages(BENCHMARK_PACKAGES);
  build();
  const args = ['--import', 'tsx', 'test/bench/main.ts', ...process.argv.slice(2)];
  process.exitCode = spawnSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' }).status ?? 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
