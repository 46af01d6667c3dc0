import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Cable } from '../../../main/host/uart/cable.ts';
import { Outlet, type Sink } from '../../../main/host/uart/outlet.ts';
import { FakeUart } from '../../support/fake-board.ts';

const MIB = 2 ** 20;

describe('a cable', () => {
  function connected(room: number) {
    const uart = Object.assign(new FakeUart(), { room });
    const cable = new Cable(uart);
    const makeRoom = (count: number) => {
      uart.room += count;
      uart.onRoom();
    };
    cable.setLive(true);
    return { uart, cable, makeRoom };
  }

  test('delivers every byte in order, however the guest reads', () => {
    const property = fc.property(
      fc.array(fc.tuple(fc.uint8Array({ maxLength: 600, size: 'max' }), fc.nat(64))),
      (turns) => {
        const { uart, cable, makeRoom } = connected(0);
        for (const [bytes, room] of turns) {
          void cable.send(bytes);
          makeRoom(room);
        }
        makeRoom(Infinity);
        expect(uart.received).toEqual(turns.flatMap(([bytes]) => [...bytes]));
      },
    );
    fc.assert(property, { seed: 3 });
  });

  test('holds input while the power is off', async () => {
    const { uart, cable } = connected(Infinity);
    cable.setLive(false);
    await cable.send(Uint8Array.of(1));
    expect(uart.received).toEqual([]);
    cable.setLive(true);
    expect(uart.received).toEqual([1]);
  });

  test('holds back a sender while the guest is behind, and refuses one that will not wait', async () => {
    const { cable, makeRoom } = connected(0);
    const released = vi.fn();
    void cable.send(new Uint8Array(MIB)).then(released);
    await turn();
    expect(released).not.toHaveBeenCalled();
    expect(() => cable.send(new Uint8Array(16 * MIB))).toThrow('not reading');
    makeRoom(MIB);
    await turn();
    expect(released).toHaveBeenCalled();
  });
});

describe('an outlet', () => {
  function outletTo(sink: Sink) {
    const notice = vi.fn();
    return { notice, outlet: new Outlet(sink, { name: 'UART0', notice, send: vi.fn(), quit: vi.fn() }) };
  }

  test('keeps only the newest 4 MiB for a stalled reader, and says so once', async () => {
    const chunks: Uint8Array[] = [];
    let unstall = (): void => undefined;
    const stall = new Promise<void>((resolve) => (unstall = resolve));
    const { outlet, notice } = outletTo((bytes) => stall.then(() => void chunks.push(bytes)));
    outlet.write(Uint8Array.of(0));
    for (let block = 1; block <= 20; block++) outlet.write(new Uint8Array(MIB).fill(block));
    unstall();
    expect(await outlet.end(10_000)).toBe(true);
    const output = Buffer.concat(chunks);
    expect([output.length, output[1], output.at(-1)]).toEqual([1 + 4 * MIB, 17, 20]);
    expect(notice).toHaveBeenCalledOnce();
  });

  test('gives up on a reader that never reads', async () => {
    const { outlet } = outletTo(() => new Promise(() => undefined));
    outlet.write(Uint8Array.of(1));
    expect(await outlet.end(20)).toBe(false);
  });

  test('tells of a failure once', async () => {
    const { outlet, notice } = outletTo(() => Promise.reject(new Error('the disk is full')));
    for (const byte of [1, 2]) {
      outlet.write(Uint8Array.of(byte));
      await turn();
    }
    expect(notice.mock.calls).toEqual([['cannot write the output of UART0: the disk is full']]);
  });
});
