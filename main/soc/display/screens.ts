import type { DmaPort } from '../../core/bus.ts';
import type { DisplayOutput, Frame } from '../../core/links.ts';
import type { DisplayBackend } from './backend.ts';
import { Compositor } from './compositor.ts';
import type { Hdmi } from './hdmi.ts';
import { plainScene, type Scene } from './scene.ts';
import type { Tcon, TconChannel, VideoMode } from './tcon.ts';

export interface ScreensPorts {
  /** The bus. */
  readonly dma: DmaPort;
  /** By number: backend 0 is the one at the higher address. */
  readonly backends: readonly DisplayBackend[];
  readonly tcons: readonly Tcon[];
  readonly hdmi: Hdmi;
}

const [BLACK, BLUE] = [0x000000, 0x0000ff];

/** Follows the wires from each output back to memory. It has no state, and looking changes nothing for the guest. */
export class Screens {
  readonly #ports: ScreensPorts;
  readonly #compositors: Record<'hdmi' | 'lcd', Compositor>;

  constructor(ports: ScreensPorts) {
    this.#ports = ports;
    this.#compositors = { hdmi: new Compositor(ports.dma), lcd: new Compositor(ports.dma) };
  }

  /** What an output shows now, or null while it has no signal. The pixels last until that output's next frame. */
  frame(output: DisplayOutput): Frame | null {
    if (output === 'tv') return null;
    const channel = output === 'lcd' ? 0 : 1;
    const tcon = this.#tconBehind(output);
    const mode = this.#ports.tcons[tcon]?.mode(channel);
    return mode ? this.#compositors[output].compose(this.#scene(tcon, channel, mode), mode.width, mode.height) : null;
  }

  /** -1 if there is none. */
  #tconBehind(output: 'hdmi' | 'lcd'): number {
    const { tcons, hdmi } = this.#ports;
    if (output === 'lcd') return tcons.findIndex((tcon) => tcon.mode(0));
    return hdmi.transmitting ? tcons[0].hdmiSource : -1;
  }

  #scene(tcon: number, channel: TconChannel, { width, height, source }: VideoMode): Scene {
    if (source > 1) return plainScene(width, height, channel === 1 ? BLUE : BLACK);
    // The TCON's choice matters only when both backends send to it.
    const { backends } = this.#ports;
    const backend = [backends[source], ...backends].find((candidate) => candidate.feeds(tcon));
    return backend?.scene ?? plainScene(width, height, BLACK);
  }
}
