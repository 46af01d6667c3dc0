import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { ControlClient } from '../support/control-client.ts';
import { DEMO_IMAGE, Sunboard, runToEnd, stopAll } from '../support/sunboard.ts';
import { tool } from './tools.ts';

const PROMPT = 'demo> ';
const FIRST_PAINT = 0x4de1c1;
const TITLE_INK = 0xfff4e0;

const directory = mkdtempSync(join(tmpdir(), 'sunboard-'));
afterAll(async () => {
  await stopAll();
  rmSync(directory, { recursive: true });
});

const colourAt = (picture: PNG, x: number, y: number) => picture.data.readUIntBE(4 * (y * picture.width + x), 3);

test("the demo card's source rebuilds it byte for byte, in at most 256 KiB", async () => {
  const rebuilt = join(directory, 'demo.img');
  await tool(process.execPath, [join(dirname(DEMO_IMAGE), 'build.js'), rebuilt]);
  const committed = readFileSync(DEMO_IMAGE);
  expect(readFileSync(rebuilt).equals(committed), 'run: node resources/demo/build.js').toBe(true);
  expect(committed.length).toBeLessThanOrEqual(256 * 1024);
});

describe('the demo card, which runs when no image is named,', () => {
  let board: Sunboard;
  let control: ControlClient;
  let scene: PNG;

  async function screenshot(): Promise<PNG> {
    const path = join(directory, 'screen.png');
    await control.call('display.screenshot', { path });
    return PNG.sync.read(readFileSync(path));
  }

  /** Resolves to what comes between the echo of the keys and the next prompt. */
  async function answerTo(keys: string): Promise<string> {
    board.send(`${keys}\r`);
    const [, answer] = await board.waitFor(/\r\n([^]*?)demo> /);
    return answer.replaceAll('\r', '');
  }

  /** Presses the panel and expects the raw position, which runs from 0 to 4095 between its edges. */
  async function press(x: number, y: number): Promise<void> {
    await control.call('touch.press', { x, y });
    const [, rawX, rawY] = await board.waitFor(/touch (\d+) (\d+)\r\ndemo> /);
    expect(Math.abs((Number(rawX) / 4095) * 1280 - x)).toBeLessThanOrEqual(1);
    expect(Math.abs((Number(rawY) / 4095) * 720 - y)).toBeLessThanOrEqual(1);
  }

  beforeAll(async () => {
    board = new Sunboard(['run', '--verbose', '--control', join(directory, 'control')]);
    control = await board.control();
    await board.waitFor(PROMPT);
    scene = await screenshot();
  });

  test('greets on UART0', () => {
    expect(board.stdout.text).toContain('Sunboard demo');
  });

  test('draws its scene on HDMI', () => {
    expect([scene.width, scene.height]).toEqual([1280, 720]);
    expect(colourAt(scene, 0, 0), 'the night sky').toBe(0x0b1030);
    expect(colourAt(scene, 575, 110), 'the stem of the b').toBe(TITLE_INK);
    expect(colourAt(scene, 612, 166), 'the bowl of the b').not.toBe(TITLE_INK);
    expect(colourAt(scene, 640, 420) >> 16, "the sun's red").toBe(0xff);
  });

  test('paints along a drag and prints where it goes', async () => {
    await press(100, 300);
    await press(300, 400);
    await control.call('touch.release');
    const painted = await screenshot();
    for (const x of [100, 200, 300]) expect(colourAt(painted, x, 250 + x / 2)).toBe(FIRST_PAINT);
    expect(colourAt(painted, 100, 400)).toBe(colourAt(scene, 100, 400));
    expect(painted.data.equals(scene.data)).toBe(false);
  });

  test('paints in the very corner', async () => {
    await press(1279, 719);
    await control.call('touch.release');
    expect(colourAt(await screenshot(), 1279, 719)).not.toBe(colourAt(scene, 1279, 719));
  });

  test('wipes the paint off on "clear"', async () => {
    expect(await answerTo('clear')).toBe('');
    expect((await screenshot()).data.equals(scene.data)).toBe(true);
  });

  test('lists its commands on "help"', async () => {
    expect((await answerTo('help')).match(/(?<=^ +)\w+/gm)).toEqual(['help', 'echo', 'clear', 'reboot', 'poweroff']);
  });

  test.each([
    ['echo', 'echo Hello,  A20 ☀', 'Hello,  A20 ☀\n'],
    ['a line with corrections', 'echo cat☀\x7f\bb', 'cab\n'],
    ['a line with an arrow key in it', 'echo a\x1b[1;5Db', 'ab\n'],
    ['an unknown command', 'echoes', 'Unknown command; try help\n'],
    ['an overlong line', `echo ${'x'.repeat(1100)}`, 'That line is too long\n'],
  ])('answers %s', async (_, keys, answer) => {
    expect(await answerTo(keys)).toBe(answer);
  });

  test('sleeps when idle', async () => {
    const status = () => control.call('machine.status');
    const start = await status();
    await expect
      .poll(async () => (await status()).guestSeconds, { timeout: 60_000 })
      .toBeGreaterThan(start.guestSeconds + 1);
    expect((await status()).instructions - start.instructions).toBeLessThan(10_000);
  });

  test('starts again on "reboot"', async () => {
    board.send('reboot\r');
    await board.waitFor(/Sunboard demo[^]*demo> /);
    expect(await answerTo('echo again')).toBe('again\n');
  });

  test('ends Sunboard with status 0 on "poweroff", having misused no device', async () => {
    board.send('poweroff\r');
    expect(await board.exited).toBe(0);
    expect(board.stderr.text).not.toMatch(/unmodelled:|guest-error:/);
  });
});

test('the demo card loses nothing of a script that is typed ahead of it', async () => {
  const lines = Array.from({ length: 400 }, (_, index) => `line ${index}`);
  const input = `clear\n${lines.map((line) => `echo ${line}\n`).join('')}poweroff\n`;
  const { status, stdout } = await runToEnd(['run', '--timeout', '120'], { input });
  expect(stdout).toContain(`${PROMPT}clear\r\n`);
  expect(stdout.match(/^line \d+/gm)).toEqual(lines);
  expect(status).toBe(0);
});
