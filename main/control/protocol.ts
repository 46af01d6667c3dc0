/** Everything that can be done to a machine, and everything that it tells. Every front end is a client of this table. */
import { z } from 'zod';

const none = z.strictObject({});
const path = z.string().min(1);
const output = z.enum(['hdmi', 'lcd', 'tv']);
const uart = z.int().min(0).max(7);
const slot = z.int().min(0).max(3).default(0);
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'expected bytes (in JSON, base64)');
const level = z.literal([0, 1]);
const state = z.enum(['off', 'running', 'paused']);
const size = { width: z.int(), height: z.int() };

const eventNames = z.array(
  z.enum(['machine.changed', 'machine.stopped', 'machine.report', 'uart.data', 'display.frame']),
);
const stop = z.object({ cause: z.enum(['poweroff', 'nothing-to-boot', 'failure']), message: z.string() });

const status = z.object({
  state,
  guestSeconds: z.number(),
  instructions: z.number(),
  board: z.string(),
  /** The path of the card in slot 0. */
  image: z.string().nullable(),
  /** That card is the demo card. */
  demo: z.boolean(),
  /** What becomes of the guest's writes to that card; `refused` is a read-only file. */
  writes: z.enum(['kept', 'discarded', 'refused']).nullable(),
  /** Why the machine stopped by itself, until it is next powered on. */
  stopped: stop.nullable(),
});

const listing = z.object({
  path: z.string(),
  /** Null at the root. */
  parent: z.string().nullable(),
  entries: z.array(z.object({ name: z.string(), path: z.string(), directory: z.boolean(), size: z.number() })),
  /** The directory has more entries than were listed. */
  truncated: z.boolean(),
});

export const commands = {
  'machine.status': { params: none, result: status },
  /** What the engine has done, by name. The names follow the engine's design, and may change with it. */
  'machine.counters': { params: none, result: z.record(z.string(), z.number()) },
  'machine.pause': { params: none, result: none },
  'machine.resume': { params: none, result: none },
  'machine.reset': { params: none, result: none },
  'machine.powerOn': { params: none, result: none },
  'machine.powerOff': { params: none, result: none },
  /** Swaps the card in slot 0 with the power off, then powers on. With no path, boots the demo card. */
  'machine.boot': { params: z.strictObject({ path: path.optional() }), result: none },
  'sd.insert': { params: z.strictObject({ slot, path }), result: none },
  'sd.eject': { params: z.strictObject({ slot }), result: none },
  'uart.write': { params: z.strictObject({ uart: uart.default(0), data: bytes }), result: none },
  'display.screenshot': { params: z.strictObject({ output: output.default('hdmi'), path }), result: z.object(size) },
  /** The client is ready for this output's next `display.frame`. */
  'display.acknowledge': { params: z.strictObject({ output: output.default('hdmi') }), result: none },
  'touch.press': { params: z.strictObject({ x: z.number().min(0), y: z.number().min(0) }), result: none },
  'touch.release': { params: none, result: none },
  'gpio.read': { params: z.strictObject({ pin: z.string() }), result: z.object({ level, mode: z.string() }) },
  'gpio.drive': { params: z.strictObject({ pin: z.string(), level: level.nullable() }), result: none },
  /** A directory of the host; with no path, the working directory. */
  'files.list': { params: z.strictObject({ path: path.optional() }), result: listing },
  'events.subscribe': { params: z.strictObject({ events: eventNames }), result: none },
  'events.unsubscribe': { params: z.strictObject({ events: eventNames }), result: none },
} as const;

export const events = {
  /** The state or the card changed. */
  'machine.changed': status,
  'machine.stopped': stop,
  'machine.report': z.object({
    kind: z.enum(['unmodelled', 'guest-error']),
    block: z.string(),
    message: z.string(),
    pc: z.number(),
  }),
  'uart.data': z.object({ uart, data: bytes }),
  /** RGBA pixels, sent when they have changed. An output that has lost its signal is 0 by 0. */
  'display.frame': z.object({ output, ...size, pixels: bytes }),
} as const satisfies Record<z.output<typeof eventNames>[number], z.ZodType>;

export type CommandName = keyof typeof commands;
export type Params<N extends CommandName> = z.input<(typeof commands)[N]['params']>;
export type Result<N extends CommandName> = z.output<(typeof commands)[N]['result']>;
export type EventName = keyof typeof events;
export type EventData<N extends EventName> = z.output<(typeof events)[N]>;
export type Status = Result<'machine.status'>;

export type RequestId = number | string | null;

/** From a client. Without an `id` it gets no reply. */
export type RequestMessage = {
  [N in CommandName]: { jsonrpc: '2.0'; id?: RequestId; method: N; params?: Params<N> };
}[CommandName];

export type ReplyMessage =
  | { jsonrpc: '2.0'; id: RequestId; result: unknown }
  | { jsonrpc: '2.0'; id: RequestId; error: { code: number; message: string } };

export type EventMessage = { [N in EventName]: { jsonrpc: '2.0'; method: N; params: EventData<N> } }[EventName];

/** To a client. */
export type ServerMessage = ReplyMessage | EventMessage;

/** The answer to `POST /upload`. */
export type UploadReply = { path: string } | { error: string };
