import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { build } from '../../scripts/build.js';
import { DEMO_IMAGE } from '../support/sunboard.ts';
import { eventually, openServed } from './window.ts';

beforeAll(build);

test('the picker walks the host, and boots an image where it is', async () => {
  const { window, page, directory } = await openServed();
  const name = '<img src=x> & ü.img';
  await mkdir(join(directory, 'my cards'));
  await copyFile(DEMO_IMAGE, join(directory, 'my cards', name));
  await window.button('Clear').click();

  await window.button('Choose image…').click();
  await window.button('my cards').click();
  await page.getByRole('button', { name }).click();
  await eventually(() => window.textOf('SD card')).toContain(join(directory, 'my cards', name));
  expect(await window.textOf('SD card')).toContain('Writes are kept');
  await eventually(() => window.console()).toContain('Sunboard demo');
});

test('a dropped file boots as a copy, and the page says where that is', async () => {
  const { window, directory } = await openServed();
  const original = join(directory, 'dropped card.img');
  await copyFile(DEMO_IMAGE, original);
  await window.button('Clear').click();

  await window.drop(original);
  await eventually(() => window.textOf('SD card')).toContain('This is a copy');
  const [copy] = /^\/.*\.img$/m.exec(await window.textOf('SD card')) ?? [original];
  expect(copy).not.toBe(original);
  expect((await readFile(copy)).equals(await readFile(original))).toBe(true);
  await eventually(() => window.console()).toContain('Sunboard demo');
});

test('a copy shows its progress and can be cancelled', async () => {
  const { window, page } = await openServed();
  // A request that is never let through.
  await page.route(/upload/, () => undefined);
  await window.drop(DEMO_IMAGE);
  await page.getByRole('progressbar').waitFor();
  await window.button('Cancel').click();
  await page.getByRole('progressbar').waitFor({ state: 'detached' });
  expect(await page.getByRole('alert').count()).toBe(0);
  expect(await window.textOf('SD card')).toContain('Writes are discarded');
});

test('what cannot be a card is refused by name, and the machine runs on', async () => {
  const { window, directory } = await openServed();
  const empty = join(directory, 'empty.img');
  await writeFile(empty, '');
  await window.enter('echo before');

  await window.choose(empty);
  await eventually(() => window.alert()).toMatch(/empty\.img.*is empty/);
  await window.choose(join(directory, 'missing.img'));
  await eventually(() => window.alert()).toContain('missing.img');
  await window.drop(empty, DEMO_IMAGE);
  await eventually(() => window.alert()).toBe('Drop one image at a time.');
  await window.drop(directory);
  await eventually(() => window.alert()).toContain('Cannot copy');

  await window.button('Dismiss').click();
  await window.enter('echo after');
  await eventually(() => window.console()).toMatch(/before\ndemo> echo after\nafter/);
});

test('the dark screen names a card that does not boot, and an empty slot', async () => {
  const { window, directory } = await openServed();
  const blank = join(directory, 'blank.img');
  await writeFile(blank, Buffer.alloc(1 << 20));

  await window.choose(blank);
  await eventually(() => window.textOf('Screen')).toMatch(/The card does not boot[^]*boot header/);
  await window.button('Eject').click();
  await eventually(() => window.textOf('Screen')).toContain('No card');
  expect(await window.textOf('SD card')).toContain('Empty slot');

  await window.button('Demo card').click();
  await window.screen.waitFor();
  expect(await window.state()).toBe('Running');
});
