import type { Board, BoardEvents, BoardOptions } from '../boards/board.ts';
import { SECOND } from '../core/clock.ts';
import type { DisplayOutput, Frame } from '../core/links.ts';
import { openCard, type Card } from '../host/card.ts';
import { ConsoleWatch, type Patterns, type Verdict } from '../host/console-watch.ts';
import { counterValues, type CounterValues } from '../host/counter-table.ts';
import { Finger } from '../host/finger.ts';
import { monitorSize } from '../host/monitor-choice.ts';
import { RunLoop } from '../host/run-loop.ts';
import { Cable } from '../host/uart/cable.ts';
import type { EventData, EventName, Status } from './protocol.ts';

/** A repeatable run cannot look at today's date. */
const FAST_PACE_RTC_SECONDS = Date.UTC(2025, 0, 1) / 1000;

export interface MachineSettings extends Omit<BoardOptions, 'rtcSeconds'> {
  readonly discardWrites: boolean;
  readonly patterns: Patterns;
}

type Told = Exclude<EventName, 'display.frame'>;

/** What a machine tells unasked: the protocol's events, lines for the user, and that a pattern was seen. */
export type News =
  | { [N in Told]: { name: N; data: EventData<N> } }[Told]
  | { name: 'notice'; data: string }
  | { name: 'matched'; data: Verdict };

/** What can be done to a machine. Arguments and results cross between threads. */
export interface Operations {
  status(): Status;
  counters(): Partial<CounterValues>;
  pause(): void;
  resume(): void;
  reset(): void;
  powerOn(): void;
  powerOff(): void;
  boot(path: string): void;
  insertCard(slot: number, path: string): void;
  ejectCard(slot: number): void;
  cardPaths(): string[];
  /** Resolves when the UART may be sent more. */
  send(uart: number, data: Uint8Array): Promise<void>;
  press(x: number, y: number): void;
  release(): Promise<void>;
  readPin: Board['readPin'];
  drivePin: Board['drivePin'];
  frame(output: DisplayOutput): Frame | null;
  /** Undefined if the picture is the one that this last gave. */
  changedFrame(output: DisplayOutput): Frame | null | undefined;
  /** Stops the guest for the end of the run. The picture stays to be taken. */
  halt(): void;
  flush(): void;
}

function samePicture(a: Frame | null, b: Frame | null): boolean {
  if (!a || !b) return a === b;
  return a.width === b.width && Buffer.compare(a.pixels, b.pixels) === 0;
}

function copyOf(frame: Frame | null): Frame | null {
  return frame && { width: frame.width, height: frame.height, pixels: new Uint8Array(frame.pixels) };
}

/** A running board with its cards and cables. It lives in the worker thread, and is driven through `perform`. */
export class Machine {
  readonly #settings: MachineSettings;
  readonly #tell: (news: News) => void;
  readonly #board: Board;
  readonly #loop: RunLoop;
  readonly #cables: readonly Cable[];
  readonly #finger: Finger;
  readonly #watch: ConsoleWatch;
  readonly #cards = new Map<number, Card>();
  readonly #lastFrames = new Map<DisplayOutput, Frame | null>();
  #state: Status['state'] = 'off';
  #stopped: Status['stopped'] = null;

  constructor(
    settings: MachineSettings,
    createBoard: (options: BoardOptions, events: BoardEvents) => Board,
    tell: (news: News) => void,
  ) {
    this.#settings = settings;
    this.#tell = tell;
    const rtcSeconds = settings.pace === 'fast' ? FAST_PACE_RTC_SECONDS : Math.floor(Date.now() / 1000);
    this.#board = createBoard(
      { ...settings, rtcSeconds },
      {
        report: (data) => tell({ name: 'machine.report', data }),
        poweredOff: () => this.#stopByItself('poweroff', 'the guest turned the power off'),
        restarted: () => this.#flushCards(),
        nothingToBoot: (reason) => this.#stopByItself('nothing-to-boot', `nothing to boot: ${reason}`),
        engineGaveUp: (reason) => this.#stopByItself('failure', reason),
      },
    );
    this.#loop = new RunLoop(this.#board, settings.pace, () => this.#settle());
    this.#cables = this.#board.uarts.map((port) => new Cable(port));
    this.#finger = new Finger(this.#board, monitorSize(settings.hdmi));
    this.#watch = new ConsoleWatch(this.#board.clock, settings.patterns, (verdict) => {
      this.#loop.stop();
      this.#sendOutput();
      tell({ name: 'matched', data: verdict });
    });
    if (settings.patterns.expect || settings.patterns.fail) this.#cables[0].tap = (byte) => this.#watch.hear(byte);
  }

  readonly #operations: Operations = {
    status: () => this.#status(),
    counters: () => counterValues(this.#board.instructions, this.#board.counters),
    pause: () => this.#setState(this.#whenPowered('paused')),
    resume: () => this.#setState(this.#whenPowered('running')),
    reset: () => this.#start(),
    powerOn: () => (this.#state === 'off' ? this.#start() : undefined),
    powerOff: () => this.#powerOff(),
    boot: (path) => {
      const card = this.#openCard(path);
      this.#powerOff();
      this.#setCard(0, card);
      this.#start();
    },
    insertCard: (slot, path) => this.#setCard(slot, this.#openCard(path)),
    ejectCard: (slot) => this.#setCard(slot, null),
    cardPaths: () => [...this.#cards.values()].map(({ path }) => path),
    send: (uart, data) => this.#cables[uart].send(data),
    press: (x, y) => this.#finger.press(x, y),
    release: () => this.#finger.release(),
    readPin: (pin) => this.#board.readPin(pin),
    drivePin: (pin, level) => this.#board.drivePin(pin, level),
    frame: (output) => copyOf(this.#board.frame(output)),
    changedFrame: (output) => {
      const frame = this.#board.frame(output);
      const last = this.#lastFrames.get(output);
      if (last !== undefined && samePicture(frame, last)) return undefined;
      return this.#lastFrames.set(output, copyOf(frame)).get(output);
    },
    halt: () => this.#loop.stop(),
    flush: () => this.#flushCards(),
  };

  /** Everything that the host does to the machine comes through here. */
  perform<N extends keyof Operations>(name: N, ...args: Parameters<Operations[N]>): ReturnType<Operations[N]> {
    const operation = this.#operations[name] as (...args: unknown[]) => ReturnType<Operations[N]>;
    try {
      return this.#loop.enter(() => operation(...args));
    } finally {
      this.#settle();
    }
  }

  #status(): Status {
    const card = this.#cards.get(0);
    return {
      state: this.#state,
      guestSeconds: this.#board.clock.now / SECOND,
      instructions: this.#board.instructions,
      board: this.#settings.board,
      image: card?.path ?? null,
      demo: card?.demo ?? false,
      writes: card?.writes ?? null,
      stopped: this.#stopped,
    };
  }

  #whenPowered(state: Status['state']): Status['state'] {
    if (this.#state === 'off') throw new Error('the power is off');
    return state;
  }

  #setState(state: Status['state']): void {
    if (state === 'running') this.#loop.start();
    else this.#loop.stop();
    if (state === this.#state) return;
    this.#state = state;
    this.#tell({ name: 'machine.changed', data: this.#status() });
  }

  /** The boot ROM runs at once, and may already stop the machine again. */
  #start(): void {
    const wasOff = this.#state === 'off';
    this.#stopped = null;
    this.#setState('running');
    if (wasOff) this.#board.powerOn();
    else this.#board.reset();
    for (const cable of this.#cables) cable.setLive(true);
  }

  #powerOff(): void {
    if (this.#board.powered) this.#board.powerOff();
    for (const cable of this.#cables) cable.setLive(false);
    this.#sendOutput();
    this.#setState('off');
    this.#flushCards();
  }

  /** This comes from within the board, which is left to finish what it is doing. */
  #stopByItself(cause: EventData<'machine.stopped'>['cause'], message: string): void {
    this.#loop.stop();
    this.#stopped = { cause, message };
  }

  /** Passes on what happened while the board ran. */
  #settle(): void {
    this.#sendOutput();
    if (!this.#loop.running) this.#finger.hurry();
    if (!this.#stopped || this.#state === 'off') return;
    this.#watch.look();
    this.#powerOff();
    this.#tell({ name: 'machine.stopped', data: this.#stopped });
  }

  #sendOutput(): void {
    this.#cables.forEach((cable, uart) => {
      const data = cable.takeOutput();
      if (data) this.#tell({ name: 'uart.data', data: { uart, data } });
    });
  }

  #openCard(path: string): Card {
    return openCard(path, this.#settings.discardWrites, (data) => this.#tell({ name: 'notice', data }));
  }

  #setCard(slot: number, card: Card | null): void {
    const old = this.#cards.get(slot);
    try {
      this.#board.setCard(slot, card?.store ?? null);
    } catch (error) {
      card?.store.close();
      throw error;
    }
    if (card) this.#cards.set(slot, card);
    else this.#cards.delete(slot);
    this.#tell({ name: 'machine.changed', data: this.#status() });
    old?.store.close();
  }

  #flushCards(): void {
    for (const { store } of this.#cards.values()) store.flush();
  }
}
