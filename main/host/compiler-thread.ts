import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import type { Batch, Compiler } from '../cpu/jit/compiler.ts';
import type { PageImage } from '../cpu/jit/page-image.ts';

import { SMALL_HEAP } from './v8-tuning.ts';

/** Compiles beside the running guest, which goes on in the interpreter meanwhile and cannot tell the difference. */
export class CompilerThread implements Compiler {
  readonly #port: MessagePort;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    // An error there has no listener here, so it ends the machine as one of its own would.
    new Worker(new URL('./compiler-worker.js', import.meta.url), {
      workerData: port2,
      transferList: [port2],
      resourceLimits: SMALL_HEAP,
    }).unref();
  }

  submit(pages: readonly PageImage[]): void {
    this.#port.postMessage(pages);
  }

  collect(): Batch | undefined {
    return receiveMessageOnPort(this.#port)?.message as Batch | undefined;
  }
}
