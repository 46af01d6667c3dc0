import { chmodSync, existsSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { scratchFile } from '../support/scratch.ts';
import { runToEnd } from '../support/sunboard.ts';
import { BANNER, copyOfDemo, oneLine, PROMPT, readPng, start, startControlled } from './demo.ts';

const run = (args: string[], input = '') => runToEnd(['run', '--timeout', '120', ...args], { input });

describe('without a machine,', () => {
  test('--version', async () => {
    expect(await runToEnd(['--version'])).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
  });

  test('--help names the flags that the manual does', async () => {
    const flagsIn = (text: string) => new Set(text.match(/--[a-z][\w-]+/g)?.filter((flag) => !/uart[1-6]/.test(flag)));
    const { status, stdout } = await runToEnd(['--help']);
    expect(status).toBe(0);
    expect(flagsIn(stdout)).toEqual(
      flagsIn(readFileSync(new URL('../../docs/command-line.md', import.meta.url), 'utf8')),
    );
  });

  test('no command gets the help and status 2', async () => {
    expect(await runToEnd([])).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('Usage:') });
  });

  test('boards lists the wiring', async () => {
    const stdout = expect.stringMatching(/^olinuxino-micro[^]*AXP209 at 0x34[^]*PH2 +green LED/);
    expect(await runToEnd(['boards'])).toEqual({ status: 0, stdout, stderr: '' });
  });
});

describe('the run ends', () => {
  test('with 0 when the guest powers off, having said nothing of its own', async () => {
    expect(await run([], 'poweroff\n')).toEqual({ status: 0, stdout: expect.stringContaining(BANNER), stderr: '' });
  });

  test('with 0 on --expect, here a prompt with no line feed', async () => {
    expect(await run(['--expect', '^demo> $'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/demo> $/) });
  });

  test('with 0 on --expect across lines', async () => {
    expect(await run(['--expect', '^one\\s[^]*^two$'], 'echo one\necho two\n')).toMatchObject({ status: 0 });
  });

  test('with 1 on --fail, after the whole line', async () => {
    const outcome = await run(['--fail', '^panic', '--expect', '^fine'], 'echo panic: the cause\necho fine\n');
    expect(outcome).toEqual({
      status: 1,
      stdout: expect.stringContaining('\npanic: the cause'),
      stderr: oneLine('/^panic/'),
    });
  });

  test('with a word of warning if the guest powers off before --expect', async () => {
    expect(await run(['--expect', 'never'], 'poweroff\n')).toMatchObject({
      status: 0,
      stderr: oneLine('without /never/'),
    });
  });

  test.each(['realtime', 'fast'])('with 124 on --timeout, at the %s pace', async (pace) => {
    const outcome = await run(['--pace', pace, '--expect', 'never', '--timeout', '1.5']);
    expect(outcome).toMatchObject({ status: 124, stderr: oneLine('timed out after 1.5 s') });
  });

  test('on a signal even while a pattern takes for ever', async () => {
    const sunboard = start(['run', '--expect', '(a+)+b']);
    await sunboard.waitFor(PROMPT);
    sunboard.send(`echo ${'a'.repeat(60)}\n`);
    await expect(sunboard.waitFor('never', 500)).rejects.toThrow('Time ran out');
    expect(await sunboard.stop()).toBe(143);
  });

  test.each([
    ['SIGHUP', 129],
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)('in good order on %s', async (signal, status) => {
    const screenshot = scratchFile('screen.png');
    const { sunboard, socketPath } = await startControlled('--screenshot', screenshot);
    expect(await sunboard.stop(signal)).toBe(status);
    expect([existsSync(socketPath), readPng(screenshot).width]).toEqual([false, 1280]);
  });
});

describe('the machine', () => {
  test.each(['256M', '2G'])('boots with --board and --ram %s', async (ram) => {
    expect(await run(['--board', 'olinuxino-micro', '--ram', ram, '--expect', BANNER])).toMatchObject({ status: 0 });
  });

  test('runs the same instructions at the fast pace, every time and on both engines', async () => {
    const upToIdle = async (engine: string) => {
      const { control, sunboard } = await startControlled('--pace', 'fast', '--engine', engine);
      let instructions = -1;
      const settled = async () => instructions === (instructions = (await control.call('machine.status')).instructions);
      await expect.poll(settled, { timeout: 60_000 }).toBe(true);
      await sunboard.stop();
      return { instructions, console: sunboard.stdout.text };
    };
    const first = await upToIdle('jit');
    expect(first.instructions).toBeGreaterThan(0);
    for (const engine of ['jit', 'interpreter']) expect(await upToIdle(engine)).toEqual(first);
  });

  test('shows its picture in --screenshot', async () => {
    const path = scratchFile('screen.png');
    expect(await run(['--expect', PROMPT, '--screenshot', path])).toMatchObject({ status: 0, stderr: '' });
    const { width, height, data } = readPng(path);
    expect([width, height]).toEqual([1280, 720]);
    expect(new Set(data).size).toBeGreaterThan(100);
  });

  test("gives a black --screenshot of the monitor's size when there is no signal", async () => {
    const path = scratchFile('screen.png');
    const outcome = await run(['--hdmi', '800x600', '--screenshot', path], 'poweroff\n');
    expect(outcome).toMatchObject({ status: 0, stderr: oneLine('no signal') });
    const { width, height, data } = readPng(path);
    expect([width, height, new Set(data)]).toEqual([800, 600, new Set([0, 255])]);
  });

  test('shows nothing with --hdmi none', async () => {
    const { control } = await startControlled('--hdmi', 'none');
    await expect(control.call('display.screenshot', { path: scratchFile('screen.png') })).rejects.toThrow('no signal');
  });

  test('reports a stray access only with --verbose', async () => {
    // A boot loader that reads where nothing answers, and then asks for the boot ROM's USB loader.
    const code = [
      0xe3a00301, // mov r0, #0x04000000
      0xe5900000, // ldr r0, [r0]
      0xe3e00cff, // mvn r0, #0xff00
      0xe240f0df, // sub pc, r0, #0xdf
    ];
    const card = Buffer.alloc(16384);
    const loader = card.subarray(8192, 8192 + 512);
    const words = new Uint32Array(loader.buffer, loader.byteOffset, loader.length / 4);
    words.set([0xea000016, 0, 0, 0x5f0a6c39, loader.length]);
    words.set(code, 24);
    loader.write('eGON.BT0', 4);
    words[3] = words.reduce((sum, word) => sum + word);
    const image = scratchFile('card.img', card);
    expect((await run([image])).stderr).toEqual(oneLine('nothing to boot'));
    expect((await run([image, '--verbose'])).stderr).toMatch(/^sunboard: guest-error: bus: .*0x04000000 \(PC 0x/);
  });
});

describe('an image', () => {
  test('of an odd size past 4 GiB, with any name, boots and keeps its size', async () => {
    const image = copyOfDemo('моя карта.img');
    const size = 5 * 2 ** 30 + 512;
    truncateSync(image, size);
    expect(await run([image], 'poweroff\n')).toMatchObject({ status: 0, stdout: expect.stringContaining(BANNER) });
    expect(statSync(image).size).toBe(size);
  });

  test.each([
    ['kept', 0o644, []],
    ['refused', 0o444, []],
    ['discarded', 0o444, ['--discard-writes']],
  ])('has its writes %s', async (writes, mode, flags) => {
    const image = copyOfDemo();
    chmodSync(image, mode);
    const { control, sunboard } = await startControlled(image, ...flags);
    expect(await control.call('machine.status')).toMatchObject({ image, demo: false, writes });
    expect(sunboard.stderr.text).toEqual(writes === 'refused' ? oneLine('write-protected') : '');
  });
});
