import { describe, expect, it } from 'vitest';
import { MICROSECOND, MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { CCU, Rig } from './rig.ts';

const [IRQ_EN, IRQ_STA, CTRL, INTERVAL, CURRENT] = [0x0, 0x4, 0x10, 0x14, 0x18].map((offset) => 0x01c20c00 + offset);
const [WDOG_CTRL, WDOG_MODE] = [0x01c20c90, 0x01c20c94];
const [LOSC_CTRL, DATE, TIME, GENERAL] = [0x00, 0x04, 0x08, 0x20].map((offset) => 0x01c20d00 + offset);
const START_24M = 0x07;
const SINGLE = 0x80;

function started(interval: number, control = START_24M, timer = 0): Rig {
  const rig = new Rig();
  rig.write(IRQ_EN, 1 << timer);
  rig.write(INTERVAL + 0x10 * timer, interval);
  rig.write(CTRL + 0x10 * timer, control);
  return rig;
}

describe('a timer', () => {
  it('counts down at 24 MHz, and never reads the same twice', () => {
    const rig = started(0xffffffff);
    rig.wait(SECOND);
    expect([rig.read(CURRENT), rig.read(CURRENT)]).toEqual([0xffffffff - 24_000_002, 0xffffffff - 24_000_004]);
    expect(rig.read(CTRL)).toBe(0x05);
  });

  it('keeps its period exact however late it is acknowledged', () => {
    const rig = started(24_000);
    const start = rig.board.clock.now;
    rig.wait(MILLISECOND - MICROSECOND);
    expect(rig.asserted(22)).toBe(false);
    rig.wait(5.5 * MILLISECOND);
    expect(rig.asserted(22)).toBe(true);
    rig.write(IRQ_STA, 1);
    expect([rig.asserted(22), rig.board.clock.nextDeadline - start]).toEqual([false, 7 * MILLISECOND]);
  });

  it('sets no alarm while its flag is up, even at the shortest period', () => {
    const rig = started(0);
    rig.wait(MICROSECOND);
    expect([rig.read(IRQ_STA), rig.board.clock.nextDeadline]).toEqual([1, Infinity]);
  });

  it('stops at zero in single mode, and starts afresh when enabled again', () => {
    const rig = started(2400, START_24M | SINGLE);
    rig.wait(MILLISECOND);
    expect([rig.read(IRQ_STA), rig.read(CURRENT), rig.read(CTRL)]).toEqual([1, 0, 0x84]);
    rig.write(CTRL, 0x85);
    expect(rig.read(CURRENT)).toBe(2398);
  });

  it('pauses and resumes', () => {
    const rig = started(1_000_000);
    rig.write(CTRL, 0x04);
    rig.wait(SECOND);
    rig.write(CTRL, 0x05);
    expect([rig.read(CURRENT), rig.read(IRQ_STA)]).toEqual([1_000_000 - 4, 0]);
  });

  it('follows PLL6 through its prescaler', () => {
    const rig = started(1_000_000, 0x2b);
    rig.wait(SECOND);
    expect(rig.read(CURRENT)).toBe(1_000_000);
    rig.write(CCU + 0x28, 0xa1009911);
    expect(rig.board.clock.nextDeadline - rig.board.clock.now).toBe(40 * MILLISECOND);
  });

  it.each([
    { timer: 1, spi: 23, control: START_24M, ticks: 24_000_000 },
    { timer: 2, spi: 24, control: 0x03, ticks: 32_768 },
    { timer: 3, spi: 25, control: 0x05, ticks: 1024 },
    { timer: 4, spi: 67, control: START_24M | 0x70, ticks: 187_500 },
    { timer: 5, spi: 68, control: START_24M, ticks: 24_000_000 },
  ])('$timer counts $ticks in a second and raises SPI $spi', ({ timer, spi, control, ticks }) => {
    const rig = started(ticks, control, timer);
    rig.wait(SECOND - MICROSECOND);
    expect(rig.asserted(spi)).toBe(false);
    rig.wait(MICROSECOND);
    expect(rig.asserted(spi)).toBe(true);
  });
});

describe('the watchdog', () => {
  it('resets the chip and boots again, however often its mode is rewritten', () => {
    const rig = new Rig();
    for (let elapsed = 0; elapsed < 500; elapsed += 5) {
      expect(rig.events).toEqual([]);
      rig.write(WDOG_MODE, 3);
      rig.wait(5 * MILLISECOND);
    }
    expect([rig.events, rig.cores[0].entries, rig.read(WDOG_MODE)]).toEqual([['restarted'], [0, 0], 0]);
  });

  it('waits for as long as it is fed, and stops when disabled', () => {
    const rig = new Rig();
    rig.write(WDOG_MODE, (2 << 3) | 3);
    for (let meal = 0; meal < 3; meal++) {
      rig.wait(1.9 * SECOND);
      rig.write(WDOG_CTRL, 0x14af);
    }
    rig.write(WDOG_MODE, 0);
    rig.wait(20 * SECOND);
    expect(rig.events).toEqual([]);
  });

  it('interrupts instead when its reset is off', () => {
    const rig = new Rig();
    rig.write(IRQ_EN, 1 << 8);
    rig.write(WDOG_MODE, 1);
    rig.wait(SECOND / 2);
    expect([rig.asserted(24), rig.events]).toEqual([true, []]);
  });
});

describe('the RTC', () => {
  function reading(rig: Rig): string {
    const [date, time] = [rig.read(DATE), rig.read(TIME)];
    const day = [1970 + ((date >>> 16) & 0xff), ((date >>> 8) & 0xf) - 1, date & 0x1f] as const;
    return new Date(Date.UTC(...day, (time >>> 16) & 0x1f, (time >>> 8) & 0x3f, time & 0x3f)).toISOString();
  }

  it.each(['2024-02-28', '2024-02-29', '2025-12-31', '2100-02-28'])('runs on from the end of %s', (day) => {
    const start = Date.parse(`${day}T23:59:58Z`);
    const rig = new Rig({ rtcSeconds: start / 1000 });
    expect(reading(rig)).toBe(new Date(start).toISOString());
    rig.wait(3 * SECOND);
    const after = new Date(start + 3000);
    expect([reading(rig), rig.read(TIME) >>> 29]).toEqual([after.toISOString(), (after.getUTCDay() + 6) % 7]);
  });

  it('shows a write in progress, even if time jumps before the first look', () => {
    const rig = new Rig();
    rig.write(TIME, 0);
    rig.wait(SECOND);
    expect([rig.read(LOSC_CTRL), rig.read(LOSC_CTRL)]).toEqual([0x4100, 0x4000]);
  });

  it('keeps what it was set to, and its general registers, without power', () => {
    const rig = new Rig();
    rig.write(DATE, 0);
    rig.write(TIME, (12 << 16) | (34 << 8) | 56);
    rig.write(DATE, (60 << 16) | (7 << 8) | 4);
    rig.write(GENERAL, 0xcafe);
    rig.board.powerOff();
    rig.wait(10 * SECOND);
    rig.board.powerOn();
    expect([reading(rig), rig.read(GENERAL)]).toEqual(['2030-07-04T12:35:06.000Z', 0xcafe]);
  });

  it('changes its oscillator only with the key', () => {
    const rig = new Rig();
    rig.write(LOSC_CTRL, 1);
    expect(rig.read(LOSC_CTRL)).toBe(0);
    rig.write(LOSC_CTRL, 0x16aa0001);
    expect(rig.read(LOSC_CTRL)).toBe(1);
  });
});
