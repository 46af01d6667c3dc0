import { beforeAll, expect, test } from 'vitest';
import { build } from '../../scripts/build.js';
import { colourAt, eventually, openServed, rawAt, SCREEN, type Point, type Window } from './window.ts';

/** The colour of the demo card's first stroke. */
const PAINT = 0x4de1c1;
const LAST_PIXEL = { x: SCREEN.width - 1, y: SCREEN.height - 1 };

beforeAll(build);

async function expectTouchAt(window: Window, pixel: Point): Promise<void> {
  const { x, y } = rawAt(pixel);
  await eventually(() => window.console()).toMatch(new RegExp(`touch ${x} ${y}\ndemo>$`));
}

test.for([
  { viewport: { width: 1280, height: 800 }, deviceScaleFactor: 1 },
  { viewport: { width: 701, height: 903 }, deviceScaleFactor: 1.5 },
  { viewport: { width: 1900, height: 1400 }, deviceScaleFactor: 2 },
])('a click lands on its pixel in a $viewport.width by $viewport.height window', async (display) => {
  const { window } = await openServed(display);
  const box = await window.screen.evaluate((screen) => screen.getBoundingClientRect().toJSON());
  expect(box.width / box.height).toBeCloseTo(SCREEN.width / SCREEN.height, 2);
  expect(box.right).toBeLessThan(display.viewport.width);

  for (const pixel of [
    { x: 640, y: 360 },
    { x: 3, y: 716 },
    { x: 1276, y: 3 },
    { x: 333, y: 77 },
  ]) {
    await window.tap(pixel);
    await expectTouchAt(window, pixel);
  }
});

test('a drag paints a line, and stays at the edge when it leaves the picture', async () => {
  const { window, page } = await openServed();
  const between = { x: 400, y: 500 };
  expect(colourAt(await window.picture(), between)).not.toBe(PAINT);

  await window.pointAt({ x: 200, y: 500 });
  await page.mouse.down();
  await expectTouchAt(window, { x: 200, y: 500 });
  await window.pointAt({ x: 600, y: 500 });
  await expectTouchAt(window, { x: 600, y: 500 });
  await eventually(async () => colourAt(await window.picture(), between)).toBe(PAINT);
  // What the page shows, and not only what its canvas holds.
  expect(await window.shownColourAt(between)).toBe(PAINT);

  await page.mouse.move(1279, 799);
  await expectTouchAt(window, LAST_PIXEL);
  await page.mouse.move(0, 0);
  await expectTouchAt(window, { x: 0, y: 0 });
  await page.mouse.up();

  await window.pointAt({ x: 900, y: 100 });
  await window.tap({ x: 50, y: 600 });
  await expectTouchAt(window, { x: 50, y: 600 });
  expect(await window.console()).toMatch(/touch 0 0\ntouch \d+ \d+\ndemo>$/);
});

test('the arrow keys aim and the space bar touches', async () => {
  const { window, page } = await openServed();
  await page.getByRole('button', { name: 'Touch panel' }).focus();
  for (const key of ['ArrowRight', 'ArrowRight', 'Shift+ArrowUp', 'Space']) await page.keyboard.press(key);
  await expectTouchAt(window, { x: 660, y: 359 });
});
