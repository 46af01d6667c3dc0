import { codeOf } from '../errors.ts';
import { EXIT } from '../exit-status.ts';
import { feedGuest, type Backend, type BackendContext } from './backend.ts';
import { descriptorSink, Outlet, streamSink } from './outlet.ts';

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
  // A terminal that has hung up fails both reads and the change of mode; SIGHUP ends the run.
  process.stdin.on('error', () => undefined);
  process.stdin.setRawMode(true);
  process.stdin.on('data', (keys: Buffer) => void context.send(filter(keys)));
}

export function openStdio(context: BackendContext): Backend {
  const { stdin, stdout } = process;
  if (stdin.isTTY) feedFromTerminal(context);
  else feedGuest(stdin, context);

  // Node writes to a Unix terminal synchronously, so one that stalls would stop this thread.
  const blocks = stdout.isTTY && process.platform !== 'win32';
  const outlet = new Outlet(blocks ? descriptorSink(stdout.fd) : streamSink(stdout), context);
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
