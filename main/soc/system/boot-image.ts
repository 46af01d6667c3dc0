import { SECTOR_BYTES, type BlockStore } from '../../core/links.ts';
import { hex } from '../../core/reports.ts';

const IMAGE_SECTOR = 16;
const MAGIC = 'eGON.BT0';
const HEADER = { magic: 0x04, checksum: 0x0c, length: 0x10, bytes: 0x20 };
/** What stands in the checksum's place while the words are added up. */
const CHECKSUM_SEED = 0x5f0a6c39;
/** SRAM A1 and A2. */
const MOST_BYTES = 32 * 1024;

/** The card's first-stage loader, or one line that says why there is none. */
export function readBootImage(card: BlockStore): Uint8Array | string {
  const available = Math.min((card.sectors - IMAGE_SECTOR) * SECTOR_BYTES, MOST_BYTES);
  if (available <= 0) return 'the card ends before the boot header, which belongs 8 KiB into it';
  const bytes = new Uint8Array(available);
  try {
    card.read(IMAGE_SECTOR, bytes);
  } catch (error) {
    return `the card cannot be read: ${error instanceof Error ? error.message : String(error)}`;
  }

  const magic = String.fromCharCode(...bytes.subarray(HEADER.magic, HEADER.magic + MAGIC.length));
  if (magic !== MAGIC) return `the card has no ${MAGIC} boot header 8 KiB into it`;

  const view = new DataView(bytes.buffer);
  const length = view.getUint32(HEADER.length, true);
  if (length > MOST_BYTES)
    return `the boot header asks for ${length} bytes, but the boot ROM loads at most ${MOST_BYTES}`;
  if (length < HEADER.bytes || length % 4 !== 0) return `the boot header gives an impossible length, ${length} bytes`;
  if (length > available) return `the card ends ${available} bytes into a boot loader of ${length}`;

  const stated = view.getUint32(HEADER.checksum, true);
  let sum = CHECKSUM_SEED - stated;
  for (let offset = 0; offset < length; offset += 4) sum = (sum + view.getUint32(offset, true)) >>> 0;
  if (sum !== stated)
    return `the boot loader is damaged: its checksum is ${hex(sum)}, but its header says ${hex(stated)}`;
  return bytes.subarray(0, length);
}
