import { Worker } from 'node:worker_threads';
import { reasonOf } from '../host/errors.ts';
import { SMALL_HEAP } from '../host/v8-tuning.ts';
import type { MachineSettings, News, Operations } from './machine.ts';
import type { Status } from './protocol.ts';
import type { WorkerMessage } from './worker.ts';

/** A machine, as the main thread sees it. Operations are performed in the order asked. */
export interface MachineLink {
  call<N extends keyof Operations>(
    name: N,
    ...args: Parameters<Operations[N]>
  ): Promise<Awaited<ReturnType<Operations[N]>>>;
  listen(listener: (news: News) => void): void;
}

interface Caller {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The worker thread that a machine runs in. If it dies, powering on starts another with the same card. */
export class MachineThread implements MachineLink {
  readonly #settings: MachineSettings;
  readonly #script: URL;
  readonly #listeners: ((news: News) => void)[] = [];
  readonly #callers = new Map<number, Caller>();
  #worker: Worker | undefined;
  #lastId = 0;
  #status: Status | undefined;
  #ending = false;
  /** The stack of the exception that killed the last worker. */
  lastStack: string | undefined;

  constructor(settings: MachineSettings, script = new URL('./worker.js', import.meta.url)) {
    this.#settings = settings;
    this.#script = script;
    this.#worker = this.#spawn();
  }

  get alive(): boolean {
    return this.#worker !== undefined;
  }

  listen(listener: (news: News) => void): void {
    this.#listeners.push(listener);
  }

  call<N extends keyof Operations>(
    name: N,
    ...args: Parameters<Operations[N]>
  ): Promise<Awaited<ReturnType<Operations[N]>>> {
    return new Promise((resolve, reject) => {
      const caller = { resolve, reject } as Caller;
      if (!this.#worker && !this.#ending && ['powerOn', 'reset', 'boot'].includes(name)) this.#revive();
      if (this.#worker) {
        this.#callers.set(++this.#lastId, caller);
        this.#worker.postMessage({ id: this.#lastId, name, args });
      } else if (name === 'status' && this.#status) caller.resolve(this.#status);
      else caller.reject(new Error('the machine is not running'));
    });
  }

  /** Ends the thread wherever it is. */
  async terminate(): Promise<void> {
    this.#ending = true;
    await this.#worker?.terminate();
  }

  #revive(): void {
    this.#worker = this.#spawn();
    const image = this.#status?.image;
    if (!image) return;
    this.call('insertCard', 0, image).catch((error: unknown) => this.#tell({ name: 'notice', data: reasonOf(error) }));
  }

  #spawn(): Worker {
    let reason = 'its thread ended';
    return new Worker(this.#script, { workerData: this.#settings, resourceLimits: SMALL_HEAP })
      .on('message', (message: WorkerMessage) => ('id' in message ? this.#answer(message) : this.#tell(message)))
      .on('error', (error) => {
        reason = reasonOf(error);
        this.lastStack = error.stack;
      })
      .on('exit', () => this.#died(`the emulator failed: ${reason}`));
  }

  #answer(message: Exclude<WorkerMessage, News>): void {
    const caller = this.#callers.get(message.id);
    this.#callers.delete(message.id);
    if ('error' in message) caller?.reject(new Error(message.error));
    else caller?.resolve(message.result);
  }

  #tell(news: News): void {
    if (news.name === 'machine.changed') this.#status = news.data;
    for (const listener of this.#listeners) listener(news);
  }

  #died(message: string): void {
    this.#worker = undefined;
    for (const { reject } of this.#callers.values()) reject(new Error(this.#ending ? 'the run has ended' : message));
    this.#callers.clear();
    if (this.#ending || !this.#status) return;
    const stopped = { cause: 'failure', message } as const;
    this.#tell({ name: 'machine.changed', data: { ...this.#status, state: 'off', stopped } });
    this.#tell({ name: 'machine.stopped', data: stopped });
  }
}
