/** The flags that describe a machine and a run, for the command line and the desktop app alike. */
import { Command, InvalidArgumentError, Option } from 'commander';
import type { BoardOptions } from '../boards/board.ts';
import { boards } from '../boards/catalogue.ts';
import type { Patterns } from '../host/console-watch.ts';
import { reasonOf } from '../host/errors.ts';
import { DEFAULT_MONITOR, readEdid } from '../host/monitor-choice.ts';
import type { BackendChoice } from '../host/uart/open-backend.ts';
import type { MachineSettings } from './machine.ts';

const UART_FLAGS = ['uart0', 'uart1', 'uart2', 'uart3', 'uart4', 'uart5', 'uart6', 'uart7'] as const;
const MIB = 2 ** 20;
const RAM_SIZES = [256, 512, 1024, 2048].map((size) => size * MIB);
/** A Node timer lasts no longer. */
const LONGEST_TIMEOUT_SECONDS = 2_000_000;

export type FrontEnd = 'terminal' | 'browser' | 'electron';

export interface Options {
  readonly frontEnd: FrontEnd;
  readonly machine: MachineSettings;
  /** Undefined for the demo card. */
  readonly image?: string;
  /** UART0 to UART7. */
  readonly uarts: readonly BackendChoice[];
  readonly timeout?: number;
  readonly screenshot?: string;
  readonly control?: string;
  readonly port?: number;
  readonly verbose: boolean;
  readonly counters: boolean;
}

type Flags = Pick<BoardOptions, 'board' | 'engine' | 'pace'> &
  Pick<Options, 'timeout' | 'screenshot' | 'control' | 'port'> &
  Patterns &
  Partial<Record<(typeof UART_FLAGS)[number], BackendChoice>> & {
    ram?: number;
    hdmi?: string;
    discardWrites?: true;
    verbose?: true;
    counters?: true;
  };

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('A port is a number up to 65535.');
  return Number(text);
}

function parsePath(text: string): string {
  if (text === '') throw new InvalidArgumentError('It needs a path.');
  return text;
}

function parseRam(text: string): number {
  const [, count, unit] = /^(\d+)(?:([MG])(?:i?B)?)?$/i.exec(text) ?? [];
  const bytes = Number(count) * MIB * (unit?.toUpperCase() === 'G' ? 1024 : 1);
  if (!RAM_SIZES.includes(bytes)) throw new InvalidArgumentError('Use 256M, 512M, 1G or 2G.');
  return bytes;
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT_SECONDS) return seconds;
  throw new InvalidArgumentError(`Use a number of seconds above 0 and up to ${LONGEST_TIMEOUT_SECONDS}.`);
}

function parsePattern(text: string): RegExp {
  // An unset shell variable must not make a check that always passes.
  if (text === '') throw new InvalidArgumentError('An empty pattern would match anything.');
  try {
    return new RegExp(text, 'm');
  } catch (error) {
    throw new InvalidArgumentError(`${reasonOf(error)}.`);
  }
}

function parseBackend(text: string): BackendChoice {
  if (text === 'stdio' || text === 'null' || text === 'pty') return { kind: text };
  const [, kind, detail] = /^(\w+):(.+)$/s.exec(text) ?? [];
  if (kind === 'pty') return { kind, link: detail };
  if (kind === 'tcp') return { kind, port: parsePort(detail) };
  if (kind === 'file') return { kind, path: detail };
  throw new InvalidArgumentError('Use stdio, pty[:LINK], tcp:PORT, file:PATH or null.');
}

function chooseMonitor(text: string | undefined): BoardOptions['hdmi'] {
  if (text === undefined) return DEFAULT_MONITOR;
  if (text === 'none') return null;
  const size = /^(\d+)x(\d+)$/i.exec(text);
  if (!size) return readEdid(text);
  const [width, height] = size.slice(1).map(Number);
  if (Math.min(width, height) < 64 || Math.max(width, height) > 2048) {
    throw new Error(`--hdmi ${text} is out of range: each side is 64 to 2048 pixels`);
  }
  return { width, height };
}

function chooseUarts(flags: Flags, frontEnd: FrontEnd): BackendChoice[] {
  const onStdio = UART_FLAGS.filter((flag) => flags[flag]?.kind === 'stdio');
  if (onStdio.length > 1) throw new Error(`--${onStdio[0]} and --${onStdio[1]} cannot both use stdio`);
  const consoleOnStdio = frontEnd === 'terminal' && onStdio.length === 0;
  return UART_FLAGS.map((flag) => flags[flag] ?? { kind: flag === 'uart0' && consoleOnStdio ? 'stdio' : 'null' });
}

/** Declares `[IMAGE]` and the flags on a command. */
export function declareOptions(command: Command, frontEnd: FrontEnd): Command {
  const names = boards.map(({ name }) => name);
  const choice = (flags: string, help: string, choices: readonly string[]): Option =>
    new Option(flags, help).choices(choices).default(choices[0]);

  command
    .argument('[IMAGE]', 'a raw SD card image (default: the demo card)', parsePath)
    .optionsGroup('Machine:')
    .addOption(choice('--board <NAME>', 'the board', names))
    .option('--ram <SIZE>', "256M, 512M, 1G or 2G (default: the board's own)", parseRam)
    .option('--hdmi <MONITOR>', 'WxH, a binary EDID file, or none (default: 1280x720)', parsePath)
    .option('--discard-writes', 'leave images untouched; the guest sees its writes until the card is taken out')
    .addOption(choice('--engine <ENGINE>', 'how guest code is run', ['jit', 'interpreter', 'unicorn']))
    .addOption(choice('--pace <PACE>', 'follow the wall clock, or skip idle time, repeatably', ['realtime', 'fast']))
    .optionsGroup('UARTs (BACKEND is stdio, pty[:LINK], tcp:PORT, file:PATH or null):');
  for (const flag of UART_FLAGS) {
    const fallback = flag === 'uart0' && frontEnd === 'terminal' ? 'stdio' : 'null';
    command.option(`--${flag} <BACKEND>`, `where ${flag.toUpperCase()} leads (default: ${fallback})`, parseBackend);
  }
  command
    .optionsGroup('Automation:')
    .option('--expect <REGEX>', 'exit with status 0 when UART0 prints this', parsePattern)
    .option('--fail <REGEX>', 'exit with status 1 when UART0 prints this', parsePattern)
    .option('--timeout <SECONDS>', 'exit with status 124 after this much wall time', parseSeconds)
    .option('--screenshot <FILE>', 'write the screen as a PNG at exit', parsePath)
    .option('--control <PATH>', 'take JSON-RPC commands on this socket', parsePath)
    .optionsGroup('Options:')
    .option('--verbose', 'report guest mistakes and unmodelled hardware on standard error')
    .option('--counters', "print the engine's counters on standard error at exit");
  if (frontEnd === 'browser') command.option('--port <N>', 'the loopback port (default: any free one)', parsePort);
  return command;
}

/** The options that a command from `declareOptions` has parsed. */
export function optionsOf(command: Command, frontEnd: FrontEnd): Options {
  const flags = command.opts<Flags>();
  const { board, engine, pace, expect, fail, timeout, screenshot, control, port } = flags;
  const machine = {
    board,
    engine,
    pace,
    ramBytes: flags.ram,
    hdmi: chooseMonitor(flags.hdmi),
    discardWrites: flags.discardWrites ?? false,
    patterns: { expect, fail },
  };
  const uarts = chooseUarts(flags, frontEnd);
  const { verbose = false, counters = false } = flags;
  return { frontEnd, machine, image: command.args.at(0), uarts, timeout, screenshot, control, port, verbose, counters };
}

/** Makes a command throw its complaints instead of printing them and exiting. */
export function throwingCommand(name: string): Command {
  return new Command(name).exitOverride().configureOutput({ outputError: () => undefined });
}

/** What a `throwingCommand` threw, as one line. */
export function complaintOf(error: unknown): string {
  return reasonOf(error).replace(/^error: /, '');
}

/** Throws one line for the user if the arguments are bad. */
export function parseOptions(args: readonly string[], frontEnd: FrontEnd): Options {
  try {
    const command = declareOptions(throwingCommand('sunboard').helpOption(false), frontEnd);
    return optionsOf(command.parse(args, { from: 'user' }), frontEnd);
  } catch (error) {
    throw new Error(complaintOf(error), { cause: error });
  }
}
