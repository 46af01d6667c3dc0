import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, existsSync, lstatSync, openSync, readFileSync, symlinkSync, writeSync } from 'node:fs';
import { connect } from 'node:net';
import { ReadStream } from 'node:tty';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratchFile } from '../support/scratch.ts';
import { CLI, runToEnd } from '../support/sunboard.ts';
import { Transcript } from '../support/transcript.ts';
import { BANNER, echoes, oneLine, PROMPT, start, startControlled } from './demo.ts';

const FAST = ['run', '--pace', 'fast', '--timeout', '300'];

describe('stdio through pipes', () => {
  test('loses nothing of a long input that has ended before the guest starts', async () => {
    const { script, lines, printed } = echoes(3000);
    const { status, stdout } = await runToEnd(FAST, { input: `${script}poweroff\n` });
    expect(printed(stdout)).toEqual(lines);
    expect(status).toBe(0);
  });

  test('gives Ctrl-A X no meaning', async () => {
    expect((await runToEnd(FAST, { input: 'echo \x01xyz\npoweroff\n' })).stdout).toContain('\nxyz');
  });

  test('ends quietly when the reader has gone', async () => {
    const sunboard = start(['run']);
    await sunboard.waitFor(PROMPT);
    sunboard.child.stdout.destroy();
    sunboard.send('help\n');
    expect([await sunboard.exited, sunboard.stderr.text]).toEqual([141, '']);
  });

  test('runs on while the reader stalls, and delivers everything once it is back', async () => {
    const { sunboard, control } = await startControlled('--pace', 'fast');
    const { script, lines, printed } = echoes(5000);
    sunboard.child.stdout.pause();
    await control.call('events.subscribe', { events: ['machine.stopped'] });
    sunboard.send(`${script}poweroff\n`);
    await control.nextEvent('machine.stopped');
    sunboard.child.stdout.resume();
    expect(await sunboard.exited).toBe(0);
    expect(printed(sunboard.stdout.text)).toEqual(lines);
  });

  test('gives up at exit on a reader that never comes back', async () => {
    const sunboard = start(FAST);
    sunboard.child.stdout.pause();
    sunboard.send(`${echoes(5000).script}poweroff\n`);
    expect(await once(sunboard.child, 'exit')).toEqual([0, null]);
    await sunboard.stderr.waitFor('nothing is reading standard output');
  });
});

function shellOnTerminal(command: string, variables = {}) {
  const env = { ...process.env, SHELL: '/bin/sh', NODE: process.execPath, CLI, ...variables };
  const terminal = spawn('script', ['--quiet', '--command', command, '/dev/null'], { env });
  onTestFinished(() => void terminal.kill());
  return { terminal, screen: new Transcript(terminal.stdout) };
}

describe('stdio on a terminal', () => {
  /** The shell prints the terminal's settings before and after the run. */
  async function onTerminal() {
    const command = `stty -g; sh -c 'echo "pid $$"; exec "$NODE" "$CLI" run --timeout 300'; echo "status $?"; stty -g`;
    const { terminal, screen } = shellOnTerminal(command);
    const [, before, pid] = await screen.waitFor(/(\S+)\s+pid (\d+)\s/);
    await screen.waitFor(PROMPT);
    const ending = async () => {
      const [, status, after] = await screen.waitFor(/^status (\d+)\s+(\S+)\s/m);
      return { status: Number(status), restored: after === before };
    };
    return { screen, ending, pid: Number(pid), type: (keys: string) => terminal.stdin.write(keys) };
  }

  test('is raw, so that Ctrl-C goes to the guest, and Ctrl-A X quits', async () => {
    const { screen, ending, type } = await onTerminal();
    type('nonsense\x03echo a\x01bc\r');
    await screen.waitFor(/^abc\r/m);
    expect(screen.text.match(/nonsense/g)).toHaveLength(1);
    type('\x01x');
    expect(await ending()).toEqual({ status: 0, restored: true });
  });

  test('is restored after a signal', async () => {
    const { ending, pid } = await onTerminal();
    process.kill(pid, 'SIGTERM');
    expect(await ending()).toEqual({ status: 143, restored: true });
  });
});

test('stdio on a terminal that has hung up still ends with its own status', async () => {
  const status = scratchFile('status');
  const command = `trap '' HUP; "$NODE" "$CLI" run --timeout 300; echo $? > "$STATUS"`;
  const { terminal, screen } = shellOnTerminal(command, { STATUS: status });
  await screen.waitFor(PROMPT);
  terminal.kill('SIGKILL');
  await expect.poll(() => readFileSync(status, 'utf8'), { timeout: 120_000 }).toBe('129\n');
});

test('pty is raw, lets clients come and go, and delivers the last words', async () => {
  const link = scratchFile('console');
  symlinkSync('/dev/pts/999999', link);
  const sunboard = start(['run', '--uart0', `pty:${link}`]);
  await sunboard.stderr.waitFor(/UART0 is on \/dev\/pts\/\d+/);
  const visit = async (keys: string, answer: string | RegExp) => {
    const descriptor = openSync(link, constants.O_RDWR | constants.O_NOCTTY);
    const stream = new ReadStream(descriptor);
    const transcript = new Transcript(stream);
    writeSync(descriptor, keys);
    await transcript.waitFor(answer);
    stream.destroy();
    return transcript.text;
  };
  expect(await visit('', PROMPT)).toContain(BANNER);
  expect(await visit('echo ☀\r', PROMPT)).toBe(`echo ☀\r\n☀\r\n${PROMPT}`);
  await visit('poweroff\r', 'Powering off');
  expect([await sunboard.exited, lstatSync(link, { throwIfNoEntry: false })]).toEqual([0, undefined]);
});

test('pty with no client does not hold the guest up', async () => {
  const outcome = await runToEnd([...FAST, '--uart0', 'pty', '--expect', PROMPT]);
  expect(outcome).toEqual({ status: 0, stdout: '', stderr: oneLine('/dev/pts/') });
});

test('tcp keeps output for the first client, and gives it to the newest', async () => {
  const sunboard = start([...FAST, '--uart0', 'tcp:0']);
  const [, port] = await sunboard.stderr.waitFor(/UART0 is on 127\.0\.0\.1:(\d+)\n/);
  const first = connect(Number(port), '127.0.0.1');
  await new Transcript(first).waitFor(new RegExp(`${BANNER}[^]*${PROMPT}`));

  const { script, lines, printed } = echoes(2000);
  const second = connect(Number(port), '127.0.0.1');
  const transcript = new Transcript(second);
  await once(first, 'close');
  second.end(`${script}poweroff\n`);
  await transcript.waitFor('Powering off');
  expect(printed(transcript.text)).toEqual(lines);
  expect(await sunboard.exited).toBe(0);
});

test('file takes the output of its own UART, and --expect still sees UART0', async () => {
  const logs = Array.from({ length: 8 }, () => scratchFile('log', 'stale'));
  const flags = logs.flatMap((log, uart) => [`--uart${uart}`, `file:${log}`]);
  expect(await runToEnd([...FAST, ...flags, '--expect', PROMPT])).toEqual({ status: 0, stdout: '', stderr: '' });
  const [console, ...others] = logs.map((log) => readFileSync(log, 'utf8'));
  expect(console).toMatch(new RegExp(`^\\s*${BANNER}[^]*${PROMPT}$`));
  expect(others.join('')).toBe('');
});

test.skipIf(!existsSync('/dev/full'))('file on a full disk is told once (needs /dev/full)', async () => {
  const outcome = await runToEnd([...FAST, '--uart0', 'file:/dev/full', '--expect', PROMPT]);
  expect(outcome.stderr).toEqual(oneLine('no space left'));
});

test('null shows nothing', async () => {
  expect(await runToEnd([...FAST, '--uart0', 'null', '--expect', PROMPT])).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
});
