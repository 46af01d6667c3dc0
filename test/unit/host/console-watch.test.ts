import { expect, test } from 'vitest';
import { Clock, MILLISECOND, SECOND } from '../../../main/core/clock.ts';
import { ConsoleWatch, type Patterns } from '../../../main/host/console-watch.ts';

function watching(patterns: Patterns) {
  const clock = new Clock();
  const verdicts: string[] = [];
  const watch = new ConsoleWatch(clock, patterns, (verdict) => verdicts.push(verdict));
  const print = (text: string, byteTime = 0) => {
    for (const byte of Buffer.from(text)) {
      watch.hear(byte);
      clock.advanceBy(byteTime);
    }
  };
  return { clock, verdicts, print };
}

test('a line is judged once it is whole', () => {
  const { verdicts, print } = watching({ expect: /^passed: \d+$/m, fail: /passed: 1$/m });
  print('passed: 12', MILLISECOND);
  expect(verdicts).toEqual([]);
  print('\r\n');
  expect(verdicts).toEqual(['expect']);
});

test('a prompt is judged when the guest falls silent', () => {
  const { clock, verdicts, print } = watching({ expect: /login: $/m });
  print('login: ');
  clock.advanceBy(SECOND);
  expect(verdicts).toEqual(['expect']);
});

test('a match may span pauses, lines, and the bytes of one character', () => {
  const { verdicts, print } = watching({ expect: /sun ☀\s+board/m });
  print('sun ☀\r\nboard', SECOND);
  expect(verdicts).toEqual(['expect']);
});

test('failure wins where both match', () => {
  const { verdicts, print } = watching({ expect: /done/m, fail: /error/m });
  print('done with an error\n');
  expect(verdicts).toEqual(['fail']);
});

test('an endless line is judged too', () => {
  const { verdicts, print } = watching({ expect: /needle/m });
  print(`${'.'.repeat(100_000)}needle${'.'.repeat(1024)}`);
  expect(verdicts[0]).toBe('expect');
});

test('forgetting old text makes no false start of a line', () => {
  const { verdicts, print } = watching({ fail: /^error/m });
  for (let line = 0; line < 3000; line++) print(`no error${'.'.repeat(line % 23)}\n`);
  expect(verdicts).toEqual([]);
});
