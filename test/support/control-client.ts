import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CommandName, EventName, Params, ReplyMessage, Result } from '../../main/control/protocol.ts';
import { PATIENCE_MILLISECONDS, Transcript } from './transcript.ts';

/** Bytes travel as base64 on the control socket. */
function withBase64(params: object): object {
  const encode = (value: unknown) => (value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value);
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, encode(value)]));
}

/** A client of `--control`. Await each call before making the next. */
export class ControlClient {
  readonly socket: Socket;
  readonly #replies: Transcript;
  readonly #events: Transcript;
  #lastId = 0;

  constructor(socket: Socket) {
    this.socket = socket;
    this.#replies = new Transcript(socket);
    this.#events = new Transcript(socket);
  }

  /** Tries until the socket exists, or until `gone` says that it never will. */
  static async connect(path: string, gone: () => boolean = () => false): Promise<ControlClient> {
    for (const end = Date.now() + PATIENCE_MILLISECONDS; ; await sleep(20)) {
      const socket = connect(path);
      try {
        await once(socket, 'connect');
        return new ControlClient(socket);
      } catch (error) {
        if (gone() || Date.now() > end) throw error;
      }
    }
  }

  /** Rejects with the message of an error reply. */
  async call<N extends CommandName>(method: N, params?: Params<N>): Promise<Result<N>> {
    const request = { jsonrpc: '2.0', id: ++this.#lastId, method, params: params && withBase64(params) };
    const reply = await this.exchange(JSON.stringify(request));
    if ('error' in reply) throw new Error(reply.error.message);
    return reply.result as Result<N>;
  }

  /** Sends any line and gives the next reply. */
  async exchange(line: string): Promise<ReplyMessage> {
    this.socket.write(`${line}\n`);
    const [reply] = await this.#replies.waitFor(/^\[?\{"jsonrpc":"2.0","id":.*\n/m);
    return JSON.parse(reply) as ReplyMessage;
  }

  /** The parameters of the next such event, with bytes still in base64. Subscribe to it first. */
  async nextEvent(name: EventName): Promise<Record<string, unknown>> {
    const [event] = await this.#events.waitFor(new RegExp(`^\\{"jsonrpc":"2.0","method":"${name}".*\\n`, 'm'));
    return (JSON.parse(event) as { params: Record<string, unknown> }).params;
  }
}
