import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { scratchDirectory } from '../support/scratch.ts';
import { DEMO_IMAGE } from '../support/sunboard.ts';
import { BANNER, blankImage, holdPort, oneLine, start } from './demo.ts';

async function serve(...args: string[]) {
  const data = scratchDirectory();
  const sunboard = start(['serve', ...args], { env: { XDG_DATA_HOME: data } });
  const url = new URL(await sunboard.url());
  const statusOf = async (path: string, headers: OutgoingHttpHeaders = {}, method = 'GET') => {
    const asked = request({ host: url.hostname, port: url.port, path, headers, method }).end();
    const [response] = (await once(asked, 'response')) as [IncomingMessage];
    return response.resume().statusCode;
  };
  return { sunboard, url, statusOf, images: join(data, 'sunboard', 'images') };
}

/** A WebSocket client that gathers the console's text. */
async function attach(url: URL, headers = {}) {
  const socket = new WebSocket(`ws://${url.host}/socket${url.search}`, { headers });
  const client = { socket, console: '', replies: [] as unknown[] };
  socket.on('message', (data: Buffer, binary) => {
    if (binary) client.console += data.toString('utf8', 4 + data.readUInt32LE());
    else client.replies.push(JSON.parse(data.toString()));
  });
  await once(socket, 'open');
  const call = async (method: string, params = {}) => {
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }));
    await expect.poll(() => client.replies, { timeout: 60_000 }).toHaveLength(1);
    return client.replies.pop();
  };
  return Object.assign(client, { call });
}

test('the printed address is on loopback, at --port, with a fresh token, and gives the window', async () => {
  const { port, release } = await holdPort();
  await release();
  const { sunboard, url } = await serve('--port', port);
  expect(sunboard.stdout.text).toMatch(new RegExp(`^http://127\\.0\\.0\\.1:${port}/\\?token=[0-9a-f]{48}\\n$`));
  expect((await serve()).url.search).not.toBe(url.search);

  const page = await fetch(url);
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  const script = await fetch(new URL(String(/src="([^"]+\.js)"/.exec(await page.text())?.[1]), url));
  expect([script.status, script.headers.get('content-type')]).toEqual([200, 'text/javascript; charset=utf-8']);
});

test('a request needs the token, this host and this origin', async () => {
  const { url, statusOf } = await serve();
  const page = `/${url.search}`;
  const local = `localhost:${url.port}`;
  expect(await statusOf(page, { host: local, origin: `http://${local}` })).toBe(200);
  expect(await statusOf('/')).toBe(403);
  expect(await statusOf(`/?token=${'0'.repeat(48)}`)).toBe(403);
  expect(await statusOf(page, { host: `other.test:${url.port}` })).toBe(403);
  expect(await statusOf(page, { origin: 'http://other.test' })).toBe(403);
  expect(await statusOf('/upload?name=card.img', {}, 'POST')).toBe(403);
  expect(await statusOf(`/upload${url.search}&name=card.img`, { origin: 'null' }, 'POST')).toBe(403);
  for (const path of ['/../main/cli/main.js', '/..%2fmain/cli/main.js']) expect(await statusOf(path)).toBe(404);

  await expect(attach(new URL('/?token=wrong', url))).rejects.toThrow('403');
  await expect(attach(url, { Origin: 'http://other.test' })).rejects.toThrow('403');
  await expect(attach(url, { Host: 'other.test' })).rejects.toThrow('403');
});

test('the server stays up with nothing to boot, boots an upload, and stays up after a power-off', async () => {
  const { sunboard, url, images } = await serve(blankImage());
  const client = await attach(url);
  const status = () => client.call('machine.status');
  expect(await status()).toMatchObject({ result: { state: 'off', stopped: { cause: 'nothing-to-boot' } } });
  expect(sunboard.stderr.text).toEqual(oneLine('nothing to boot'));

  const upload = (name: string) =>
    fetch(new URL(`/upload${url.search}&name=${encodeURIComponent(name)}`, url), {
      method: 'POST',
      body: readFileSync(DEMO_IMAGE),
    });
  expect((await upload('../card.img')).status).toBe(400);
  const path = join(images, 'my card.img');
  expect(await (await upload('my card.img')).json()).toEqual({ path });

  await client.call('events.subscribe', { events: ['uart.data'] });
  await client.call('machine.boot', { path });
  await client.call('uart.write', { data: btoa('poweroff\r') });
  await expect.poll(status, { timeout: 60_000 }).toMatchObject({ result: { stopped: { cause: 'poweroff' } } });
  expect(client.console).toContain(BANNER);
});

test('an upload that is cut short by the exit leaves nothing', async () => {
  const { sunboard, url, images } = await serve();
  const upload = request(new URL(`/upload${url.search}&name=card.img`, url), { method: 'POST' });
  const broken = once(upload, 'error');
  upload.write('the start');
  await expect.poll(() => readdirSync(images), { timeout: 60_000 }).toEqual(['card.img']);
  expect(await sunboard.stop()).toBe(143);
  await broken;
  expect(readdirSync(images)).toEqual([]);
});

test('a message that is too long closes that socket only', async () => {
  const { url } = await serve();
  const { socket } = await attach(url);
  socket.send('x'.repeat(5 * 2 ** 20));
  expect((await once(socket, 'close'))[0]).toBe(1009);
  expect(await (await attach(url)).call('machine.status')).toMatchObject({ result: { state: 'running' } });
});
