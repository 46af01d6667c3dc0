import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import type { Hub } from '../../../main/control/hub.ts';
import { commands, type EventMessage } from '../../../main/control/protocol.ts';
import { encodeForWebSocket, replyTo } from '../../../main/control/wire.ts';
import { fakeMachine, picture } from '../../support/fake-board.ts';
import { scratchDirectory, scratchFile } from '../../support/scratch.ts';

function clientOf(hub: Hub) {
  const events: EventMessage[] = [];
  const connection = hub.connect((event) => events.push(event));
  const call = (method: string, params?: object) => connection.request({ jsonrpc: '2.0', id: 1, method, params });
  const say = async (data: string | Buffer) => {
    const reply = await replyTo(connection, Buffer.from(data), typeof data !== 'string');
    return reply === undefined ? undefined : (JSON.parse(reply) as unknown);
  };
  return { connection, call, say, take: () => events.splice(0).map(({ params }) => params) };
}

describe('a request', () => {
  test.each([
    ['{', null, -32700],
    ['[]', null, -32600],
    ['7', null, -32600],
    ['{"id":3,"method":"machine.status"}', 3, -32600],
    ['{"jsonrpc":"2.0","id":"a","method":"constructor"}', 'a', -32601],
    ['{"jsonrpc":"2.0","id":1,"method":"machine.pause","params":{"extra":1}}', 1, -32602],
    ['{"jsonrpc":"2.0","id":1,"method":"uart.write","params":{"data":"not base64"}}', 1, -32602],
    ['{"jsonrpc":"2.0","id":1,"method":"events.subscribe","params":{"events":["typo"]}}', 1, -32602],
    ['{"jsonrpc":"2.0","id":0,"method":"gpio.read","params":{"pin":"PZ9"}}', 0, -32000],
  ])('%s gets a reply to %j with error %i', async (line, id, code) => {
    expect(await clientOf(fakeMachine().hub).say(line)).toMatchObject({ jsonrpc: '2.0', id, error: { code } });
  });

  test('without an id gets no reply, alone or in a batch', async () => {
    const { say } = clientOf(fakeMachine().hub);
    const notification = '{"jsonrpc":"2.0","method":"machine.pause"}';
    expect(await say(notification)).toBeUndefined();
    const batch = `[${notification},{"jsonrpc":"2.0","id":5,"method":"touch.release"}]`;
    expect(await say(batch)).toEqual([{ jsonrpc: '2.0', id: 5, result: {} }]);
  });

  test('of any shape gets an answer and breaks nothing', async () => {
    const { say } = clientOf(fakeMachine().hub);
    const method = fc.constantFrom(...Object.keys(commands));
    const params = fc.dictionary(fc.constantFrom('x', 'y', 'uart', 'data', 'slot', 'pin', 'events'), fc.jsonValue());
    const json = fc.record({ jsonrpc: fc.constant('2.0'), id: fc.nat(), method, params }).map((r) => JSON.stringify(r));
    const data = fc.oneof(json, fc.uint8Array().map(Buffer.from<Uint8Array>));
    const property = fc.asyncProperty(data, async (sent) => void expect(await say(sent)).toHaveProperty('id'));
    await fc.assert(property, { seed: 5, numRuns: 400 });
  });
});

test('bytes cross a WebSocket after a header that names them', async () => {
  const { hub, board, machine } = fakeMachine();
  const framed = (header: string) =>
    Buffer.concat([Buffer.of(header.length, 0, 0, 0), Buffer.from(header), Buffer.of(0, 255)]);
  expect(
    encodeForWebSocket({ jsonrpc: '2.0', method: 'uart.data', params: { uart: 1, data: Uint8Array.of(0, 255) } }),
  ).toEqual(framed('{"jsonrpc":"2.0","method":"uart.data","params":{"uart":1},"bytes":"data"}'));
  machine.perform('boot', scratchFile('card.img', new Uint8Array(512)));
  await clientOf(hub).say(framed('{"jsonrpc":"2.0","method":"uart.write","params":{"uart":1},"bytes":"data"}'));
  expect(board.uarts[1].received).toEqual([0, 255]);
});

test('a new subscriber gets the last 64 KiB of output, then what follows, until it unsubscribes', async () => {
  const { hub, board } = fakeMachine();
  const { call, take } = clientOf(hub);
  const print = (text: string) => {
    board.uarts[2].print(text);
    return call('machine.status');
  };
  const texts = () => take().map((params) => 'data' in params && Buffer.from(params.data).toString());
  const recent = 'r'.repeat(64 * 1024);
  await print(`old${recent}`);
  await call('events.subscribe', { events: ['uart.data'] });
  await print('new');
  await call('events.unsubscribe', { events: ['uart.data'] });
  await print('unheard');
  expect(texts()).toEqual([recent, 'new']);
});

test('a directory is listed with its directories first', async () => {
  const path = scratchDirectory();
  mkdirSync(join(path, 'z'));
  writeFileSync(join(path, 'a.img'), 'abc');
  const entries = [
    { name: 'z', path: join(path, 'z'), directory: true, size: 0 },
    { name: 'a.img', path: join(path, 'a.img'), directory: false, size: 3 },
  ];
  const reply = await clientOf(fakeMachine().hub).call('files.list', { path });
  expect(reply).toMatchObject({ result: { path, parent: dirname(path), entries, truncated: false } });
});

describe('frames', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  async function viewerOf(hub: Hub) {
    const viewer = clientOf(hub);
    await viewer.call('events.subscribe', { events: ['display.frame'] });
    const later = () => vi.advanceTimersByTimeAsync(1000).then(viewer.take);
    return { ...viewer, later };
  }

  test('go to a new viewer at once, and after that only when they change', async () => {
    const { hub, board } = fakeMachine();
    board.pictures.set('hdmi', picture(2, 2, 1));
    for (let count = 0; count < 2; count++) {
      const { call, later } = await viewerOf(hub);
      expect(await later()).toEqual([{ output: 'hdmi', ...picture(2, 2, 1) }]);
      await call('display.acknowledge');
      expect(await later()).toEqual([]);
    }
  });

  test('are skipped for a slow viewer, who then gets the newest', async () => {
    const { hub, board } = fakeMachine();
    const [slow, quick] = [await viewerOf(hub), await viewerOf(hub)];
    const shown = picture(2, 2);
    board.pictures.set('hdmi', shown);
    for (const shade of [1, 2, 3]) {
      shown.pixels.fill(shade);
      expect(await quick.later()).toMatchObject([picture(2, 2, shade)]);
      await quick.call('display.acknowledge');
    }
    expect(slow.take()).toMatchObject([picture(2, 2, 1)]);
    await slow.call('display.acknowledge');
    expect(await slow.later()).toMatchObject([picture(2, 2, 3)]);
  });

  test('tell of a lost signal, and are not composed once nobody looks', async () => {
    const { hub, board } = fakeMachine();
    board.pictures.set('lcd', picture(2, 2));
    const { call, later, connection } = await viewerOf(hub);
    await later();
    board.pictures.clear();
    await call('display.acknowledge', { output: 'lcd' });
    expect(await later()).toEqual([{ output: 'lcd', ...picture(0, 0) }]);
    connection.close();
    board.compositions = 0;
    await later();
    expect(board.compositions).toBe(0);
  });
});
