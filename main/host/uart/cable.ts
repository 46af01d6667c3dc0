import type { SerialPort } from '../../core/links.ts';
import { ByteQueue } from '../byte-queue.ts';

/** A sender is kept waiting while more than this is unread. */
const COMFORTABLE_INPUT = 64 * 1024;
const MOST_INPUT = 16 * 1024 * 1024;

/** The host's end of a UART: it holds input until the guest has room, and gathers output into batches. */
export class Cable {
  /** Hears each byte as the guest sends it. */
  tap: ((byte: number) => void) | undefined;
  readonly #port: SerialPort;
  readonly #input = new ByteQueue();
  readonly #output = new ByteQueue();
  readonly #senders: (() => void)[] = [];
  #live = false;
  #offering = false;

  constructor(port: SerialPort) {
    this.#port = port;
    port.onRoom = () => this.#offer();
    port.onTransmit = (byte) => {
      this.#output.pushByte(byte);
      this.tap?.(byte);
    };
  }

  /** Input waits here while the board has no power. */
  setLive(live: boolean): void {
    this.#live = live;
    this.#offer();
  }

  /** Resolves when the sender may send more. */
  send(bytes: Uint8Array): Promise<void> {
    if (this.#input.length + bytes.length > MOST_INPUT) throw new Error('the guest is not reading its UART');
    this.#input.push(bytes);
    return new Promise((resolve) => {
      this.#senders.push(resolve);
      this.#offer();
    });
  }

  /** What the guest has sent since the last call, if anything. */
  takeOutput(): Uint8Array | undefined {
    return this.#output.length > 0 ? this.#output.take() : undefined;
  }

  #offer(): void {
    // The port may call `onRoom` from within `receive`, before the bytes that it took have left the queue.
    if (this.#offering) return;
    this.#offering = true;
    if (this.#live && this.#input.length > 0) this.#input.drop(this.#port.receive(this.#input.bytes));
    this.#offering = false;
    if (this.#input.length <= COMFORTABLE_INPUT) for (const release of this.#senders.splice(0)) release();
  }
}
