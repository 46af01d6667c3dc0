import { Processor } from '../cpu/processor.ts';
import { GIC_BASE } from '../soc/a20.ts';
import { A20Board } from './a20-board.ts';
import type { Board, BoardEvents, BoardOptions } from './board.ts';
import { boards } from './catalogue.ts';

const INSTRUCTIONS_PER_NANOSECOND = { fast: 1, realtime: 8 };

/** Builds a board, with its power off. An unknown name or an impossible amount of RAM throws a RangeError. */
export function createBoard(options: BoardOptions, events: BoardEvents): Board {
  const description = boards.find(({ name }) => name === options.board);
  if (!description) {
    const known = boards.map(({ name }) => name).join(', ');
    throw new RangeError(`There is no board ${JSON.stringify(options.board)}; the boards are ${known}`);
  }
  return new A20Board(description, options, events, {
    arenaBytes: Processor.ARENA_BYTES,
    make: (ports) =>
      new Processor({
        ...ports,
        engine: options.engine,
        instructionsPerNanosecond: INSTRUCTIONS_PER_NANOSECOND[options.pace],
        peripheralBase: GIC_BASE,
      }),
  });
}
