/** Turns rows of a layer into frame pixels: words whose bytes in memory are red, green, blue and 255. */
import type { Layer } from './scene.ts';

/** Fills `into` from the pixel `first` of a row on. */
export type RowDecoder = (row: DataView, first: number, into: Int32Array) => void;

/** A channel's lowest bit and its length. */
type Channel = readonly [low: number, length: number];

/** Red, green and blue in the 16-bit formats, by LAY_FBFMT. */
// prettier-ignore
const PACKED_FORMATS: Partial<Record<number, readonly Channel[]>> = {
  4: [[10, 6], [5, 5], [0, 5]],
  5: [[11, 5], [5, 6], [0, 5]],
  6: [[11, 5], [6, 5], [0, 6]],
  7: [[10, 5], [5, 5], [0, 5]],
  8: [[11, 5], [6, 5], [1, 5]],
  12: [[8, 4], [4, 4], [0, 4]],
  13: [[12, 4], [8, 4], [4, 4]],
};
const [XRGB8888, ARGB8888, RGB888] = [9, 10, 11];
const OPAQUE = 0xff << 24;

/** Undefined for a format that is not RGB. */
export function bytesPerPixel(format: number): number | undefined {
  if (format === XRGB8888 || format === ARGB8888) return 4;
  if (format === RGB888) return 3;
  return PACKED_FORMATS[format] && 2;
}

/** From 0xRRGGBB; the top byte is ignored. */
export function framePixel(rgb: number): number {
  return OPAQUE | ((rgb & 0xff) << 16) | (rgb & 0xff00) | ((rgb >> 16) & 0xff);
}

const tables = new Map<string, Int32Array>();

/** The frame pixel of each 16-bit value. */
function tableFor(channels: readonly Channel[]): Int32Array {
  const key = channels.join();
  const table =
    tables.get(key) ??
    Int32Array.from({ length: 0x10000 }, (_, value) =>
      channels.reduce((pixel, [low, length], index) => {
        const level = ((value >> low) << (8 - length)) & 0xff;
        return pixel | ((level | (level >> length)) << (8 * index));
      }, OPAQUE),
    );
  tables.set(key, table);
  return table;
}

/** The usual format. Read as big-endian, its bytes are blue, green, red and padding. */
const decodeXrgb: RowDecoder = (row, first, into) => {
  for (let x = 0; x < into.length; x++) into[x] = OPAQUE | (row.getInt32(4 * (first + x)) >>> 8);
};

export function rowDecoder({ format, sequence, swapRedBlue }: Layer): RowDecoder {
  const channels = PACKED_FORMATS[format];
  if (channels) {
    const table = tableFor(swapRedBlue ? channels.toReversed() : channels);
    // The other sequence exchanges the two pixels of each word.
    const exchange = sequence & 1;
    return (row, first, into) => {
      for (let x = 0; x < into.length; x++) into[x] = table[row.getUint16(2 * ((first + x) ^ exchange), true)];
    };
  }
  const size = format === RGB888 ? 3 : 4;
  const reversed = sequence >= 2;
  if (size === 4 && !reversed && !swapRedBlue) return decodeXrgb;
  const offsets = reversed ? [size - 3, size - 2, size - 1] : [2, 1, 0];
  const [red, green, blue] = swapRedBlue ? offsets.reverse() : offsets;
  return (row, first, into) => {
    for (let x = 0, at = size * first; x < into.length; x++, at += size) {
      into[x] = OPAQUE | (row.getUint8(at + blue) << 16) | (row.getUint8(at + green) << 8) | row.getUint8(at + red);
    }
  };
}
