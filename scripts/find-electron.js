/** Electron's npm package holds no binary: its installer downloads one, where the network allows. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './npm-packages.js';

const PACKAGE = join(ROOT, 'node_modules', 'electron');
const STALL_SECONDS = 15;
const PROBE_SECONDS = 60;

function bytesUnder(directory) {
  try {
    const names = readdirSync(directory, { recursive: true });
    return names.reduce((sum, name) => sum + statSync(join(directory, name)).size, 0);
  } catch {
    // The installer has not made it yet, or is moving its files.
    return 0;
  }
}

/** Lets a slow download take its time, but gives up on one that has stalled. Quick if the binary is there. */
async function install() {
  const downloads = mkdtempSync(join(tmpdir(), 'sunboard-electron-'));
  const env = { ...process.env, TMPDIR: downloads, TEMP: downloads };
  const installer = spawn(process.execPath, [join(PACKAGE, 'install.js')], { env, stdio: 'ignore' });
  let lastBytes = 0;
  let stalledSeconds = 0;
  let announced = false;
  const watch = setInterval(() => {
    const bytes = bytesUnder(downloads) + bytesUnder(join(PACKAGE, 'dist'));
    stalledSeconds = bytes === lastBytes ? stalledSeconds + 1 : 0;
    lastBytes = bytes;
    if (stalledSeconds >= STALL_SECONDS) installer.kill();
    if (announced || bytesUnder(downloads) < 65536) return;
    announced = true;
    console.error('Downloading Electron...');
  }, 1000);
  const [status] = await once(installer, 'close');
  clearInterval(watch);
  rmSync(downloads, { recursive: true, force: true });
  return status === 0;
}

/** Gives the `executable` of an Electron that runs here, or else the `obstacle`, in words for the user. */
export async function findElectron() {
  if (!(await install())) return { obstacle: "Electron's binary could not be downloaded" };
  const executable = createRequire(import.meta.url)('electron');
  // It may lack a system library, or be refused its sandbox.
  const probe = spawnSync(executable, ['--version'], { encoding: 'utf8', timeout: PROBE_SECONDS * 1000 });
  if (probe.status === 0) return { executable };
  const cause = probe.error?.message ?? probe.stderr.trim().split(/\r?\n/)[0];
  return { obstacle: `Electron does not run here (${cause || 'it gave no reason'})` };
}
