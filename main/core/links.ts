/** How the chip, the processor, the parts around them and the host meet. Each side knows only these. */
import type { Line } from './signal.ts';

/** One core, as the rest of the chip sees it. */
export interface CoreLink {
  /** Driven by the interrupt controller. */
  readonly irq: Line;
  readonly fiq: Line;
  readonly virtualIrq: Line;
  readonly virtualFiq: Line;
  /** Driven by the core's generic timers. */
  readonly timerLines: Readonly<Record<'securePhysical' | 'physical' | 'virtual' | 'hyp', Line>>;
  /** Driven by the core's performance counters when one overflows. */
  readonly performanceLine: Line;
  readonly waitingForInterrupt: boolean;
  readonly waitingForEvent: boolean;
  /** ACTLR.SMP. */
  readonly coherent: boolean;
  /** Resets the core and runs it from `entry`, in secure Supervisor mode and ARM state. */
  start(entry: number): void;
  /** Holds the core in reset. */
  stop(): void;
}

export const SECTOR_BYTES = 512;

/** The medium behind a card or disk. Buffers are whole sectors and lie within it. A failing host throws. */
export interface BlockStore {
  readonly sectors: number;
  readonly readOnly: boolean;
  read(sector: number, into: Uint8Array): void;
  write(sector: number, from: Uint8Array): void;
  flush(): void;
}

/** A part on an I2C bus. */
export interface I2cTarget {
  /** A start or repeated start with a 7-bit address. True acknowledges it and selects the part. */
  start(address: number, reading: boolean): boolean;
  /** True acknowledges the byte. */
  write(byte: number): boolean;
  read(): number;
  stop(): void;
}

/** The far end of a UART's cable. */
export interface SerialPort {
  /** Called with each byte that the guest sends. */
  onTransmit: (byte: number) => void;
  /** Offers bytes to the guest and returns how many fit. The caller keeps the rest, so that none is lost. */
  receive(bytes: Uint8Array): number;
  /** Called when `receive` would take more. */
  onRoom: () => void;
}

/** A picture: four bytes a pixel, red, green, blue and 255, with no padding. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

export type DisplayOutput = 'hdmi' | 'lcd' | 'tv';
