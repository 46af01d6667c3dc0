import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SECOND } from '../../../main/core/clock.ts';
import { line } from '../../../main/core/signal.ts';
import { SdCard } from '../../../main/parts/sd-card.ts';
import { createBench, MemoryStore, pattern, restoreInto } from './bench.ts';

const [OUT_OF_RANGE, ADDRESS_ERROR, ERASE_SEQUENCE, WP_VIOLATION, ILLEGAL, ERROR] = [31, 30, 28, 26, 22, 19].map(
  (bit) => 2 ** bit,
);
const [STANDBY, TRANSFER, RECEIVING, PROGRAMMING] = [3, 4, 6, 7];
const GIB = 2 ** 21;
const ADDRESS = 1 << 16;

/** A field of a register that is given most significant word first. */
function field(words: readonly number[] | null, high: number, low: number): number {
  const whole = (words ?? []).reduce((value, word) => (value << 32n) | BigInt(word), 0n);
  return Number(BigInt.asUintN(high - low + 1, whole >> BigInt(low)));
}

function socket(store: MemoryStore | null, bench = createBench()) {
  const inserted = line();
  const card = new SdCard('sd', { ...bench, inserted });
  card.insert(store);
  const application = (index: number, argument = 0, address = ADDRESS) =>
    card.command(55, address) && card.command(index, argument);
  const errorsOf = (index: number, argument: number) => ((card.command(index, argument)?.[0] ?? -1) & ~0x1f20) >>> 0;
  const read = (length: number, blockBytes = Math.min(length, 512)) => {
    const bytes = new Uint8Array(length).fill(0xee);
    return bytes.slice(0, card.readBlocks(bytes, blockBytes));
  };
  const state = () => field(card.command(13, ADDRESS), 12, 9);
  return { ...bench, components: [card], card, inserted, application, errorsOf, read, state };
}

function selected(store: MemoryStore, bench = createBench()) {
  const rig = socket(store, bench);
  rig.card.command(8, 0x1aa);
  const ocr = rig.application(41, 0x40300000, 0);
  const cid = rig.card.command(2, 0);
  rig.card.command(3, 0);
  const csd = rig.card.command(9, ADDRESS);
  rig.card.command(7, ADDRESS);
  return { ...rig, ocr, cid, csd };
}

function sectorsIn(csd: readonly number[] | null): number {
  if (field(csd, 127, 126) === 1) return (field(csd, 69, 48) + 1) * 1024;
  return (field(csd, 73, 62) + 1) * 2 ** (field(csd, 49, 47) + 2 + field(csd, 83, 80) - 9);
}

describe('identification', () => {
  it('is silent to SDIO and MMC probes, and owns up in its next status', () => {
    const { card, errorsOf } = socket(new MemoryStore(64));
    expect([52, 5, 1].map((index) => card.command(index, 0))).toEqual([null, null, null]);
    expect(errorsOf(55, 0)).toBe(ILLEGAL);
    expect(card.command(8, 0x1aa)).toEqual([0x1aa]);
  });

  it('follows the socket', () => {
    const { card, inserted } = selected(new MemoryStore(64));
    expect(inserted.value).toBe(true);
    card.insert(null);
    expect([inserted.value, card.command(8, 0x1aa)]).toEqual([false, null]);
  });

  it('ends the CID and CSD with a CRC-7', () => {
    const { cid, csd } = selected(new MemoryStore(64));
    for (const register of [cid, csd]) {
      let remainder = 0;
      for (let bit = 127; bit > 0; bit--) {
        remainder = (remainder << 1) | field(register, bit, bit);
        if (remainder & 0x80) remainder ^= 0x89;
      }
      expect([remainder, field(register, 0, 0)]).toEqual([0, 1]);
    }
  });

  it.each([
    [2048, 0],
    [GIB, 0],
    [2 * GIB, 0],
    [2 * GIB + 1024, 1],
    [64 * GIB, 1],
  ])('states %i sectors exactly, with high capacity %i', (sectors, high) => {
    const { ocr, csd } = selected(new MemoryStore(sectors));
    expect([sectorsIn(csd), field(csd, 127, 126), field(ocr, 30, 30)]).toEqual([sectors, high, high]);
  });

  it('reaches the last sector of an image of any size', () => {
    const bench = createBench();
    const sizes = fc.oneof(...[4096, 3 * GIB, 2000 * GIB].map((max) => fc.integer({ min: 1, max })));
    fc.assert(
      fc.property(sizes, (sectors) => {
        const store = new MemoryStore(sectors);
        store.write(sectors - 1, pattern(512));
        const { card, csd, ocr, read } = selected(store, bench);
        expect(sectorsIn(csd) - sectors).toBeGreaterThanOrEqual(0);
        expect(sectorsIn(csd) - sectors).toBeLessThan(1024);
        card.command(17, (sectors - 1) * (field(ocr, 30, 30) ? 1 : 512));
        expect(read(512)).toEqual(pattern(512));
      }),
      { seed: 1 },
    );
  });

  it('stays busy towards a host that cannot address a large card', () => {
    const { application } = socket(new MemoryStore(8 * GIB));
    expect(field(application(41, 0x00300000, 0), 31, 31)).toBe(0);
  });

  it('ignores other addresses, is deselected by them, and can be sent inactive', () => {
    const { card, state } = selected(new MemoryStore(64));
    expect([card.command(13, 2 << 16), state()]).toEqual([null, TRANSFER]);
    expect([card.command(7, 0), state()]).toEqual([null, STANDBY]);
    card.command(15, ADDRESS);
    card.command(0, 0);
    expect(card.command(8, 0x1aa)).toBeNull();
  });

  it('describes itself in the SCR and the SD status', () => {
    const { application, read } = selected(new MemoryStore(64));
    application(51);
    expect([...read(8)]).toEqual([2, 5, 0x80, 2, 0, 0, 0, 0]);
    application(6, 2);
    application(13);
    expect(read(64)[0]).toBe(0x80);
  });

  it('switches to high speed only when told to, and to nothing else', () => {
    const { card, read } = selected(new MemoryStore(64));
    const accessMode = (argument: number) => card.command(6, argument) && read(64)[16] & 0xf;
    expect([0x00fffff1, 0x00ffffff, 0x80fffff3, 0x80fffff1, 0x00ffffff].map(accessMode)).toEqual([1, 0, 0xf, 1, 1]);
  });
});

describe('data', () => {
  it('reads zeros beyond the image and refuses to write there', () => {
    const store = new MemoryStore(5, pattern(5 * 512));
    const { card, errorsOf, read, application } = selected(store);
    card.command(18, 4 * 512);
    expect(read(4 * 512)).toEqual(Uint8Array.from([...store.content(4, 1), ...new Uint8Array(3 * 512)]));
    expect(errorsOf(12, 0)).toBe(0);
    expect([errorsOf(17, 8 * 512), errorsOf(24, 5 * 512)]).toEqual([OUT_OF_RANGE, OUT_OF_RANGE]);
    card.command(25, 4 * 512);
    expect(card.writeBlocks(pattern(1024, 9), 512)).toBe(512);
    expect(errorsOf(12, 0)).toBe(OUT_OF_RANGE);
    expect(store.content(4, 1)).toEqual(pattern(512, 9));
    application(22);
    expect([...read(4)]).toEqual([0, 0, 0, 1]);
  });

  it('reads parts of a sector on a small card, but not across two', () => {
    const { card, errorsOf, read } = selected(new MemoryStore(8, pattern(4096)));
    card.command(16, 100);
    card.command(18, 212);
    expect(read(600, 100)).toEqual(pattern(4096).slice(212, 812));
    card.command(12, 0);
    expect(errorsOf(17, 500)).toBe(ADDRESS_ERROR);
  });

  it('stops by itself after a preset count of blocks', () => {
    const { card, state } = selected(new MemoryStore(64));
    card.command(23, 2);
    card.command(25, 0);
    card.writeBlocks(pattern(512), 512);
    expect(state()).toBe(RECEIVING);
    card.writeBlocks(pattern(512), 512);
    expect(state()).toBe(TRANSFER);
  });

  it('protects a read-only image', () => {
    const store = Object.assign(new MemoryStore(64), { readOnly: true });
    const { card, csd, errorsOf } = selected(store);
    expect([field(csd, 13, 13), errorsOf(24, 0), card.writeBlocks(pattern(512), 512)]).toEqual([1, WP_VIOLATION, 0]);
    expect(store.written.size).toBe(0);
  });

  it('can be protected through its CSD', () => {
    const { card, csd, errorsOf } = selected(new MemoryStore(64));
    const wanted = Uint8Array.from({ length: 16 }, (_, index) => field(csd, 127 - 8 * index, 120 - 8 * index));
    wanted[14] |= 0x10;
    card.command(27, 0);
    card.writeBlocks(wanted, 16);
    expect(errorsOf(24, 0)).toBe(WP_VIOLATION);
  });

  it('turns a failing store into an error, and recovers', () => {
    const store = new MemoryStore(64, pattern(512));
    const { card, errorsOf, read } = selected(store);
    store.broken = true;
    card.command(17, 0);
    expect(read(512)).toHaveLength(0);
    expect(errorsOf(13, ADDRESS)).toBe(ERROR);
    store.broken = false;
    card.command(17, 0);
    expect(read(512)).toEqual(pattern(512));
  });
});

describe('erase', () => {
  it('zeroes the range while busy, across a save and load, without filling holes', () => {
    const store = new MemoryStore(4096, pattern(4 * 512));
    store.write(4001, pattern(512));
    const first = selected(store);
    first.card.command(32, 512);
    first.card.command(33, 4000 * 512);
    first.card.command(38, 0);
    first.clock.advanceTo(first.clock.nextDeadline);
    expect([first.card.busy, first.state()]).toEqual([true, PROGRAMMING]);

    const { clock, card, state } = restoreInto(socket(store), first);
    clock.advanceBy(SECOND);
    expect([card.busy, state()]).toEqual([false, TRANSFER]);
    expect(store.content(0, 4)).toEqual(Uint8Array.from([...pattern(512), ...new Uint8Array(3 * 512)]));
    expect(store.content(4001, 1)).toEqual(pattern(512));
    expect(store.written.has(2000)).toBe(false);
  });

  it('needs both ends first', () => {
    const { errorsOf } = selected(new MemoryStore(64));
    expect([errorsOf(38, 0), errorsOf(33, 0)]).toEqual([ERASE_SEQUENCE, ERASE_SEQUENCE]);
  });
});
