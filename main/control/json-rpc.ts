/** Checks a message against JSON-RPC 2.0 and the protocol's table, and turns the outcome into a reply. */
import { z } from 'zod';
import { reasonOf } from '../host/errors.ts';
import { commands, type CommandName, type ReplyMessage, type RequestId, type Result } from './protocol.ts';

export const ERROR_CODES = { parse: -32700, request: -32600, method: -32601, params: -32602, refused: -32000 } as const;

/** A command whose result is empty returns nothing. */
export type Handlers = {
  [N in CommandName]: (
    params: z.output<(typeof commands)[N]['params']>,
  ) => Result<N> extends Record<string, never> ? unknown : Promise<Result<N>>;
};

const requestId = z.union([z.number(), z.string(), z.null()]);
const request = z.object({
  jsonrpc: z.literal('2.0'),
  id: requestId.optional(),
  method: z.string(),
  params: z.unknown().optional(),
});

export function errorReply(id: RequestId, kind: keyof typeof ERROR_CODES, message: string): ReplyMessage {
  return { jsonrpc: '2.0', id, error: { code: ERROR_CODES[kind], message } };
}

export function isCommand(method: unknown): method is CommandName {
  return typeof method === 'string' && Object.hasOwn(commands, method);
}

function firstIssue({ issues: [{ path, message }] }: z.ZodError): string {
  return path.length > 0 ? `${path.join('.')}: ${message}` : message;
}

async function carryOut(
  handlers: Handlers,
  { id = null, method, params }: z.output<typeof request>,
): Promise<ReplyMessage> {
  if (!isCommand(method)) return errorReply(id, 'method', `there is no method ${method}`);
  // Many client libraries send an empty list for no parameters.
  const checked = commands[method].params.safeParse(Array.isArray(params) && params.length === 0 ? {} : (params ?? {}));
  if (!checked.success) return errorReply(id, 'params', firstIssue(checked.error));
  try {
    const handler = handlers[method] as (params: unknown) => unknown;
    return { jsonrpc: '2.0', id, result: (await handler(checked.data)) ?? {} };
  } catch (error) {
    return errorReply(id, 'refused', reasonOf(error));
  }
}

/** Never rejects. Undefined for a notification, which gets no reply even if it fails. */
export async function answer(handlers: Handlers, message: unknown): Promise<ReplyMessage | undefined> {
  const checked = request.safeParse(message);
  if (!checked.success) {
    const id = z.object({ id: requestId }).safeParse(message).data?.id ?? null;
    return errorReply(id, 'request', `not a JSON-RPC 2.0 request: ${firstIssue(checked.error)}`);
  }
  const reply = await carryOut(handlers, checked.data);
  return checked.data.id === undefined ? undefined : reply;
}
