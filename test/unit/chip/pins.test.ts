import { describe, expect, it } from 'vitest';
import { bootImage, cardWith, Rig } from './rig.ts';

const PIO = 0x01c20800;
const PH = { CFG0: PIO + 0xfc, DAT: PIO + 0x10c, DRV1: PIO + 0x114, PULL0: PIO + 0x118 };
const [INT_CFG0, INT_CFG3, INT_CTL, INT_STATUS] = [0x200, 0x20c, 0x210, 0x214].map((offset) => PIO + offset);

describe('the port controller', () => {
  it("has the manual's reset values, and no bits for pins that do not exist", () => {
    const rig = new Rig();
    expect([rig.read(PIO + 0xb4), rig.read(PIO + 0x64), rig.read(PH.DRV1)]).toEqual([0x404044, 0x5140, 0x555555]);
    rig.write(PIO + 0x08, -1);
    expect(rig.read(PIO + 0x08)).toBe(0x77);
  });

  it('drives an output whatever is outside', () => {
    const rig = new Rig();
    rig.board.drivePin('PH2', 0);
    rig.write(PH.DAT, 4);
    expect(rig.board.readPin('PH2')).toEqual({ level: 0, mode: 'input' });
    rig.write(PH.CFG0, 0x63100);
    expect(rig.board.readPin('PH2')).toEqual({ level: 1, mode: 'output' });
    expect(['PH3', 'PH4'].map((pin) => rig.board.readPin(pin).mode)).toEqual(['function3', 'interrupt']);
  });

  it('reads an input from its driver, else the board, else its pull', () => {
    const rig = new Rig();
    const levels = () => rig.read(PH.DAT) & 0b110001;
    rig.write(PH.PULL0, 0b01_10_00_00_00_01);
    expect(levels()).toBe(0b010001);
    rig.board.drivePin('PH0', 0);
    rig.board.drivePin('PH5', 1);
    expect(levels()).toBe(0b110000);
    rig.board.drivePin('PH0', null);
    expect(levels()).toBe(0b110001);
  });

  it.each([
    { trigger: 'a rising edge', mode: 0, seen: [0, 1, 0] },
    { trigger: 'a falling edge', mode: 1, seen: [0, 0, 1] },
    { trigger: 'both edges', mode: 4, seen: [0, 1, 1] },
    { trigger: 'a high level', mode: 2, seen: [0, 1, 1] },
    { trigger: 'a low level', mode: 3, seen: [1, 1, 1] },
  ])('latches $trigger', ({ mode, seen }) => {
    const rig = new Rig();
    rig.write(INT_CFG0, mode);
    rig.write(PH.CFG0, 6);
    const statuses = ([0, 1, 0] as const).map((level) => {
      rig.write(INT_STATUS, 1);
      rig.board.drivePin('PH0', level);
      return rig.read(INT_STATUS);
    });
    expect(statuses).toEqual(seen);
  });

  it('raises EINT31 from PI19 only while the pin is given to it and it is enabled', () => {
    const rig = new Rig();
    rig.write(INT_CFG3, 2 << 28);
    rig.board.drivePin('PI19', 1);
    expect(rig.read(INT_STATUS)).toBe(0);
    rig.write(PIO + 0x128, 6 << 12);
    expect([rig.read(INT_STATUS), rig.asserted(28)]).toEqual([2 ** 31, false]);
    rig.write(INT_CTL, 2 ** 31);
    expect(rig.asserted(28)).toBe(true);
  });

  it('sees cards come and go on the detect pins, across a reset', () => {
    const rig = new Rig();
    const detects = () => ['PH1', 'PH11'].map((pin) => rig.board.readPin(pin).level);
    rig.board.reset();
    expect(detects()).toEqual([0, 1]);
    rig.write(INT_CFG0, 4 << 4);
    rig.write(PH.CFG0, 6 << 4);
    rig.board.setCard(0, null);
    rig.board.setCard(3, cardWith(bootImage()));
    expect([detects(), rig.read(INT_STATUS)]).toEqual([[1, 0], 2]);
  });

  it.each(['PH28', 'PJ0', 'ph2', 'PH02', 'PH', ''])('has no pin "%s"', (pin) => {
    expect(() => new Rig().board.readPin(pin)).toThrow(/^The A20 has no pin .*PH0-27/);
  });
});
