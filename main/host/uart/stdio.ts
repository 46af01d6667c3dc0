import { constants, openSync } from 'node:fs';
import { codeOf } from '../errors.ts';
import { EXIT } from '../exit-status.ts';
import { feedGuest, type Backend, type BackendContext } from './backend.ts';
import { descriptorSink, Outlet, streamSink, type Sink } from './outlet.ts';

const CONTROL_A = 0x01;
const LINE_FEED = 0x0a;
const PATIENCE_MILLISECONDS = 5000;

/** Ctrl-A X quits, and Ctrl-A twice sends one. Before any other key, it goes to the guest as typed. */
function escapeFilter(quit: () => void): (keys: Uint8Array) => Uint8Array {
  let escaped = false;
  return (keys) => {
    const passed: number[] = [];
    for (const key of keys) {
      if (!escaped && key !== CONTROL_A) passed.push(key);
      else if (escaped && /x/i.test(String.fromCharCode(key))) quit();
      else if (escaped) passed.push(...(key === CONTROL_A ? [key] : [CONTROL_A, key]));
      escaped = !escaped && key === CONTROL_A;
    }
    return Uint8Array.from(passed);
  };
}

/** A terminal is never paused, so that Ctrl-A X works even when the guest reads nothing. */
function feedFromTerminal(context: BackendContext): void {
  const filter = escapeFilter(() => context.quit(EXIT.success));
  context.notice('Ctrl-A X quits');
  // A raw terminal ends or fails only by hanging up, and SIGHUP may go to the shell alone.
  for (const event of ['end', 'error']) process.stdin.on(event, () => context.quit(EXIT.SIGHUP));
  process.stdin.setRawMode(true);
  process.stdin.on('data', (keys: Buffer) => void context.send(filter(keys)));
}

/** Node writes to a Unix terminal synchronously, so one that stalls would stop this thread. */
function standardOutput(): Sink {
  const { stdout } = process;
  if (!stdout.isTTY || process.platform === 'win32') return streamSink(stdout);
  try {
    // Linux can open the terminal afresh, non-blocking for us alone. A write that blocks would hold up the exit.
    return descriptorSink(openSync('/proc/self/fd/1', constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK));
  } catch {
    return descriptorSink(stdout.fd);
  }
}

export function openStdio(context: BackendContext): Backend {
  const { stdin, stdout } = process;
  if (stdin.isTTY) feedFromTerminal(context);
  else feedGuest(stdin, context);

  const outlet = new Outlet(standardOutput(), context);
  const explain = outlet.onFailure;
  outlet.onFailure = (error) => (codeOf(error) === 'EPIPE' ? context.quit(EXIT.SIGPIPE) : explain(error));
  // The outlet hears of each error through its write.
  stdout.on('error', () => undefined);

  let midLine = false;
  return {
    write(bytes) {
      midLine = bytes.at(-1) !== LINE_FEED;
      outlet.write(bytes);
    },
    async close() {
      if (stdin.isTTY) stdin.setRawMode(false);
      stdin.removeAllListeners('data').pause();
      if (stdout.isTTY && midLine) outlet.write(Uint8Array.of(LINE_FEED));
      const delivered = await outlet.end(PATIENCE_MILLISECONDS);
      if (!delivered) context.notice('nothing is reading standard output, so the last of it was dropped');
    },
  };
}
