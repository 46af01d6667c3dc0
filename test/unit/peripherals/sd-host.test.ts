import { describe, expect, it } from 'vitest';
import { MICROSECOND, MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { line } from '../../../main/core/signal.ts';
import { SdCard } from '../../../main/parts/sd-card.ts';
import { SdHost } from '../../../main/soc/interface/sd-host.ts';
import { createBench, MemoryStore, pattern, RAM, restoreInto, same, wordsOf } from './bench.ts';

const [GCTRL, CLKCR, BLKSZ, BCNTR, CMDR, CARG, RESP0, RESP3] = [0x00, 0x04, 0x10, 0x14, 0x18, 0x1c, 0x20, 0x2c];
const [IMASK, MISTA, RINTR, STAS, DMAC, DLBA, IDST, IDIE, FIFO] = [
  0x30, 0x34, 0x38, 0x3c, 0x80, 0x84, 0x88, 0x8c, 0x100,
];
const [RESPONSE, LONG, DATA, WRITE, AUTO_STOP, ABORT, START] = [6, 7, 9, 10, 12, 14, 31].map((bit) => 1 << bit);
const [DONE, DATA_OVER, DATA_CRC, NO_RESPONSE, NO_DATA, RUN_ERROR, STOPPED] = [2, 3, 7, 8, 9, 11, 14].map(
  (bit) => 1 << bit,
);
const ERRORS = 0xbfc2;
const [QUIET, LAST, CHAINED, OWNED] = [1 << 1, 0x24, 1 << 4, 1 << 31];
const READ_MANY = 18 | RESPONSE | DATA | AUTO_STOP;
const WRITE_MANY = 25 | RESPONSE | DATA | WRITE | AUTO_STOP;
const BUFFER = 0x10000;
const IMAGE = pattern(1 << 20);

function rig(store: MemoryStore | null) {
  const bench = createBench();
  const card = new SdCard('card', { ...bench, inserted: line() });
  card.insert(store);
  const host = new SdHost('mmc', { ...bench, card });
  const { read, write } = wordsOf(host);
  const send = (command: number, argument = 0) => {
    write(RINTR, -1);
    write(CARG, argument);
    write(CMDR, START | command);
    bench.clock.advanceBy(2 * MICROSECOND);
    return read(RESP0);
  };
  /** Takes as many words as the status claims, until it claims none or `words` have come. */
  const drain = (words = Infinity) => {
    const taken: number[] = [];
    while (taken.length < words && !(read(STAS) & 4)) {
      for (let level = (read(STAS) >>> 17) & 0x3fff; level > 0; level--) taken.push(read(FIFO));
    }
    return new Uint8Array(Uint32Array.from(taken).buffer);
  };
  const describeBuffer = (index: number, ...words: number[]) =>
    words.forEach((word, at) => bench.dma.writeWord(RAM + 16 * index + 4 * at, word));
  /** Chains buffers of these sizes, end to end from BUFFER on. */
  const chain = (sizes: number[]) =>
    sizes.reduce((address, size, index) => {
      describeBuffer(
        index,
        OWNED | CHAINED | (index === sizes.length - 1 ? LAST : QUIET),
        size & 0xffff,
        address,
        RAM + 16 * (index + 1),
      );
      return address + size;
    }, RAM + BUFFER);
  const startDma = (command: number, bytes: number, address = 0) => {
    write(BCNTR, bytes);
    write(DLBA, RAM);
    write(GCTRL, 0x34);
    write(DMAC, 0x82);
    write(IDIE, 2);
    write(IMASK, ERRORS | STOPPED);
    send(command, address);
  };
  const cardState = () => (send(13 | RESPONSE, 1 << 16) >> 9) & 0xf;
  return {
    ...bench,
    components: [card, host],
    card,
    read,
    write,
    send,
    drain,
    describeBuffer,
    chain,
    startDma,
    cardState,
  };
}

function ready(store = new MemoryStore(2048, IMAGE)) {
  const host = rig(store);
  host.write(GCTRL, 7);
  host.write(CLKCR, 1 << 16);
  host.send(0);
  host.send(55 | RESPONSE);
  host.send(41 | RESPONSE, 0x300000);
  host.send(2 | RESPONSE | LONG);
  host.send(7 | RESPONSE, host.send(3 | RESPONSE) & 0xffff0000);
  return { ...host, store };
}

describe('commands', () => {
  it('clears its reset and start bits, and completes a command a little later', () => {
    const { read, write, clock, interrupt } = ready();
    write(GCTRL, 0x17);
    write(RINTR, -1);
    write(IMASK, DONE);
    write(CARG, 1 << 16);
    write(CMDR, START | RESPONSE | 13);
    expect([read(GCTRL), read(CMDR) >>> 31, interrupt.value]).toEqual([0x10, 0, false]);
    clock.advanceBy(MILLISECOND);
    expect([read(MISTA), read(RESP0), interrupt.value]).toEqual([DONE, 0x900, true]);
    write(RINTR, DONE);
    expect(interrupt.value).toBe(false);
  });

  it('puts the top of a long response in the last register', () => {
    const { send, read } = ready();
    send(7, 0);
    send(10 | RESPONSE | LONG, 1 << 16);
    expect([read(RESP3), read(RESP0) & 1]).toEqual([0x00534249, 1]);
  });

  it('reports an unanswered command as both timed out and done', () => {
    const { write, send, read } = rig(null);
    write(CLKCR, 1 << 16);
    send(8 | RESPONSE, 0x1aa);
    expect(read(RINTR)).toBe(NO_RESPONSE | DONE);
  });

  it('reaches no card while its clock is off', () => {
    const { send, read, reported } = rig(new MemoryStore(8));
    send(8 | RESPONSE, 0x1aa);
    expect([read(RINTR), reported]).toEqual([
      NO_RESPONSE | DONE,
      ['guest-error: a command while the card clock is off'],
    ]);
  });
});

describe('FIFO', () => {
  it('gives exactly the bytes asked for, then stops the card, across a save and load', () => {
    const first = ready();
    first.write(BCNTR, 600 * 512);
    first.send(READ_MANY, 512);
    const head = first.drain(1000);
    expect(first.read(RINTR) & (DATA_OVER | STOPPED)).toBe(0);

    const { drain, read, cardState, reported } = restoreInto(rig(first.store), first);
    expect(same(Buffer.concat([head, drain()]), IMAGE.subarray(512, 601 * 512))).toBe(true);
    expect(read(RINTR) & (ERRORS | DATA_OVER | STOPPED)).toBe(DATA_OVER | STOPPED);
    expect([cardState(), reported]).toEqual([4, []]);
  });

  it('finishes a read that fits in the FIFO before it is drained', () => {
    const { send, write, read, drain } = ready();
    send(55 | RESPONSE, 1 << 16);
    write(BLKSZ, 8);
    write(BCNTR, 8);
    send(51 | RESPONSE | DATA);
    expect(read(RINTR) & DATA_OVER).toBe(DATA_OVER);
    expect(drain()).toHaveLength(8);
    read(FIFO);
    expect(read(RINTR) & RUN_ERROR).toBe(RUN_ERROR);
  });

  it('takes words to write before the command has gone out', () => {
    const { write, read, clock, store } = ready();
    write(BCNTR, 1024);
    write(RINTR, -1);
    write(CARG, 0);
    write(CMDR, START | WRITE_MANY);
    for (const word of new Uint32Array(pattern(1024, 7).buffer)) {
      if (read(STAS) & 8) clock.advanceBy(MILLISECOND);
      write(FIFO, word);
    }
    expect(read(RINTR) & (ERRORS | STOPPED)).toBe(STOPPED);
    expect(store.content(0, 2)).toEqual(pattern(1024, 7));
  });
});

describe('DMA', () => {
  const sizes = [4, 1020, ...Array<number>(15).fill(0x10000), 0x10000 - 1024];

  it('reads through a chain in a few large pieces, across a save and load', () => {
    const first = ready();
    first.chain(sizes);
    first.startDma(READ_MANY, IMAGE.length);
    first.clock.advanceTo(first.clock.nextDeadline);
    expect([first.interrupt.value, first.store.accesses]).toEqual([false, 1]);

    const { clock, memory, read, interrupt, dma, cardState } = restoreInto(rig(first.store), first);
    clock.advanceBy(SECOND);
    expect(same(memory.subarray(BUFFER, BUFFER + IMAGE.length), IMAGE)).toBe(true);
    expect([read(MISTA), read(IDST) & 2, interrupt.value]).toEqual([STOPPED, 2, true]);
    expect(sizes.filter((_, index) => dma.readWord(RAM + 16 * index) & OWNED)).toEqual([]);
    expect([first.store.accesses, cardState(), clock.nextDeadline]).toEqual([4, 4, Infinity]);
  });

  it('writes through a chain, across a save and load', () => {
    const first = ready(new MemoryStore(2048));
    first.memory.set(IMAGE, BUFFER);
    first.chain(sizes);
    first.startDma(WRITE_MANY, IMAGE.length);
    first.clock.advanceTo(first.clock.nextDeadline);

    const { clock, read } = restoreInto(rig(first.store), first);
    clock.advanceBy(SECOND);
    expect([read(MISTA), read(IDST) & 1]).toEqual([STOPPED, 1]);
    expect(same(first.store.content(0, 2048), IMAGE)).toBe(true);
  });

  it('waits at a descriptor that it does not own until told to fetch again', () => {
    const { chain, dma, startDma, clock, read, write, memory } = ready();
    chain([512, 512]);
    dma.writeWord(RAM + 16, 0);
    startDma(READ_MANY, 1024);
    clock.advanceBy(SECOND);
    expect([read(IDST), read(MISTA)]).toEqual([0x210, 0]);
    dma.writeWord(RAM + 16, OWNED | LAST);
    write(DMAC, 0x80000082);
    clock.advanceBy(SECOND);
    expect([read(MISTA), memory.slice(BUFFER, BUFFER + 1024)]).toEqual([STOPPED, IMAGE.slice(0, 1024)]);
  });

  it.each([
    ['points at itself', [OWNED | CHAINED, 4, RAM + BUFFER, RAM]],
    ['leads out of RAM', [OWNED | CHAINED, 4, RAM + BUFFER, 0xfffffff8]],
    ['has its buffer outside RAM', [OWNED | LAST, 0, 0xffffff00, 0]],
    ['is overwritten by its own data', [OWNED | CHAINED, 0, RAM, RAM]],
  ])('comes to rest when a descriptor %s', (_, descriptor) => {
    const { describeBuffer, startDma, clock, read } = ready();
    describeBuffer(0, ...descriptor);
    startDma(READ_MANY, 0xfffffe00);
    clock.advanceBy(SECOND);
    expect([read(IDST) & 0x10, clock.nextDeadline]).toEqual([0x10, Infinity]);
  });

  it('fails a write that runs off the image, and lets the driver stop the card', () => {
    const { chain, startDma, clock, read, send, cardState } = ready();
    chain([1024]);
    startDma(WRITE_MANY, 1024, 2047 * 512);
    clock.advanceBy(SECOND);
    expect(read(MISTA)).toBe(DATA_CRC);
    expect([send(12 | RESPONSE | ABORT) >>> 31, cardState()]).toEqual([1, 4]);
  });

  it.each(['is pulled out', 'fails'])('times out when the card %s in mid-transfer', (fault) => {
    const { chain, startDma, clock, read, card, store } = ready();
    chain(sizes);
    startDma(READ_MANY, IMAGE.length);
    clock.advanceTo(clock.nextDeadline);
    if (fault === 'fails') store.broken = true;
    else card.insert(null);
    clock.advanceBy(SECOND);
    expect([read(MISTA), clock.nextDeadline]).toEqual([NO_DATA, Infinity]);
  });

  it('refuses a block size of zero', () => {
    const { write, startDma, read } = ready();
    write(BLKSZ, 0);
    startDma(READ_MANY, 512);
    expect(read(MISTA)).toBe(NO_DATA);
  });
});
