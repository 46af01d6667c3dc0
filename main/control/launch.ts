/** Starts a machine with all that its options ask for, and ends it in good order. */
import { setTimeout as sleep } from 'node:timers/promises';
import { hex } from '../core/reports.ts';
import { counterTable } from '../host/counter-table.ts';
import { reasonOf, tellUser } from '../host/errors.ts';
import { EXIT } from '../host/exit-status.ts';
import { checkNotAnImage } from '../host/files.ts';
import { DEMO_IMAGE, WINDOW_DIRECTORY } from '../host/installation.ts';
import { monitorSize } from '../host/monitor-choice.ts';
import { blackFrame, checkScreenshotPath, writeScreenshot } from '../host/screenshot.ts';
import type { Backend } from '../host/uart/backend.ts';
import { openBackend, type BackendChoice } from '../host/uart/open-backend.ts';
import { uploadDirectory } from '../host/uploads.ts';
import { openControlSocket } from './control-socket.ts';
import { Hub } from './hub.ts';
import { MachineThread } from './machine-thread.ts';
import type { News } from './machine.ts';
import { parseOptions, type Options } from './options.ts';
import type { EventData, ServerMessage } from './protocol.ts';

const SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM'] as const;
/** How long a worker that does not answer, such as one lost in a pattern, may delay the exit. */
const HALT_PATIENCE_MILLISECONDS = 3000;

/** The part of Electron's `MessagePortMain` that a client needs. */
export interface ClientPort {
  postMessage(message: ServerMessage): void;
  on(event: 'message', listener: (event: { data: unknown }) => void): unknown;
  on(event: 'close', listener: () => void): unknown;
  start(): void;
}

export interface Launched {
  /** Serves the protocol on `port` until it closes. Any number of clients may come and go. */
  attach(port: ClientPort): void;
  /** The exit status, once the run has ended and all is flushed: after `stop`, a signal, `--expect`, and the like. */
  readonly finished: Promise<number>;
  /** Ends the run, and resolves as `finished` does. */
  stop(status?: number): Promise<number>;
}

interface Ending {
  status: number;
  message?: string;
}

class Run implements Launched {
  readonly finished: Promise<number>;
  readonly #options: Options;
  readonly #thread: MachineThread;
  readonly #hub: Hub;
  readonly #backends: (Backend | undefined)[] = [];
  readonly #closers: (() => unknown)[] = [];
  /** Only the first call counts. */
  #end: (ending: Ending) => void = () => undefined;
  /** Settles when the machine is on, or rejects once all that had been set up is undone. */
  readonly started: Promise<void>;

  constructor(options: Options) {
    this.#options = options;
    this.#thread = new MachineThread(options.machine);
    this.#hub = new Hub(this.#thread);
    this.#thread.listen((news) => this.#hear(news));
    const ended = new Promise<Ending>((resolve) => (this.#end = resolve));
    this.started = this.#start().catch(async (error: unknown) => {
      await this.#close();
      throw error;
    });
    this.finished = this.started.then(
      async () => this.#finish(await ended),
      () => EXIT.badInput,
    );
  }

  attach(port: ClientPort): void {
    const connection = this.#hub.connect((event) => port.postMessage(event));
    port.on('message', ({ data }) => void connection.request(data).then((reply) => reply && port.postMessage(reply)));
    port.on('close', () => connection.close());
    port.start();
  }

  stop(status: number = EXIT.success): Promise<number> {
    this.#end({ status });
    return this.finished;
  }

  /** Whatever can be refused comes before the first file is overwritten. */
  async #start(): Promise<void> {
    const { image = DEMO_IMAGE, screenshot, control, frontEnd, uarts } = this.#options;
    this.#watchForEnd();
    for (const path of [screenshot, ...uarts.map((choice) => (choice.kind === 'file' ? choice.path : undefined))]) {
      if (path) checkNotAnImage(path, [image]);
    }
    if (screenshot) checkScreenshotPath(screenshot);
    await this.#thread.call('insertCard', 0, image);
    const url = frontEnd === 'browser' ? await this.#serveWindow() : undefined;
    await this.#plugInAll('tcp', 'pty');
    // Nothing from here on waits for the event loop, so no client finds the power still off.
    if (control) this.#closers.push(await openControlSocket(this.#hub, control));
    await this.#plugInAll('file', 'stdio');
    await this.#thread.call('powerOn');
    if (url) console.log(url);
  }

  #watchForEnd(): void {
    for (const signal of SIGNALS) {
      const listener = (): void => this.#end({ status: EXIT[signal] });
      process.on(signal, listener);
      this.#closers.push(() => process.off(signal, listener));
    }
    const { timeout } = this.#options;
    if (timeout === undefined) return;
    const message = `timed out after ${timeout} s${this.#unseen()}`;
    const timer = setTimeout(() => this.#end({ status: EXIT.timeout, message }), timeout * 1000);
    this.#closers.push(() => clearTimeout(timer));
  }

  async #serveWindow(): Promise<string> {
    const { openWebServer } = await import('./web-server.ts');
    const places = { windowDirectory: WINDOW_DIRECTORY, uploadDirectory: uploadDirectory() };
    const server = await openWebServer(this.#hub, { port: this.#options.port ?? 0, ...places });
    this.#closers.push(() => server.close());
    return server.url;
  }

  async #plugInAll(...kinds: BackendChoice['kind'][]): Promise<void> {
    for (const kind of kinds) {
      for (const [uart, choice] of this.#options.uarts.entries()) if (choice.kind === kind) await this.#plugIn(uart);
    }
  }

  async #plugIn(uart: number): Promise<void> {
    const name = `UART${uart}`;
    this.#backends[uart] = await openBackend(this.#options.uarts[uart], {
      name,
      send: (bytes) =>
        this.#thread.call('send', uart, new Uint8Array(bytes)).catch((error: unknown) => {
          if (this.#thread.alive) tellUser(`input for ${name} was dropped: ${reasonOf(error)}`);
        }),
      notice: tellUser,
      quit: (status) => this.#end({ status }),
    });
  }

  #hear(news: News): void {
    const { machine, verbose } = this.#options;
    if (news.name === 'uart.data') this.#backends[news.data.uart]?.write(news.data.data);
    else if (news.name === 'notice') tellUser(news.data);
    else if (news.name === 'machine.stopped') this.#stopped(news.data);
    else if (news.name === 'machine.report' && verbose) {
      const { kind, block, message, pc } = news.data;
      tellUser(`${kind}: ${block}: ${message} (PC ${hex(pc)})`);
    } else if (news.name === 'matched') {
      const failed = { status: EXIT.failure, message: `UART0 printed /${machine.patterns.fail?.source}/` };
      this.#end(news.data === 'fail' ? failed : { status: EXIT.success });
    }
  }

  /** A window stays open, to show what happened and to start again. */
  #stopped({ cause, message }: EventData<'machine.stopped'>): void {
    const { frontEnd, verbose } = this.#options;
    if (cause === 'failure' && verbose && !this.#thread.alive) console.error(this.#thread.lastStack ?? message);
    if (frontEnd !== 'terminal') {
      if (cause !== 'poweroff') tellUser(message);
    } else if (cause !== 'poweroff') this.#end({ status: EXIT.failure, message });
    else this.#end({ status: EXIT.success, message: this.#unseen() && message + this.#unseen() });
  }

  #unseen(): string {
    const { expect } = this.#options.machine.patterns;
    return expect ? ` without /${expect.source}/ on UART0` : '';
  }

  /** A failure to flush or to write the screenshot turns success into failure. */
  async #finish({ status, message }: Ending): Promise<number> {
    const problems: string[] = [];
    const note = (error: unknown): void => void problems.push(reasonOf(error));
    let counters = '';
    const halted = this.#thread.call('halt').then(
      () => true,
      () => false,
    );
    if (await Promise.race([halted, sleep(HALT_PATIENCE_MILLISECONDS, false, { ref: false })])) {
      await this.#thread.call('flush').catch(note);
      await this.#takeScreenshot().catch(note);
      if (this.#options.counters)
        await this.#thread.call('counters').then((values) => (counters = counterTable(values)), note);
    } else {
      if (this.#options.screenshot) note('the machine did not answer, so there is no screenshot');
      if (this.#options.counters) note('the machine did not answer, so there are no counters');
    }
    await this.#close();
    process.stderr.write(counters);
    for (const line of [message, ...problems]) if (line) tellUser(line);
    return problems.length > 0 && status === EXIT.success ? EXIT.failure : status;
  }

  async #takeScreenshot(): Promise<void> {
    const { screenshot, machine } = this.#options;
    if (!screenshot) return;
    const frame = (await this.#thread.call('frame', 'hdmi')) ?? (await this.#thread.call('frame', 'lcd'));
    if (!frame) tellUser(`the screen had no signal at exit, so ${screenshot} is black`);
    await writeScreenshot(screenshot, frame ?? blackFrame(monitorSize(machine.hdmi)));
  }

  async #close(): Promise<void> {
    await this.#thread.terminate();
    await Promise.allSettled(this.#backends.map((backend) => backend?.close()));
    for (const close of this.#closers.reverse()) await close();
  }
}

/** Starts a machine and powers it on. Rejects with an Error whose message is one line for the user (exit status 2). */
export async function launch(options: Options): Promise<Launched> {
  const run = new Run(options);
  await run.started;
  return run;
}

/** `launch` for the desktop app, from `[IMAGE] [flags]` as `sunboard serve` takes them. */
export async function launchForWindow(args: readonly string[]): Promise<Launched> {
  return launch(parseOptions(args, 'electron'));
}
