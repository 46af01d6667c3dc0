import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits, type Field, type Register, type RegisterSpec } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface PortControllerPorts extends Context {
  readonly interrupt: Line;
}

export type Level = 0 | 1;

interface Pin {
  readonly port: number;
  readonly index: number;
}

interface PortRegisters {
  readonly functions: Register<never>[];
  readonly data: Register<never>;
  readonly pulls: Register<never>[];
}

/** Each port's width, and its reset values where they are not zero. */
const PORTS: readonly { name: string; pins: number; functions?: number[]; pulls?: number[] }[] = [
  { name: 'PA', pins: 18 },
  { name: 'PB', pins: 24 },
  { name: 'PC', pins: 25, pulls: [0x5140, 0x4016] },
  { name: 'PD', pins: 28 },
  { name: 'PE', pins: 12 },
  { name: 'PF', pins: 6, functions: [0x00404044] },
  { name: 'PG', pins: 12 },
  { name: 'PH', pins: 28 },
  { name: 'PI', pins: 22 },
];
const PORT_STRIDE = 0x24;
const DRIVE_LEVEL_1 = 0x55555555;
const FUNCTION = { input: 0, output: 1, interrupt: 6 };
const PULL_UP = 1;
const TRIGGER = { risingEdge: 0, fallingEdge: 1, highLevel: 2, lowLevel: 3, bothEdges: 4 };

function findPin(name: string): Pin {
  const [, portName, digits] = /^(P[A-Z])(0|[1-9]\d?)$/.exec(name) ?? [];
  const port = PORTS.findIndex((candidate) => candidate.name === portName);
  if (port < 0 || Number(digits) >= PORTS[port].pins) {
    const known = PORTS.map((each) => `${each.name}0-${each.pins - 1}`).join(', ');
    throw new RangeError(`The A20 has no pin ${JSON.stringify(name)}; its pins are ${known}`);
  }
  return { port, index: Number(digits) };
}

/** The pins of EINT0 to EINT31. */
const INTERRUPT_PINS = Array.from({ length: 32 }, (_, eint) => findPin(eint < 22 ? `PH${eint}` : `PI${eint - 12}`));

/** One of the equal slices, `stride` bits apart, into which a run of registers is cut. */
function slice(registers: readonly Register<never>[], index: number, stride: number): number {
  const position = index * stride;
  return (registers[position >>> 5].value >>> (position & 31)) & ((1 << stride) - 1);
}

/** Levels applied to some pins from outside, as a word for each port. */
function noLevels(): { pins: number[]; high: number[] } {
  return { pins: PORTS.map(() => 0), high: PORTS.map(() => 0) };
}

/** The pins, their pulls and the 32 external interrupts (manual 1.19). */
export class PortController extends Device {
  readonly #interrupt: Line;
  readonly #outside = this.declareState(() => ({ driven: noLevels(), biased: noLevels() }), { retained: true });
  /** The last level of each EINT pin, to tell edges by. */
  readonly #state = this.declareState(() => ({ interruptLevels: 0 }));
  readonly #portRegisters = PORTS.map((_, port) => this.#declarePort(port));
  readonly #registers = this.declareRegisters({
    PIO_INT_CFG: { offset: 0x200, count: 4 },
    PIO_INT_CTL: { offset: 0x210 },
    PIO_INT_STATUS: { offset: 0x214, access: 'w1c' },
    PIO_INT_DEB: { offset: 0x218, fields: { DEB_CLK_PRE_SCALE: bits(6, 4), PIO_INT_CLK_SELECT: bit(0) } },
    // The pads of the DRAM port, which vendor boot loaders set.
    SDR_PAD_DRV: { offset: 0x220 },
    SDR_PAD_PUL: { offset: 0x224 },
  });

  constructor(name: string, ports: PortControllerPorts) {
    super(name, ports);
    this.#interrupt = ports.interrupt;
  }

  readPin(name: string): { level: Level; mode: string } {
    const pin = findPin(name);
    const selected = this.#function(pin);
    const mode = Object.entries(FUNCTION).find(([, value]) => value === selected)?.[0];
    const named =
      selected !== FUNCTION.interrupt ||
      INTERRUPT_PINS.some(({ port, index }) => port === pin.port && index === pin.index);
    return { level: this.#level(pin), mode: mode && named ? mode : `function${selected}` };
  }

  /** Drives a pin from outside; null lets go. Only the pin's own output is stronger. */
  drive(name: string, level: Level | null): void {
    this.#apply(this.#outside.driven, findPin(name), level);
  }

  /** Sets the level that the board gives an undriven pin. It is stronger than the chip's pulls. */
  bias(name: string, level: Level): void {
    this.#apply(this.#outside.biased, findPin(name), level);
  }

  protected override update(): void {
    const { PIO_INT_CTL, PIO_INT_STATUS } = this.#registers;
    let levels = 0;
    INTERRUPT_PINS.forEach((pin, eint) => {
      const level = this.#level(pin);
      levels |= level << eint;
      if (this.#function(pin) === FUNCTION.interrupt && this.#triggers(eint, level)) {
        PIO_INT_STATUS.value = (PIO_INT_STATUS.value | (1 << eint)) >>> 0;
      }
    });
    this.#state.interruptLevels = levels;
    this.#interrupt.set((PIO_INT_STATUS.value & PIO_INT_CTL.value) !== 0);
  }

  #triggers(eint: number, level: Level): boolean {
    const trigger = slice(this.#registers.PIO_INT_CFG, eint, 4);
    if (trigger === (level ? TRIGGER.highLevel : TRIGGER.lowLevel)) return true;
    if (level === ((this.#state.interruptLevels >>> eint) & 1)) return false;
    return trigger === TRIGGER.bothEdges || trigger === (level ? TRIGGER.risingEdge : TRIGGER.fallingEdge);
  }

  #apply(levels: ReturnType<typeof noLevels>, { port, index }: Pin, level: Level | null): void {
    const mask = 1 << index;
    levels.pins[port] = level === null ? levels.pins[port] & ~mask : levels.pins[port] | mask;
    levels.high[port] = level ? levels.high[port] | mask : levels.high[port] & ~mask;
    this.update();
  }

  #function({ port, index }: Pin): number {
    return slice(this.#portRegisters[port].functions, index, 4);
  }

  /** A pin that nothing holds reads low. */
  #level(pin: Pin): Level {
    const { port, index } = pin;
    const { data, pulls } = this.#portRegisters[port];
    const { driven, biased } = this.#outside;
    const mask = 1 << index;
    if (this.#function(pin) === FUNCTION.output) return data.value & mask ? 1 : 0;
    if (driven.pins[port] & mask) return driven.high[port] & mask ? 1 : 0;
    if (biased.pins[port] & mask) return biased.high[port] & mask ? 1 : 0;
    return slice(pulls, index, 2) === PULL_UP ? 1 : 0;
  }

  #levels(port: number): number {
    let levels = 0;
    for (let index = 0; index < PORTS[port].pins; index++) levels |= this.#level({ port, index }) << index;
    return levels;
  }

  #declarePort(port: number): PortRegisters {
    const { name, pins, functions = [], pulls = [] } = PORTS[port];
    const declare = (suffix: string, spec: RegisterSpec): Register<never> => {
      const full = `${name}_${suffix}`;
      return this.declareRegisters({ [full]: { ...spec, offset: port * PORT_STRIDE + spec.offset } })[full];
    };
    /** A run of registers with a field of `width` bits for each pin, `stride` bits apart. */
    const perPin = (
      suffix: string,
      offset: number,
      stride: number,
      width: number,
      resets: number[],
    ): Register<never>[] =>
      Array.from({ length: stride }, (_, word) => {
        const fields: Record<string, Field> = {};
        for (let low = 0, pin = (32 * word) / stride; low < 32 && pin < pins; low += stride, pin++) {
          fields[`${name}${pin}`] = bits(low + width - 1, low);
        }
        const present = Object.values(fields).reduce((mask, field) => mask | field.mask, 0);
        return declare(`${suffix}${word}`, { offset: offset + 4 * word, reset: (resets[word] ?? 0) & present, fields });
      });

    const registers = {
      functions: perPin('CFG', 0x00, 4, 3, functions),
      data: declare('DAT', { offset: 0x10, fields: { DATA: bits(pins - 1, 0) }, read: () => this.#levels(port) }),
      pulls: perPin('PULL', 0x1c, 2, 2, pulls),
    };
    perPin('DRV', 0x14, 2, 2, [DRIVE_LEVEL_1, DRIVE_LEVEL_1]);
    return registers;
  }
}
