import { expect, test } from 'vitest';
import { median, summary, table } from '../../bench/report.ts';

test('the median of an odd and of an even count', () => {
  expect(median([10, 2, 9])).toBe(9);
  expect(median([10, 2, 9, 3])).toBe(6);
});

test("the ratio is QEMU's median over Sunboard's", () => {
  expect(table([{ workload: 'boot', sunboard: [8, 30, 6], qemu: [4, 5, 3] }])).toContain(
    '| boot | 8.00 s (6.00 to 30.00) | 4.00 s (3.00 to 5.00) | 0.50 |',
  );
});

test('the summary has the geometric mean and names the worst workload', () => {
  const results = [
    { workload: 'quick', sunboard: [1], qemu: [8] },
    { workload: 'slow', sunboard: [4], qemu: [2] },
  ];
  expect(summary(results)).toBe('Geometric mean of 2: 2.00. Minimum: 0.50 (slow).');
});
