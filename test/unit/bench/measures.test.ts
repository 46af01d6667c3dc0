import { expect, test } from 'vitest';
import { requireSameResults } from '../../bench/comparison.ts';
import { parseMappings } from '../../bench/host-usage.ts';

test('results must agree, though times need not', () => {
  const ours = { gzip: { result: '17', seconds: 1 } };
  expect(() => requireSameResults(ours, { gzip: { result: '17', seconds: 2 } })).not.toThrow();
  expect(() => requireSameResults(ours, { gzip: { result: '18', seconds: 1 } })).toThrow(/gzip\n.*17\n.*18/);
});

const mapping = (access: string, size: number, resident: number) =>
  `1000-2000 ${access} 00000000 00:00 0 \nSize: ${size} kB\nKernelPageSize: 4 kB\nRss: ${resident} kB\nVmFlags: rd\n`;

test("the guest's RAM is the one large writable mapping", () => {
  const others = mapping('r-xp', 90_000, 125_000 / 2) + mapping('---p', 8 << 20, 0);
  expect(parseMappings(others + mapping('rw-p', 1_100_000, 125_000))).toEqual({ resident: 192e6, ramEnd: 0x2000 });
  expect(() => parseMappings(others)).toThrow("could be the guest's RAM");
});
