import type { DisplayOutput } from '../core/links.ts';
import { ByteQueue } from '../host/byte-queue.ts';
import { checkNotAnImage, listDirectory } from '../host/files.ts';
import { DEMO_IMAGE } from '../host/installation.ts';
import { writeScreenshot } from '../host/screenshot.ts';
import { FrameFeed, type Viewer } from './frame-feed.ts';
import { answer, type Handlers } from './json-rpc.ts';
import type { MachineLink } from './machine-thread.ts';
import type { News } from './machine.ts';
import type { EventMessage, EventName, ReplyMessage, Result } from './protocol.ts';

const HISTORY_BYTES = 64 * 1024;

/** One client's line to the hub, whatever carries it. */
export interface Connection {
  /** Takes anything that a client sent. Never rejects; undefined if there is no reply. */
  request(message: unknown): Promise<ReplyMessage | undefined>;
  close(): void;
}

interface Subscriber {
  readonly events: Set<EventName>;
  readonly notify: (event: EventMessage) => void;
  readonly viewer: Viewer;
}

/** Serves the protocol for one machine to any number of clients. */
export class Hub {
  readonly #machine: MachineLink;
  readonly #frames: FrameFeed;
  readonly #subscribers = new Set<Subscriber>();
  readonly #histories = new Map<number, ByteQueue>();

  constructor(machine: MachineLink) {
    this.#machine = machine;
    this.#frames = new FrameFeed(machine);
    machine.listen((news) => this.#spread(news));
  }

  connect(notify: (event: EventMessage) => void): Connection {
    const viewer: Viewer = (params) => notify({ jsonrpc: '2.0', method: 'display.frame', params });
    const subscriber = { events: new Set<EventName>(), notify, viewer };
    const handlers = this.#handlersFor(subscriber);
    this.#subscribers.add(subscriber);
    return {
      request: (message) => answer(handlers, message),
      close: () => {
        this.#subscribers.delete(subscriber);
        this.#frames.remove(viewer);
      },
    };
  }

  #handlersFor(subscriber: Subscriber): Handlers {
    const machine = this.#machine;
    const input: MachineLink['call'] = (name, ...args) => {
      this.#frames.expectChange();
      return machine.call(name, ...args);
    };
    return {
      'machine.status': () => machine.call('status'),
      'machine.counters': () => machine.call('counters'),
      'machine.pause': () => input('pause'),
      'machine.resume': () => input('resume'),
      'machine.reset': () => input('reset'),
      'machine.powerOn': () => input('powerOn'),
      'machine.powerOff': () => input('powerOff'),
      'machine.boot': ({ path }) => input('boot', path ?? DEMO_IMAGE),
      'sd.insert': ({ slot, path }) => input('insertCard', slot, path),
      'sd.eject': ({ slot }) => input('ejectCard', slot),
      // A copy, because a view would take the whole of its buffer to the other thread.
      'uart.write': ({ uart, data }) => input('send', uart, new Uint8Array(data)),
      'display.screenshot': ({ output, path }) => this.#screenshot(output, path),
      'display.acknowledge': ({ output }) => this.#frames.acknowledge(subscriber.viewer, output),
      'touch.press': ({ x, y }) => input('press', x, y),
      'touch.release': () => input('release'),
      'gpio.read': ({ pin }) => machine.call('readPin', pin),
      'gpio.drive': ({ pin, level }) => input('drivePin', pin, level),
      'files.list': ({ path }) => listDirectory(path ?? '.'),
      'events.subscribe': ({ events }) => events.forEach((event) => this.#subscribe(subscriber, event)),
      'events.unsubscribe': ({ events }) => events.forEach((event) => this.#unsubscribe(subscriber, event)),
    };
  }

  async #screenshot(output: DisplayOutput, path: string): Promise<Result<'display.screenshot'>> {
    const [frame, images] = await Promise.all([this.#machine.call('frame', output), this.#machine.call('cardPaths')]);
    if (!frame) throw new Error(`the ${output} output has no signal`);
    checkNotAnImage(path, images);
    await writeScreenshot(path, frame);
    return { width: frame.width, height: frame.height };
  }

  #subscribe({ events, notify, viewer }: Subscriber, event: EventName): void {
    if (events.has(event)) return;
    events.add(event);
    if (event === 'display.frame') this.#frames.add(viewer);
    if (event !== 'uart.data') return;
    for (const [uart, { bytes }] of this.#histories) {
      notify({ jsonrpc: '2.0', method: event, params: { uart, data: bytes.slice() } });
    }
  }

  #unsubscribe({ events, viewer }: Subscriber, event: EventName): void {
    events.delete(event);
    if (event === 'display.frame') this.#frames.remove(viewer);
  }

  #spread(news: News): void {
    if (news.name === 'notice' || news.name === 'matched') return;
    if (news.name === 'uart.data') this.#remember(news.data.uart, news.data.data);
    const event = { jsonrpc: '2.0', method: news.name, params: news.data } as EventMessage;
    for (const { events, notify } of this.#subscribers) if (events.has(news.name)) notify(event);
  }

  #remember(uart: number, bytes: Uint8Array): void {
    const history = this.#histories.get(uart) ?? new ByteQueue();
    history.push(bytes);
    history.keepLast(HISTORY_BYTES);
    this.#histories.set(uart, history);
  }
}
