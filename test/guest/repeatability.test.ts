import { afterAll, expect, test } from 'vitest';
import { runToEnd, stopAll } from '../support/sunboard.ts';
import { debianImage, PROMPT } from './debian-image.ts';

/** The interpreter takes minutes. */
const PATIENCE_SECONDS = 1800;

afterAll(stopAll);

async function bootToShell(image: string, engine: string) {
  const flags = ['--discard-writes', '--pace', 'fast', '--counters', '--timeout', String(PATIENCE_SECONDS)];
  const { status, stdout, stderr } = await runToEnd(['run', image, '--engine', engine, '--expect', PROMPT, ...flags]);
  expect(status, `${engine}: ${stderr}`).toBe(0);
  const instructions = Number(/^Instructions +([\d,]+)$/m.exec(stderr)?.[1].replaceAll(',', ''));
  expect(instructions).toBeGreaterThan(0);
  return { instructions, console: stdout };
}

test(
  'at --pace fast, Debian boots with the same instructions and console on every run and on both engines',
  { timeout: 2 * PATIENCE_SECONDS * 1000 },
  async () => {
    const { image } = await debianImage();
    const engines = ['jit', 'jit', 'interpreter'];
    const [first, second, interpreted] = await Promise.all(engines.map((engine) => bootToShell(image, engine)));
    expect(first.console).toContain('Linux version');
    expect.soft(second, 'a second run of the compiler').toEqual(first);
    expect.soft(interpreted, 'the interpreter').toEqual(first);
  },
);
