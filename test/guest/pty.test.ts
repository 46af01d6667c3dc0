import { constants, existsSync, openSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ReadStream, isatty } from 'node:tty';
import { expect, onTestFinished, test } from 'vitest';
import { Sunboard } from '../support/sunboard.ts';
import { PATIENCE_MILLISECONDS, Transcript } from '../support/transcript.ts';
import { scratchCopy } from './debian-image.ts';
import { run, waitForPrompt, type Terminal } from './shell.ts';

/** Opens a serial port as any host program would. */
function openPort(path: string): Terminal {
  const descriptor = openSync(path, constants.O_RDWR | constants.O_NOCTTY);
  expect(isatty(descriptor)).toBe(true);
  const stream = new ReadStream(descriptor).setRawMode(true);
  onTestFinished(() => void stream.destroy());
  const transcript = new Transcript(stream);
  return { send: (text) => writeSync(descriptor, text), waitFor: transcript.waitFor.bind(transcript) };
}

test("a host program talks to the guest's shell through the pty", async () => {
  const card = await scratchCopy();
  const link = join(dirname(card.path), 'console');
  const board = new Sunboard(['run', card.path, '--uart0', `pty:${link}`]);
  onTestFinished(async () => {
    await board.stop();
    await card.remove();
  });
  await expect.poll(() => existsSync(link), { timeout: PATIENCE_MILLISECONDS }).toBe(true);

  const port = openPort(link);
  await waitForPrompt(port);
  expect(await run(port, 'echo $((1234 * 5678)) $(uname -m)')).toBe('7006652 armv7l');

  // Both ways, far more than the UART's FIFO holds.
  const numbers = Array.from({ length: 2000 }, (_, index) => String(index + 1));
  expect((await run(port, 'seq 2000')).split('\n')).toEqual(numbers);
  const typed = numbers.slice(0, 200).join(' ');
  expect(await run(port, `echo ${typed}`)).toBe(typed);

  port.send('poweroff\n');
  expect(await board.exited).toBe(0);
  expect(board.stdout.text).toBe('');
});
