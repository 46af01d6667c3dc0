const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

export const OUTPUT_NAMES = { hdmi: 'HDMI', lcd: 'LCD', tv: 'TV' } as const;

export function formatBytes(bytes: number): string {
  const rank = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), BYTE_UNITS.length - 1);
  return `${Number((bytes / 1024 ** rank).toFixed(1))} ${BYTE_UNITS[rank]}`;
}

/** Such as `1:02:03.4`. */
export function formatTime(seconds: number): string {
  const tenths = Math.floor(seconds * 10);
  const sixtieths = (count: number): string => String(Math.floor(count) % 60).padStart(2, '0');
  return `${Math.floor(tenths / 36_000)}:${sixtieths(tenths / 600)}:${sixtieths(tenths / 10)}.${tenths % 10}`;
}

/** The last part of a path of either kind. */
export function fileName(path: string): string {
  return path.slice((path.startsWith('/') ? path.lastIndexOf('/') : path.lastIndexOf('\\')) + 1);
}
