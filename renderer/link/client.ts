import type {
  CommandName,
  EventData,
  EventName,
  Params,
  ReplyMessage,
  RequestId,
  RequestMessage,
  Result,
  ServerMessage,
} from '../../main/control/protocol.ts';
import type { Receiver, Send } from './transport.ts';

export class ConnectionLost extends Error {
  override readonly message = 'The connection to Sunboard was lost.';
}

/** The protocol's commands as promises, and its events as callbacks. */
export class Client {
  onClose = (): void => undefined;
  readonly #send: Send;
  readonly #waiting = new Map<RequestId, (reply: ReplyMessage | null) => void>();
  readonly #listeners = new Map<EventName, (data: never) => void>();
  #lastId = 0;
  #closed = false;

  constructor(connect: (receiver: Receiver) => Send) {
    this.#send = connect({ message: (message) => this.#receive(message), closed: () => this.#close() });
  }

  /** Rejects with a message for the user. */
  async call<N extends CommandName>(method: N, params?: Params<N>): Promise<Result<N>> {
    if (this.#closed) throw new ConnectionLost();
    const id = ++this.#lastId;
    const reply = await new Promise<ReplyMessage | null>((resolve) => {
      this.#waiting.set(id, resolve);
      this.#send({ jsonrpc: '2.0', id, method, params: params ?? {} } as RequestMessage);
    });
    this.#waiting.delete(id);
    if (!reply) throw new ConnectionLost();
    if ('error' in reply) throw new Error(reply.error.message);
    return reply.result as Result<N>;
  }

  /** An event has one listener. */
  async subscribe<N extends EventName>(event: N, listener: (data: EventData<N>) => void): Promise<void> {
    this.#listeners.set(event, listener);
    await this.call('events.subscribe', { events: [event] });
  }

  #receive(message: ServerMessage): void {
    if ('method' in message) this.#listeners.get(message.method)?.(message.params as never);
    else this.#waiting.get(message.id)?.(message);
  }

  #close(): void {
    this.#closed = true;
    this.#waiting.forEach((settle) => settle(null));
    this.onClose();
  }
}
