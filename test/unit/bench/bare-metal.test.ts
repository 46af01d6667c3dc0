import { expect, test } from 'vitest';
import { describeBareMetal } from '../../bench/bare-metal.ts';

const took = (seconds: number, result = 'checksum 1') => ({ seconds, result });

test("the bare-metal table divides QEMU's median by each engine's", () => {
  const report = describeBareMetal({ Unicorn: [took(3), took(5)], QEMU: [took(1), took(1)] });
  expect(report).toContain('| Unicorn | 4.00 s (3.00 to 5.00) | 0.25 |');
});

test('one wrong result in any round fails the bare-metal case', () => {
  const outcomes = { Unicorn: [took(1), took(1, 'checksum 2')], QEMU: [took(1), took(1)] };
  expect(() => describeBareMetal(outcomes)).toThrow('Unicorn: checksum 1, checksum 2');
});
