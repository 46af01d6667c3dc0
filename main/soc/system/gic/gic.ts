import type { BusTarget, Initiator } from '../../../core/bus.ts';
import type { Component, Context } from '../../../core/component.ts';
import type { CoreLink } from '../../../core/links.ts';
import { line, type Line } from '../../../core/signal.ts';
import { CpuInterface } from './cpu-interface.ts';
import { Distributor } from './distributor.ts';
import { FIRST_SPI, InterruptTable } from './interrupt-table.ts';

export interface GicPorts extends Context {
  readonly initiator: Readonly<Initiator>;
  readonly cores: readonly CoreLink[];
}

/** The private interrupts of a Cortex-A7's generic timers. */
const TIMER_IDS = [
  ['hyp', 26],
  ['virtual', 27],
  ['securePhysical', 29],
  ['physical', 30],
] as const;

/** A GIC-400 for two cores (manual 1.11), put together from its parts. */
export class Gic {
  readonly distributor: Distributor;
  /** Each core finds its own interface at the one address. */
  readonly cpuInterface: BusTarget;
  readonly components: readonly Component[];
  readonly #table: InterruptTable;

  constructor(name: string, { clock, reports, initiator, cores }: GicPorts) {
    const table = new InterruptTable(name, { clock, reports });
    const shared = { clock, reports, initiator, table };
    const interfaces = cores.map(
      ({ irq, fiq }, core) => new CpuInterface(`${name}-cpu${core}`, { ...shared, core, irq, fiq }),
    );
    cores.forEach(({ timerLines }, core) => {
      for (const [timer, id] of TIMER_IDS) table.connect(timerLines[timer], id, core);
    });
    this.#table = table;
    this.distributor = new Distributor(`${name}-distributor`, shared);
    this.cpuInterface = {
      read: (offset, size) => interfaces[initiator.core].read(offset, size),
      write: (offset, size, value) => interfaces[initiator.core].write(offset, size, value),
    };
    this.components = [table, this.distributor, ...interfaces];
  }

  /** Connects a line, or a new one, to a shared interrupt by its device-tree number. */
  spi(number: number, source = line()): Line {
    this.#table.connect(source, FIRST_SPI + number);
    return source;
  }
}
