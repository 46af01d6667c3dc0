import type { PNG } from 'pngjs';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { build } from '../../scripts/build.js';
import { debianImage, PROMPT, scratchCopy } from '../guest/debian-image.ts';
import { colourAt, eventually, openServed, rawAt, SCREEN, type Point, type Window } from './window.ts';

const BOOT_MILLISECONDS = 400_000;

beforeAll(build);
beforeAll(async () => void (await debianImage()));

interface Area extends Point {
  width: number;
  height: number;
}

/** The share of an area's pixels that have a kind of colour. */
function shareOf(picture: PNG, area: Area, isKind: (red: number, green: number, blue: number) => boolean): number {
  let count = 0;
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      const colour = colourAt(picture, { x, y });
      if (isKind(colour >> 16, (colour >> 8) & 0xff, colour & 0xff)) count++;
    }
  }
  return count / (area.width * area.height);
}

/** An orange submarine in a blue sea at the top right, lines of light text at the top left, and black below. */
function expectUBoot(picture: PNG): void {
  expect({ width: picture.width, height: picture.height }).toEqual(SCREEN);
  const logo = { x: 1116, y: 4, width: 160, height: 160 };
  expect(shareOf(picture, logo, (red, green, blue) => red > green && green > blue)).toBeGreaterThan(0.25);
  expect(shareOf(picture, logo, (red, green, blue) => red < green && green < blue)).toBeGreaterThan(0.4);
  const text = shareOf(picture, { x: 0, y: 32, width: 240, height: 320 }, (...parts) => Math.min(...parts) > 0x80);
  expect(text).toBeGreaterThan(0.05);
  expect(text).toBeLessThan(0.4);
  expect(shareOf(picture, { x: 0, y: 620, width: 1280, height: 100 }, (...parts) => Math.max(...parts) === 0)).toBe(1);
}

async function stopAutoboot(window: Window): Promise<void> {
  await eventually(async () => {
    await window.page.keyboard.press('Space');
    return window.console();
  }).toMatch(/^=>$/m);
}

test("Debian: U-Boot's picture, a command in the console, and a click that sun4i-ts reports", async () => {
  const card = await scratchCopy();
  onTestFinished(card.remove);
  const { window } = await openServed();
  await window.choose(card.path);
  await eventually(() => window.textOf('SD card')).toContain(card.path);
  await stopAutoboot(window);
  await vi.waitFor(async () => expectUBoot(await window.picture()), { timeout: 60_000, interval: 500 });

  await window.enter('boot');
  await eventually(() => window.console(), BOOT_MILLISECONDS).toContain(PROMPT.trimEnd());
  await window.enter('echo $((6 * 7)) on $(uname -m)');
  await eventually(() => window.console()).toMatch(/^42 on armv7l$/m);

  await window.enter('grep DRIVER /sys/class/input/event0/device/device/uevent');
  await eventually(() => window.console()).toMatch(/^DRIVER=sun4i-ts$/m);
  await window.enter('evtest /dev/input/event0');
  await eventually(() => window.console()).toContain('Testing ...');
  const pixel = { x: 960, y: 200 };
  await window.tap(pixel);
  const { x, y } = rawAt(pixel);
  const events = [`ABS_X\\), value ${x}`, `ABS_Y\\), value ${y}`, 'BTN_TOUCH\\), value 1', 'BTN_TOUCH\\), value 0'];
  await eventually(() => window.console()).toMatch(new RegExp(events.join('\n[^]*')));
});
