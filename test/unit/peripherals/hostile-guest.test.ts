import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { AccessSize } from '../../../main/core/bus.ts';
import type { Component } from '../../../main/core/component.ts';
import type { Device } from '../../../main/core/device.ts';
import { line, Signal } from '../../../main/core/signal.ts';
import { EthernetPhy } from '../../../main/parts/ethernet-phy.ts';
import { Monitor } from '../../../main/parts/monitor.ts';
import { SdCard } from '../../../main/parts/sd-card.ts';
import { DisplayBackend } from '../../../main/soc/display/backend.ts';
import { HdmiDdc } from '../../../main/soc/display/hdmi-ddc.ts';
import { Tcon } from '../../../main/soc/display/tcon.ts';
import { Ehci } from '../../../main/soc/interface/ehci.ts';
import { Gmac } from '../../../main/soc/interface/gmac.ts';
import { Ohci } from '../../../main/soc/interface/ohci.ts';
import { Sata } from '../../../main/soc/interface/sata.ts';
import { SdHost } from '../../../main/soc/interface/sd-host.ts';
import { UsbOtg } from '../../../main/soc/interface/usb-otg.ts';
import { SecuritySystem } from '../../../main/soc/system/security-system.ts';
import { TouchPanel } from '../../../main/soc/system/touch-panel.ts';
import { createBench, MemoryStore, RAM, restoreInto, type Bench } from './bench.ts';

/** The device first, then the parts on its bus. */
const DEVICES: Record<string, (bench: Bench) => [Device, ...Component[]]> = {
  'SD host': (bench) => {
    const card = new SdCard('card', { ...bench, inserted: line() });
    card.insert(Object.assign(new MemoryStore(4099), { write: () => undefined }));
    for (const [index, argument] of [
      [55, 0],
      [41, 0x300000],
      [2, 0],
      [3, 0],
      [7, 0x10000],
    ])
      card.command(index, argument);
    const host = new SdHost('mmc', { ...bench, card });
    host.write(4, 4, 0x10000);
    return [host, card];
  },
  'touch panel': (bench) => {
    const panel = new TouchPanel('tp', { ...bench, oscillator: new Signal(24e6), audioPll: new Signal(0) });
    panel.touch({ x: 0.5, y: 0.5 });
    return [panel];
  },
  DDC: (bench) => {
    const monitor = new Monitor('monitor', { ...bench, description: { width: 640, height: 480 } });
    return [new HdmiDdc('ddc', { ...bench, monitor }), monitor];
  },
  GMAC: (bench) => {
    const mdio = new EthernetPhy('phy', { ...bench, model: 'rtl8211e', address: 0 });
    return [new Gmac('gmac', { ...bench, mdio }), mdio];
  },
  backend: (bench) => [new DisplayBackend('be', bench)],
  TCON: (bench) => [
    new Tcon('tcon', { ...bench, channel0Clock: new Signal(297e6), channel1Clock: new Signal(74.25e6) }),
  ],
  EHCI: (bench) => [new Ehci('ehci', bench)],
  OHCI: (bench) => [new Ohci('ohci', bench)],
  OTG: (bench) => [new UsbOtg('otg', { ...bench, idGrounded: line(), vbusValid: line() })],
  SATA: (bench) => [new Sata('sata', bench)],
  'security system': (bench) => [new SecuritySystem('ss', bench)],
};

interface Access {
  register: number;
  size: AccessSize;
  value: number;
  pause: number;
}

const accesses = fc.array(
  fc.record<Access>({
    register: fc.nat(),
    size: fc.constantFrom(4, 4, 4, 2, 1),
    value: fc.oneof(fc.integer(), fc.nat(0x7fff), fc.constantFrom(0, -1, RAM, 0x80001252, 0x80001659)),
    pause: fc.nat(100_000),
  }),
  { maxLength: 200, size: 'max' },
);

it.each(Object.keys(DEVICES))(
  '%s survives arbitrary accesses, and a copy restored at any point behaves the same',
  (name) => {
    const rig = () => {
      const bench = createBench();
      return { ...bench, components: DEVICES[name](bench) };
    };
    const play = ({ components: [device], clock, interrupt }: ReturnType<typeof rig>, steps: Access[]) =>
      steps.map(({ register, size, value, pause }) => {
        const registers = device.allRegisters.slice(0, 64);
        const { offset } = registers[register % registers.length];
        const before = device.read(offset, size);
        device.write(offset, size, value >>> 0);
        clock.advanceBy(pause);
        return [before, interrupt.value];
      });
    fc.assert(
      fc.property(accesses, accesses, (before, after) => {
        const original = rig();
        play(original, before);
        const copy = restoreInto(rig(), original);
        expect(play(copy, after)).toEqual(play(original, after));
      }),
      { seed: 1, numRuns: 12 },
    );
  },
);
