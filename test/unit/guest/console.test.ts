/** The guest tests are only as sharp as their reading of the console. */
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { PROMPT } from '../../guest/debian-image.ts';
import { troubleIn } from '../../guest/kernel-log.ts';
import { run, type Terminal } from '../../guest/shell.ts';
import { Transcript } from '../../support/transcript.ts';

/** Echoes what it is sent, prints `answer`, and hangs up. */
function terminalAnswering(answer: string): Terminal {
  const stream = new PassThrough();
  const transcript = new Transcript(stream);
  return { send: (text) => stream.end(text + answer), waitFor: (pattern) => transcript.waitFor(pattern) };
}

test("a command's output survives a kernel message at any place", async () => {
  const answer = `<begin>0 one\r\ntwo<end>\r\n${PROMPT}`;
  for (let place = 0; place <= answer.length; place++) {
    const interrupted = `${answer.slice(0, place)}[   12.345678] random: crng init done\r\n${answer.slice(place)}`;
    expect(await run(terminalAnswering(interrupted), 'cat')).toBe('one\ntwo');
  }
});

test('a command that fails is an error', async () => {
  const terminal = terminalAnswering(`<begin>127 sh: nonesuch: not found<end>\r\n${PROMPT}`);
  await expect(run(terminal, 'nonesuch')).rejects.toThrow('status 127 sh: nonesuch: not found');
});

test.each([
  'Internal error: Oops - undefined instruction: 0 [#1] SMP ARM',
  'WARNING: CPU: 1 PID: 7 at drivers/clk/clk.c:971 clk_core_disable+0x1c/0x2c',
  'rcu: INFO: rcu_sched self-detected stall on CPU',
  'rcu: INFO: rcu_sched detected stalls on CPUs/tasks:',
  'watchdog: BUG: soft lockup - CPU#0 stuck for 26s!',
  'INFO: task kworker/0:1:9 blocked for more than 120 seconds.',
])('"%s" is trouble', (line) => {
  expect(troubleIn(`smp: Brought up 1 node, 2 CPUs\r\n${line}\r\nRun /init as init process\r\n`)).toEqual([line]);
});
