import { expect, test } from 'vitest';
import { fileName, formatBytes, formatTime } from '../../../renderer/format.ts';

test('sizes take the largest unit that fits', () => {
  expect([0, 1023, 1536, 2 ** 32, 2 ** 50].map(formatBytes)).toEqual(['0 B', '1023 B', '1.5 KiB', '4 GiB', '1024 TiB']);
});

test('times never round up into the next minute', () => {
  expect([0, 59.99, 3723.45].map(formatTime)).toEqual(['0:00:00.0', '0:00:59.9', '1:02:03.4']);
});

test('a backslash separates names only in a Windows path', () => {
  expect(['/cards/a\\b.img', 'C:\\cards\\c.img'].map(fileName)).toEqual(['a\\b.img', 'c.img']);
});
