import type { Board, BoardEvents, BoardOptions } from '../boards/board.ts';
import { createBoard } from '../boards/create-board.ts';
import { CompilerThread } from './compiler-thread.ts';
import { UnicornCores } from './unicorn/cores.ts';
import { tuneV8 } from './v8-tuning.ts';

/** Builds a board with what only Node can give it. */
export function createHostedBoard(options: BoardOptions, events: BoardEvents): Board {
  tuneV8();
  return createBoard(options, events, {
    compiler: () => new CompilerThread(),
    unicorn: (ports) => new UnicornCores({ ...ports, gaveUp: (reason) => events.engineGaveUp(reason) }),
  });
}
