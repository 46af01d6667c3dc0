import { closeSync, constants, openSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ReadStream } from 'node:tty';
import { attempt, cannot } from '../errors.ts';
import { feedGuest, type Backend, type BackendContext } from './backend.ts';
import { descriptorSink, Outlet } from './outlet.ts';

const PATIENCE_MILLISECONDS = 500;
const LOOK_MILLISECONDS = 10;
const TERMINAL_DEVICE = /^\/dev\/(pts\/|ttys)\d+$/;

/** Larger than `struct termios` anywhere; only the C library looks inside. */
const TERMIOS_BYTES = 256;
const TCSANOW = 0;
const POLLIN = 1;

interface Pty {
  readonly master: number;
  /** Held open by us, so that clients can come and go without the terminal hanging up or losing its mode. */
  readonly slave: number;
  readonly path: string;
  hasUnreadOutput(): boolean;
}

async function createPty(): Promise<Pty> {
  if (process.platform === 'win32') throw new Error('Windows has none; use tcp:PORT');
  const { default: koffi } = await import('koffi').catch(() => {
    throw new Error('the npm package koffi does not load; install it again');
  });
  const libc = koffi.load(null);
  const call = (prototype: string, ...args: unknown[]): unknown => {
    const result: unknown = libc.func(prototype)(...args);
    if (result === -1 || result === null) throw new Error(`${prototype} failed with error ${koffi.errno()}`);
    return result;
  };

  const { O_RDWR, O_NOCTTY, O_NONBLOCK } = constants;
  const master = openSync('/dev/ptmx', O_RDWR | O_NOCTTY | O_NONBLOCK);
  call('int grantpt(int)', master);
  call('int unlockpt(int)', master);
  const path = String(call('const char *ptsname(int)', master));
  const slave = openSync(path, O_RDWR | O_NOCTTY);
  const termios = Buffer.alloc(TERMIOS_BYTES);
  call('int tcgetattr(int, void *)', slave, termios);
  call('void cfmakeraw(void *)', termios);
  call('int tcsetattr(int, int, void *)', slave, TCSANOW, termios);

  const poll = libc.func('int poll(void *, unsigned long, int)');
  // A `struct pollfd`: the descriptor, then the events wanted in the low half of the next word.
  return { master, slave, path, hasUnreadOutput: () => poll(Int32Array.of(slave, POLLIN), 1, 0) === 1 };
}

function targetOf(link: string): string {
  try {
    return readlinkSync(link);
  } catch {
    return '';
  }
}

/** Replaces a link that an earlier run left, and nothing else. */
function makeLink(link: string, target: string): void {
  if (TERMINAL_DEVICE.test(targetOf(link))) rmSync(link);
  symlinkSync(target, link);
}

/** A raw pseudo-terminal, with a symbolic link to it if `link` is given. */
export async function openPty(link: string | undefined, context: BackendContext): Promise<Backend> {
  const pty = await createPty().catch((error: unknown) => Promise.reject(cannot('open a pseudo-terminal', error)));
  if (link) attempt(`create the link ${link}`, () => makeLink(link, pty.path));
  context.notice(`${context.name} is on ${pty.path}`);

  // Node's own stream would write to a master synchronously, so it only reads.
  const input = new ReadStream(pty.master);
  feedGuest(input, context);
  const closing = new AbortController();
  const outlet = new Outlet(descriptorSink(pty.master, closing.signal), context);
  return {
    write: (bytes) => outlet.write(bytes),
    async close() {
      // Closing the master throws away what the client has not yet read.
      const patience = (await outlet.end(PATIENCE_MILLISECONDS)) ? PATIENCE_MILLISECONDS : 0;
      for (let waited = 0; waited < patience && pty.hasUnreadOutput(); waited += LOOK_MILLISECONDS) {
        await sleep(LOOK_MILLISECONDS);
      }
      closing.abort();
      if (link && targetOf(link) === pty.path) rmSync(link, { force: true });
      input.destroy();
      closeSync(pty.slave);
    },
  };
}
