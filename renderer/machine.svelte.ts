import type { CommandName, EventData, Params, Status } from '../main/control/protocol.ts';
import { ConnectionLost, type Client } from './link/client.ts';

export type Picture = EventData<'display.frame'>;
export type Output = Picture['output'];

export interface Speed {
  readonly instructionsPerSecond: number;
  /** Guest seconds for each second on the wall. */
  readonly pace: number;
}

const POLL_MILLISECONDS = 500;

/** What the window knows of the machine, kept up to date, and the way to command it. */
export class Machine {
  readonly client: Client;
  /** Null until the first answer. */
  status = $state.raw<Status | null>(null);
  /** Null unless the machine is running. */
  speed = $state.raw<Speed | null>(null);
  /** The outputs that have a signal. */
  pictures = $state.raw<Partial<Record<Output, Picture>>>({});
  lost = $state(false);
  /** The last thing that went wrong, until it is dismissed. */
  error = $state<string | null>(null);
  readonly ready = $derived(this.status !== null && !this.lost);
  readonly running = $derived(this.ready && this.status?.state === 'running');
  /** The output that the touch panel lies on. */
  readonly touchOutput: Output = $derived(this.pictures.lcd ? 'lcd' : 'hdmi');

  constructor(client: Client) {
    this.client = client;
    client.onClose = () => (this.lost = true);
    this.attempt(client.subscribe('machine.changed', (status) => (this.status = status)));
    this.attempt(client.subscribe('display.frame', (picture) => this.#show(picture)));
    this.attempt(this.#poll());
  }

  /** Shows the user why `work` failed, if it does. */
  async attempt(work: Promise<unknown>): Promise<void> {
    try {
      await work;
    } catch (error) {
      if (!(error instanceof ConnectionLost)) this.error = (error as Error).message;
    }
  }

  /** Never rejects: a refusal is shown to the user. */
  command<N extends CommandName>(method: N, params?: Params<N>): Promise<void> {
    return this.attempt(this.client.call(method, params));
  }

  togglePower(): void {
    this.command(this.status?.state === 'off' ? 'machine.powerOn' : 'machine.powerOff');
  }

  togglePause(): void {
    this.command(this.status?.state === 'paused' ? 'machine.resume' : 'machine.pause');
  }

  #show(picture: Picture): void {
    const { output } = picture;
    this.pictures = { ...this.pictures, [output]: picture.width > 0 ? picture : undefined };
    // A hidden page gets no animation frames, and so asks for no pictures.
    requestAnimationFrame(() => this.command('display.acknowledge', { output }));
  }

  async #poll(): Promise<void> {
    let last: { status: Status; time: number } | undefined;
    while (!this.lost) {
      const status = await this.client.call('machine.status');
      const time = performance.now() / 1000;
      this.status = status;
      this.speed = last ? speedBetween(last.status, status, time - last.time) : null;
      last = { status, time };
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
  }
}

function speedBetween(before: Status, after: Status, seconds: number): Speed | null {
  if (before.state !== 'running' || after.state !== 'running' || after.instructions < before.instructions) return null;
  return {
    instructionsPerSecond: (after.instructions - before.instructions) / seconds,
    pace: (after.guestSeconds - before.guestSeconds) / seconds,
  };
}
