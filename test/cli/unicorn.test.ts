import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { buildCard } from '../support/firmware.ts';
import { scratchFile } from '../support/scratch.ts';
import { runToEnd } from '../support/sunboard.ts';
import { BANNER, oneLine, PROMPT, readPng, startControlled } from './demo.ts';

const UNICORN = ['--engine', 'unicorn'];

const runCard = (card: string, engine: string) =>
  runToEnd(['run', card, '--engine', engine, '--pace', 'fast', '--expect', '^end$', '--timeout', '100']);

/** A card whose `main` is these C statements. */
function cardOf(statements: string): Promise<string> {
  const source = scratchFile('main.c', `#include "firmware.h"\nint main(void) { ${statements}; return 0; }\n`);
  return buildCard(source, scratchFile('card.img'));
}

describe('--engine unicorn', () => {
  test('runs the demo card: banner, shell, picture, touch, sleep, reboot and poweroff', async () => {
    const [ours, theirs] = [scratchFile('ours.png'), scratchFile('theirs.png')];
    const [{ sunboard, control }] = await Promise.all([
      startControlled(...UNICORN, '--verbose'),
      runToEnd(['run', '--expect', PROMPT, '--screenshot', ours]),
    ]);
    expect(sunboard.stdout.text).toContain(BANNER);
    sunboard.send('echo second opinion\r');
    await sunboard.waitFor(`\nsecond opinion\r\n${PROMPT}`);

    await control.call('display.screenshot', { path: theirs });
    expect(readPng(theirs).data.equals(readPng(ours).data), "the compiler's picture").toBe(true);

    await control.call('touch.press', { x: 0, y: 719 });
    await sunboard.waitFor(`touch 0 4095\r\n${PROMPT}`);
    await control.call('touch.release');
    await control.call('display.screenshot', { path: theirs });
    expect(readPng(theirs).data.readUIntBE(4 * 719 * 1280, 3), 'the paint').toBe(0x4de1c1);

    const awake = await control.call('machine.status');
    const guestSeconds = async () => (await control.call('machine.status')).guestSeconds;
    await expect.poll(guestSeconds, { timeout: 60_000 }).toBeGreaterThan(awake.guestSeconds + 0.5);
    expect((await control.call('machine.status')).instructions - awake.instructions).toBeLessThan(10_000);

    sunboard.send('reboot\r');
    await sunboard.waitFor(new RegExp(`${BANNER}[^]*${PROMPT}`));
    sunboard.send('poweroff\r');
    expect(await sunboard.exited).toBe(0);
    expect(sunboard.stderr.text).toBe('');
  });

  test.each(['unicorn', 'jit'])('exceptions reach the vectors as the architecture says, on %s', async (engine) => {
    const source = fileURLToPath(new URL('firmware/exceptions.c', import.meta.url));
    const { stdout } = await runCard(await buildCard(source, scratchFile('card.img')), engine);
    // Two digits of LR's offset, three of SPSR and three of CPSR.
    expect(stdout.trimEnd().split('\n')).toEqual([
      'begin',
      'svc-thumb 021ff1d3',
      'svc-arm 041df1d3',
      'undefined-thumb 021ff1db',
      'undefined-arm 041df1db',
      'undefined-after-hints 021ff1db',
      'irq-when-unmasked 0417f1d2',
      'fiq-when-unmasked 041bf1d1',
      'mode-entered-by-barrier 00000011',
      'irq-after-sleep 0417f1d2',
      'ticks 00000001',
      'interrupted-work 0000e827',
      'was-interrupted 00000001',
      'rewritten-code 00000123',
      'svc-from-user 021f01d3',
      'privileged-from-user 041d01db',
      'end',
    ]);
  });

  test('runs what the boot ROM loads over old code', async () => {
    const { sunboard, control } = await startControlled(...UNICORN);
    await control.call('machine.boot', { path: await cardOf('show("card", 2)') });
    await sunboard.waitFor('card 00000002');
  });

  test.each([
    ['a second core', 'WORD_AT(0x01c25db0) = WORD_AT(0x01c25db4) = 0; WORD_AT(0x01c25c80) = 3'],
    ['Monitor mode (SMC)', '__asm__(".arch_extension sec; smc 0")'],
    ['Monitor mode', '__asm__("cps #0x16; b .")'],
    ['the non-secure state', '__asm__("mcr p15, 0, %0, c1, c1, 0; b ." :: "r"(1))'],
    ['interrupts that go to Monitor mode', '__asm__("mcr p15, 0, %0, c1, c1, 0; b ." :: "r"(4))'],
    ['with the MMU on', '__asm__("mcr p15, 0, %0, c1, c0, 0; b ." :: "r"(0x00c50879))'],
    ['the generic timer', '__asm__("mrrc p15, 0, r0, r1, c14")'],
    ['the generic timer', '__asm__(".balign 4; bx pc; nop; .arm; mcr p15, 0, r0, c14, c2, 1; .thumb")'],
    ['the performance counters', '__asm__("mrc p15, 0, r0, c9, c13, 0")'],
    ['a read of CBAR', '__asm__("mrc p15, 4, r0, c15, c0, 0")'],
    ['a read of ISR', '__asm__("mrc p15, 0, r0, c12, c1, 0")'],
    ['a data abort', '__asm__("ldrex r0, [%0]" :: "r"(0x4001))'],
    ['a BKPT', '__asm__("bkpt")'],
    ['code at 0x30000000', '((void (*)(void))0x30000000)()'],
  ])('says that it cannot run %s', async (what, statements) => {
    const { status, stderr } = await runCard(await cardOf(statements), 'unicorn');
    expect(stderr).toEqual(oneLine(`Unicorn cannot run ${what}`));
    expect(stderr).toContain('use --engine jit');
    expect(status).toBe(1);
  });

  test('says how to get a missing library, which no other engine needs', async () => {
    const env = { SUNBOARD_UNICORN_LIBRARY: scratchFile('absent.so') };
    const { status, stderr } = await runToEnd(['run', ...UNICORN], { env });
    expect(stderr).toEqual(oneLine('install it (Debian: libunicorn2)'));
    expect(status).toBe(2);
    expect((await runToEnd(['run', '--expect', PROMPT], { env })).status).toBe(0);
  });
});
