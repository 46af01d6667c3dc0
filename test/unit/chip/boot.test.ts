import { describe, expect, it } from 'vitest';
import type { BlockStore } from '../../../main/core/links.ts';
import { bootImage, cardWith, MIB, Rig } from './rig.ts';

function withWord(offset: number, value: number): BlockStore {
  const image = bootImage();
  new DataView(image.buffer).setUint32(offset, value, true);
  return cardWith(image);
}

const failing: BlockStore = {
  ...cardWith(bootImage()),
  read: () => {
    throw new Error('input/output error');
  },
};

describe('the boot ROM', () => {
  it.each([512, 32768])('copies a loader of %i bytes to SRAM, marks its source and starts core 0 alone', (length) => {
    const image = bootImage(length);
    const rig = new Rig({}, cardWith(image, 8192 + length));
    image[0x28] = 0;
    expect(rig.board.bus.view(0, length)).toEqual(image);
    expect([rig.cores[0].entries, rig.cores[1].running, rig.events]).toEqual([[0], false, []]);
  });

  it.each([
    { card: cardWith(bootImage(), 8192), reason: /ends before the boot header/ },
    { card: withWord(0x04, 0), reason: /no eGON\.BT0 boot header/ },
    { card: withWord(0x10, 0xfffffffc), reason: /asks for 4294967292 bytes/ },
    { card: withWord(0x10, 0), reason: /impossible length, 0/ },
    { card: withWord(0x10, 1022), reason: /impossible length, 1022/ },
    { card: cardWith(bootImage(), 8192 + 512), reason: /ends 512 bytes into a boot loader of 1024/ },
    { card: withWord(0x3fc, 0), reason: /checksum is 0x\w{8}, but its header says 0x\w{8}/ },
    { card: failing, reason: /cannot be read: input\/output error/ },
  ])('starts nothing and says $reason', ({ card, reason }) => {
    const rig = new Rig({}, card);
    expect([rig.events, rig.cores[0].running]).toEqual([[expect.stringMatching(reason)], false]);
  });

  it('does not boot from SD3', () => {
    const rig = new Rig();
    rig.board.setCard(0, null);
    rig.board.setCard(3, cardWith(bootImage()));
    rig.board.reset();
    expect(rig.events).toEqual(['there is no card in slot 0']);
  });

  /** Follows the ROM's call at `entry` to its trap, and does what the trap's store does. */
  function jumpInto(entry: number): Rig {
    const rig = new Rig();
    const trap = entry + 8 + 4 * (rig.read(entry) & 0xffffff);
    expect([rig.read(entry) >>> 24, trap]).toEqual([0xeb, 0xffff7ff0]);
    rig.write(0xffff8000, entry + 4);
    rig.wait(0);
    return rig;
  }

  it('boots again from its reset vector', () => {
    expect(jumpInto(0xffff0000).cores[0].entries).toEqual([0, 0]);
  });

  it('names any other place that the guest jumps to', () => {
    expect(jumpInto(0xffff0020).events).toEqual([expect.stringContaining('FEL')]);
    expect(jumpInto(0xffff1234).events).toEqual([expect.stringContaining('0xffff1234')]);
  });
});

describe('memory', () => {
  it.each([256, 2048])('repeats %i MiB through the DRAM window', (mebibytes) => {
    const rig = new Rig({ ramBytes: mebibytes * MIB });
    rig.write(0xbffffffc, 0x1234);
    expect([rig.read(0x40000000 + mebibytes * MIB - 4), rig.read(0x40000000 + (mebibytes * MIB) / 2 - 4)]).toEqual([
      0x1234, 0,
    ]);
  });

  it.each([128, 768, 4096, NaN])('cannot be %d MiB', (mebibytes) => {
    expect(() => new Rig({ ramBytes: mebibytes * MIB })).toThrow(`of RAM, not ${mebibytes} MiB`);
  });

  it('includes four separate SRAMs', () => {
    const rig = new Rig();
    const lastWords = [0xbffc, 0x10ffc, 0x2fffc, 0x01dffffc];
    for (const address of lastWords) rig.write(address, address);
    expect(lastWords.map((address) => rig.read(address))).toEqual(lastWords);
  });

  it('has a controller that trains and calibrates without error', () => {
    const rig = new Rig();
    const [CCR, DCR, CSR, ZQCR0, ZQSR] = [0x00, 0x04, 0x0c, 0xa8, 0xb0].map((offset) => 0x01c01000 + offset);
    rig.write(DCR, 0x30e5);
    rig.write(CCR, 0xc0004000);
    expect([CCR, DCR, CSR, ZQSR].map((address) => rig.read(address))).toEqual([0x4000, 0x30e5, 0, 0]);
    rig.write(ZQCR0, 0x87b00000);
    expect(rig.read(ZQSR)).toBe(2 ** 31);
  });
});
