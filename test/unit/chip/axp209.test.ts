import { describe, expect, it } from 'vitest';
import { MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { Axp209 } from '../../../main/parts/axp209.ts';
import { I2cMaster } from './i2c-master.ts';
import { Rig } from './rig.ts';

const ADDRESS = 0x34;
const NMI = { control: 0x01c00030, pending: 0x01c00034, enable: 0x01c00038 };

function setUp() {
  const rig = new Rig();
  const [pmic] = rig.board.components.filter((component) => component instanceof Axp209);
  return { rig, pmic, master: new I2cMaster(rig, 0) };
}

describe('the AXP209', () => {
  it('identifies itself, and finds a supply but no battery', () => {
    const [input, mode, , version] = setUp().master.read(ADDRESS, 0x00, 4);
    expect([input & 0xf0, mode & 0x20, version & 0x0f]).toEqual([0xc0, 0, 1]);
  });

  it('takes a long write as pairs of register and value', () => {
    const { master } = setUp();
    master.write(ADDRESS, 0x23, 0x1c, 0x27, 0x18);
    expect([master.read(ADDRESS, 0x23), master.read(ADDRESS, 0x27)]).toEqual([[0x1c], [0x18]]);
  });

  it('keeps its voltages through a reset of the chip, but not through a power cycle', () => {
    const { rig, master } = setUp();
    master.write(ADDRESS, 0x23, 0x1c);
    rig.board.reset();
    expect(new I2cMaster(rig, 0).read(ADDRESS, 0x23)).toEqual([0x1c]);
    rig.board.powerOn();
    expect(new I2cMaster(rig, 0).read(ADDRESS, 0x23)).toEqual([0x16]);
  });

  it('measures only the channels that are turned on', () => {
    const { master } = setUp();
    const convert = (register: number) => master.read(ADDRESS, register, 2).reduce((high, low) => (high << 4) | low);
    expect(convert(0x56)).toBe(0);
    master.write(ADDRESS, 0x82, 0xff);
    expect(convert(0x56) * 1.7).toBeCloseTo(5000, -1);
    expect(convert(0x5a)).toBe(0);
    expect(convert(0x5e) / 10 - 144.7).toBeCloseTo(40);
  });

  it('turns the board off after the transfer that asks for it', () => {
    const { rig, master } = setUp();
    master.write(ADDRESS, 0x32, 0x80);
    expect(rig.board.powered).toBe(true);
    rig.wait(MILLISECOND);
    expect([rig.board.powered, rig.cores[0].running, rig.events]).toEqual([false, false, ['powered off']]);
    expect(rig.board.clock.nextDeadline).toBe(Infinity);
  });

  it('turns the board off with its last supply', () => {
    const { rig, pmic } = setUp();
    pmic.setSupply('vbus', true);
    pmic.setSupply('acin', false);
    rig.wait(SECOND);
    expect(rig.board.powered).toBe(true);
    pmic.setSupply('vbus', false);
    rig.wait(0);
    expect(rig.board.powered).toBe(false);
  });

  it.each([
    { seconds: 0.2, press: 0x02 },
    { seconds: 2, press: 0x01 },
  ])('reports both edges and the length of a $seconds s press', ({ seconds, press }) => {
    const { rig, pmic, master } = setUp();
    pmic.setKey(true);
    rig.wait(seconds * SECOND);
    pmic.setKey(false);
    rig.wait(10 * SECOND);
    expect(master.read(ADDRESS, 0x48, 5)).toEqual([0, 0, press, 0, 0x60]);
  });

  it('turns the board off when the key is held for six seconds', () => {
    const { rig, pmic } = setUp();
    pmic.setKey(true);
    rig.wait(6 * SECOND);
    expect(rig.events).toEqual(['powered off']);
  });
});

describe('the NMI controller', () => {
  it('stays pending on a low level until the AXP209 is acknowledged', () => {
    const { rig, pmic, master } = setUp();
    pmic.setSupply('vbus', true);
    expect(rig.asserted(0)).toBe(false);
    rig.write(NMI.enable, 1);
    rig.write(NMI.pending, 1);
    expect(rig.asserted(0)).toBe(true);
    master.write(ADDRESS, 0x48, 0x08);
    rig.write(NMI.pending, 1);
    expect(rig.asserted(0)).toBe(false);
  });

  it('latches a falling edge once', () => {
    const { rig, pmic } = setUp();
    rig.write(NMI.control, 1);
    pmic.setSupply('vbus', true);
    expect(rig.read(NMI.pending)).toBe(1);
    rig.write(NMI.pending, 1);
    expect(rig.read(NMI.pending)).toBe(0);
  });

  it('hears nothing of an event that the AXP209 masks', () => {
    const { rig, pmic, master } = setUp();
    master.write(ADDRESS, 0x40, 0);
    pmic.setSupply('vbus', true);
    expect(rig.read(NMI.pending)).toBe(0);
  });
});
