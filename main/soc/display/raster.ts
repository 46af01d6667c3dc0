/** Where a timing generator's beam is, worked out from the time alone. Line 0 is the start of vertical sync. */
import { cyclesIn, durationOf } from '../../core/clock.ts';

export type Timing = {
  hertz: number;
  lineCycles: number;
  /** Of a field; it ends in a half when interlaced. */
  lines: number;
};
export type Raster = Timing & { started: number };

/** Keeps a raster going while its timing stays the same, and starts another otherwise. */
export function retime(raster: Raster | null, timing: Timing | null, now: number): Raster | null {
  if (!timing) return null;
  const same =
    raster?.hertz === timing.hertz && raster.lineCycles === timing.lineCycles && raster.lines === timing.lines;
  return same ? raster : { ...timing, started: now };
}

/** The first moment after `time` at which a line begins; never, if the field has no such line. */
export function nextStartOf(line: number, { hertz, lineCycles, lines, started }: Raster, time: number): number {
  if (line >= lines) return Infinity;
  const fieldsDone = Math.floor((cyclesIn(time - started, hertz) / lineCycles - line) / lines);
  const cycle = Math.ceil(((fieldsDone + 1) * lines + line) * lineCycles);
  return Math.max(started + durationOf(cycle, hertz), time + 1);
}
