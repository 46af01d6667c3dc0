import { beforeAll, expect, test } from 'vitest';
import { build } from '../../scripts/build.js';
import { eventually, openServed } from './window.ts';

beforeAll(build);

test('the console shows what came before the page opened, and carries text both ways as text', async () => {
  const { window } = await openServed();
  expect(await window.console()).toContain('Sunboard demo');
  await window.enter('echo <b>grüße</b>');
  await eventually(() => window.console()).toMatch(/^<b>grüße<\/b>$/m);
});

test('text is copied from the console and pasted into it', async () => {
  const { window, page } = await openServed({ permissions: ['clipboard-read', 'clipboard-write'] });
  const banner = await page.locator('.xterm-rows').getByText('Sunboard demo').boundingBox();
  await page.mouse.dblclick(Number(banner?.x) + 10, Number(banner?.y) + 5);
  await page.keyboard.press('Control+Shift+C');
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe('Sunboard');
  await page.keyboard.type('echo [');
  await page.keyboard.press('Control+Shift+V');
  await window.enter(']');
  await eventually(() => window.console()).toMatch(/^\[Sunboard]$/m);
});

test('pause holds guest time and input until resume', async () => {
  const { window, page } = await openServed();
  const guestTime = () => page.getByRole('definition').first().innerText();
  await window.button('Pause').click();
  await eventually(() => window.state()).toBe('Paused');
  const pausedAt = await guestTime();

  await window.enter('echo later');
  // Long enough for the status bar to be refreshed.
  await page.waitForTimeout(1200);
  expect(await guestTime()).toBe(pausedAt);
  expect(await window.console()).not.toContain('later');

  await window.button('Resume').click();
  await eventually(() => window.console()).toMatch(/^later$/m);
  await eventually(guestTime).not.toBe(pausedAt);
  await eventually(() => page.getByRole('contentinfo').innerText()).toMatch(/Running[^]*\d MIPS/);
});

test('reset boots again and leaves the keyboard in the console', async () => {
  const { window, page } = await openServed();
  await window.button('Clear').click();
  await eventually(() => window.console()).toBe('demo>');
  await window.button('Reset').click();
  await eventually(() => window.console()).toMatch(/Sunboard demo[^]*demo>$/);
  await page.keyboard.type('echo still here\n');
  await eventually(() => window.console()).toMatch(/^still here$/m);
});

test('the dark screen tells the power button from a guest that powered off', async () => {
  const { window } = await openServed();
  await window.button('Clear').click();
  await window.button('Power off').click();
  await eventually(() => window.textOf('Screen')).toContain('The power is off');
  expect(await window.state()).toBe('Off');
  expect(await window.button('Pause').isDisabled()).toBe(true);

  await window.button('Power on').click();
  await window.screen.waitFor();
  await eventually(() => window.console()).toMatch(/Sunboard demo[^]*demo>$/);
  await window.enter('poweroff');
  await eventually(() => window.textOf('Screen')).toContain('guest turned the power off');
});

test('the keyboard leaves the console and reaches every control', async () => {
  const { window, page } = await openServed();
  const reached = [];
  for (let presses = 0; presses < 9; presses++) {
    await page.keyboard.press('Shift+Tab');
    reached.unshift(
      await page.locator(':focus').evaluate((element) => element.ariaLabel ?? element.textContent.trim()),
    );
  }
  expect(reached).toEqual([
    ...['Pause', 'Reset', 'Power off', 'Choose image…', 'Demo card', 'Eject'],
    ...[expect.stringContaining('Touch panel'), 'Height of the screen', 'Clear'],
  ]);
  await page.keyboard.press('Enter');
  await eventually(() => window.state()).toBe('Paused');
});

test('a lost connection is told, and the controls go dead', async () => {
  const { window, server } = await openServed();
  await server.stop('SIGKILL');
  expect(await window.alert()).toContain('The connection to Sunboard was lost');
  expect(await window.state()).toBe('Disconnected');
  expect(await window.button('Choose image…').isDisabled()).toBe(true);
});

test("a reloaded page does not answer the questions in the console's history", async () => {
  const { window, page } = await openServed();
  const sent: string[] = [];
  await page.routeWebSocket(/socket/, (socket) => {
    const server = socket.connectToServer();
    socket.onMessage((message) => {
      sent.push(message.toString());
      // The demo card never asks where the cursor is, as a Linux shell does, so put that question in its history.
      if (message.includes('"events":["uart.data"]')) {
        const header = JSON.stringify({ jsonrpc: '2.0', method: 'uart.data', params: { uart: 0 }, bytes: 'data' });
        socket.send(Buffer.concat([Buffer.of(header.length, 0, 0, 0), Buffer.from(`${header}asked\x1b[6n`)]));
      }
      server.send(message);
    });
  });
  await page.reload();
  await eventually(() => window.console()).toMatch(/^asked[^]*demo>$/);
  await window.enter('echo typed');
  await eventually(() => window.console()).toMatch(/^typed$/m);
  expect(sent.join()).not.toContain('\x1b');
});
