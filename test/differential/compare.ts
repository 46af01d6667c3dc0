/** Runs one program on the interpreter, the compiler and Unicorn, and tells how they differ. */
import { decode } from '../../main/cpu/isa/decoder.ts';
import { numbersOf } from '../../main/cpu/isa/encoding.ts';
import { PSR } from '../../main/cpu/layout.ts';
import { describeStart, differences, type End, type Start } from './machine-state.ts';
import { ORACLE_LIMITS } from './oracle-limits.ts';
import { sizeOf, withProgram } from './random.ts';
import { Subject } from './subject.ts';
import { Unicorn } from './unicorn.ts';

export const interpreter = new Subject('interpreter');
const compiler = new Subject('compiler');
export const unicorn = new Unicorn();

/** Another value gives other cases; a failure names the one that it was found with. */
export const SEED = process.env.SEED ?? '1';

export interface Verdict {
  end: End & { instructions: number };
  /** Unicorn was asked. */
  judged: boolean;
  /** Instructions that ran as compiled code. */
  compiled: number;
}

export function beyondOracle(start: Start, words: readonly number[], end: End): boolean {
  return words.some((word, index) => {
    const row = decode(word, (start.cpsr & PSR.thumb) !== 0);
    const trial = { row, word, f: numbersOf(row, word), afterIt: index > 0 && words[0] >> 8 === 0xbf, start, end };
    return ORACLE_LIMITS.some(({ applies }) => applies(trial));
  });
}

/** Throws if any two disagree. */
export function compare(blank: Start, words: readonly number[], { askOracle = true } = {}): Verdict {
  const start = withProgram(blank, words);
  const thumb = (start.cpsr & PSR.thumb) !== 0;
  const fail = (other: string, lines: string[]) => {
    if (lines.length === 0) return;
    let address = start.pc;
    const listing = words.map((word) => {
      const line = `${address.toString(16)}: ${word.toString(16)} (${decode(word, thumb).name})`;
      address += sizeOf(word, thumb);
      return line;
    });
    throw new Error(
      [
        `The interpreter and ${other} differ, with seed ${SEED}:`,
        ...lines.slice(0, 8),
        listing.join('\n'),
        describeStart(start),
      ].join('\n'),
    );
  };
  const end = interpreter.run(start);

  // The first run finds the blocks; the second has them compiled.
  let compiled = 0;
  for (let pass = 0; pass < 2; pass++) {
    const interpreted = compiler.processor.counters.interpreted;
    const again = compiler.run(start);
    compiled = again.instructions - (compiler.processor.counters.interpreted - interpreted);
    fail('the compiler', [
      ...differences(end, again),
      ...(again.instructions === end.instructions ? [] : ['instruction count']),
    ]);
  }

  const judged = askOracle && end.stop !== 'running' && !beyondOracle(start, words, end);
  if (judged) {
    const theirs = unicorn.run(start);
    // Unicorn's state is not exact after a data abort, and it reports a breakpoint as it does a call.
    if (end.stop === 'data abort')
      fail(
        'Unicorn',
        theirs.stop === end.stop ? [] : [`stop: data abort at ${end.pc.toString(16)} but ${theirs.stop}`],
      );
    else fail('Unicorn', differences(end.stop === 'breakpoint' ? { ...end, stop: 'call' } : end, theirs));
  }
  return { end, judged, compiled };
}
