import { SECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import type { TimerFlag } from './timer-interrupts.ts';

export interface WatchdogPorts extends Context {
  readonly flag: TimerFlag;
  /** Called between the cores' turns. */
  resetChip(): void;
}

/** The reserved values act as the longest. */
const INTERVAL_SECONDS = [0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 16, 16, 16, 16];

/** The watchdog (manual 1.9), which is also the only way for software to reset the chip. */
export class Watchdog extends Device {
  readonly #ports: WatchdogPorts;
  readonly #expiry = this.declareAlarm('expiry', () => this.#expire());
  readonly #registers = this.declareRegisters({
    WDOG_CTRL_REG: {
      offset: 0x0,
      fields: { WDOG_RSTART: bit(0, 'pulse') },
      write: ({ value }): void => {
        if (this.#registers.WDOG_CTRL_REG.has('WDOG_RSTART', value)) this.#restart();
      },
    },
    WDOG_MODE_REG: {
      offset: 0x4,
      fields: { WDOG_INTV_VALUE: bits(6, 3), WDOG_RST_EN: bit(1), WDOG_EN: bit(0) },
      // Rewriting the mode of a running watchdog does not feed it.
      write: ({ previous }): void => {
        const mode = this.#registers.WDOG_MODE_REG;
        if (mode.has('WDOG_EN') !== mode.has('WDOG_EN', previous)) this.#restart();
      },
    },
  });

  constructor(name: string, ports: WatchdogPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  #restart(): void {
    const mode = this.#registers.WDOG_MODE_REG;
    if (mode.has('WDOG_EN')) this.#expiry.after(INTERVAL_SECONDS[mode.get('WDOG_INTV_VALUE')] * SECOND);
    else this.#expiry.cancel();
  }

  #expire(): void {
    if (this.#registers.WDOG_MODE_REG.has('WDOG_RST_EN')) {
      this.#ports.resetChip();
    } else {
      this.#ports.flag.raise();
      this.#restart();
    }
  }
}
