import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchDirectory, scratchFile } from '../support/scratch.ts';
import { DEMO_IMAGE, runToEnd, type SpawnOptions } from '../support/sunboard.ts';
import { blankImage, copyOfDemo, holdPort, oneLine, startControlled } from './demo.ts';

async function expectRefusal(args: string[], cause: string, options?: SpawnOptions): Promise<void> {
  const outcome = await runToEnd([args[0], '--timeout', '60', ...args.slice(1)], options);
  expect(outcome).toEqual({ status: 2, stdout: '', stderr: oneLine(cause) });
}

function namedPipe(): string {
  const path = scratchFile('pipe');
  execFileSync('mkfifo', [path]);
  return path;
}

test.each([
  ['fly', "unknown command 'fly'"],
  ['run --frobnicate', "unknown option '--frobnicate'"],
  ['run --port 8080', "unknown option '--port'"],
  ['run one.img two.img', 'too many arguments'],
  ['run --expect', 'argument missing'],
  ['run --expect (', 'Unterminated group'],
  ['run --expect=', 'empty pattern'],
  ['run --fail [', 'Unterminated character class'],
  ['run --board pi', 'olinuxino-micro'],
  ['run --ram 3G', '256M, 512M, 1G or 2G'],
  ['run --engine v8', 'jit, interpreter'],
  ['run --pace slow', 'realtime, fast'],
  ['run --timeout 0', 'seconds above 0'],
  ['run --timeout soon', 'seconds above 0'],
  ['run --hdmi 0x0', 'out of range'],
  ['run --hdmi absent.bin', 'absent.bin: no such file'],
  ['run --uart0 modem', 'stdio, pty[:LINK]'],
  ['run --uart1 tcp:70000', 'up to 65535'],
  ['run --uart0 stdio --uart3 stdio', 'cannot both use stdio'],
  ['run --uart1 file:absent/log', 'absent/log: no such file'],
  ['run --uart1 pty:absent/link', 'absent/link: no such file'],
  ['run --screenshot absent/screen.png', 'absent/screen.png: no such file'],
  ['run --screenshot .', 'it is a directory'],
  ['run --control absent/socket', 'absent/socket: no such file'],
  [`run --control ${'x'.repeat(120)}`, 'the path is over'],
  ['serve --port http', 'up to 65535'],
])('sunboard %s', (line, cause) => expectRefusal(line.split(' '), cause, { cwd: scratchDirectory() }));

test.each([
  ['is missing', () => scratchFile('absent.img'), 'absent.img: no such file'],
  ['has control characters in its name', () => scratchFile('a\nb\x1bc'), 'a b\\x1bc: no such file'],
  ['is empty', () => scratchFile('card.img', ''), 'it is empty'],
  ['is a directory', scratchDirectory, 'it is a directory'],
  ['is a named pipe', namedPipe, 'not a regular file'],
  ['is not whole sectors', () => scratchFile('card.img', new Uint8Array(1000)), '1000 bytes are not a whole number'],
  ['is compressed', () => scratchFile('card.img', gzipSync(readFileSync(DEMO_IMAGE))), 'compressed (gzip)'],
])('an image that %s', async (_, make, cause) => {
  for (const command of ['run', 'serve']) await expectRefusal([command, make()], cause);
});

test('an image that may not be read', async () => {
  const image = copyOfDemo();
  chmodSync(image, 0);
  // Root has to give up its right to read everything.
  const under = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
  await expectRefusal(['run', image], 'permission denied', { under });
});

test('a monitor that is not an EDID', () => expectRefusal(['run', '--hdmi', copyOfDemo()], 'not a binary EDID'));

test('a file that is in the way is left as it is', async () => {
  const image = copyOfDemo();
  await expectRefusal(['run', image, '--screenshot', image], 'it is the image in use');
  await expectRefusal(['run', image, '--uart1', `file:${image}`], 'it is the image in use');
  await expectRefusal(['run', '--uart1', `pty:${image}`], 'already exists');
  await expectRefusal(['run', '--control', image], 'not a socket');
  expect(readFileSync(image).equals(readFileSync(DEMO_IMAGE))).toBe(true);
});

test('a busy port, which costs no log file its content', async () => {
  const { port } = await holdPort();
  const log = scratchFile('log', 'yesterday');
  await expectRefusal(['serve', '--port', port], `port ${port}: address already in use`);
  await expectRefusal(['run', '--uart0', `file:${log}`, '--uart1', `tcp:${port}`], 'address already in use');
  expect(readFileSync(log, 'utf8')).toBe('yesterday');
});

test('a busy control socket, which stays with its owner', async () => {
  const { sunboard, socketPath } = await startControlled();
  await expectRefusal(['run', '--control', socketPath], 'another program is listening');
  expect(await (await sunboard.control()).call('machine.status')).toMatchObject({ state: 'running' });
});

test.each([
  ['no boot header', blankImage],
  ['one sector', () => scratchFile('card.img', new Uint8Array(512))],
  ['a damaged boot loader', () => scratchFile('card.img', readFileSync(DEMO_IMAGE).fill(0xaa, 9000, 9100))],
])('a card with %s has nothing to boot', async (_, make) => {
  const outcome = await runToEnd(['run', make(), '--timeout', '60']);
  expect(outcome).toEqual({ status: 1, stdout: '', stderr: oneLine('nothing to boot: the') });
});
