/** `npm test`: installs what is missing, checks the source, builds, and runs vitest with any further arguments. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './build.js';
import { installNpmPackages, ROOT } from './npm-packages.js';
import { requireSystemPackages, TEST_PACKAGES } from './system-packages.js';
import { summarise } from './test-summary.js';

const REPORT = join(ROOT, 'test-results', 'vitest.json');

function npmRun(script) {
  const { status } = spawnSync(`npm run ${script}`, { cwd: ROOT, shell: true, stdio: 'inherit' });
  if (status !== 0) throw new Error(`"npm run ${script}" failed, for the reason above. No test has run.`);
}

function runVitest(args) {
  const vitest = join(ROOT, 'node_modules', 'vitest', 'vitest.mjs');
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${REPORT}`];
  rmSync(REPORT, { force: true });
  const { status } = spawnSync(process.execPath, [vitest, 'run', ...reporters, ...args], {
    cwd: ROOT,
    stdio: 'inherit',
  });
  if (!existsSync(REPORT)) throw new Error('vitest ended without results.');
  if (status !== 0) console.error('The run failed, for the reasons above.');
  console.log(summarise(JSON.parse(readFileSync(REPORT, 'utf8'))));
  return status ?? 1;
}

try {
  installNpmPackages();
  requireSystemPackages(TEST_PACKAGES);
  npmRun('lint');
  npmRun('typecheck');
  build();
  process.exitCode = runVitest(process.argv.slice(2));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
