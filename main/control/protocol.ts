/** Everything that can be done to a machine, and everything that it tells. Every front end is a client of this table. */
import { z } from 'zod';

const none = z.strictObject({});
const path = z.string().min(1);
const output = z.enum(['hdmi', 'lcd', 'tv']);
const uart = z.int().min(0).max(7);
const slot = z.int().min(0).max(3).default(0);
const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'expected bytes');
const level = z.literal([0, 1]);
const state = z.enum(['off', 'running', 'paused']);
const size = { width: z.int(), height: z.int() };

const status = z.object({
  state,
  guestSeconds: z.number(),
  instructions: z.number(),
  board: z.string(),
  /** The path of the card in slot 0. */
  image: z.string().nullable(),
});

export const commands = {
  'machine.status': { params: none, result: status },
  'machine.pause': { params: none, result: none },
  'machine.resume': { params: none, result: none },
  'machine.reset': { params: none, result: none },
  'machine.powerOn': { params: none, result: none },
  'machine.powerOff': { params: none, result: none },
  'sd.insert': { params: z.strictObject({ slot, path }), result: none },
  'sd.eject': { params: z.strictObject({ slot }), result: none },
  'uart.write': { params: z.strictObject({ uart: uart.default(0), data: bytes }), result: none },
  'display.screenshot': { params: z.strictObject({ output: output.default('hdmi'), path }), result: z.object(size) },
  'touch.press': { params: z.strictObject({ x: z.number().min(0), y: z.number().min(0) }), result: none },
  'touch.release': { params: none, result: none },
  'gpio.read': { params: z.strictObject({ pin: z.string() }), result: z.object({ level, mode: z.string() }) },
  'gpio.drive': { params: z.strictObject({ pin: z.string(), level: level.nullable() }), result: none },
  'events.subscribe': { params: z.strictObject({ events: z.array(z.string()) }), result: none },
  'events.unsubscribe': { params: z.strictObject({ events: z.array(z.string()) }), result: none },
} as const;

export const events = {
  /** The state or the card changed. */
  'machine.changed': status,
  'machine.stopped': z.object({ cause: z.enum(['poweroff', 'nothing-to-boot', 'failure']), message: z.string() }),
  'machine.report': z.object({
    kind: z.enum(['unmodelled', 'guest-error']),
    block: z.string(),
    message: z.string(),
    pc: z.number(),
  }),
  'uart.data': z.object({ uart, data: bytes }),
  /** RGBA pixels, sent when they have changed. An output that has lost its signal is 0 by 0. */
  'display.frame': z.object({ output, ...size, pixels: bytes }),
} as const;

export type CommandName = keyof typeof commands;
export type Params<N extends CommandName> = z.input<(typeof commands)[N]['params']>;
export type Result<N extends CommandName> = z.output<(typeof commands)[N]['result']>;
export type EventName = keyof typeof events;
export type EventData<N extends EventName> = z.output<(typeof events)[N]>;
