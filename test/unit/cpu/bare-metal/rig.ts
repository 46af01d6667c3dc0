/** The processor, with RAM, a console and the interrupt controller where QEMU's `virt` board has them. */
import { Bus } from '../../../../main/core/bus.ts';
import { Clock } from '../../../../main/core/clock.ts';
import type { Component, SavedComponent } from '../../../../main/core/component.ts';
import { Arena, type Ram } from '../../../../main/core/memory.ts';
import { Reports } from '../../../../main/core/reports.ts';
import { Processor, type ProcessorOptions } from '../../../../main/cpu/processor.ts';
import { Gic } from '../../../../main/soc/system/gic/gic.ts';
import { ENTRY } from './build.ts';

const [GIC, CONSOLE, DMA, RAM] = [0x0800_0000, 0x0900_0000, 0x0a00_0080, 0x4000_0000];
const RAM_BYTES = 4 << 20;
/** Short turns interleave the cores finely. An odd length makes them end all over a loop. */
const TURN = 301;
const MOST_INSTRUCTIONS = 30_000_000;

interface Snapshot {
  time: number;
  ram: Uint8Array;
  components: SavedComponent[];
  output: string;
}

export class Rig {
  readonly processor: Processor;
  readonly clock = new Clock();
  output = '';
  /** The round that has begun, from 1. */
  round = 0;
  #line = '';
  #done = false;
  readonly #bus: Bus;
  readonly #ram: Ram;
  readonly #components: Component[];

  constructor(engine: ProcessorOptions['engine'], image: Uint8Array) {
    const context = { clock: this.clock, reports: new Reports() };
    const bus = (this.#bus = new Bus(new Arena(Processor.ARENA_BYTES + RAM_BYTES), context.clock, context.reports));
    this.processor = new Processor({ ...context, bus, engine, instructionsPerNanosecond: 1, peripheralBase: GIC });
    const { cores, components } = this.processor;
    const gic = new Gic('gic', { ...context, initiator: bus.initiator, cores });
    this.#components = [...components, ...gic.components];
    this.#ram = bus.arena.allocate(RAM_BYTES);
    bus.mapRam(RAM, this.#ram);
    bus.map(GIC, 0x1000, gic.distributor);
    bus.map(GIC + 0x10000, 0x2000, gic.cpuInterface);
    bus.map(CONSOLE, 4, { read: () => 0, write: (_offset, _size, byte) => this.#print(byte) });
    let target = 0;
    bus.map(DMA, 8, {
      read: () => 0,
      write: (offset, _size, value) => (offset === 0 ? (target = value) : bus.writeWord(target, value)),
    });

    for (const component of gic.components) component.reset();
    bus.writeBytes(ENTRY, image);
    for (const core of cores) core.start(ENTRY);
  }

  /** Gives one turn, or waits for the next alarm. False once the program has ended. */
  step(): boolean {
    const ran = this.processor.step(TURN);
    if (this.processor.instructions > MOST_INSTRUCTIONS || (!ran && this.clock.nextDeadline === Infinity))
      throw new Error(`The program is stuck after:\n${this.output.slice(-300)}`);
    if (!ran) this.clock.advanceTo(this.clock.nextDeadline);
    return !this.#done;
  }

  save(): Snapshot {
    const components = this.#components.map((component) => component.save());
    return { time: this.clock.now, ram: this.#ram.bytes.slice(), components, output: this.output };
  }

  load({ time, ram, components, output }: Snapshot): void {
    this.clock.advanceTo(time);
    this.#bus.writeBytes(RAM, ram);
    this.#components.forEach((component, index) => component.load(components[index]));
    this.output = output;
    this.#line = output.slice(output.lastIndexOf('\n') + 1);
  }

  #print(byte: number): void {
    const character = String.fromCharCode(byte);
    this.output += character;
    this.#line += character;
    if (character !== '\n') return;
    if (this.#line === 'round\n') this.round++;
    this.#done = this.#line === 'done\n';
    this.#line = '';
  }
}
