import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { MessageChannel } from 'node:worker_threads';
import { expect, test } from 'vitest';
import type * as Launch from '../../main/control/launch.ts';
import { scratchFile } from '../support/scratch.ts';
import { DEMO_IMAGE } from '../support/sunboard.ts';
import { Transcript } from '../support/transcript.ts';
import { BANNER, copyOfDemo, PROMPT, readPng, start, startControlled } from './demo.ts';

const decode = (base64: unknown) => Buffer.from(String(base64), 'base64');

test('only its owner can open the socket, and one left by a crash is replaced', async () => {
  const { sunboard, socketPath } = await startControlled();
  await sunboard.stop('SIGKILL');
  expect(statSync(socketPath).mode & 0o777).toBe(0o600);
  const control = await start(['run', '--control', socketPath]).control();
  expect(await control.call('machine.status')).toMatchObject({ state: 'running', image: DEMO_IMAGE, demo: true });
});

test('a paused guest stands still and keeps its input for later', async () => {
  const { sunboard, control } = await startControlled();
  await control.call('machine.pause');
  const paused = await control.call('machine.status');
  await control.call('uart.write', { data: Buffer.from('echo later\r') });
  expect(await control.call('machine.status')).toEqual({ ...paused, state: 'paused' });
  await control.call('machine.resume');
  await sunboard.waitFor('\nlater');
  expect((await control.call('machine.status')).instructions).toBeGreaterThan(paused.instructions);
});

test('reset, power and another card each boot again', async () => {
  const { sunboard, control } = await startControlled();
  const image = copyOfDemo();
  await control.call('machine.reset');
  await sunboard.waitFor(BANNER);
  await control.call('machine.powerOff');
  await control.call('sd.eject');
  expect(await control.call('machine.status')).toMatchObject({ state: 'off', image: null });
  await control.call('sd.insert', { path: image });
  await control.call('machine.powerOn');
  await sunboard.waitFor(BANNER);
  expect(await control.call('machine.status')).toMatchObject({ state: 'running', image });
  await control.call('machine.boot');
  await sunboard.waitFor(BANNER);
  expect(await control.call('machine.status')).toMatchObject({ demo: true });
});

test('pins are read and driven', async () => {
  const { control } = await startControlled();
  for (const level of [1, 0] as const) {
    await control.call('gpio.drive', { pin: 'PI3', level });
    expect(await control.call('gpio.read', { pin: 'PI3' })).toMatchObject({ level });
  }
  await expect(control.call('gpio.read', { pin: 'PZ1' })).rejects.toThrow('PZ1');
});

test('the first and last pixels are the ends of the touch range', async () => {
  const { sunboard, control } = await startControlled();
  await control.call('touch.press', { x: 0, y: 719 });
  await control.call('touch.release');
  await sunboard.waitFor('touch 0 4095\r');
  await control.call('touch.press', { x: 1279, y: 0 });
  await sunboard.waitFor('touch 4095 0\r');
});

test('a late subscriber gets the console so far and the picture that a screenshot shows', async () => {
  const image = copyOfDemo();
  const { control } = await startControlled(image);
  const path = scratchFile('screen.png');
  expect(await control.call('display.screenshot', { path })).toEqual({ width: 1280, height: 720 });
  await control.call('events.subscribe', { events: ['uart.data', 'display.frame'] });
  expect(decode((await control.nextEvent('uart.data')).data).toString()).toMatch(new RegExp(`${BANNER}[^]*${PROMPT}`));
  expect(decode((await control.nextEvent('display.frame')).pixels).equals(readPng(path).data)).toBe(true);

  await expect(control.call('display.screenshot', { path: image })).rejects.toThrow('the image in use');
  expect(readFileSync(image).equals(readFileSync(DEMO_IMAGE))).toBe(true);
});

test('bad lines get errors, and the connection goes on working', async () => {
  const { control } = await startControlled();
  expect(await control.exchange('not json')).toMatchObject({ id: null, error: { code: -32700 } });
  expect(await control.exchange('x'.repeat(20 * 2 ** 20))).toMatchObject({
    error: { message: expect.stringContaining('line is over') },
  });
  expect(await control.exchange('{"jsonrpc":"2.0","id":9,"method":"fly"}\r')).toMatchObject({
    error: { code: -32601 },
  });
  expect(await control.call('machine.status')).toMatchObject({ state: 'running' });
});

test('a client that sends one request and shuts its side gets the reply', async () => {
  const { socketPath } = await startControlled();
  const socket = connect(socketPath).end('{"jsonrpc":"2.0","id":1,"method":"machine.pause"}');
  const replies = new Transcript(socket);
  await once(socket, 'close');
  expect(replies.text).toBe('{"jsonrpc":"2.0","id":1,"result":{}}\n');
});

test("the desktop app's way in serves the same protocol on a message port", async () => {
  // The built module, because a worker thread cannot run TypeScript.
  const built = new URL('../../dist/main/control/launch.js', import.meta.url).href;
  const { launchForWindow } = (await import(built)) as typeof Launch;
  await expect(launchForWindow(['--pace', 'slow'])).rejects.toThrow(/^option '--pace/);

  const machine = await launchForWindow(['--expect', '^from the port']);
  const { port1: theirs, port2: ours } = new MessageChannel();
  machine.attach({
    postMessage: (message) => theirs.postMessage(message),
    on: (event, listener) => theirs.on(event, (data) => listener({ data })),
    start: () => theirs.start(),
  });
  ours.postMessage({
    jsonrpc: '2.0',
    id: 1,
    method: 'uart.write',
    params: { data: Buffer.from('echo from the port\r') },
  });
  expect(await once(ours, 'message')).toEqual([{ jsonrpc: '2.0', id: 1, result: {} }]);
  expect(await machine.finished).toBe(0);
  ours.close();
});
