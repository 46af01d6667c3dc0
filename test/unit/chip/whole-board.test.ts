import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { AccessSize } from '../../../main/core/bus.ts';
import { Device } from '../../../main/core/device.ts';
import { Rig } from './rig.ts';

const MONITOR = { hdmi: { width: 640, height: 480 } };
const DRAM = 0x40000000;

const devicesOf = (rig: Rig) =>
  rig.board.components
    .filter((component) => component instanceof Device)
    .filter((device) => device.allRegisters.length > 0);

/** One thing that a guest might do to a device, and the time that then passes. */
const action = fc.record({
  register: fc.noBias(fc.nat()),
  size: fc.constantFrom<AccessSize>(4, 4, 4, 2, 1),
  lane: fc.nat(3),
  value: fc.oneof(
    fc.noBias(fc.nat(0xffffffff)),
    fc.nat(0xff),
    fc.constantFrom(0, 0xffffffff, 0x80000000),
    fc.nat(0xff).map((word) => DRAM + 4 * word),
  ),
  reads: fc.constantFrom(false, false, true),
  core: fc.nat(1),
  secure: fc.boolean(),
  wait: fc.constantFrom(0, 0, 0, 1_000, 100_000, 5_000_000),
});
type Action = typeof action extends fc.Arbitrary<infer T> ? T : never;

function perform(rig: Rig, device: Device, { register, size, lane, value, reads, core, secure, wait }: Action): number {
  const { offset } = device.allRegisters[register % device.allRegisters.length];
  const aligned = (offset + lane) & -size;
  rig.as(core, secure ? 'secure' : 'non-secure');
  if (!reads) device.write(aligned, size, size === 4 ? value : value % 2 ** (8 * size));
  const result = reads ? device.read(aligned, size) : 0;
  rig.wait(wait);
  return result;
}

/** Deals the actions out to every device in turn. */
function performAll(rig: Rig, actions: Action[]): number[] {
  const devices = devicesOf(rig);
  return actions.map((each, index) => perform(rig, devices[index % devices.length], each));
}

const saveAll = (rig: Rig) => rig.board.components.map((component) => ({ name: component.name, ...component.save() }));

const lookAt = (rig: Rig) =>
  devicesOf(rig).map((device) => ({
    name: device.name,
    values: device.allRegisters.map((register) => register.peek()),
    alarms: device.save().alarms,
  }));

describe('the whole board', () => {
  it('gives every component its own name', () => {
    const names = new Rig().board.components.map(({ name }) => name);
    expect(names).toEqual([...new Set(names)]);
  });

  it.each(devicesOf(new Rig()).map(({ name }, index) => ({ name, index })))(
    'survives random use of $name',
    ({ index }) => {
      const rig = new Rig(MONITOR);
      const device = devicesOf(rig)[index];
      for (const each of fc.sample(action, { seed: 20 + index, numRuns: 2000 })) {
        const result = perform(rig, device, each);
        if (result !== result >>> 0) expect.fail(`${device.name} read ${result}`);
      }
      for (const output of ['hdmi', 'lcd', 'tv'] as const) rig.board.frame(output);
      const broken = device.allRegisters.filter(({ value }) => value !== value >>> 0);
      expect(broken.map(({ name }) => name)).toEqual([]);
    },
  );

  it('is not changed by a look at its registers', () => {
    const rig = new Rig(MONITOR);
    performAll(rig, fc.sample(action, { seed: 1, numRuns: 3000 }));
    const before = saveAll(rig);
    lookAt(rig);
    expect(saveAll(rig)).toEqual(before);
  });

  it.each([1, 2, 3, 4, 5, 6])(
    'carries on the same when saved in mid-flight and loaded into a fresh board (seed %i)',
    (seed) => {
      const actions = fc.sample(action, { seed, numRuns: 4000 });
      const original = new Rig(MONITOR);
      performAll(original, actions.slice(0, 2000));
      const saved = structuredClone(saveAll(original));

      const copy = new Rig(MONITOR);
      Object.assign(copy.board.bus.initiator, original.board.bus.initiator);
      copy.board.clock.advanceTo(original.board.clock.now);
      for (const [address, length] of [
        [0, 0xc000],
        [DRAM, 0x10000],
      ]) {
        copy.board.bus.writeBytes(address, original.board.bus.view(address, length) as Uint8Array);
      }
      copy.board.components.forEach((component, index) => component.load(saved[index]));
      expect(lookAt(copy)).toEqual(lookAt(original));

      expect(performAll(copy, actions.slice(2000))).toEqual(performAll(original, actions.slice(2000)));
      expect(saveAll(copy)).toEqual(saveAll(original));
    },
  );
});
