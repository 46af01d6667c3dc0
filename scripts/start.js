/** `npm start [-- IMAGE flags]`: installs, builds, and opens the window in Electron or else in a browser. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { createInterface } from 'node:readline';
import { build, CLI } from './build.js';
import { findElectron } from './find-electron.js';
import { ROOT } from './npm-packages.js';

const args = process.argv.slice(2);
// npm runs scripts in the package's folder, and notes in INIT_CWD where the user was.
const cwd = process.env.INIT_CWD ?? process.cwd();
// Editors built on Electron pass this on to their terminals, and it would turn ours into a plain Node.
delete process.env.ELECTRON_RUN_AS_NODE;

const hasDisplay = ['darwin', 'win32'].includes(process.platform)
  ? !process.env.SSH_CONNECTION
  : Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Stays until the child has gone, so that the prompt returns only once the card is flushed. */
async function exitStatusOf(child) {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    // On Windows the child hears the console itself, and `kill` would give it no time to flush.
    process.on(signal, () => process.platform === 'win32' || child.kill(signal));
  }
  const [status, signal] = await once(child, 'close');
  return status ?? 128 + constants.signals[signal];
}

function openBrowser(url) {
  const openers = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };
  const [command, ...options] = openers[process.platform] ?? ['xdg-open'];
  spawn(command, [...options, url], { detached: true, stdio: 'ignore' })
    .on('error', () => console.error('No browser could be opened: open that address in one.'))
    .unref();
}

function serve() {
  const server = spawn(process.execPath, [CLI, 'serve', ...args], { cwd, stdio: ['inherit', 'pipe', 'inherit'] });
  server.stdout.pipe(process.stdout);
  createInterface({ input: server.stdout }).once('line', (line) => {
    if (hasDisplay && line.startsWith('http://')) openBrowser(line);
  });
  return server;
}

async function openWindow() {
  // Only `serve` has these.
  if (args.some((arg) => /^(-h|--help|--port(=.*)?)$/.test(arg))) return serve();
  const { executable, obstacle } = hasDisplay ? await findElectron() : { obstacle: 'There is no display for Electron' };
  if (executable) return spawn(executable, [ROOT, ...args], { cwd, stdio: 'inherit' });
  console.error(`${obstacle}, so the window is served to a browser instead.`);
  return serve();
}

try {
  build();
  process.exitCode = await exitStatusOf(await openWindow());
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
