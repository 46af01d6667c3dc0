/** The registers in which an SD card describes itself, as the SD Physical Layer Specification 3.0 lays them out. */

/** A field by its highest and lowest bit, and its value. */
type Fields = readonly (readonly [high: number, low: number, value: number])[];

/** Standard capacity (SDSC) ends at 2 GiB; SDHC and SDXC count in units of 512 KiB, up to nearly 2 TiB. */
const MOST_STANDARD_SECTORS = 2 ** 22;
const HIGH_CAPACITY_UNIT = 1024;
const MOST_HIGH_CAPACITY_UNITS = 0x3fff00;
const MOST_STANDARD_UNITS = 4096;

/** Basic, block read, block write, erase, application commands and switch. */
const COMMAND_CLASSES = 0x535;

export interface Geometry {
  readonly highCapacity: boolean;
  /** The capacity is `units` times `unitSectors`. */
  readonly units: number;
  readonly unitSectors: number;
  readonly sectors: number;
}

/** The smallest card that holds `sectors`, or else the largest there is. */
export function geometryFor(sectors: number): Geometry {
  const highCapacity = sectors > MOST_STANDARD_SECTORS;
  let unitSectors = highCapacity ? HIGH_CAPACITY_UNIT : 4;
  while (!highCapacity && unitSectors * MOST_STANDARD_UNITS < sectors) unitSectors *= 2;
  const units = Math.min(Math.max(Math.ceil(sectors / unitSectors), 1), MOST_HIGH_CAPACITY_UNITS);
  return { highCapacity, units, unitSectors, sectors: units * unitSectors };
}

/** Most significant byte first, as on the wire. */
function pack(length: number, fields: Fields): Uint8Array {
  const bytes = new Uint8Array(length);
  for (const [high, low, value] of fields) {
    for (let position = low; position <= high; position++) {
      bytes[length - 1 - (position >> 3)] |= ((value >>> (position - low)) & 1) << (position & 7);
    }
  }
  return bytes;
}

/** Ends a CID or CSD with its CRC-7 and stop bit. */
function sealed(bytes: Uint8Array): Uint8Array {
  let crc = 0;
  for (const byte of bytes.subarray(0, -1)) {
    crc ^= byte;
    for (let step = 0; step < 8; step++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x12 : 0)) & 0xff;
  }
  bytes[bytes.length - 1] = crc | 1;
  return bytes;
}

export function cardIdentification(serial: number): Uint8Array {
  const bytes = pack(16, [
    [63, 56, 0x10], // PRV: revision 1.0
    [55, 24, serial], // PSN
    [19, 12, 13], // MDT: 2013,
    [11, 8, 1], // January
  ]);
  bytes.set(new TextEncoder().encode('SBIMAGE'), 1); // OID and PNM
  return sealed(bytes);
}

function capacityFields({ highCapacity, units, unitSectors }: Geometry): Fields {
  const multiplier = Math.min(unitSectors, 512);
  const blockLength = highCapacity ? 9 : 9 + Math.log2(unitSectors / multiplier);
  const blockLengths: Fields = [
    [83, 80, blockLength], // READ_BL_LEN
    [25, 22, blockLength], // WRITE_BL_LEN
  ];
  if (highCapacity) {
    return [
      ...blockLengths,
      [127, 126, 1], // CSD_STRUCTURE
      [69, 48, units - 1], // C_SIZE
    ];
  }
  return [
    ...blockLengths,
    [79, 79, 1], // READ_BL_PARTIAL
    [73, 62, units - 1], // C_SIZE
    [49, 47, Math.log2(multiplier) - 2], // C_SIZE_MULT
  ];
}

/** Byte 14 of the CSD is the one that a host may program. */
export const CSD_FLAGS = { index: 14, copy: 0x40, permanentProtection: 0x20, temporaryProtection: 0x10 };

export function cardSpecificData(geometry: Geometry, highSpeed: boolean, flags: number): Uint8Array {
  return sealed(
    pack(16, [
      ...capacityFields(geometry),
      [119, 112, 0x0e], // TAAC: 1 ms
      [103, 96, highSpeed ? 0x5a : 0x32], // TRAN_SPEED: 50 or 25 MHz
      [95, 84, COMMAND_CLASSES], // CCC
      [46, 46, 1], // ERASE_BLK_EN
      [45, 39, 0x7f], // SECTOR_SIZE
      [28, 26, 2], // R2W_FACTOR
      [15, 8, flags],
    ]),
  );
}

/** The SCR. Erased sectors read as zero. */
export function cardConfiguration(): Uint8Array {
  return pack(8, [
    [59, 56, 2], // SD_SPEC
    [51, 48, 0b0101], // SD_BUS_WIDTHS: 1 and 4
    [47, 47, 1], // SD_SPEC3
    [33, 33, 1], // CMD_SUPPORT: SET_BLOCK_COUNT
  ]);
}

export function sdStatus({ highCapacity }: Geometry, wideBus: boolean): Uint8Array {
  return pack(64, [
    [511, 510, wideBus ? 2 : 0], // DAT_BUS_WIDTH
    [447, 440, 4], // SPEED_CLASS: 10
    [431, 428, highCapacity ? 9 : 6], // AU_SIZE: 4 MiB or 512 KiB
  ]);
}

/** In a request, a group that stays as it is; in the answer, a function that the card does not have. */
const NO_FUNCTION = 0xf;

/** Answers SWITCH_FUNC. The only function besides the defaults is high speed, in the first group. */
export function switchFunction(argument: number, highSpeed: boolean): { status: Uint8Array; highSpeed: boolean } {
  const groups = Array.from({ length: 6 }, (_, group) => {
    const supported = group === 0 ? 0b11 : 0b01;
    const wanted = (argument >>> (4 * group)) & 0xf;
    const current = group === 0 ? Number(highSpeed) : 0;
    const granted = (supported >> wanted) & 1 ? wanted : NO_FUNCTION;
    return { supported, selected: wanted === NO_FUNCTION ? current : granted };
  });
  const valid = groups.every(({ selected }) => selected !== NO_FUNCTION);
  const status = pack(64, [
    [511, 496, valid ? 100 : 0], // Milliamperes
    ...groups.flatMap(({ supported, selected }, group): Fields => [
      [415 + 16 * group, 400 + 16 * group, 0x8000 | supported],
      [379 + 4 * group, 376 + 4 * group, selected],
    ]),
  ]);
  const switching = valid && argument >>> 31 === 1;
  return { status, highSpeed: switching ? groups[0].selected === 1 : highSpeed };
}
