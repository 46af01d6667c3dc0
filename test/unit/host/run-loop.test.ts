import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Clock, MICROSECOND, MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { RunLoop, type WallClock } from '../../../main/host/run-loop.ts';

/** Wall time that passes only when told to. */
class FakeWall implements WallClock {
  time = 0;
  wakeUps = 0;
  next: { at: number; callback: () => void } | undefined;

  now(): number {
    return this.time;
  }

  after(delay: number, callback: () => void): () => void {
    this.next = { at: this.time + delay, callback };
    return () => (this.next = undefined);
  }

  pass(duration: number): void {
    const end = this.time + duration;
    while (this.next && this.next.at <= end && this.time < end) {
      const { at, callback } = this.next;
      this.next = undefined;
      this.time = Math.max(this.time, at);
      this.wakeUps++;
      callback();
    }
    this.time = Math.max(this.time, end);
  }
}

function start(pace: 'fast' | 'realtime', guest: (clock: Clock, wall: FakeWall) => boolean) {
  const [clock, wall] = [new Clock(), new FakeWall()];
  const loop = new RunLoop({ clock, step: () => guest(clock, wall) }, pace, () => undefined, wall);
  loop.start();
  return { clock, wall, loop };
}

function busy(_: Clock, wall: FakeWall): boolean {
  wall.time += 50 * MICROSECOND;
  return true;
}

function tickEvery(clock: Clock, period: number): void {
  const alarm = clock.alarm(() => alarm.after(period));
  alarm.after(period);
}

describe('at the fast pace', () => {
  test('the guest sees the same times however fast the host is', () => {
    const timesSeen = (hostCosts: number[]) => {
      const times: number[] = [];
      const run = start('fast', (clock, wall) => {
        wall.time += hostCosts[times.length % hostCosts.length];
        if (times.push(clock.now) === 200) run.loop.stop();
        clock.advanceBy(700);
        return times.length % 3 !== 0;
      });
      tickEvery(run.clock, 10_000);
      run.wall.pass(100 * SECOND);
      return times;
    };
    const reference = timesSeen([1]);
    expect(reference.slice(0, 5)).toEqual([0, 700, 1400, 10_000, 10_700]);
    const costs = fc.array(fc.integer({ min: 1, max: 10 * MILLISECOND }), { minLength: 1 });
    fc.assert(
      fc.property(costs, (hostCosts) => void expect(timesSeen(hostCosts)).toEqual(reference)),
      { seed: 1 },
    );
  });

  test('a guest with no deadline sleeps until input comes', () => {
    const { wall, loop } = start('fast', () => false);
    wall.pass(SECOND);
    expect([wall.wakeUps, wall.next]).toEqual([1, undefined]);
    loop.enter(() => undefined);
    wall.pass(SECOND);
    expect(wall.wakeUps).toBe(2);
  });
});

describe('at the real-time pace', () => {
  test('a busy guest follows the wall clock and yields every few milliseconds', () => {
    const { clock, wall } = start('realtime', busy);
    wall.pass(SECOND);
    expect(clock.now).toBe(wall.time);
    expect(wall.wakeUps).toBe(250);
  });

  test('an idle guest wakes only for its deadlines, and sees each on time even if the host is late', () => {
    const seen = new Set<number>();
    const { clock, wall } = start('realtime', (now) => !seen.add(now.now));
    tickEvery(clock, 10 * MILLISECOND);
    wall.pass(35 * MILLISECOND);
    expect(wall.wakeUps).toBe(4);
    wall.time += 20 * MILLISECOND;
    wall.pass(MILLISECOND);
    expect([...seen].map((time) => time / MILLISECOND)).toEqual([0, 10, 20, 30, 40, 50]);
  });

  test('input reaches a sleeping guest at the present time', () => {
    const { clock, wall, loop } = start('realtime', () => false);
    wall.pass(90 * SECOND);
    expect(loop.enter(() => clock.now)).toBe(90 * SECOND);
  });

  test('a guest that runs ahead waits', () => {
    const { clock, wall } = start('realtime', (guestClock, host) => {
      guestClock.advanceBy(MILLISECOND);
      return busy(guestClock, host);
    });
    wall.pass(SECOND);
    expect(Math.abs(clock.now - wall.time)).toBeLessThanOrEqual(3 * MILLISECOND);
  });

  test.each([
    ['a short stall is made up', 100 * MILLISECOND, 0],
    ['a long stall slips', 60 * SECOND, 60 * SECOND],
  ])('%s', (_, stall, lost) => {
    const { clock, wall } = start('realtime', busy);
    wall.time += stall;
    wall.pass(SECOND);
    expect(Math.abs(wall.time - clock.now - lost)).toBeLessThanOrEqual(MILLISECOND);
  });

  test('time spent stopped is not made up', () => {
    const { clock, wall, loop } = start('realtime', busy);
    loop.stop();
    wall.pass(100 * MILLISECOND);
    loop.start();
    wall.pass(SECOND);
    expect(clock.now).toBe(SECOND);
  });
});
