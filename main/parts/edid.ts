/** Writes the EDID of an HDMI monitor: a version 1.3 block and a CTA-861 extension. */

export const EDID_BLOCK_BYTES = 128;
const MOST_PIXELS = 4095;
const DESCRIPTOR_BYTES = 18;

interface Axis {
  readonly active: number;
  readonly frontPorch: number;
  readonly sync: number;
  readonly blank: number;
}

interface Timing {
  readonly kilohertz: number;
  readonly horizontal: Axis;
  readonly vertical: Axis;
  /** The CTA-861 code, for a television mode. */
  readonly videoCode?: number;
}

const TELEVISION_MODES: readonly Timing[] = [
  {
    videoCode: 4,
    kilohertz: 74_250,
    horizontal: { active: 1280, frontPorch: 110, sync: 40, blank: 370 },
    vertical: { active: 720, frontPorch: 5, sync: 5, blank: 30 },
  },
  {
    videoCode: 16,
    kilohertz: 148_500,
    horizontal: { active: 1920, frontPorch: 88, sync: 44, blank: 280 },
    vertical: { active: 1080, frontPorch: 4, sync: 5, blank: 45 },
  },
];
/** The code of 640x480, which every HDMI monitor accepts. */
const VGA_CODE = 1;

/** A single HDMI link's range, in steps that any video PLL of the chip makes exactly. */
const CLOCK_KILOHERTZ = { least: 27_000, most: 165_000, step: 3_000 };
const REFRESH_HERTZ = 60;

/** About 60 Hz, or as near as the fastest clock allows. */
function timingFor(width: number, height: number): Timing {
  const television = TELEVISION_MODES.find(
    (mode) => mode.horizontal.active === width && mode.vertical.active === height,
  );
  if (television) return television;
  const { least, most, step } = CLOCK_KILOHERTZ;
  const columns = Math.max(width + 160, 800);
  const leastRows = height + 30;
  const kilohertz = Math.min(
    Math.max(Math.ceil((columns * leastRows * REFRESH_HERTZ) / 1000 / step) * step, least),
    most,
  );
  const rows = Math.max(leastRows, Math.round((kilohertz * 1000) / REFRESH_HERTZ / columns));
  return {
    kilohertz,
    horizontal: { active: width, frontPorch: 48, sync: 32, blank: columns - width },
    vertical: { active: height, frontPorch: 3, sync: 5, blank: rows - height },
  };
}

/** Two 12-bit numbers in three bytes. */
function pair(first: number, second: number): number[] {
  return [first & 0xff, second & 0xff, ((first >> 8) << 4) | (second >> 8)];
}

/** At 96 pixels an inch. */
function millimetres({ active }: Axis): number {
  return Math.max(Math.round((active * 25.4) / 96), 10);
}

function detailedTiming({ kilohertz, horizontal, vertical }: Timing): number[] {
  const clock = kilohertz / 10;
  const separatePositiveSyncs = 0x1e;
  return [
    ...[clock & 0xff, clock >> 8],
    ...pair(horizontal.active, horizontal.blank),
    ...pair(vertical.active, vertical.blank),
    ...[horizontal.frontPorch, horizontal.sync, (vertical.frontPorch << 4) | vertical.sync, 0],
    ...pair(millimetres(horizontal), millimetres(vertical)),
    ...[0, 0, separatePositiveSyncs],
  ];
}

function descriptor(tag: number, content: number[]): number[] {
  const bytes = [0, 0, 0, tag, 0, ...content, 0x0a];
  return Array.from({ length: DESCRIPTOR_BYTES }, (_, index) => bytes[index] ?? 0x20);
}

function rangeLimits({ kilohertz, horizontal, vertical }: Timing): number[] {
  const lineKilohertz = kilohertz / (horizontal.active + horizontal.blank);
  const refresh = (1000 * lineKilohertz) / (vertical.active + vertical.blank);
  return descriptor(0xfd, [
    ...[Math.min(Math.floor(refresh), 59), 61],
    ...[Math.min(Math.floor(lineKilohertz), 31), Math.max(Math.ceil(lineKilohertz), 32)],
    ...[Math.ceil(kilohertz / 10_000), 0],
  ]);
}

/** Pads a block and ends it with its checksum. */
function block(content: number[]): number[] {
  const checksum = -content.reduce((sum, byte) => sum + byte) & 0xff;
  return [...Array.from({ length: EDID_BLOCK_BYTES - 1 }, (_, index) => content[index] ?? 0), checksum];
}

function baseBlock(timing: Timing): number[] {
  const centimetres = [timing.horizontal, timing.vertical].map((axis) => Math.round(millimetres(axis) / 10));
  return block([
    ...[0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00],
    ...[0x4c, 0x44, 1, 0, 0, 0, 0, 0, 1, 2013 - 1990], // Maker "SBD", product, serial number, week and year
    ...[1, 3], // Version
    ...[0x80, ...centimetres, 120, 0x0e], // Digital, size, gamma 2.2, sRGB with the first timing preferred
    ...[0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54], // The primaries of sRGB
    ...[0x20, 0, 0], // Established timings: 640x480
    ...Array<number>(16).fill(1), // No standard timings
    ...detailedTiming(timing),
    ...rangeLimits(timing),
    ...descriptor(0xfc, [...new TextEncoder().encode('Sunboard')]),
    ...[0, 0, 0, 0x10, ...Array<number>(DESCRIPTOR_BYTES - 4).fill(0)], // Unused
    1, // Extensions
  ]);
}

function dataBlock(tag: number, content: number[]): number[] {
  return [(tag << 5) | content.length, ...content];
}

function extensionBlock({ videoCode }: Timing): number[] {
  const data = [
    ...dataBlock(2, videoCode ? [videoCode, VGA_CODE] : [VGA_CODE]),
    ...dataBlock(1, [0x09, 0x07, 0x01]), // Stereo PCM, 32 to 48 kHz, 16 bits
    ...dataBlock(4, [0x01, 0, 0]), // Front speakers
    ...dataBlock(3, [0x03, 0x0c, 0x00, 0x10, 0x00]), // HDMI, at physical address 1.0.0.0
    ...dataBlock(7, [0x00, 0x4a]), // Selectable RGB range, no overscan
  ];
  const underscanAndAudioWithOneNativeMode = 0xc1;
  return block([0x02, 3, 4 + data.length, underscanAndAudioWithOneNativeMode, ...data]);
}

export function generateEdid(width: number, height: number): Uint8Array {
  if (![width, height].every((pixels) => Number.isInteger(pixels) && pixels >= 1 && pixels <= MOST_PIXELS)) {
    throw new RangeError(`A monitor cannot be ${width}x${height}: each side is 1 to ${MOST_PIXELS} pixels`);
  }
  const timing = timingFor(width, height);
  return Uint8Array.from([...baseBlock(timing), ...extensionBlock(timing)]);
}
