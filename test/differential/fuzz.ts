/** The long differential run: `npm run fuzz -- --seed N --instructions N`. It stops at the first mismatch. */
import { parseArgs } from 'node:util';

import type { Start } from './machine-state.ts';

const STATES_PER_PROGRAM = 150;

async function fuzz(seed: string, wanted: number): Promise<void> {
  // A mismatch's report takes the seed from here.
  process.env.SEED = seed;
  const [{ compare }, { Random }, { straightProgram, untilFault, varied, withBranches }] = await Promise.all([
    import('./compare.ts'),
    import('./random.ts'),
    import('./sequences.ts'),
  ]);
  /** A mismatch is reported for the shortest start of the program that has one, so its last instruction is at fault. */
  const compareOrShrink = (start: Start, groups: number[][]) => {
    try {
      return compare(start, groups.flat());
    } catch (error) {
      for (let length = 1; length < groups.length; length++) compare(start, groups.slice(0, length).flat());
      throw error;
    }
  };
  const tally = { programs: 0, judged: 0, betweenEngines: 0 };
  while (tally.judged < wanted) {
    const random = new Random(`${seed} ${tally.programs}`);
    const program = straightProgram(random, tally.programs++ % 2 === 1, 100);
    for (let state = 0; state < STATES_PER_PROGRAM; state++) {
      const start = state === 0 ? program.start : varied(random, program.start);
      const { end, judged } = compareOrShrink(start, untilFault(start, program.groups));
      tally[judged ? 'judged' : 'betweenEngines'] += end.instructions;
    }
    for (let shape = 0; shape < 3; shape++) {
      const words = withBranches(random, program, 4 + random.below(24));
      tally.betweenEngines += compare(program.start, words, { askOracle: false }).end.instructions;
    }
    if (tally.programs % 200 === 0) console.error(`${tally.judged} of ${wanted}`);
  }
  console.log(`Seed ${seed}: no mismatch in ${tally.programs} programs.`);
  console.log(
    `${tally.judged} instructions on interpreter, compiler and Unicorn; ${tally.betweenEngines} more on ours alone.`,
  );
}

try {
  const options = {
    seed: { type: 'string', default: '1' },
    instructions: { type: 'string', default: '10000000' },
  } as const;
  const { seed, instructions } = parseArgs({ options }).values;
  if (!/^[1-9]\d*$/.test(instructions))
    throw new Error(`--instructions takes a whole number from 1, not "${instructions}"`);
  await fuzz(seed, Number(instructions));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
