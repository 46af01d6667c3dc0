import { describe, expect, it, vi } from 'vitest';
import { SECOND } from '../../../main/core/clock.ts';
import type { Device } from '../../../main/core/device.ts';
import { Rig } from './rig.ts';

const CPUCFG = 0x01c25c00;
const [RESET0, RESET1, STATUS1, ENTRY, CLAMP, POWER_OFF] = [0x40, 0x80, 0x88, 0x1a4, 0x1b0, 0x1b4].map(
  (offset) => CPUCFG + offset,
);
const SID = 0x01c23800;

function withBothCores(): Rig {
  const rig = new Rig();
  rig.write(ENTRY, 0x20100);
  rig.write(RESET1, 3);
  rig.wait(0);
  return rig;
}

describe('the CPU configuration', () => {
  it('starts core 1 at the private register, and leaves core 0 alone', () => {
    expect(withBothCores().cores.map((core) => core.entries)).toEqual([[0], [0x20100]]);
  });

  it.each([
    { cause: 'either reset', address: RESET1, held: 2, released: 3 },
    { cause: 'the clamp', address: CLAMP, held: 0xff, released: 0 },
    { cause: 'the power switch', address: POWER_OFF, held: 1, released: 0 },
  ])('holds core 1 by $cause, between turns', ({ address, held, released }) => {
    const rig = withBothCores();
    rig.write(address, held);
    expect(rig.cores[1].running).toBe(true);
    rig.wait(0);
    expect(rig.cores[1].running).toBe(false);
    rig.write(address, released);
    rig.wait(0);
    expect([rig.cores[1].running, rig.cores[1].entries.length]).toEqual([true, 2]);
  });

  it('sends core 0 through the boot ROM after a pulse shorter than a turn', () => {
    const rig = withBothCores();
    rig.write(RESET0, 0);
    rig.write(RESET0, 3);
    rig.wait(0);
    expect(rig.cores.map((core) => core.entries)).toEqual([[0, 0], [0x20100]]);
  });

  it('shows whether a core waits', () => {
    const rig = withBothCores();
    expect(rig.read(STATUS1)).toBe(0);
    Object.assign(rig.cores[1], { waitingForInterrupt: true, coherent: true });
    expect(rig.read(STATUS1)).toBe(0b101);
  });

  it.each([
    { control: CPUCFG + 0x280, count: 200 * 24_000_000 + 2 },
    { control: CPUCFG + 0x290, count: 200 * 32_768 },
  ])('latches $count after 200 s', ({ control, count }) => {
    const rig = new Rig();
    rig.wait(SECOND);
    rig.write(control, 1);
    rig.wait(200 * SECOND);
    rig.write(control, 2);
    rig.wait(SECOND);
    expect([rig.read(control), rig.read(control + 8) * 2 ** 32 + rig.read(control + 4)]).toEqual([0, count]);
  });
});

describe("the chip's identity", () => {
  it('is in the version register once that is unlocked', () => {
    const rig = new Rig();
    expect(rig.read(0x01c00024) >>> 16).toBe(0);
    rig.write(0x01c00024, 1 << 15);
    expect(rig.read(0x01c00024) >>> 16).toBe(0x1651);
  });

  it('is in the fuses, all of which can be read and none written', () => {
    const rig = new Rig();
    rig.write(SID, 0);
    const words = Array.from({ length: 128 }, (_, word) => rig.read(SID + 4 * word));
    expect([words[0] >>> 16, rig.reports]).toEqual([0x1651, []]);
    rig.write(SID + 0x40, (12 << 16) | 0xac02);
    expect(rig.read(SID + 0x60)).toBe(words[3]);
  });
});

describe('the memory map', () => {
  it.each(
    Object.entries({
      sd0: 0x01c0f000,
      sd3: 0x01c12000,
      tcon0: 0x01c0c000,
      tcon1: 0x01c0d000,
      'usb-otg': 0x01c13000,
      'usb-phy': 0x01c13400,
      ehci0: 0x01c14000,
      ohci1: 0x01c1c400,
      'usb-host1': 0x01c1c800,
      'security-system': 0x01c15000,
      hdmi: 0x01c16000,
      'hdmi-ddc': 0x01c16500,
      sata: 0x01c18000,
      'touch-panel': 0x01c25000,
      twi4: 0x01c2c000,
      gmac: 0x01c50000,
      backend0: 0x01e60000,
      backend1: 0x01e40000,
    }),
  )('reaches every register of %s', (name, base) => {
    const rig = new Rig();
    const device = rig.board.components.find((component) => component.name === name) as Device;
    const read = vi.spyOn(device, 'read').mockReturnValue(0);
    const offsets = device.allRegisters.map(({ offset }) => offset);
    for (const offset of offsets) rig.read(base + offset, 1);
    expect(read.mock.calls.map(([offset]) => offset)).toEqual(offsets);
  });
});

describe('a block without a model', () => {
  it('reads as zero and is reported once, by name', () => {
    const rig = new Rig();
    rig.write(0x01c2bc04, 1);
    expect(rig.read(0x01c2bc04)).toBe(0);
    expect(rig.reports).toMatchObject([{ kind: 'unmodelled', block: 'can' }]);
  });
});
