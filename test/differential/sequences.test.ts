import { describe, expect, it } from 'vitest';
import { compare, SEED } from './compare.ts';
import { Random } from './random.ts';
import { straightProgram, withBranches } from './sequences.ts';

const PROGRAMS = 150 * Number(process.env.ROUNDS ?? 1);

describe.each([
  ['ARM', false],
  ['Thumb', true],
])('random %s programs', (name, thumb) => {
  it('end alike on interpreter, compiler and Unicorn, and with branches stop at the same instruction', () => {
    const random = new Random(`${SEED} ${name} programs`);
    const tally = { judged: 0, compiled: 0, looped: 0 };
    for (let count = 0; count < PROGRAMS; count++) {
      const program = straightProgram(random, thumb, 24);
      const { judged, compiled } = compare(program.start, program.groups.flat());
      tally.judged += Number(judged);
      tally.compiled += compiled;
      for (let shape = 0; shape < 4; shape++) {
        // On another path an instruction may do what the oracle cannot judge, so this is between our engines.
        const { end } = compare(program.start, withBranches(random, program, 2 + random.below(8)), {
          askOracle: false,
        });
        tally.looped += Number(end.stop === 'running');
      }
    }
    expect(tally.judged).toBeGreaterThan(0.9 * PROGRAMS);
    expect(tally.compiled).toBeGreaterThan(6 * PROGRAMS);
    expect(tally.looped).toBeGreaterThan(0.2 * PROGRAMS);
  });
});
