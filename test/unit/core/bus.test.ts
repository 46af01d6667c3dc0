import { expect, test, vi } from 'vitest';
import { Bus } from '../../../main/core/bus.ts';
import { Arena } from '../../../main/core/memory.ts';
import { newContext } from './context.ts';

const [RAM, RAM_BYTES] = [0x8000_0000, 0x2000];

/** The RAM appears twice in its window. */
function newBus() {
  const { clock, reports, reported } = newContext();
  const bus = new Bus(new Arena(RAM_BYTES), clock, reports);
  const ram = bus.arena.allocate(RAM_BYTES);
  bus.mapRam(RAM, ram, 2 * RAM_BYTES);
  return { bus, ram, clock, reported };
}

const newTarget = (value: number) => ({ read: vi.fn(() => value), write: vi.fn() });

test('RAM is little-endian, unsigned, free of charge, and repeats through its window', () => {
  const { bus, clock } = newBus();
  bus.write(RAM, 4, 0x8877_6655);
  bus.write(RAM + RAM_BYTES + 1, 1, 0xaa);
  expect([bus.read(RAM, 4), bus.read(RAM + 2, 2), clock.now]).toEqual([0x8877_aa55, 0x8877, 0]);
  expect(bus.ramOffset(RAM + 2 * RAM_BYTES)).toBe(-1);
});

test('a device gets offsets into its window, and its accesses take time', () => {
  const { bus, clock } = newBus();
  const targets = [3, 1, 2].map((number) => {
    const target = newTarget(-number);
    bus.map(0x100 * number, 0x100, target);
    return target;
  });
  expect([0x1fc, 0x200, 0x3fc].map((address) => bus.read(address, 4))).toEqual([0xffffffff, 0xfffffffe, 0xfffffffd]);
  bus.write(0x312, 2, 7);
  expect(targets[0].write.mock.calls).toEqual([[0x12, 2, 7]]);
  expect(clock.now).toBe(400);
});

test('where nothing answers, reads give zero and the page is reported once', () => {
  const { bus, reported } = newBus();
  bus.write(0x5004, 4, 1);
  expect(bus.read(0x5004, 4)).toBe(0);
  expect(reported).toEqual(['guest-error: bus: nothing answers in the page at 0x00005000']);
});

test('windows may touch but not overlap', () => {
  const { bus } = newBus();
  bus.map(RAM - 4, 4, newTarget(0));
  expect(() => bus.map(RAM + 2 * RAM_BYTES - 1, 4, newTarget(0))).toThrow('overlaps');
});

test('DMA reaches only RAM', () => {
  const { bus, reported } = newBus();
  const device = newTarget(9);
  bus.map(RAM - 4, 4, device);
  bus.writeBytes(RAM - 2, Uint8Array.of(1, 2, 3, 4));
  const bytes = new Uint8Array(4).fill(0xff);
  bus.readBytes(RAM - 2, bytes);
  expect([...bytes, bus.readWord(RAM - 4), bus.readWord(RAM + 1)]).toEqual([0, 0, 3, 4, 0, 0x0403]);
  expect(device.write).not.toHaveBeenCalled();
  expect(reported).toEqual(['guest-error: bus: DMA outside RAM, near 0x7ff00000']);
});

test('every write to RAM is announced first, a page at a time', () => {
  const { bus, ram } = newBus();
  const announced: number[][] = [];
  bus.beforeRamWrite = (offset, length) => announced.push([offset - ram.offset, length, bus.arena.bytes[offset]]);
  bus.write(RAM, 2, 1);
  bus.writeWord(RAM + 8, 1);
  bus.writeBytes(RAM + 0xfff, Uint8Array.of(1, 1, 1));
  expect(announced).toEqual([
    [0, 2, 0],
    [8, 4, 0],
    [0xfff, 1, 0],
    [0x1000, 2, 0],
  ]);
});

test('a view is live, and exists only for one stretch of RAM', () => {
  const { bus } = newBus();
  const view = bus.view(RAM + 4, 2);
  bus.write(RAM + 4, 2, 0x0201);
  expect(view).toEqual(Uint8Array.of(1, 2));
  expect(bus.view(RAM + RAM_BYTES - 1, 2)).toBeUndefined();
  expect(bus.view(RAM - 1, 2)).toBeUndefined();
});
