import { describe, expect, test, vi } from 'vitest';
import { MachineThread } from '../../../main/control/machine-thread.ts';
import type { MachineSettings, News } from '../../../main/control/machine.ts';
import { MILLISECOND } from '../../../main/core/clock.ts';
import { DEMO_IMAGE } from '../../../main/host/installation.ts';
import { fakeMachine, picture, SETTINGS } from '../../support/fake-board.ts';
import { scratchFile } from '../../support/scratch.ts';

const namesOf = (news: News[]) => news.map(({ name }) => name);

function booted(settings?: Partial<MachineSettings>) {
  const fake = fakeMachine(settings);
  fake.machine.perform('boot', DEMO_IMAGE);
  fake.news.length = 0;
  return fake;
}

test('the last words of a guest come before the news that it powered off, and it can start again', async () => {
  const { machine, board, news } = booted();
  board.program.push(() => {
    board.uarts[0].print('bye');
    board.events.poweredOff();
  });
  await expect.poll(() => namesOf(news)).toEqual(['uart.data', 'machine.changed', 'machine.stopped']);
  expect(machine.perform('status')).toMatchObject({ state: 'off', stopped: { cause: 'poweroff' } });
  expect(() => machine.perform('resume')).toThrow('the power is off');
  machine.perform('powerOn');
  expect(machine.perform('status')).toMatchObject({ state: 'running', stopped: null });
  expect(board.boots).toBe(2);
});

test('with nothing to boot, the power goes off and the reason stays', () => {
  const { machine, board } = fakeMachine();
  machine.perform('powerOn');
  expect(machine.perform('status')).toMatchObject({ state: 'off', stopped: { cause: 'nothing-to-boot' } });
  expect(board.powered).toBe(false);
});

test('an image that is refused leaves the running machine alone', () => {
  const { machine, board } = booted();
  expect(() => machine.perform('boot', scratchFile('empty.img', ''))).toThrow('it is empty');
  expect(machine.perform('status')).toMatchObject({ state: 'running', image: DEMO_IMAGE });
  expect(board.boots).toBe(1);
});

test('a match stops the guest at that line', async () => {
  const { board, news } = booted({ patterns: { expect: /two/m } });
  board.program.push(...['one\n', 'two\n', 'three\n'].map((line) => () => board.uarts[0].print(line)));
  await expect.poll(() => namesOf(news)).toEqual(['uart.data', 'matched']);
  expect(board.program).toHaveLength(1);
});

test('a pattern is still seen in an unfinished line before the power goes off', async () => {
  const { board, news } = booted({ patterns: { fail: /panic/m } });
  board.program.push(
    () => board.uarts[0].print('panic'),
    () => board.events.poweredOff(),
  );
  await expect.poll(() => namesOf(news)).toEqual(['uart.data', 'matched', 'machine.changed', 'machine.stopped']);
});

test('the calendar starts at a fixed date only at the fast pace', () => {
  const fixed = Date.parse('2025-01-01T00:00:00Z') / 1000;
  expect(fakeMachine({ pace: 'fast' }).board.options.rtcSeconds).toBe(fixed);
  expect(fakeMachine({ pace: 'realtime' }).board.options.rtcSeconds).toBeGreaterThan(fixed);
});

describe('a touch', () => {
  test("is in the pixels of the LCD, else of the HDMI picture, else of the monitor's mode", async () => {
    const { machine, board } = booted();
    const tap = async () => {
      machine.perform('press', 10, 10);
      await machine.perform('release');
    };
    await tap();
    board.pictures.set('hdmi', picture(41, 21));
    await tap();
    board.pictures.set('lcd', picture(11, 11));
    await tap();
    expect(board.touches).toEqual([{ x: 0.1, y: 0.2 }, null, { x: 0.25, y: 0.5 }, null, { x: 1, y: 1 }, null]);
    expect(() => machine.perform('press', 12, 0)).toThrow('outside the 11x11 panel');
  });

  test('takes the size of a monitor from its EDID', () => {
    const hdmi = new Uint8Array(128);
    // The start of the detailed timing of 1920x1080 at 60 Hz.
    hdmi.set([0x02, 0x3a, 0x80, 0x18, 0x71, 0x38, 0x2d, 0x40], 54);
    const { machine, board } = booted({ hdmi });
    machine.perform('press', 1919, 539.5);
    expect(board.touches).toEqual([{ x: 1, y: 0.5 }]);
  });

  test('lasts long enough to be sampled, but ends at once while paused', async () => {
    const { machine, board } = booted();
    for (const operation of ['resume', 'pause'] as const) {
      machine.perform(operation);
      machine.perform('press', 0, 0);
      await machine.perform('release');
      expect([board.clock.now, board.touches.at(-1)]).toEqual([100 * MILLISECOND, null]);
    }
  });
});

test('a worker that dies is told in one line, and powering on starts another with the same card', async () => {
  const script = scratchFile(
    'worker.mjs',
    `import { parentPort } from 'node:worker_threads';
     parentPort.on('message', ({ id, name, args }) => {
       if (name === 'pause') throw new Error('out of\\nluck');
       if (name === 'insertCard') parentPort.postMessage({ name: 'machine.changed', data: { image: args[1] } });
       parentPort.postMessage({ id });
     });`,
  );
  const thread = new MachineThread(SETTINGS, new URL(`file://${script}`));
  const heard = vi.fn();
  thread.listen(heard);
  await thread.call('insertCard', 0, 'card.img');
  const stopped = { cause: 'failure', message: 'the emulator failed: out of luck' };
  await expect(thread.call('pause')).rejects.toThrow(stopped.message);
  expect(heard).toHaveBeenLastCalledWith({ name: 'machine.stopped', data: stopped });
  expect(await thread.call('status')).toMatchObject({ state: 'off', stopped });
  await thread.call('powerOn');
  expect(heard).toHaveBeenLastCalledWith({ name: 'machine.changed', data: { image: 'card.img' } });
  await thread.terminate();
});
