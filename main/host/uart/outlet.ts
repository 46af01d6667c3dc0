import { write } from 'node:fs';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ByteQueue } from '../byte-queue.ts';
import { codeOf, reasonOf } from '../errors.ts';
import type { BackendContext } from './backend.ts';

const MOST_BACKLOG = 4 * 1024 * 1024;
const CHUNK_BYTES = 4096;
const RETRY_MILLISECONDS = 10;

/** Resolves once the reader has been handed the bytes. */
export type Sink = (bytes: Uint8Array) => Promise<void>;

export function streamSink(stream: Writable): Sink {
  return (bytes) =>
    new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
}

/** Writes off the main thread, and tries again while a non-blocking descriptor is full. */
export function descriptorSink(descriptor: number, closed?: AbortSignal): Sink {
  return async (bytes) => {
    for (let done = 0; done < bytes.length && !closed?.aborted;) {
      try {
        done += (await promisify(write)(descriptor, bytes.subarray(done))).bytesWritten;
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') throw error;
        await sleep(RETRY_MILLISECONDS);
      }
    }
  };
}

/** Output on its way to a reader that may be slow or absent. Past a limit, the oldest is dropped. */
export class Outlet {
  /** Called once if the sink fails; later output is dropped. */
  onFailure: (error: unknown) => void;
  readonly #sink: Sink;
  readonly #context: BackendContext;
  readonly #backlog = new ByteQueue();
  #state: 'idle' | 'writing' | 'ended' = 'idle';
  #chunksWritten = 0;
  #overflowed = false;
  #toldOfOverflow = false;

  constructor(sink: Sink, context: BackendContext) {
    this.#sink = sink;
    this.#context = context;
    this.onFailure = (error) => context.notice(`cannot write the output of ${context.name}: ${reasonOf(error)}`);
  }

  write(bytes: Uint8Array): void {
    if (this.#state === 'ended') return;
    this.#backlog.push(bytes);
    this.#overflowed ||= this.#backlog.length > MOST_BACKLOG;
    this.#backlog.keepLast(MOST_BACKLOG);
    if (this.#state === 'idle') void this.#pump();
  }

  /** Waits for the backlog to go, unless the reader takes nothing for `patience` milliseconds. False if some was left. */
  async end(patience: number): Promise<boolean> {
    for (let stalled = 0; this.#state === 'writing' && stalled < patience;) {
      const before = this.#chunksWritten;
      await sleep(RETRY_MILLISECONDS);
      stalled = this.#chunksWritten === before ? stalled + RETRY_MILLISECONDS : 0;
    }
    const delivered = this.#state !== 'writing';
    this.#state = 'ended';
    return delivered;
  }

  async #pump(): Promise<void> {
    this.#state = 'writing';
    try {
      while (this.#state === 'writing' && this.#backlog.length > 0) {
        await this.#sink(this.#backlog.take(CHUNK_BYTES));
        this.#chunksWritten++;
      }
      if (this.#state === 'writing') this.#caughtUp();
    } catch (error) {
      if (this.#state === 'writing') this.onFailure(error);
      this.#state = 'ended';
    }
  }

  /** A loss is told only now, because the notice may go to the very terminal that had stalled. */
  #caughtUp(): void {
    this.#state = 'idle';
    if (!this.#overflowed || this.#toldOfOverflow) return;
    this.#toldOfOverflow = true;
    this.#context.notice(`the reader of ${this.#context.name} fell behind, so some output was dropped`);
  }
}
