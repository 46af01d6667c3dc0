/** How messages with bytes in them are written on the sockets. */
import { z } from 'zod';
import { reasonOf } from '../host/errors.ts';
import type { Connection } from './hub.ts';
import { errorReply, isCommand } from './json-rpc.ts';
import { bytes, commands, type ReplyMessage, type ServerMessage } from './protocol.ts';

export const LONGEST_REQUEST_BYTES = 4 * 1024 * 1024;
/** A client that leaves more than this unread is disconnected. */
export const MOST_UNREAD_BYTES = 32 * 1024 * 1024;

const LENGTH_BYTES = 4;
const withParams = z.looseObject({ method: z.unknown(), params: z.looseObject({}) });
const binaryHeader = z.looseObject({ bytes: z.string(), params: z.looseObject({}).optional() });

function byteField(message: ServerMessage): { name: string; content: Uint8Array } | undefined {
  for (const [name, content] of Object.entries('params' in message ? message.params : {})) {
    if (content instanceof Uint8Array) return { name, content };
  }
  return undefined;
}

function withParam<M extends object>(message: M, name: string, value: unknown): M {
  return { ...message, params: { ...(message as { params?: object }).params, [name]: value } };
}

/** JSON, with bytes as base64. */
export function encodeText(message: ServerMessage): string {
  const field = byteField(message);
  return JSON.stringify(
    field ? withParam(message, field.name, Buffer.from(field.content).toString('base64')) : message,
  );
}

/** JSON if the message has no bytes, else a header's length, the header, and the bytes. */
export function encodeForWebSocket(message: ServerMessage): string | Buffer {
  const field = byteField(message);
  if (!field) return JSON.stringify(message);
  const header = Buffer.from(JSON.stringify({ ...withParam(message, field.name, undefined), bytes: field.name }));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(header.length);
  return Buffer.concat([length, header, field.content]);
}

/** Whatever is not base64 is left as it is, for the protocol's check to refuse. */
function decodeBase64(message: unknown): unknown {
  const request = withParams.safeParse(message).data;
  if (!request || !isCommand(request.method)) return message;
  for (const [name, type] of Object.entries(commands[request.method].params.shape)) {
    const text = request.params[name];
    if (type !== bytes || typeof text !== 'string') continue;
    const content = Buffer.from(text, 'base64');
    if (content.toString('base64') === text) request.params[name] = content;
  }
  return request;
}

function decodeBinary(data: Buffer): unknown {
  const end = data.length < LENGTH_BYTES ? Infinity : LENGTH_BYTES + data.readUInt32LE();
  if (end > data.length) throw new Error('the message is shorter than its header');
  const header = binaryHeader.safeParse(JSON.parse(data.toString('utf8', LENGTH_BYTES, end))).data;
  if (!header) throw new Error('the header does not name its bytes');
  return withParam(header, header.bytes, data.subarray(end));
}

async function replyToBatch(connection: Connection, batch: unknown[]): Promise<ReplyMessage[] | undefined> {
  const outcomes = await Promise.all(batch.map((message) => connection.request(decodeBase64(message))));
  const replies = outcomes.filter((reply) => reply !== undefined);
  return replies.length > 0 ? replies : undefined;
}

/** Carries out a request or a batch, and gives the JSON to send back, if any. Never rejects. */
export async function replyTo(connection: Connection, data: Buffer, binary = false): Promise<string | undefined> {
  let message: unknown;
  try {
    message = binary ? decodeBinary(data) : JSON.parse(data.toString());
  } catch (error) {
    return JSON.stringify(errorReply(null, 'parse', reasonOf(error)));
  }
  const reply = await (Array.isArray(message) && message.length > 0
    ? replyToBatch(connection, message)
    : connection.request(decodeBase64(message)));
  return reply && JSON.stringify(reply);
}
