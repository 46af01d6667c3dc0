import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { PNG } from 'pngjs';
import { expect, onTestFinished } from 'vitest';
import { scratchFile } from '../support/scratch.ts';
import { DEMO_IMAGE, Sunboard, type SpawnOptions } from '../support/sunboard.ts';

export const BANNER = 'Sunboard demo';
export const PROMPT = 'demo> ';

/** Starts a process that is ended with the running test. */
export function start(args: string[], options?: SpawnOptions): Sunboard {
  const sunboard = new Sunboard(args, options);
  onTestFinished(async () => void (await sunboard.stop()));
  return sunboard;
}

/** `sunboard run` at the demo card's prompt, with a client on its control socket. */
export async function startControlled(...args: string[]) {
  const socketPath = scratchFile('control');
  const sunboard = start(['run', '--control', socketPath, ...args]);
  await sunboard.waitFor(PROMPT);
  return { sunboard, socketPath, control: await sunboard.control() };
}

export const copyOfDemo = (name = 'card.img') => scratchFile(name, readFileSync(DEMO_IMAGE));
export const blankImage = () => scratchFile('blank.img', new Uint8Array(2 ** 20));
export const readPng = (path: string) => PNG.sync.read(readFileSync(path));

/** Matches standard error that is one line of ours with `text` in it. */
export function oneLine(text: string): unknown {
  return expect.toSatisfy(
    (said: string) => /^sunboard: .*\n$/.test(said) && said.includes(text),
    `one line with ${text}`,
  );
}

/** Commands for the demo card, and the lines that they print. */
export function echoes(count: number): { script: string; printed: (output: string) => string[]; lines: string[] } {
  const lines = Array.from({ length: count }, (_, index) => `line ${index} ${'.'.repeat(80)}`);
  const script = lines.map((line) => `echo ${line}\n`).join('');
  return { script, lines, printed: (output) => output.match(/^line \d+ \.+/gm) ?? [] };
}

/** A loopback port that is held until `release` or the end of the running test. */
export async function holdPort(): Promise<{ port: string; release: () => Promise<unknown> }> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { port: String((server.address() as AddressInfo).port), release: () => once(server.close(), 'close') };
}
