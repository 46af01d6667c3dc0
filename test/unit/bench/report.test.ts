import { expect, test } from 'vitest';
import { median, table } from '../../bench/report.ts';

test('the median of an odd and of an even count', () => {
  expect(median([10, 2, 9])).toBe(9);
  expect(median([10, 2, 9, 3])).toBe(6);
});

test("the ratio is Sunboard's median over QEMU's", () => {
  expect(table([{ workload: 'boot', sunboard: [9, 30, 6], qemu: [4, 5, 3] }])).toContain(
    '| boot | 9.00 s (6.00 to 30.00) | 4.00 s (3.00 to 5.00) | 2.25 |',
  );
});
