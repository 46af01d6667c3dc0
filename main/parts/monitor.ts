import { Component, type Context } from '../core/component.ts';
import type { MonitorLink } from '../core/peripheral-links.ts';
import { EDID_BLOCK_BYTES, generateEdid } from './edid.ts';

/** A monitor's native size, its EDID, or null for an empty socket. */
export type MonitorDescription = { readonly width: number; readonly height: number } | Uint8Array | null;

export interface MonitorPorts extends Context {
  /** `BoardOptions.hdmi`. A size or an EDID that no monitor could have throws a RangeError. */
  readonly description: MonitorDescription;
}

const ADDRESS = { segment: 0x30, edid: 0x50 };
const SEGMENT_BYTES = 256;

/** Only the length is checked: what a guest makes of a faulty EDID may be just what the user wants to see. */
function edidOf(description: MonitorDescription): Uint8Array | null {
  if (!description) return null;
  if (!(description instanceof Uint8Array)) return generateEdid(description.width, description.height);
  if (description.length === 0 || description.length % EDID_BLOCK_BYTES !== 0) {
    throw new RangeError(
      `An EDID is made of ${EDID_BLOCK_BYTES}-byte blocks; this one has ${description.length} bytes`,
    );
  }
  return description;
}

/** The HDMI socket and what is plugged into it. */
export class Monitor extends Component implements MonitorLink {
  readonly #state = this.declareState(() => ({
    /** What the next byte on the bus is. */
    expecting: 'nothing' as 'nothing' | 'segment' | 'offset' | 'read',
    segment: 0,
    offset: 0,
  }));
  #edid: Uint8Array | null;

  constructor(name: string, ports: MonitorPorts) {
    super(name, ports);
    this.#edid = edidOf(ports.description);
  }

  get connected(): boolean {
    return this.#edid !== null;
  }

  /** Null unplugs. */
  plug(description: MonitorDescription): void {
    this.#edid = edidOf(description);
    this.reset();
  }

  start(address: number, reading: boolean): boolean {
    const state = this.#state;
    state.expecting = 'nothing';
    if (this.connected && address === ADDRESS.edid) state.expecting = reading ? 'read' : 'offset';
    if (this.connected && address === ADDRESS.segment && !reading) state.expecting = 'segment';
    return state.expecting !== 'nothing';
  }

  write(byte: number): boolean {
    const state = this.#state;
    if (state.expecting !== 'segment' && state.expecting !== 'offset') return false;
    state[state.expecting] = byte;
    state.expecting = 'nothing';
    return true;
  }

  read(): number {
    const state = this.#state;
    const byte = this.#edid?.at(state.segment * SEGMENT_BYTES + state.offset);
    state.offset = (state.offset + 1) % SEGMENT_BYTES;
    return byte ?? 0xff;
  }

  /** The segment lasts until it has been read from, for the chip's master may stop after every message. */
  stop(): void {
    if (this.#state.expecting === 'read') this.#state.segment = 0;
    this.#state.expecting = 'nothing';
  }
}
