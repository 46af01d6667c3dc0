import type { DmaPort } from '../../core/bus.ts';
import { MILLISECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface OhciPorts extends Context {
  /** The bus. */
  readonly dma: DmaPort;
  /** SPI 64 and 65. */
  readonly interrupt: Line;
}

const FUNCTIONAL_STATE = { operational: 2, suspended: 3 };
const HCCA_FRAME_NUMBER = 0x80;
const ROOT_HUB_OFFSET = 0x48;
const INTERRUPTS = { EVENTS: bits(6, 0, 'ro'), OWNERSHIP_CHANGE: bit(30, 'ro'), MASTER: bit(31, 'ro') };
const INTERRUPT_BITS = Object.values(INTERRUPTS).reduce((all, { mask }) => all | mask, 0);
const DESCRIPTOR = { ADDRESS: bits(31, 4) };

/** A full-speed USB host with one empty port (manual 6.8.7), at 0x01C14400 and 0x01C1C400 for 0x400 bytes. */
export class Ohci extends Device {
  readonly #ports: OhciPorts;
  readonly #registers = this.declareRegisters({
    HcRevision: { offset: 0x00, reset: 0x10, access: 'ro' },
    HcControl: {
      offset: 0x04,
      fields: { RATIO: bits(1, 0), LIST_ENABLES: bits(5, 2), STATE: bits(7, 6), ROUTING: bit(8), WAKEUP: bits(10, 9) },
    },
    HcCommandStatus: {
      offset: 0x08,
      fields: { RESET: bit(0, 'pulse'), LISTS_FILLED: bits(2, 1, 'pulse'), OWNERSHIP_CHANGE: bit(3, 'pulse') },
      write: ({ value }): void => this.#command(value),
    },
    HcInterruptStatus: {
      offset: 0x0c,
      fields: {
        START_OF_FRAME: bit(2, 'w1c'),
        FRAME_NUMBER_OVERFLOW: bit(5, 'w1c'),
        ROOT_HUB_CHANGE: bit(6, 'w1c'),
        OWNERSHIP_CHANGE: bit(30, 'w1c'),
      },
    },
    HcInterruptEnable: {
      offset: 0x10,
      fields: INTERRUPTS,
      write: ({ value, previous }): void => this.#enable(previous | value),
    },
    HcInterruptDisable: {
      offset: 0x14,
      access: 'pulse',
      read: (): number => this.#registers.HcInterruptEnable.value,
      write: ({ value }): void => this.#enable(this.#registers.HcInterruptEnable.value & ~value),
    },
    HcHCCA: { offset: 0x18, fields: { ADDRESS: bits(31, 8) } },
    HcPeriodCurrentED: { offset: 0x1c, access: 'ro' },
    HcControlHeadED: { offset: 0x20, fields: DESCRIPTOR },
    HcControlCurrentED: { offset: 0x24, fields: DESCRIPTOR },
    HcBulkHeadED: { offset: 0x28, fields: DESCRIPTOR },
    HcBulkCurrentED: { offset: 0x2c, fields: DESCRIPTOR },
    HcDoneHead: { offset: 0x30, access: 'ro' },
    HcFmInterval: {
      offset: 0x34,
      reset: 0x2edf,
      fields: { INTERVAL: bits(13, 0), LARGEST_PACKET: bits(30, 16), TOGGLE: bit(31) },
    },
    HcFmRemaining: {
      offset: 0x38,
      fields: { REMAINING: bits(13, 0, 'ro'), TOGGLE: bit(31, 'ro') },
      read: (): number => this.#remaining(),
    },
    HcFmNumber: { offset: 0x3c, fields: { NUMBER: bits(15, 0, 'ro') } },
    HcPeriodicStart: { offset: 0x40, fields: { START: bits(13, 0) } },
    HcLSThreshold: { offset: 0x44, reset: 0x628, fields: { THRESHOLD: bits(11, 0) } },
    HcRhDescriptorA: {
      offset: 0x48,
      reset: 0x02001201,
      fields: { POWER_SWITCHING: bits(9, 8), OVERCURRENT: bits(12, 11), POWER_GOOD_TIME: bits(31, 24) },
    },
    HcRhDescriptorB: { offset: 0x4c },
    HcRhStatus: {
      offset: 0x50,
      fields: { WAKEUP_ENABLE: bit(15, 'ro'), CLEAR_WAKEUP_ENABLE: bit(31, 'pulse') },
      write: ({ value }): void => {
        const { HcRhStatus } = this.#registers;
        if (HcRhStatus.has('WAKEUP_ENABLE', value)) HcRhStatus.set('WAKEUP_ENABLE', true);
        if (HcRhStatus.has('CLEAR_WAKEUP_ENABLE', value)) HcRhStatus.set('WAKEUP_ENABLE', false);
      },
    },
    HcRhPortStatus: {
      offset: 0x54,
      reset: 0x100,
      fields: {
        ENABLE: bit(1, 'pulse'),
        SUSPEND: bit(2, 'pulse'),
        RESET: bit(4, 'pulse'),
        CONNECT_CHANGE: bit(16, 'w1c'),
      },
      write: ({ value }): void => this.#commandPort(value),
    },
  });
  readonly #frame = this.declareAlarm('frame', () => {
    this.#startFrame();
    this.update();
  });

  constructor(name: string, ports: OhciPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  protected override update(): void {
    const { HcControl, HcInterruptStatus, HcInterruptEnable } = this.#registers;
    if (HcControl.get('STATE') !== FUNCTIONAL_STATE.operational) this.#frame.cancel();
    else if (!this.#frame.pending) this.#frame.after(MILLISECOND);
    this.#ports.interrupt.set(
      HcInterruptEnable.has('MASTER') && (HcInterruptStatus.value & HcInterruptEnable.value) !== 0,
    );
  }

  #enable(interrupts: number): void {
    this.#registers.HcInterruptEnable.value = (interrupts & INTERRUPT_BITS) >>> 0;
  }

  #command(value: number): void {
    const { HcCommandStatus, HcControl, HcInterruptStatus } = this.#registers;
    if (HcCommandStatus.has('LISTS_FILLED', value)) this.unmodelled('transfers');
    if (HcCommandStatus.has('OWNERSHIP_CHANGE', value)) HcInterruptStatus.set('OWNERSHIP_CHANGE', true);
    if (!HcCommandStatus.has('RESET', value)) return;
    // This reset spares the root hub, the interrupt routing and whether wake-up is connected.
    const control = HcControl.with({
      RATIO: 0,
      LIST_ENABLES: 0,
      STATE: FUNCTIONAL_STATE.suspended,
      WAKEUP: HcControl.get('WAKEUP') & 1,
    });
    for (const register of this.allRegisters) if (register.offset < ROOT_HUB_OFFSET) register.reset();
    HcControl.value = control;
  }

  /** A command that needs a device reports, on an empty port, that the connection has changed. */
  #commandPort(value: number): void {
    const { HcRhPortStatus, HcInterruptStatus } = this.#registers;
    if (!(['ENABLE', 'SUSPEND', 'RESET'] as const).some((command) => HcRhPortStatus.has(command, value))) return;
    HcRhPortStatus.set('CONNECT_CHANGE', true);
    HcInterruptStatus.set('ROOT_HUB_CHANGE', true);
  }

  #remaining(): number {
    const { HcFmInterval, HcFmRemaining } = this.#registers;
    const fraction = this.#frame.pending ? Math.max(0, this.#frame.deadline - this.clock.now) / MILLISECOND : 0;
    return HcFmRemaining.with({ REMAINING: Math.floor(HcFmInterval.get('INTERVAL') * fraction) });
  }

  #startFrame(): void {
    const { HcFmNumber, HcFmInterval, HcFmRemaining, HcHCCA, HcInterruptStatus } = this.#registers;
    HcFmNumber.set('NUMBER', HcFmNumber.value + 1);
    HcFmRemaining.set('TOGGLE', HcFmInterval.has('TOGGLE'));
    this.#ports.dma.writeWord(HcHCCA.value + HCCA_FRAME_NUMBER, HcFmNumber.value);
    HcInterruptStatus.set('START_OF_FRAME', true);
    if (HcFmNumber.value % 0x8000 === 0) HcInterruptStatus.set('FRAME_NUMBER_OVERFLOW', true);
  }
}
