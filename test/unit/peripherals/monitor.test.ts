import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { generateEdid } from '../../../main/parts/edid.ts';
import { Monitor, type MonitorDescription } from '../../../main/parts/monitor.ts';
import { HdmiDdc } from '../../../main/soc/display/hdmi-ddc.ts';
import { Hdmi } from '../../../main/soc/display/hdmi.ts';
import { createBench, pattern, restoreInto, wordsOf } from './bench.ts';

const [CTRL, SLAVE, MASK, STATUS, FIFO_CTRL, FIFO, COUNT, COMMAND] = [0x00, 0x04, 0x08, 0x0c, 0x10, 0x18, 0x1c, 0x20];
const [COMPLETE, NO_ACK, REQUEST, ERRORS] = [0x01, 0x04, 0x10, 0xee];
const [IMPLICIT_WRITE, IMPLICIT_READ, SEGMENT_READ] = [3, 5, 6];

function rig(description: MonitorDescription) {
  const bench = createBench();
  const monitor = new Monitor('monitor', { ...bench, description });
  const ddc = new HdmiDdc('ddc', { ...bench, monitor });
  const { read, write } = wordsOf(ddc);
  const start = (command: number, address: number, count: number) => {
    write(CTRL, 0x80000000 | (command === IMPLICIT_WRITE ? 0x100 : 0));
    write(FIFO_CTRL, 0x800000f1);
    write(SLAVE, address);
    write(COUNT, count);
    write(COMMAND, command);
    write(STATUS, 0xff);
    write(CTRL, read(CTRL) | 0x40000000);
  };
  const take = (count: number) => Array.from({ length: count }, () => ddc.read(FIFO, 1));
  const busy = () => (read(CTRL) & 0x40000000) !== 0;
  return { ...bench, components: [monitor, ddc], monitor, ddc, read, write, start, take, busy };
}

describe('EDID', () => {
  it('is valid and prefers the given size, whatever that is', () => {
    const side = fc.integer({ min: 1, max: 4095 });
    fc.assert(
      fc.property(side, side, (width, height) => {
        const edid = generateEdid(width, height);
        const sums = [0, 128].map(
          (start) => edid.subarray(start, start + 128).reduce((sum, byte) => sum + byte) & 0xff,
        );
        expect([edid.length, edid[126], ...sums]).toEqual([256, 1, 0, 0]);
        expect([edid[56] | ((edid[58] >> 4) << 8), edid[59] | ((edid[61] >> 4) << 8)]).toEqual([width, height]);
        expect(edid[54] | (edid[55] << 8)).toBeLessThanOrEqual(16500);
      }),
      { seed: 1 },
    );
  });

  it.each([
    [1280, 720],
    [1920, 1080],
    [1024, 768],
    [480, 272],
  ])('refreshes %ix%i at 60 Hz', (width, height) => {
    const edid = generateEdid(width, height);
    const [columns, rows] = [width + edid[57] + ((edid[58] & 15) << 8), height + edid[60] + ((edid[61] & 15) << 8)];
    expect(((edid[54] | (edid[55] << 8)) * 10_000) / columns / rows).toBeCloseTo(60, 0);
  });

  it('names what is wrong with an impossible monitor', () => {
    expect(() => rig({ width: 5000, height: 720 })).toThrow('A monitor cannot be 5000x720');
    expect(() => rig(new Uint8Array(100))).toThrow('this one has 100 bytes');
  });
});

describe('DDC', () => {
  const edid = pattern(512);

  it('reads any segment with one command', () => {
    const { start, take, busy } = rig(edid);
    for (const offset of [0, 0x1f0, 0x80]) {
      start(SEGMENT_READ, ((offset >> 8) << 24) | 0x600050 | ((offset & 0xff) << 8), 16);
      expect([busy(), take(16)]).toEqual([false, [...edid.subarray(offset, offset + 16)]]);
    }
  });

  it('streams a block after a written offset, across a save and load', () => {
    const first = rig(edid);
    first.start(IMPLICIT_WRITE, 0x50, 1);
    expect([first.busy(), first.read(STATUS)]).toEqual([true, REQUEST]);
    first.ddc.write(FIFO, 1, 128);
    expect([first.busy(), first.read(STATUS) & COMPLETE]).toEqual([false, COMPLETE]);
    first.start(IMPLICIT_READ, 0x50, 128);
    const bytes = first.take(16);

    const { read, write, take, busy } = restoreInto(rig(edid), first);
    while (bytes.length < 128) {
      expect(read(STATUS) & (REQUEST | ERRORS)).toBe(REQUEST);
      bytes.push(...take(16));
      write(STATUS, REQUEST);
    }
    expect([bytes, busy(), read(STATUS)]).toEqual([[...edid.subarray(128, 256)], false, COMPLETE]);
  });

  it('is not acknowledged by an empty socket', () => {
    const { start, read, write, busy, interrupt } = rig(null);
    write(MASK, NO_ACK);
    start(IMPLICIT_READ, 0x50, 1);
    expect([read(STATUS), busy(), interrupt.value]).toEqual([NO_ACK, false, true]);
  });
});

it('senses the monitor on the hot-plug pin', () => {
  const { monitor, clock, reports } = rig(null);
  const { read } = wordsOf(new Hdmi('hdmi', { clock, reports, monitor }));
  expect(read(0x0c) & 1).toBe(0);
  monitor.plug({ width: 800, height: 600 });
  expect(read(0x0c) & 1).toBe(1);
});
