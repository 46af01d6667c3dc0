import { MICROSECOND } from '../../../main/core/clock.ts';
import { CCU, type Rig } from './rig.ts';

export const TWI = { DATA: 0x08, CNTR: 0x0c, STAT: 0x10, CCR: 0x14, SRST: 0x18, LCR: 0x20 };
export const CONTROL = { interrupt: 0x80, enable: 0x40, start: 0x20, stop: 0x10, flag: 0x08, acknowledge: 0x04 };

/** Drives TWI0 or TWI1 at 100 kHz, keeping every status that it sees. */
export class I2cMaster {
  readonly base: number;
  readonly statuses: number[] = [];
  readonly #rig: Rig;

  constructor(rig: Rig, bus: 0 | 1) {
    this.#rig = rig;
    this.base = 0x01c2ac00 + 0x400 * bus;
    rig.write(CCU + 0x6c, rig.read(CCU + 0x6c) | (1 << bus));
    rig.write(this.base + TWI.CCR, (11 << 3) | 1);
  }

  write(address: number, ...bytes: number[]): void {
    this.begin(address << 1, ...bytes);
    this.stop();
  }

  read(address: number, register: number, count = 1): number[] {
    this.begin(address << 1, register);
    this.begin((address << 1) | 1);
    const bytes = Array.from({ length: count }, (_, index) => {
      this.#step(index < count - 1 ? CONTROL.acknowledge : 0);
      return this.#rig.read(this.base + TWI.DATA);
    });
    this.stop();
    return bytes;
  }

  /** A start, then these bytes. */
  begin(...bytes: number[]): void {
    this.#step(CONTROL.start);
    for (const byte of bytes) {
      this.#rig.write(this.base + TWI.DATA, byte);
      this.#step(0);
    }
  }

  stop(): void {
    this.#step(CONTROL.stop);
  }

  #step(control: number): void {
    this.#rig.write(this.base + TWI.CNTR, CONTROL.enable | control);
    this.#rig.wait(100 * MICROSECOND);
    this.statuses.push(this.#rig.read(this.base + TWI.STAT));
  }
}
