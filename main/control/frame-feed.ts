import type { DisplayOutput, Frame } from '../core/links.ts';
import type { MachineLink } from './machine-thread.ts';
import type { EventData } from './protocol.ts';

const OUTPUTS: readonly DisplayOutput[] = ['hdmi', 'lcd', 'tv'];
const NO_SIGNAL: Frame = { width: 0, height: 0, pixels: new Uint8Array() };

const BRISK_MILLISECONDS = 33;
/** Looking costs a composition, so a picture that has stood still for a while is looked at less often. */
const RELAXED_MILLISECONDS = 200;
const LOOKS_BEFORE_RELAXING = 15;

export type Viewer = (frame: EventData<'display.frame'>) => void;

interface Progress {
  readonly shown: Map<DisplayOutput, Frame>;
  readonly unacknowledged: Set<DisplayOutput>;
}

/** Fetches pictures from the machine while someone waits for one, and gives each viewer one at a time. */
export class FrameFeed {
  readonly #machine: MachineLink;
  readonly #viewers = new Map<Viewer, Progress>();
  readonly #latest = new Map<DisplayOutput, Frame>();
  #stillLooks = 0;
  /** Undefined while a look is under way, or nobody is watching. */
  #timer: NodeJS.Timeout | undefined;
  #looking = false;

  constructor(machine: MachineLink) {
    this.#machine = machine;
  }

  add(viewer: Viewer): void {
    this.#viewers.set(viewer, { shown: new Map(), unacknowledged: new Set() });
    this.#stillLooks = 0;
    if (!this.#looking) this.#lookIn(0);
  }

  remove(viewer: Viewer): void {
    this.#viewers.delete(viewer);
  }

  acknowledge(viewer: Viewer, output: DisplayOutput): void {
    this.#viewers.get(viewer)?.unacknowledged.delete(output);
  }

  /** The user did something that may change the picture. */
  expectChange(): void {
    if (this.#stillLooks >= LOOKS_BEFORE_RELAXING && this.#timer) this.#lookIn(BRISK_MILLISECONDS);
    this.#stillLooks = 0;
  }

  #lookIn(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#look(), milliseconds).unref();
  }

  async #look(): Promise<void> {
    const started = performance.now();
    this.#timer = undefined;
    this.#looking = true;
    this.#stillLooks++;
    const progresses = [...this.#viewers.values()];
    const awaited = OUTPUTS.filter((output) => progresses.some(({ unacknowledged }) => !unacknowledged.has(output)));
    await Promise.all(awaited.map((output) => this.#refresh(output)));
    this.#looking = false;
    const period = this.#stillLooks < LOOKS_BEFORE_RELAXING ? BRISK_MILLISECONDS : RELAXED_MILLISECONDS;
    const spent = performance.now() - started;
    // However long composing takes, the guest gets at least as long.
    if (this.#viewers.size > 0) this.#lookIn(Math.max(period - spent, spent));
  }

  async #refresh(output: DisplayOutput): Promise<void> {
    // A machine that has died shows nothing.
    const changed = await this.#machine.call('changedFrame', output).catch(() => null);
    if (changed !== undefined) this.#latest.set(output, changed ?? NO_SIGNAL);
    const frame = this.#latest.get(output) ?? NO_SIGNAL;
    for (const [viewer, { shown, unacknowledged }] of this.#viewers) {
      if (unacknowledged.has(output) || frame === (shown.get(output) ?? NO_SIGNAL)) continue;
      shown.set(output, frame);
      unacknowledged.add(output);
      this.#stillLooks = 0;
      viewer({ output, ...frame });
    }
  }
}
