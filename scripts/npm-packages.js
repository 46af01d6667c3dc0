/** Installs the npm packages. It runs before any of them exist, so it uses nothing but Node. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, 'utf8')).packages;

/** Compares the lock file with the record that npm leaves in node_modules at the end of an install. */
function isUpToDate(root) {
  const record = join(root, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn(join(root, 'package-lock.json'))).every(([path, wanted]) => {
    if (path === '') return true;
    // An optional package that is absent is one for another platform.
    return path in installed ? installed[path].version === wanted.version : wanted.optional;
  });
}

/** Brings node_modules in line with the lock file, and does nothing when it already is. */
export function installNpmPackages(root = ROOT) {
  if (isUpToDate(root)) return;
  // `npm ci` starts by deleting node_modules, which running programs may be using and which holds Electron's download.
  const verb = existsSync(join(root, 'node_modules')) ? 'install --no-save' : 'ci';
  console.error('Installing npm packages...');
  // A shell, because on Windows npm is a batch file.
  const { status } = spawnSync(`npm ${verb} --include=dev --no-audit --no-fund --loglevel=error`, {
    cwd: root,
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  });
  if (status !== 0) throw new Error(`"npm ${verb}" failed, for the reason above.`);
}
