import { expect, test, vi } from 'vitest';
import { Device } from '../../../main/core/device.ts';
import { bit, bits, Register, type RegisterSpec } from '../../../main/core/registers.ts';
import { newContext } from './context.ts';

function newDevice<T extends Record<string, RegisterSpec>>(specs: T) {
  const context = newContext();
  class Block extends Device {
    readonly registers = this.declareRegisters(specs);
  }
  return Object.assign(new Block('block', context), { reported: context.reported });
}

test.each([
  ['rw', 0b1010],
  ['ro', 0b1100],
  ['w1c', 0b0100],
  ['w0c', 0b1000],
  ['pulse', 0b1100],
] as const)('writing 1010 over 1100 in a field that is %s', (access, expected) => {
  const device = newDevice({ only: { offset: 0, reset: 0xf0c, fields: { field: bits(3, 0, access) } } });
  device.write(0, 4, 0b1010);
  expect(device.read(0, 4)).toBe(0xf00 | expected);
});

test('fields are unsigned, and a value cannot spill out of one', () => {
  const register = new Register<'top' | 'low'>('r', { offset: 0, fields: { top: bit(31, 'ro'), low: bits(7, 4) } });
  register.set('top', true);
  register.set('low', 0x1a);
  expect([register.value, register.get('top'), register.get('low')]).toEqual([0x8000_00a0, 1, 0xa]);
  expect([register.with({ low: 3 }), register.has('top', 0)]).toEqual([0x8000_0030, false]);
});

test('a narrow write touches only its lanes, and the hook hears which', () => {
  const write = vi.fn();
  const device = newDevice({ flags: { offset: 4, count: 2, stride: 8, reset: 0xffff_ffff, access: 'w0c', write } });
  device.write(14, 1, 0x0f);
  expect([device.read(4, 4), device.read(12, 4), device.read(14, 2)]).toEqual([0xffff_ffff, 0xff0f_ffff, 0xff0f]);
  expect(write.mock.calls).toEqual([[{ value: 0xf_0000, lanes: 0xff_0000, size: 1, previous: 0xffff_ffff, index: 1 }]]);
});

test('a wide access spans narrow registers', () => {
  const device = newDevice({ bytes: { offset: 0, width: 1, count: 2 }, half: { offset: 2, width: 2 } });
  device.write(0, 4, 0x4433_2211);
  expect(device.allRegisters.map(({ value }) => value)).toEqual([0x11, 0x22, 0x4433]);
  expect(device.read(0, 4)).toBe(0x4433_2211);
});

test('only a read by the guest has side effects', () => {
  const queue = [1, 2];
  const device = newDevice({ data: { offset: 0, read: () => queue[0], afterRead: () => queue.shift() } });
  expect([device.registers.data.peek(), device.read(0, 4), device.read(0, 4)]).toEqual([1, 1, 2]);
});

test('a reset spares retained registers, and a load resets those that were not saved', () => {
  const device = newDevice({ plain: { offset: 0, reset: 5 }, kept: { offset: 4, retained: true } });
  const values = () => [device.read(0, 4), device.read(4, 4)];
  device.write(0, 4, 1);
  device.write(4, 4, 2);
  const saved = device.save();
  device.reset();
  expect(values()).toEqual([5, 2]);
  device.load(saved);
  expect(values()).toEqual([1, 2]);
  device.load({ ...saved, registers: { kept: 3 } });
  expect(values()).toEqual([5, 3]);
});

test('an undeclared register reads as zero, and is reported once', () => {
  const device = newDevice({});
  device.write(0x12, 1, 1);
  expect(device.read(0x10, 4)).toBe(0);
  expect(device.reported).toEqual(['unmodelled: block: register at +0x010']);
});

test('registers may not overlap', () => {
  expect(() => newDevice({ a: { offset: 0 }, b: { offset: 3, width: 1 } })).toThrow('block: b overlaps a');
});
