import { readFileSync, statSync } from 'node:fs';
import type { BoardOptions, Size } from '../boards/board.ts';
import { EDID_BLOCK_BYTES } from '../parts/edid.ts';
import { attempt } from './errors.ts';

export const DEFAULT_MONITOR: Size = { width: 1280, height: 720 };

const MOST_EDID_BLOCKS = 256;
const EDID_HEADER = '00ffffffffffff00';
const FIRST_DETAILED_TIMING = 54;

/** Checksums are left to the guest, as they are when a real monitor has a bad one. */
export function readEdid(path: string): Uint8Array {
  return attempt(`use the EDID file ${path}`, () => {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('it is not a regular file');
    // Files under /sys tell no size, so the length is checked once they are read.
    const edid = stats.size > MOST_EDID_BLOCKS * EDID_BLOCK_BYTES ? Buffer.alloc(0) : readFileSync(path);
    if (edid.toString('hex', 0, 8) !== EDID_HEADER || edid.length % EDID_BLOCK_BYTES !== 0) {
      throw new Error(`it is not a binary EDID in blocks of ${EDID_BLOCK_BYTES} bytes`);
    }
    return new Uint8Array(edid);
  });
}

/** The monitor's native mode; the default monitor's where there is none to tell. */
export function monitorSize(hdmi: BoardOptions['hdmi']): Size {
  if (!(hdmi instanceof Uint8Array)) return hdmi ?? DEFAULT_MONITOR;
  const timing = hdmi.subarray(FIRST_DETAILED_TIMING);
  const width = timing[2] | ((timing[4] & 0xf0) << 4);
  const height = timing[5] | ((timing[7] & 0xf0) << 4);
  const hasPixelClock = timing[0] + timing[1] > 0;
  return hasPixelClock && width > 0 && height > 0 ? { width, height } : DEFAULT_MONITOR;
}
