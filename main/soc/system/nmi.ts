import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface NmiPorts extends Context {
  /** Asserted while something pulls the NMI# pin low. */
  readonly pulledLow: Line;
  readonly interrupt: Line;
}

const TRIGGER = { lowLevel: 0, fallingEdge: 1, highLevel: 2, risingEdge: 3 };

/** Turns the NMI# pin into an ordinary interrupt (manual 1.7). */
export class NmiController extends Device {
  readonly #ports: NmiPorts;
  readonly #registers = this.declareRegisters({
    NMI_IRQ_CTRL: { offset: 0x0, fields: { SRC_TYPE: bits(1, 0) } },
    NMI_IRQ_PEND: { offset: 0x4, fields: { PENDING: bit(0, 'w1c') } },
    NMI_IRQ_ENABLE: { offset: 0x8, fields: { ENABLE: bit(0) } },
  });

  constructor(name: string, ports: NmiPorts) {
    super(name, ports);
    this.#ports = ports;
    ports.pulledLow.watch((low) => {
      this.#latchOn(low ? TRIGGER.fallingEdge : TRIGGER.risingEdge);
      this.update();
    });
  }

  protected override update(): void {
    const { NMI_IRQ_PEND, NMI_IRQ_ENABLE } = this.#registers;
    this.#latchOn(this.#ports.pulledLow.value ? TRIGGER.lowLevel : TRIGGER.highLevel);
    this.#ports.interrupt.set(NMI_IRQ_PEND.has('PENDING') && NMI_IRQ_ENABLE.has('ENABLE'));
  }

  #latchOn(trigger: number): void {
    const { NMI_IRQ_CTRL, NMI_IRQ_PEND } = this.#registers;
    if (NMI_IRQ_CTRL.get('SRC_TYPE') === trigger) NMI_IRQ_PEND.set('PENDING', true);
  }
}
