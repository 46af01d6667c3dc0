import { Bus } from '../core/bus.ts';
import { Clock } from '../core/clock.ts';
import type { Component, Context } from '../core/component.ts';
import type { BlockStore, CoreLink, DisplayOutput, Frame, I2cTarget, SerialPort } from '../core/links.ts';
import { Arena } from '../core/memory.ts';
import { Reports } from '../core/reports.ts';
import { line, type Line } from '../core/signal.ts';
import type { Counters } from '../cpu/counters.ts';
import { Axp209 } from '../parts/axp209.ts';
import { Eeprom24c16 } from '../parts/eeprom.ts';
import { EthernetPhy } from '../parts/ethernet-phy.ts';
import { Monitor } from '../parts/monitor.ts';
import { SdCard } from '../parts/sd-card.ts';
import { A20, DRAM_WINDOW_BYTES, ON_CHIP_MEMORY_BYTES } from '../soc/a20.ts';
import type { Board, BoardEvents, BoardOptions } from './board.ts';
import type { BoardDescription, I2cPartDescription } from './catalogue.ts';

/** What the board needs of the processor. */
export interface Cores {
  readonly cores: readonly CoreLink[];
  readonly components: readonly Component[];
  readonly instructions: number;
  readonly counters?: Counters;
  reset(): void;
  step(): boolean;
}

export interface CorePorts extends Context {
  readonly bus: Bus;
}

export interface CoresMaker {
  readonly arenaBytes: number;
  make(ports: CorePorts): Cores;
}

const MIB = 2 ** 20;
/** U-Boot's SPL keeps its data just under this much. */
const LEAST_RAM_BYTES = 256 * MIB;

function checkRam(bytes: number): number {
  if (bytes >= LEAST_RAM_BYTES && bytes <= DRAM_WINDOW_BYTES && Number.isInteger(Math.log2(bytes))) return bytes;
  throw new RangeError(`An A20 board has 256 MiB, 512 MiB, 1 GiB or 2 GiB of RAM, not ${bytes / MIB} MiB`);
}

/** An A20 with the parts that a description puts around it. */
export class A20Board implements Board {
  readonly clock = new Clock();
  readonly bus: Bus;
  /** Everything that has state, in an order for loading it. */
  readonly components: readonly Component[];

  readonly #title: string;
  readonly #events: BoardEvents;
  readonly #processor: Cores;
  readonly #chip: A20;
  readonly #cards = new Map<number, SdCard>();
  /** The parts that the chip's reset does not reach. */
  readonly #i2cParts: Component[] = [];
  /** The parts that are reset with the chip. */
  readonly #peripherals: readonly Component[];
  #powered = false;

  constructor(description: BoardDescription, options: BoardOptions, events: BoardEvents, processor: CoresMaker) {
    this.#title = description.title;
    this.#events = events;
    const dramBytes = checkRam(options.ramBytes ?? description.ramBytes);
    const reports = new Reports();
    reports.listener = (report) => events.report(report);
    const context = { clock: this.clock, reports };
    this.bus = new Bus(new Arena(processor.arenaBytes + ON_CHIP_MEMORY_BYTES + dramBytes), this.clock, reports);
    this.#processor = processor.make({ ...context, bus: this.bus });

    for (const { slot, detect } of description.cardSlots) {
      const inserted = line();
      inserted.watch((present) => this.#chip.pins.bias(detect, present ? 0 : 1));
      this.#cards.set(slot, new SdCard(`card${slot}`, { ...context, inserted }));
    }
    const nmi = line();
    const targets = description.i2cParts.map((part) => this.#addI2cPart(part, context, nmi));
    const phy = new EthernetPhy('ethernet-phy', {
      ...context,
      model: description.ethernetPhyModel,
      address: description.ethernetPhyAddress,
    });
    const monitor = new Monitor('monitor', { ...context, description: options.hdmi });
    this.#peripherals = [...this.#cards.values(), phy, monitor];

    this.#chip = new A20({
      ...context,
      bus: this.bus,
      cores: this.#processor.cores,
      dramBytes,
      rtcSeconds: options.rtcSeconds,
      nmi,
      mdio: phy,
      monitor,
      cardSocket: (host) => this.#cards.get(host) ?? null,
      i2cTargets: (twi) => targets.filter((_, index) => description.i2cParts[index].bus === twi),
      resetChip: () => {
        events.restarted();
        this.reset();
      },
      nothingToBoot: (reason) => events.nothingToBoot(reason),
    });
    for (const { detect } of description.cardSlots) this.#chip.pins.bias(detect, 1);
    for (const [pin, level] of Object.entries(description.resistors)) this.#chip.pins.bias(pin, level);

    this.components = [
      ...this.#processor.components,
      ...this.#i2cParts,
      ...this.#peripherals,
      ...this.#chip.components,
    ];
    this.powerOff();
  }

  get powered(): boolean {
    return this.#powered;
  }

  get instructions(): number {
    return this.#processor.instructions;
  }

  get counters(): Counters | undefined {
    return this.#processor.counters;
  }

  get uarts(): readonly SerialPort[] {
    return this.#chip.uarts;
  }

  powerOn(): void {
    this.powerOff();
    this.#powered = true;
    this.#chip.bootRom.run();
  }

  powerOff(): void {
    this.#powered = false;
    for (const part of this.#i2cParts) part.reset();
    this.#holdInReset();
  }

  reset(): void {
    if (!this.#powered) return;
    this.#holdInReset();
    this.#chip.bootRom.run();
  }

  step(): boolean {
    return this.#powered && this.#processor.step();
  }

  setCard(slot: number, store: BlockStore | null): void {
    const card = this.#cards.get(slot);
    if (!card) {
      throw new RangeError(
        `The ${this.#title} has no card slot ${slot}; it has ${[...this.#cards.keys()].join(' and ')}`,
      );
    }
    card.insert(store);
  }

  frame(output: DisplayOutput): Frame | null {
    return this.#chip.screens.frame(output);
  }

  touch(point: { x: number; y: number } | null): void {
    this.#chip.touchPanel.touch(point);
  }

  readPin(pin: string): { level: 0 | 1; mode: string } {
    return this.#chip.pins.readPin(pin);
  }

  drivePin(pin: string, level: 0 | 1 | null): void {
    this.#chip.pins.drive(pin, level);
  }

  #holdInReset(): void {
    this.#processor.reset();
    for (const component of [...this.#peripherals, ...this.#chip.components]) component.reset();
  }

  #addI2cPart({ part, address }: I2cPartDescription, context: Context, nmi: Line): I2cTarget {
    if (part === '24c16') {
      const eeprom = new Eeprom24c16('eeprom', { ...context, address });
      this.#i2cParts.push(eeprom);
      return eeprom;
    }
    const cutPower = (): void => {
      this.powerOff();
      this.#events.poweredOff();
    };
    const pmic = new Axp209('axp209', { ...context, address, interrupt: nmi, cutPower });
    this.#i2cParts.push(pmic);
    return pmic.i2c;
  }
}
