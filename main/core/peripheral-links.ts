/** How the chip's controllers meet the parts on their buses. */
import type { I2cTarget } from './links.ts';

/** Whatever is on the lines of an SD host. An empty socket answers nothing and moves no data. */
export interface SdTarget {
  /** The response without its framing, most significant word first: one word, or four. Null is silence. */
  command(index: number, argument: number): readonly number[] | null;
  /** Fills `into` with blocks of `blockBytes`, and returns how many bytes came before the card fell silent. */
  readBlocks(into: Uint8Array, blockBytes: number): number;
  /** Returns how many bytes the card accepted. */
  writeBlocks(from: Uint8Array, blockBytes: number): number;
  /** The card holds DAT0 low. */
  readonly busy: boolean;
}

/** The management bus of an Ethernet controller (IEEE 802.3 clause 22). An address that nobody has reads as all ones. */
export interface MdioTarget {
  read(address: number, register: number): number;
  write(address: number, register: number, value: number): void;
}

/** The far end of the HDMI socket: the hot-plug pin, and the I2C bus that carries the EDID. */
export interface MonitorLink extends I2cTarget {
  readonly connected: boolean;
}
