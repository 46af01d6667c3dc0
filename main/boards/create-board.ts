import type { Compiler } from '../cpu/jit/compiler.ts';
import { Processor } from '../cpu/processor.ts';
import { GIC_BASE } from '../soc/a20.ts';
import { A20Board, type CorePorts, type Cores, type CoresMaker } from './a20-board.ts';
import type { Board, BoardEvents, BoardOptions } from './board.ts';
import { boards } from './catalogue.ts';

const INSTRUCTIONS_PER_NANOSECOND = { fast: 1, realtime: 8 };

/** What a board cannot make for itself. */
export interface HostServices {
  readonly compiler?: () => Compiler;
  readonly unicorn?: (ports: CorePorts & { readonly instructionsPerNanosecond: number }) => Cores;
}

function chooseCores({ engine, pace }: BoardOptions, { compiler, unicorn }: HostServices): CoresMaker {
  const instructionsPerNanosecond = INSTRUCTIONS_PER_NANOSECOND[pace];
  if (engine === 'unicorn') {
    if (!unicorn) throw new RangeError('This host does not offer the Unicorn engine');
    return { arenaBytes: 0, make: (ports) => unicorn({ ...ports, instructionsPerNanosecond }) };
  }
  return {
    arenaBytes: Processor.ARENA_BYTES,
    make: (ports) =>
      new Processor({
        ...ports,
        engine,
        instructionsPerNanosecond,
        peripheralBase: GIC_BASE,
        compiler: engine === 'jit' ? compiler?.() : undefined,
      }),
  };
}

/** Builds a board, with its power off. An unknown name or an impossible amount of RAM throws a RangeError. */
export function createBoard(options: BoardOptions, events: BoardEvents, host: HostServices = {}): Board {
  const description = boards.find(({ name }) => name === options.board);
  if (!description) {
    const known = boards.map(({ name }) => name).join(', ');
    throw new RangeError(`There is no board ${JSON.stringify(options.board)}; the boards are ${known}`);
  }
  return new A20Board(description, options, events, chooseCores(options, host));
}
