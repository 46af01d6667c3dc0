import type { BoardDescription } from '../boards/catalogue.ts';
import { hex } from '../core/reports.ts';

const MIB = 2 ** 20;

function describeBoard(board: BoardDescription): string {
  const rows = [
    ['RAM', `${board.ramBytes / MIB} MiB`],
    ...board.cardSlots.map(({ slot, detect }) => [`SD${slot}`, `card slot, detected on ${detect}`]),
    ...board.i2cParts.map(({ part, bus, address }) => [`TWI${bus}`, `${part.toUpperCase()} at ${hex(address, 2)}`]),
    ['GMAC', `Ethernet PHY at address ${board.ethernetPhyAddress}`],
    ...Object.entries(board.pinUses),
  ];
  return [`${board.name}: ${board.title}`, ...rows.map(([where, what]) => `  ${where.padEnd(6)}${what}`)].join('\n');
}

/** The boards and their wiring, for a person to read. */
export function describeBoards(boards: readonly BoardDescription[]): string {
  return boards.map(describeBoard).join('\n\n');
}
