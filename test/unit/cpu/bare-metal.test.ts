/** Runs the programs in bare-metal/programs, which hold the cases and the values that they expect. */
import { describe, expect, test } from 'vitest';
import { build, mistakesIn, PROGRAMS, roundsOf } from './bare-metal/build.ts';
import { Rig } from './bare-metal/rig.ts';

const EAGER_COMPILER = { hotAfter: 1, batchAfter: 0 };
const ROUNDS = 4;

const images = new Map<string, Promise<Uint8Array>>();

function imageOf(program: string): Promise<Uint8Array> {
  const image = images.get(program) ?? build(program);
  images.set(program, image);
  return image;
}

function expectAllWell(output: string): void {
  const rounds = roundsOf(output);
  expect(mistakesIn(rounds.flat())).toEqual([]);
  expect(rounds[0]).not.toHaveLength(0);
  expect(rounds).toEqual(Array(ROUNDS).fill(rounds[0]));
}

function progressOf({ output, processor, clock }: Rig) {
  return { output, instructions: processor.instructions, time: clock.now };
}

function finish(rig: Rig) {
  while (rig.step());
  return progressOf(rig);
}

describe.each(PROGRAMS)('%s', (program) => {
  test('on the interpreter', async () => {
    expectAllWell(finish(new Rig('interpreter', await imageOf(program))).output);
  });

  test('on the compiler', async () => {
    const rig = new Rig(EAGER_COMPILER, await imageOf(program));
    const { counters } = rig.processor;
    while (rig.round < ROUNDS && rig.step());
    const before = { ...counters, instructions: rig.processor.instructions };
    const { output, instructions } = finish(rig);
    expectAllWell(output);

    // Whatever the interpreter starts is compiled, so a last round that adds next to nothing ran what had been.
    const added = counters.regions - before.regions;
    if (program === 'changing-code') expect(counters.invalidations).toBeGreaterThan(before.invalidations);
    else expect(added).toBeLessThan(before.regions / 20);
    expect(counters.interpreted - before.interpreted).toBeLessThan((instructions - before.instructions) / 2);
  });
});

describe('saving and loading', () => {
  test.each(['two-cores', 'second-stage', 'units'])('leaves the run of %s as it was', async (program) => {
    const image = await imageOf(program);
    const undisturbed = new Rig('interpreter', image);
    const expected = finish(undisturbed);

    // The machine moves to another rig again and again, so that a load always finds different state in place.
    let [rig, spare] = [new Rig('interpreter', image), new Rig('jit', image)];
    const interval = Math.floor(undisturbed.processor.counters.turns / 40);
    for (let turn = 1; rig.step(); turn++) {
      if (turn % interval !== 0) continue;
      spare.load(rig.save());
      [rig, spare] = [spare, rig];
    }
    expect(progressOf(rig)).toEqual(expected);
  });
});
