/** Mismatches that a random run has found, with what the architecture says of each, whoever was wrong. */
import { expect, test } from 'vitest';
import { MODE, PSR } from '../../main/cpu/layout.ts';
import { compare } from './compare.ts';
import { Random, randomStart } from './random.ts';

/** Runs Thumb code with the flags clear and r0 upwards as given, and gives the registers after it. */
function after(words: number[], registers: number[]): number[] {
  const blank = randomStart(new Random(0), true, 64);
  const views = blank.views.map((view) => view.map((value, r) => registers[r] ?? value));
  const { end } = compare({ ...blank, views, cpsr: MODE.system | PSR.thumb }, words);
  expect(end.stop).toBe('undefined');
  return end.views[0].slice(0, registers.length);
}

test('STREXB at the last address fails while the monitor is open', () => {
  const strexb = 0xe8c01f42; // strexb r2, r1, [r0]
  expect(after([strexb], [0xffffffff, 7, 9])).toEqual([0xffffffff, 7, 1]);
});

test('an IT block goes on after ISB', () => {
  const [iteCarryClear, isb, moveOneToR0] = [0xbf34, 0xf3bf8f6f, 0x2001];
  expect(after([iteCarryClear, isb, moveOneToR0], [5])).toEqual([5]);
});
