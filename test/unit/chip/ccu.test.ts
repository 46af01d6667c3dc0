import { describe, expect, it } from 'vitest';
import { Clock } from '../../../main/core/clock.ts';
import { Reports } from '../../../main/core/reports.ts';
import type { Rate } from '../../../main/core/signal.ts';
import { Ccu } from '../../../main/soc/system/ccu.ts';

/** Writes registers, given by offset. */
function ccuWith(registers: Record<number, number>): Ccu {
  const ccu = new Ccu('ccu', { clock: new Clock(), reports: new Reports() });
  for (const [offset, value] of Object.entries(registers)) ccu.write(Number(offset), 4, value);
  return ccu;
}

const megahertz = (...rates: Rate[]) => rates.map((rate) => rate.value / 1e6);
const PLL6_600 = { 0x28: 0xa1009911 };

describe('the CCU', () => {
  it('starts on the crystal with every PLL off', () => {
    const ccu = ccuWith({});
    expect(megahertz(ccu.cpu, ccu.axi, ccu.ahb, ccu.apb0, ccu.apb1)).toEqual([24, 24, 12, 6, 24]);
    expect(megahertz(ccu.pll1, ccu.pll2, ccu.pll3, ccu.pll4, ccu.pll5, ccu.pll6, ccu.pll7, ccu.pll8)).toEqual(
      Array(8).fill(0),
    );
  });

  it("gives the manual's default rates when the PLLs are merely enabled", () => {
    const ccu = ccuWith({});
    for (const pll of [0x00, 0x10, 0x18, 0x28, 0x30, 0x40]) ccu.write(pll, 4, ccu.read(pll, 4) | (1 << 31));
    expect(megahertz(ccu.pll1, ccu.pll3, ccu.pll4, ccu.pll6, ccu.pll7, ccu.pll8)).toEqual([
      384, 297, 1200, 600, 297, 1200,
    ]);
  });

  it('divides the buses from the CPU, or from PLL6', () => {
    const ccu = ccuWith({ 0x00: 0xa1005310, ...PLL6_600, 0x54: 0x00020112, 0x58: 0x01010002 });
    expect(megahertz(ccu.cpu, ccu.axi, ccu.ahb, ccu.apb0, ccu.apb1)).toEqual([912, 304, 152, 76, 100]);
    ccu.write(0x54, 4, 0x00030290);
    expect(megahertz(ccu.cpu, ccu.ahb, ccu.apb0)).toEqual([200, 300, 75]);
  });

  it('gives DRAM and the modules different outputs of PLL5', () => {
    const ccu = ccuWith({ 0x20: 0xb1001091, ...PLL6_600, 0x15c: 0x81000003 });
    expect(megahertz(ccu.dram, ccu.pll5, ccu.mbus)).toEqual([384, 768, 300]);
  });

  it('clocks the SD hosts and SATA', () => {
    const ccu = ccuWith({ 0x28: 0xa100d911, 0x88: 0x8100000b, 0x8c: 0x0100000b, 0x94: 0x8002000e, 0xc8: 0x80000000 });
    expect(megahertz(...ccu.sd, ccu.sata)).toEqual([50, 0, 0, 0.4, 100]);
  });

  it('clocks the security system and the OHCIs', () => {
    const ccu = ccuWith({ ...PLL6_600, 0x9c: 0x81000003, 0xcc: 0x80 });
    expect(megahertz(ccu.securitySystem, ...ccu.ohci)).toEqual([150, 0, 48]);
  });

  it('clocks a 720p picture', () => {
    const ccu = ccuWith({
      0x10: 0x80004000,
      0x104: 0xc0000000,
      0x118: 0xc2000000,
      0x130: 0x82008803,
      0x150: 0x80000003,
    });
    expect(megahertz(...ccu.backend, ...ccu.tconChannel0, ...ccu.tconChannel1, ccu.hdmi)).toEqual([
      297, 0, 594, 0, 0, 74.25, 74.25,
    ]);
  });

  it("reaches the audio rate with Linux's sigma-delta pattern", () => {
    const ccu = ccuWith({ 0x08: 0x84000e0e, 0x0c: 0xc000ac02 });
    expect(megahertz(ccu.pll2)[0]).toBeCloseTo(24.576, 3);
  });

  it('tells a consumer when its gate opens, its source changes and its gate closes', () => {
    const ccu = ccuWith({});
    const heard: number[] = [];
    ccu.apb1Gate(16).watch((hertz) => heard.push(hertz));
    ccu.write(0x6c, 4, 1 << 16);
    ccu.write(0x58, 4, 1);
    ccu.write(0x6c, 4, 1 << 17);
    expect(heard).toEqual([24e6, 12e6, 0]);
  });
});
