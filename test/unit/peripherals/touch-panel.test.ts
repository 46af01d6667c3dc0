import { describe, expect, it } from 'vitest';
import { MICROSECOND, MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { Signal } from '../../../main/core/signal.ts';
import { TouchPanel } from '../../../main/soc/system/touch-panel.ts';
import { createBench, restoreInto, wordsOf } from './bench.ts';

const [CTRL0, CTRL1, CTRL2, FIFOC, FIFOS, TPR, TEMP_DATA, TP_DATA] = [0x00, 0x04, 0x08, 0x10, 0x14, 0x18, 0x20, 0x24];
const [DOWN, UP, FLUSH, SWAP, DATA, OVERRUN, TEMP] = [0, 1, 4, 13, 16, 17, 18].map((bit) => 1 << bit);

function rig() {
  const bench = createBench();
  const panel = new TouchPanel('tp', { ...bench, oscillator: new Signal(24e6), audioPll: new Signal(0) });
  const { read, write } = wordsOf(panel);
  /** Plays a driver that takes one point an interrupt and distrusts the first of each touch; repeats are dropped. */
  const serve = (duration: number, latency = 100 * MICROSECOND) => {
    const events: string[] = [];
    let trusted = false;
    for (const end = bench.clock.now + duration; bench.clock.now < end; bench.clock.advanceBy(latency)) {
      while (bench.interrupt.value) {
        const status = read(FIFOS);
        if (status & DATA) {
          const point = `${read(TP_DATA)},${read(TP_DATA)}`;
          if (trusted && point !== events.at(-1)) events.push(point);
          trusted = true;
        }
        if (status & UP) {
          events.push('up');
          trusted = false;
        }
        write(FIFOS, status);
      }
    }
    return events;
  };
  return { ...bench, components: [panel], panel, read, write, serve };
}

/** 488 samples a second, an interrupt for each, and 10 ms to lift. */
function running(interrupts = DATA | UP) {
  const touch = rig();
  touch.write(CTRL0, 0x0027003f);
  touch.write(CTRL1, 0x5210);
  touch.write(FIFOC, interrupts | FLUSH | 0x100);
  return touch;
}

describe('touch panel', () => {
  it.each([100 * MICROSECOND, 80 * MILLISECOND])(
    'delivers instant clicks to a driver that is %i ns late',
    (latency) => {
      const { panel, serve, clock } = running();
      for (const point of [{ x: 0, y: 1 }, null, { x: 0.5, y: 0.25 }, null]) panel.touch(point);
      expect(serve(2 * SECOND, latency)).toEqual(['0,4095', 'up', '2048,1024', 'up']);
      expect(clock.nextDeadline).toBe(Infinity);
    },
  );

  it('ends a drag where the pen was let go, across a save and load', () => {
    const first = running();
    first.panel.touch({ x: 0, y: 0 });
    first.clock.advanceBy(100 * MILLISECOND);
    first.panel.touch({ x: 2, y: -1 });
    first.clock.advanceBy(10 * MILLISECOND);
    first.panel.touch(null);
    expect(restoreInto(rig(), first).serve(SECOND)).toEqual(['0,0', '4095,0', 'up']);
  });

  it('samples at the programmed rate until the FIFO overruns', () => {
    const { panel, clock, read, interrupt } = running(0);
    panel.touch({ x: 0, y: 0 });
    clock.advanceBy(11 * 2048 * MICROSECOND);
    expect(read(FIFOS)).toBe(DATA | (20 << 8) | 4 | DOWN);
    clock.advanceBy(SECOND);
    expect([read(FIFOS) & OVERRUN, interrupt.value]).toEqual([OVERRUN, false]);
  });

  it('lets go in the end for a guest that never answers', () => {
    const { panel, clock, read } = running();
    panel.touch({ x: 0, y: 0 });
    panel.touch(null);
    clock.advanceBy(10 * SECOND);
    expect([read(FIFOS) & UP, clock.nextDeadline]).toEqual([UP, Infinity]);
  });

  it('exchanges the axes and adds the second point when asked', () => {
    const { panel, clock, read, write } = running(SWAP);
    write(CTRL2, 1 << 26);
    panel.touch({ x: 1, y: 0 });
    clock.advanceBy(5 * MILLISECOND);
    expect(Array.from({ length: 4 }, () => read(TP_DATA))).toEqual([0, 4095, 0, 0]);
  });

  it('forgets a click made while it was off, but sees a finger that is still there', () => {
    const { panel, write, serve } = running();
    write(CTRL1, 0);
    for (const point of [{ x: 0, y: 0 }, null, { x: 1, y: 1 }]) panel.touch(point);
    write(CTRL1, 0x10);
    expect(serve(100 * MILLISECOND)).toEqual(['4095,4095']);
  });

  it('measures about 40 degrees once a period', () => {
    const { write, read, clock, interrupt } = running(TEMP);
    write(TPR, 0x10000 | 1953);
    clock.advanceBy(1.99 * SECOND);
    expect(interrupt.value).toBe(false);
    clock.advanceBy(0.02 * SECOND);
    expect(interrupt.value).toBe(true);
    expect(read(TEMP_DATA) / 10 - 144.7).toBeCloseTo(40, 0);
  });
});
