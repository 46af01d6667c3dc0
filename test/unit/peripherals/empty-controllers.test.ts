import { describe, expect, it } from 'vitest';
import { MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { line } from '../../../main/core/signal.ts';
import { EthernetPhy } from '../../../main/parts/ethernet-phy.ts';
import { Ehci } from '../../../main/soc/interface/ehci.ts';
import { Gmac } from '../../../main/soc/interface/gmac.ts';
import { Ohci } from '../../../main/soc/interface/ohci.ts';
import { Sata } from '../../../main/soc/interface/sata.ts';
import { UsbOtg } from '../../../main/soc/interface/usb-otg.ts';
import { UsbPhy } from '../../../main/soc/interface/usb-phy.ts';
import type { Device } from '../../../main/core/device.ts';
import { createBench, RAM, restoreInto, wordsOf, type Bench } from './bench.ts';

function rigOf(create: (bench: Bench) => Device) {
  const bench = createBench();
  const device = create(bench);
  return { ...bench, components: [device], ...wordsOf(device) };
}

describe('EHCI', () => {
  const [USBCMD, USBSTS, USBINTR, FRINDEX, CONFIGFLAG, PORTSC] = [0x10, 0x14, 0x18, 0x1c, 0x50, 0x54];
  const rig = () => rigOf((bench) => new Ehci('ehci', bench));

  it('runs, takes its port from the companion, and resets to halted', () => {
    const { read, write, clock, reported } = rig();
    expect([read(0), read(USBSTS), read(PORTSC)]).toEqual([0x01000010, 0x1000, 0x3000]);
    write(USBINTR, 0x37);
    write(USBCMD, 0x10005);
    write(CONFIGFLAG, 1);
    expect([read(USBSTS), read(PORTSC), clock.nextDeadline]).toEqual([0, 0x1000, Infinity]);
    write(USBCMD, 2);
    expect([read(USBCMD), read(USBSTS), read(PORTSC), reported]).toEqual([0x80000, 0x1000, 0x3000, []]);
  });

  it('counts microframes only while running, and rolls over, across a save and load', () => {
    const first = rig();
    first.clock.advanceBy(SECOND);
    first.write(USBINTR, 8);
    first.write(USBCMD, 9);
    first.clock.advanceBy(255 * MILLISECOND);
    const { read, write, clock, interrupt } = restoreInto(rig(), first);
    expect([read(FRINDEX), interrupt.value]).toEqual([2040, false]);
    clock.advanceBy(MILLISECOND);
    expect([read(USBSTS), interrupt.value]).toEqual([8, true]);
    write(USBCMD, 8);
    clock.advanceBy(SECOND);
    expect(read(FRINDEX)).toBe(2048);
  });

  it('answers the doorbell', () => {
    const { read, write, interrupt } = rig();
    write(USBINTR, 0x20);
    write(USBCMD, 0x61);
    expect([read(USBCMD), read(USBSTS), interrupt.value]).toEqual([0x21, 0x8020, true]);
  });
});

describe('OHCI', () => {
  const [CONTROL, COMMAND, STATUS, ENABLE, DISABLE, HCCA, INTERVAL, HUB, PORT] = [
    4, 8, 0xc, 0x10, 0x14, 0x18, 0x34, 0x48, 0x54,
  ];
  const rig = () => rigOf((bench) => new Ohci('ohci', bench));

  it('suspends on reset, with one powered and empty port', () => {
    const { read, write } = rig();
    write(INTERVAL, 0x27782edf);
    write(COMMAND, 1);
    expect([COMMAND, CONTROL, INTERVAL, HUB, PORT].map(read)).toEqual([0, 0xc0, 0x2edf, 0x02001201, 0x100]);
    write(PORT, 0x10);
    expect([read(PORT), read(STATUS)]).toEqual([0x10100, 0x40]);
  });

  it('publishes frames while it is operational, across a save and load', () => {
    const first = rig();
    first.write(HCCA, RAM);
    first.write(CONTROL, 0x83);
    first.clock.advanceBy(2.5 * MILLISECOND);
    const { read, write, clock, dma, interrupt } = restoreInto(rig(), first);
    clock.advanceBy(2.5 * MILLISECOND);
    write(ENABLE, 4);
    expect([dma.readWord(RAM + 0x80), interrupt.value]).toEqual([5, false]);
    write(ENABLE, 0x80000000);
    expect([read(DISABLE), interrupt.value]).toEqual([0x80000004, true]);
    write(DISABLE, 4);
    write(CONTROL, 0xc3);
    expect([interrupt.value, clock.nextDeadline]).toEqual([false, Infinity]);
  });
});

describe('OTG', () => {
  const [DEVCTL, INDEX, TXFIFOADD] = [0x41, 0x42, 0x92];
  const ports = () => ({ ...createBench(), idGrounded: line(), vbusValid: line() });

  it('takes its role from the PHY', () => {
    const shared = ports();
    const [phy, otg] = [new UsbPhy('phy', shared), new UsbOtg('otg', shared)];
    expect([otg.read(0xc0, 1), otg.read(DEVCTL, 1)]).toEqual([0xde, 0x80]);
    phy.write(0, 4, 0xb000);
    otg.write(DEVCTL, 1, 1);
    expect(otg.read(DEVCTL, 1)).toBe(0x1d);
  });

  it('keeps a bank of registers for each of its six endpoints', () => {
    const [first, second] = [new UsbOtg('otg', ports()), new UsbOtg('otg', ports())];
    const endpoints = [0, 1, 5, 6, 15];
    for (const endpoint of endpoints) {
      first.write(INDEX, 1, endpoint);
      first.write(TXFIFOADD, 2, 0x100 + endpoint);
    }
    second.load(first.save());
    const kept = endpoints.map((endpoint) => {
      second.write(INDEX, 1, endpoint);
      return second.read(TXFIFOADD, 2);
    });
    expect(kept).toEqual([0x100, 0x101, 0x105, 0, 0]);
  });
});

describe('SATA', () => {
  const [GHC, PHYCS0R, PHYCS2R, COMMAND, LINK_STATUS, LINK_CONTROL] = [0x04, 0xc0, 0xc8, 0x118, 0x128, 0x12c];
  const rig = () => rigOf((bench) => new Sata('sata', bench));

  it('powers and calibrates its PHY, which a host reset then spares', () => {
    const { read, setBits } = rig();
    expect(read(PHYCS0R) >>> 28).toBe(0);
    setBits(PHYCS0R, 1 << 19);
    setBits(PHYCS2R, 1 << 24);
    setBits(GHC, 3);
    expect([read(PHYCS0R) >>> 28, read(PHYCS2R), read(GHC)]).toEqual([2, 0, 0x80000000]);
  });

  it('starts and stops its engines, and finds no disk', () => {
    const { read, write, setBits } = rig();
    setBits(COMMAND, 0x13);
    write(LINK_CONTROL, 0x300);
    expect([read(COMMAND), read(LINK_CONTROL), read(LINK_STATUS)]).toEqual([0xc017, 0x300, 0]);
    write(COMMAND, 0xc000);
    expect(read(COMMAND)).toBe(4);
  });
});

describe('GMAC', () => {
  const [MII_ADDRESS, MII_DATA, BUS_MODE, LIST, STATUS, MODE, INTERRUPTS] = [
    0x10, 0x14, 0x1000, 0x1010, 0x1014, 0x1018, 0x101c,
  ];
  const rig = () =>
    rigOf(
      (bench) =>
        new Gmac('gmac', { ...bench, mdio: new EthernetPhy('phy', { ...bench, model: 'rtl8201cp', address: 1 }) }),
    );

  it('finds its PHY at one address, without a link', () => {
    const { read, write } = rig();
    const phyRead = (address: number, register: number) => {
      write(MII_ADDRESS, (address << 11) | (register << 6) | 1);
      expect(read(MII_ADDRESS) & 1).toBe(0);
      return read(MII_DATA);
    };
    const control = (value: number) => {
      write(MII_DATA, value);
      write(MII_ADDRESS, (1 << 11) | 3);
      return phyRead(1, 0);
    };
    expect([phyRead(0, 3), phyRead(1, 3), phyRead(1, 1) & 0x24]).toEqual([0xffff, 0x8201, 0]);
    expect([control(0x1200), control(0x8000)]).toEqual([0x1000, 0x3100]);
  });

  it('resets itself', () => {
    const { read, write } = rig();
    write(MODE, 0x2002);
    write(BUS_MODE, 1);
    expect([BUS_MODE, MODE, STATUS].map(read)).toEqual([0x20100, 0, 0]);
  });

  it('fails a frame for lack of a carrier and stops, even on a chain that loops', () => {
    const first = rig();
    [0x80000000, 0xe1000040, RAM + 0x100, RAM].forEach((word, index) => first.dma.writeWord(RAM + 4 * index, word));
    first.write(LIST, RAM);
    first.write(INTERRUPTS, 0x10001);
    first.write(MODE, 0x2000);
    const { clock, dma, read, write, interrupt } = restoreInto(rig(), first);
    clock.advanceBy(SECOND);
    expect([dma.readWord(RAM), read(STATUS), interrupt.value, clock.nextDeadline]).toEqual([
      0x8400,
      0x610005,
      true,
      Infinity,
    ]);
    write(STATUS, 0x1ffff);
    expect(interrupt.value).toBe(false);
  });
});
