import type { Clock } from '../core/clock.ts';
import type { BlockStore, DisplayOutput, Frame, SerialPort } from '../core/links.ts';
import type { Report } from '../core/reports.ts';
import type { Counters } from '../cpu/counters.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface BoardOptions {
  /** A name from the catalogue. */
  readonly board: string;
  /** Default: what the board is sold with. */
  readonly ramBytes?: number;
  readonly engine: 'jit' | 'interpreter' | 'unicorn';
  /** At `realtime` an instruction is charged almost nothing, and the host moves the clock up to the wall's. */
  readonly pace: 'realtime' | 'fast';
  /** The monitor: its native mode, its EDID, or null for an empty socket. */
  readonly hdmi: Size | Uint8Array | null;
  /** What the battery-backed clock reads at guest time zero, in seconds since 1970. */
  readonly rtcSeconds: number;
}

export interface BoardEvents {
  report(report: Report): void;
  /** The guest turned the power off. */
  poweredOff(): void;
  /** The watchdog reset the chip. */
  restarted(): void;
  /** The boot ROM found nothing to start; `reason` is one line for the user. */
  nothingToBoot(reason: string): void;
  /** The guest needs something that the chosen engine cannot do; `reason` is one line for the user. */
  engineGaveUp(reason: string): void;
}

/** A whole board as the host drives it. Nothing here waits, and nothing happens between calls. */
export interface Board {
  readonly clock: Clock;
  readonly powered: boolean;
  /** Instructions run by both cores since the board was made. */
  readonly instructions: number;
  /** Absent if the engine keeps none. */
  readonly counters?: Counters;
  /** UART0 to UART7. */
  readonly uarts: readonly SerialPort[];

  /** Applies power, resets everything and runs the boot ROM. */
  powerOn(): void;
  powerOff(): void;
  /** The reset button. */
  reset(): void;
  /**
   * Gives one core one short turn and rings the alarms that fall due. False means that both cores are waiting:
   * nothing will happen before `clock.nextDeadline` or input from the host.
   */
  step(): boolean;

  /** `slot` is the number of the SD host. Null ejects. */
  setCard(slot: number, store: BlockStore | null): void;
  /** Composes what an output shows now, or null while it has no signal. The pixels last until the next call. */
  frame(output: DisplayOutput): Frame | null;
  /** Presses the touch panel, edge to edge being 0 to 1 on each axis. Null lets go. */
  touch(point: { x: number; y: number } | null): void;
  /** `pin` is a name such as `PH2`; an unknown one throws a RangeError. */
  readPin(pin: string): { level: 0 | 1; mode: string };
  drivePin(pin: string, level: 0 | 1 | null): void;
}
