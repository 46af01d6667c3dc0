import { A20Board } from '../../../main/boards/a20-board.ts';
import type { BoardOptions } from '../../../main/boards/board.ts';
import { boards } from '../../../main/boards/catalogue.ts';
import type { AccessSize } from '../../../main/core/bus.ts';
import { Component } from '../../../main/core/component.ts';
import { SECTOR_BYTES, type BlockStore, type CoreLink } from '../../../main/core/links.ts';
import type { Report } from '../../../main/core/reports.ts';
import { line } from '../../../main/core/signal.ts';

/** A core that runs nothing and remembers what the chip did to it. */
export class FakeCore extends Component implements CoreLink {
  readonly irq = line();
  readonly fiq = line();
  readonly virtualIrq = line();
  readonly virtualFiq = line();
  readonly timerLines = { securePhysical: line(), physical: line(), virtual: line(), hyp: line() };
  readonly performanceLine = line();
  waitingForInterrupt = false;
  waitingForEvent = false;
  coherent = false;
  running = false;
  readonly entries: number[] = [];

  start(entry: number): void {
    this.running = true;
    this.entries.push(entry);
  }

  stop(): void {
    this.running = false;
  }
}

export const MIB = 2 ** 20;
export const GICD = 0x01c81000;
export const CCU = 0x01c20000;

/** A powered OLinuXino-MICRO with fake cores. The test plays the guest, and time passes as it says. */
export class Rig {
  readonly board: A20Board;
  readonly cores: FakeCore[] = [];
  readonly reports: Report[] = [];
  readonly events: string[] = [];

  constructor(options: Partial<BoardOptions> = {}, card?: BlockStore) {
    this.board = new A20Board(
      boards[0],
      {
        board: boards[0].name,
        ramBytes: 256 * MIB,
        engine: 'jit',
        pace: 'fast',
        hdmi: null,
        rtcSeconds: 0,
        ...options,
      },
      {
        report: (report) => this.reports.push(report),
        poweredOff: () => this.events.push('powered off'),
        engineGaveUp: (reason) => this.events.push(reason),
        restarted: () => this.events.push('restarted'),
        nothingToBoot: (reason) => this.events.push(reason),
      },
      {
        arenaBytes: 0,
        make: (context) => {
          this.cores.push(new FakeCore('cpu0', context), new FakeCore('cpu1', context));
          const reset = () => this.cores.forEach((core) => core.stop());
          return { cores: this.cores, components: this.cores, instructions: 0, reset, step: () => false };
        },
      },
    );
    this.board.setCard(0, card ?? cardWith(bootImage()));
    this.board.powerOn();
  }

  read(address: number, size: AccessSize = 4): number {
    return this.board.bus.read(address, size);
  }

  write(address: number, value: number, size: AccessSize = 4): void {
    this.board.bus.write(address, size, value);
  }

  wait(nanoseconds: number): void {
    this.board.clock.advanceBy(nanoseconds);
  }

  /** Makes the accesses that follow come from this core and security state. */
  as(core: number, world: 'secure' | 'non-secure'): this {
    Object.assign(this.board.bus.initiator, { core, secure: world === 'secure' });
    return this;
  }

  /** Whether a shared interrupt's line is asserted at the GIC. */
  asserted(spi: number): boolean {
    return ((this.read(GICD + 0xd04 + 4 * (spi >>> 5)) >>> spi) & 1) === 1;
  }
}

/** A loader with a valid header and a counting pattern for a body. */
export function bootImage(length = 1024): Uint8Array {
  const image = Uint8Array.from({ length }, (_, index) => index);
  const words = new Uint32Array(image.buffer);
  image.set(new TextEncoder().encode('eGON.BT0'), 4);
  words[3] = 0x5f0a6c39;
  words[4] = length;
  words[3] = words.reduce((sum, word) => sum + word);
  return image;
}

export function cardWith(image: Uint8Array, bytes = MIB): BlockStore {
  const contents = new Uint8Array(Math.max(bytes, 8192 + image.length));
  contents.set(image, 8192);
  return {
    sectors: bytes / SECTOR_BYTES,
    readOnly: false,
    read: (sector, into) => into.set(contents.subarray(sector * SECTOR_BYTES, sector * SECTOR_BYTES + into.length)),
    write: (sector, from) => contents.set(from, sector * SECTOR_BYTES),
    flush: () => undefined,
  };
}
