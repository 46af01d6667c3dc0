import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Clock, cyclesIn, durationOf, SECOND } from '../../../main/core/clock.ts';

test('counts whole cycles, exactly even after a hundred days', () => {
  expect([41, 42].map((time) => cyclesIn(time, 24e6))).toEqual([0, 1]);
  expect(cyclesIn(8_640_000 * SECOND + 125, 24e6)).toBe(8_640_000 * 24e6 + 3);
  expect(cyclesIn(4 * SECOND, 0.75)).toBe(3);
});

test('a duration is long enough for its cycles, and no longer', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 1e6 }),
    fc.integer({ min: 100, max: 1e9 }),
    (cycles, hertz) => {
      const duration = durationOf(cycles, hertz);
      expect(cyclesIn(duration, hertz)).toBeGreaterThanOrEqual(cycles);
      expect(cyclesIn(duration - 1, hertz)).toBeLessThan(cycles);
    },
  );
  fc.assert(property, { seed: 1 });
  expect(durationOf(1, 0)).toBe(Infinity);
});

test('alarms ring at their deadlines, ties in order of creation', () => {
  const clock = new Clock();
  const rung: string[] = [];
  const [a, b, c] = ['a', 'b', 'c'].map((name) => clock.alarm(() => rung.push(`${name} at ${clock.now}`)));
  c.at(10);
  b.at(20);
  a.at(19.5);
  clock.advanceTo(19);
  expect(rung).toEqual(['c at 10']);
  clock.advanceBy(11);
  expect(rung).toEqual(['c at 10', 'a at 20', 'b at 20']);
  expect([clock.now, a.pending]).toEqual([30, false]);
});

test('the next deadline follows alarms that move or are cancelled', () => {
  const clock = new Clock();
  const [a, b] = [clock.alarm(vi.fn()), clock.alarm(vi.fn())];
  a.at(10);
  b.at(20);
  a.at(30);
  expect(clock.nextDeadline).toBe(20);
  b.cancel();
  expect(clock.nextDeadline).toBe(30);
  a.cancel();
  expect(clock.nextDeadline).toBe(Infinity);
});

test('an alarm can set itself again', () => {
  const clock = new Clock();
  const times: number[] = [];
  const alarm = clock.alarm(() => {
    times.push(clock.now);
    alarm.after(10);
  });
  alarm.after(10);
  clock.advanceTo(35);
  expect(times).toEqual([10, 20, 30]);
});

test('time runs neither backwards nor for ever', () => {
  const clock = new Clock();
  clock.advanceTo(50);
  clock.advanceTo(20);
  expect(clock.now).toBe(50);
  expect(() => clock.advanceTo(Infinity)).toThrow('for ever');
});

test('during a turn, time includes the turn, and alarms only shorten it', () => {
  const clock = new Clock();
  const [ring, reconsider] = [vi.fn(), vi.fn()];
  clock.runner = { elapsed: () => 7, reconsider };
  clock.alarm(ring).after(3);
  clock.spend(100);
  expect(clock.now).toBe(107);
  expect(reconsider.mock.calls).toEqual([[10], [10]]);
  expect(ring).not.toHaveBeenCalled();
  clock.runner = undefined;
  clock.advanceBy(7);
  expect(ring).toHaveBeenCalledOnce();
});
