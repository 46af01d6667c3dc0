/** Runs the built command line as a user would. It needs no test runner, so benchmarks use it too. */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { ControlClient } from './control-client.ts';
import { Transcript } from './transcript.ts';

export const CLI = fileURLToPath(new URL('../../dist/main/cli/main.js', import.meta.url));
export const DEMO_IMAGE = fileURLToPath(new URL('../../resources/demo/demo.img', import.meta.url));

const GRACE_MILLISECONDS = 10_000;

export interface SpawnOptions {
  /** Added to this process's environment. */
  env?: Record<string, string>;
  cwd?: string;
  /** A command that replaces itself with the rest of its arguments, such as `setpriv`. */
  under?: readonly string[];
}

const running = new Set<Sunboard>();
process.on('exit', () => running.forEach(({ child }) => child.kill('SIGKILL')));

/** One `sunboard` process. End it with `stop`, or with `afterEach(stopAll)`. */
export class Sunboard {
  readonly child: ChildProcessWithoutNullStreams;
  /** Under `run`, the console. */
  readonly stdout: Transcript;
  readonly stderr: Transcript;
  /** The exit status; 128 and the signal's number if a signal killed it. */
  readonly exited: Promise<number>;
  readonly #args: readonly string[];

  /** For example `new Sunboard(['run', image, '--pace', 'fast'])`. */
  constructor(args: readonly string[], { env, cwd, under = [] }: SpawnOptions = {}) {
    this.#args = args;
    const [program, ...rest] = [...under, process.execPath, CLI, ...args];
    this.child = spawn(program, rest, { cwd, env: { ...process.env, ...env } });
    this.stdout = new Transcript(this.child.stdout);
    this.stderr = new Transcript(this.child.stderr);
    // The process may end with input unread.
    this.child.stdin.on('error', () => undefined);
    running.add(this);
    this.exited = new Promise((resolve) => {
      this.child.on('close', (status, signal) => {
        running.delete(this);
        resolve(signal ? 128 + constants.signals[signal] : Number(status));
      });
    });
  }

  /** Waits for standard output that comes after the last match. Fails if the process ends first. */
  async waitFor(pattern: string | RegExp, milliseconds?: number): Promise<RegExpExecArray> {
    try {
      return await this.stdout.waitFor(pattern, milliseconds);
    } catch (error) {
      throw new Error(`${(error as Error).message}\nStandard error:\n${this.stderr.text}`, { cause: error });
    }
  }

  send(text: string | Uint8Array): void {
    this.child.stdin.write(text);
  }

  /** The URL that `serve` prints, token included. */
  async url(): Promise<string> {
    const find = /(http:\/\/\S+)\n/;
    return (find.exec(this.stdout.text) ?? (await this.waitFor(find)))[1];
  }

  /** Connects to the socket that the arguments name with `--control PATH`. */
  control(): Promise<ControlClient> {
    const flag = this.#args.indexOf('--control');
    if (flag < 0) throw new Error('This process was started without --control');
    return ControlClient.connect(this.#args[flag + 1], () => !running.has(this));
  }

  /** Ends the process if it still runs, by force if it must, and gives the exit status. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number> {
    this.child.kill(signal);
    const force = setTimeout(() => this.child.kill('SIGKILL'), GRACE_MILLISECONDS);
    return this.exited.finally(() => clearTimeout(force));
  }
}

export async function stopAll(): Promise<void> {
  await Promise.all([...running].map((sunboard) => sunboard.stop()));
}

/** Runs to the end with `input` on standard input. */
export async function runToEnd(
  args: readonly string[],
  { input = '', ...options }: SpawnOptions & { input?: string } = {},
): Promise<{ status: number; stdout: string; stderr: string }> {
  const sunboard = new Sunboard(args, options);
  sunboard.child.stdin.end(input);
  const status = await sunboard.exited;
  return { status, stdout: sunboard.stdout.text, stderr: sunboard.stderr.text };
}
