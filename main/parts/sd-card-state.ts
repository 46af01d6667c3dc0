/** The states of an SD card, and the bits in which it reports them. */
import { SECTOR_BYTES } from '../core/links.ts';

/** In the order of their codes in the card status; an inactive card never reports. */
export const MODES = [
  'idle',
  'ready',
  'identify',
  'standby',
  'transfer',
  'sending',
  'receiving',
  'programming',
  'disconnected',
  'inactive',
] as const;
export type Mode = (typeof MODES)[number];
export const SELECTED: readonly Mode[] = ['transfer', 'sending', 'receiving', 'programming'];
export const ADDRESSED: readonly Mode[] = ['standby', 'disconnected', ...SELECTED];

export const STATUS = {
  outOfRange: 1 << 31,
  addressError: 1 << 30,
  blockLengthError: 1 << 29,
  eraseSequenceError: 1 << 28,
  eraseParameter: 1 << 27,
  protectionViolation: 1 << 26,
  illegalCommand: 1 << 22,
  error: 1 << 19,
  csdOverwrite: 1 << 16,
  eraseSkipped: 1 << 15,
  eraseReset: 1 << 13,
  readyForData: 1 << 8,
  applicationCommand: 1 << 5,
};
export const OCR = { poweredUp: 1 << 31, highCapacity: 1 << 30, voltages: 0x00ff8000 };

export type CardState = {
  mode: Mode;
  /** Status bits that wait for the next response. */
  errors: number;
  relativeAddress: number;
  hostIsVersion2: boolean;
  applicationCommand: boolean;
  wideBus: boolean;
  highSpeed: boolean;
  blockLength: number;
  /** From SET_BLOCK_COUNT, for the next command alone. */
  presetBlocks: number;
  /** The data in transit: a register, or the flash from the byte `position` on. */
  register: Uint8Array | null;
  position: number;
  /** Null goes on until the host stops it. */
  blocksLeft: number | null;
  blocksWritten: number;
  eraseFirst: number | null;
  eraseLast: number | null;
};

export function poweredUp(): CardState {
  return {
    mode: 'idle',
    errors: 0,
    relativeAddress: 0,
    hostIsVersion2: false,
    applicationCommand: false,
    wideBus: false,
    highSpeed: false,
    blockLength: SECTOR_BYTES,
    presetBlocks: 0,
    register: null,
    position: 0,
    blocksLeft: null,
    blocksWritten: 0,
    eraseFirst: null,
    eraseLast: null,
  };
}
