import type { Board, BoardEvents, BoardOptions } from '../boards/board.ts';
import { createBoard } from '../boards/create-board.ts';
import { MILLISECOND } from '../core/clock.ts';
import { UnicornCores } from './unicorn/cores.ts';

/** Builds a board with what only Node can give it. */
export function createHostedBoard(options: BoardOptions, events: BoardEvents): Board {
  return createBoard(options, events, {
    stopwatch: () => Math.round(performance.now() * MILLISECOND),
    unicorn: (ports) => new UnicornCores({ ...ports, gaveUp: (reason) => events.engineGaveUp(reason) }),
  });
}
