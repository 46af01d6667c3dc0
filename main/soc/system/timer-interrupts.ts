import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import { line, type Line } from '../../core/signal.ts';

/** One bit of TMR_IRQ_STA_REG, as its timer sees it. */
export interface TimerFlag {
  readonly pending: Line;
  raise(): void;
}

export const WATCHDOG_FLAG = 8;

/** The interrupt registers that the timers and the watchdog share (manual 1.9). */
export class TimerInterrupts extends Device {
  readonly #flags: { mask: number; pending: Line; interrupt: Line }[] = [];
  readonly #registers = this.declareRegisters({
    TMR_IRQ_EN_REG: { offset: 0x0, fields: { WDOG_IRQ_EN: bit(WATCHDOG_FLAG), TMR_IRQ_EN: bits(5, 0) } },
    TMR_IRQ_STA_REG: {
      offset: 0x4,
      fields: { WDOG_IRQ_PEND: bit(WATCHDOG_FLAG, 'w1c'), TMR_IRQ_PEND: bits(5, 0, 'w1c') },
    },
  });

  /** Connects the flag at bit `position` to an interrupt. */
  flag(position: number, interrupt: Line): TimerFlag {
    const flag = { mask: 1 << position, pending: line(), interrupt };
    this.#flags.push(flag);
    return {
      pending: flag.pending,
      raise: () => {
        this.#registers.TMR_IRQ_STA_REG.value |= flag.mask;
        this.update();
      },
    };
  }

  protected override update(): void {
    const { TMR_IRQ_EN_REG, TMR_IRQ_STA_REG } = this.#registers;
    for (const { mask, pending, interrupt } of this.#flags) {
      pending.set((TMR_IRQ_STA_REG.value & mask) !== 0);
      interrupt.set(pending.value && (TMR_IRQ_EN_REG.value & mask) !== 0);
    }
  }
}
