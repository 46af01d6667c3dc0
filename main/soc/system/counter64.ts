import { cyclesIn } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit } from '../../core/registers.ts';

export interface Counter64Ports extends Context {
  readonly hertz: number;
}

const WORD = 2 ** 32;

/** One of the free-running counters among the CPU configuration registers (manual 1.4). */
export class Counter64 extends Device {
  readonly #hertz: number;
  readonly #state = this.declareState(() => ({ since: this.clock.now }));
  readonly #registers = this.declareRegisters({
    CNT64_CTRL_REG: {
      offset: 0x0,
      fields: { SYNCH: bit(4), CLK_SRC_SEL: bit(2), RL_EN: bit(1, 'pulse'), CLR_EN: bit(0, 'pulse') },
      write: ({ value }): void => this.#control(value),
    },
    CNT64_LOW_REG: { offset: 0x4 },
    CNT64_HIGH_REG: { offset: 0x8 },
  });

  constructor(name: string, ports: Counter64Ports) {
    super(name, ports);
    this.#hertz = ports.hertz;
  }

  #control(value: number): void {
    const { CNT64_CTRL_REG: control, CNT64_LOW_REG, CNT64_HIGH_REG } = this.#registers;
    if (control.has('CLR_EN', value)) this.#state.since = this.clock.now;
    else if (!control.has('RL_EN', value)) return;
    const count = cyclesIn(this.clock.now - this.#state.since, this.#hertz);
    CNT64_LOW_REG.value = count % WORD;
    CNT64_HIGH_REG.value = Math.floor(count / WORD);
  }
}
