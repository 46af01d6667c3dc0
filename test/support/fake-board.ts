import { onTestFinished } from 'vitest';
import type { Board, BoardEvents, BoardOptions } from '../../main/boards/board.ts';
import { Hub } from '../../main/control/hub.ts';
import type { MachineLink } from '../../main/control/machine-thread.ts';
import { Machine, type MachineSettings, type News } from '../../main/control/machine.ts';
import { Clock } from '../../main/core/clock.ts';
import type { BlockStore, DisplayOutput, Frame, SerialPort } from '../../main/core/links.ts';

/** A UART whose guest reads only when it is given `room`. */
export class FakeUart implements SerialPort {
  onTransmit: (byte: number) => void = () => undefined;
  onRoom: () => void = () => undefined;
  readonly received: number[] = [];
  room = Infinity;

  receive(bytes: Uint8Array): number {
    const taken = bytes.subarray(0, this.room);
    for (const byte of taken) this.received.push(byte);
    this.room -= taken.length;
    return taken.length;
  }

  print(text: string): void {
    for (const byte of Buffer.from(text)) this.onTransmit(byte);
  }
}

/** A board whose guest is a list of things to do, one a step. */
export class FakeBoard implements Board {
  readonly clock = new Clock();
  readonly uarts = Array.from({ length: 8 }, () => new FakeUart());
  readonly cards = new Map<number, BlockStore | null>();
  readonly pictures = new Map<DisplayOutput, Frame>();
  readonly touches: ({ x: number; y: number } | null)[] = [];
  readonly program: (() => void)[] = [];
  readonly options: BoardOptions;
  readonly events: BoardEvents;
  powered = false;
  instructions = 0;
  boots = 0;
  compositions = 0;

  constructor(options: BoardOptions, events: BoardEvents) {
    this.options = options;
    this.events = events;
  }

  powerOn(): void {
    this.powered = true;
    this.reset();
  }

  powerOff(): void {
    this.powered = false;
  }

  reset(): void {
    this.boots++;
    if (!this.cards.get(0)) this.events.nothingToBoot('there is no card');
  }

  step(): boolean {
    const instruction = this.program.shift();
    instruction?.();
    return instruction !== undefined;
  }

  setCard(slot: number, store: BlockStore | null): void {
    this.cards.set(slot, store);
  }

  frame(output: DisplayOutput): Frame | null {
    this.compositions++;
    return this.pictures.get(output) ?? null;
  }

  touch(point: { x: number; y: number } | null): void {
    this.touches.push(point);
  }

  readPin(pin: string): never {
    throw new RangeError(`there is no pin ${pin}`);
  }

  drivePin(pin: string): void {
    this.readPin(pin);
  }
}

export function picture(width: number, height: number, shade = 0): Frame {
  return { width, height, pixels: new Uint8Array(4 * width * height).fill(shade) };
}

export const SETTINGS: MachineSettings = {
  board: 'olinuxino-micro',
  engine: 'jit',
  pace: 'fast',
  hdmi: { width: 101, height: 51 },
  discardWrites: false,
  patterns: {},
};

/** A machine on a fake board in this thread, with its hub. It stops when the running test ends. */
export function fakeMachine(settings: Partial<MachineSettings> = {}) {
  const news: News[] = [];
  const listeners = [(item: News): unknown => news.push(item)];
  const made: FakeBoard[] = [];
  const machine = new Machine(
    { ...SETTINGS, ...settings },
    (options, events) => (made[0] = new FakeBoard(options, events)),
    (item) => listeners.forEach((listener) => listener(item)),
  );
  const link = {
    call: async (name, ...args) => machine.perform(name, ...args),
    listen: (listener) => void listeners.push(listener),
  } as MachineLink;
  onTestFinished(() => machine.perform('halt'));
  return { machine, board: made[0], news, hub: new Hub(link) };
}
