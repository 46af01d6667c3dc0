import { describe, expect, it } from 'vitest';
import { MICROSECOND, MILLISECOND } from '../../../main/core/clock.ts';
import { CONTROL, I2cMaster, TWI } from './i2c-master.ts';
import { CCU, Rig } from './rig.ts';

function bus(number: 0 | 1) {
  const rig = new Rig();
  const master = new I2cMaster(rig, number);
  return { rig, master, control: master.base + TWI.CNTR, status: master.base + TWI.STAT };
}

describe('a TWI', () => {
  it('goes through the statuses of a register read', () => {
    const { master } = bus(0);
    master.read(0x34, 0x03, 2);
    expect(master.statuses).toEqual([0x08, 0x18, 0x28, 0x10, 0x40, 0x50, 0x58, 0xf8]);
  });

  it('gets no acknowledgement from a part on another bus', () => {
    const { master } = bus(1);
    expect(master.read(0x34, 0x03)).toEqual([0xff]);
    expect(master.statuses).toEqual([0x08, 0x20, 0x30, 0x10, 0x48, 0x58, 0xf8]);
  });

  it('takes nine bit times for a byte, then interrupts', () => {
    const { rig, master, control } = bus(0);
    master.begin();
    rig.write(master.base + TWI.DATA, 0x34 << 1);
    rig.write(control, CONTROL.enable | CONTROL.interrupt);
    rig.wait(89 * MICROSECOND);
    expect(rig.asserted(7)).toBe(false);
    rig.wait(MICROSECOND);
    expect(rig.asserted(7)).toBe(true);
  });

  it('raises no flag for a stop, even on an idle bus', () => {
    const { rig, master, control } = bus(0);
    master.stop();
    expect([master.statuses, rig.read(control)]).toEqual([[0xf8], CONTROL.enable]);
  });

  it('remembers a start that was asked for while the flag was up', () => {
    const { rig, master, control, status } = bus(0);
    master.begin(0x34 << 1);
    rig.write(control, CONTROL.enable | CONTROL.start | CONTROL.flag);
    rig.wait(MILLISECOND);
    expect(rig.read(status)).toBe(0x18);
    rig.write(control, CONTROL.enable);
    rig.wait(MILLISECOND);
    expect([rig.read(status), rig.read(control) & CONTROL.start]).toEqual([0x10, 0]);
  });

  it('waits while its clock is gated', () => {
    const { rig, master, status } = bus(0);
    rig.write(CCU + 0x6c, 0);
    master.begin();
    expect([master.statuses, rig.reports[0].kind]).toEqual([[0xf8], 'guest-error']);
    rig.write(CCU + 0x6c, 1);
    rig.wait(MILLISECOND);
    expect(rig.read(status)).toBe(0x08);
  });

  it('abandons a transfer on a soft reset', () => {
    const { rig, master } = bus(0);
    master.begin(0x34 << 1);
    rig.write(master.base + TWI.SRST, 0);
    master.begin();
    expect(master.statuses.at(-1)).toBe(0x08);
  });

  it('shows a line that software holds low', () => {
    const { rig, master } = bus(0);
    expect(rig.read(master.base + TWI.LCR)).toBe(0x3a);
    rig.write(master.base + TWI.LCR, 0x06);
    expect(rig.read(master.base + TWI.LCR)).toBe(0x16);
  });
});

describe('the EEPROM', () => {
  it('wraps a write within its page, and reads on into the next block', () => {
    const { rig, master } = bus(1);
    master.write(0x52, 0xff, 1, 2);
    rig.wait(5 * MILLISECOND);
    master.write(0x53, 0x00, 3);
    rig.wait(5 * MILLISECOND);
    expect(master.read(0x52, 0xfe, 3)).toEqual([0xff, 1, 3]);
    expect(master.read(0x52, 0xf0)).toEqual([2]);
  });

  it('does not answer during its write cycle', () => {
    const { master } = bus(1);
    master.write(0x50, 0, 1);
    master.begin(0x50 << 1);
    expect(master.statuses.at(-1)).toBe(0x20);
  });

  it('drops a write that no stop ends', () => {
    const { master } = bus(1);
    master.begin(0x50 << 1, 0, 1);
    expect(master.read(0x50, 0)).toEqual([0xff]);
  });

  it('keeps its contents without power', () => {
    const { rig, master } = bus(1);
    master.write(0x57, 9, 0x5a);
    rig.board.powerOn();
    expect(new I2cMaster(rig, 1).read(0x57, 9)).toEqual([0x5a]);
  });
});
