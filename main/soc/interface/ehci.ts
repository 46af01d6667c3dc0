import type { AccessSize } from '../../core/bus.ts';
import { MICROSECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits, type Write } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface EhciPorts extends Context {
  /** SPI 39 and 40. */
  readonly interrupt: Line;
}

const MICROFRAME = 125 * MICROSECOND;
const FRAME_INDEXES = 0x4000;
/** Microframes in the longest frame list. */
const LONGEST_LIST = 0x2000;

/** A high-speed USB host with one empty port (manual 6.8.5), at 0x01C14000 and 0x01C1C000 for 0x400 bytes. */
export class Ehci extends Device {
  readonly #ports: EhciPorts;
  readonly #registers = this.declareRegisters({
    CAPLENGTH: { offset: 0x00, width: 2, reset: 0x10, access: 'ro' },
    HCIVERSION: { offset: 0x02, width: 2, reset: 0x100, access: 'ro' },
    /** One port, always powered, with one companion. */
    HCSPARAMS: { offset: 0x04, reset: 0x1101, access: 'ro' },
    /** The frame list's size can be chosen. */
    HCCPARAMS: { offset: 0x08, reset: 0x12, access: 'ro' },
    HCSPPORTROUTE: { offset: 0x0c, access: 'ro' },
    USBCMD: {
      offset: 0x10,
      reset: 0x80000,
      fields: {
        RUN: bit(0),
        RESET: bit(1, 'pulse'),
        FRAME_LIST_SIZE: bits(3, 2),
        PERIODIC_ENABLE: bit(4),
        ASYNC_ENABLE: bit(5),
        ASYNC_DOORBELL: bit(6, 'pulse'),
        INTERRUPT_THRESHOLD: bits(23, 16),
      },
      write: (write): void => this.#command(write),
    },
    USBSTS: {
      offset: 0x14,
      reset: 0x1000,
      fields: {
        ROLLOVER: bit(3, 'w1c'),
        ASYNC_ADVANCE: bit(5, 'w1c'),
        HALTED: bit(12, 'ro'),
        PERIODIC_RUNNING: bit(14, 'ro'),
        ASYNC_RUNNING: bit(15, 'ro'),
      },
      read: (): number => this.#statusNow(),
    },
    USBINTR: {
      offset: 0x18,
      fields: { TRANSFERS_AND_PORT: bits(2, 0), ROLLOVER: bit(3), ERROR: bit(4), ASYNC_ADVANCE: bit(5) },
    },
    FRINDEX: { offset: 0x1c, fields: { INDEX: bits(13, 0) }, read: (): number => this.#indexNow() },
    CTRLDSSEGMENT: { offset: 0x20, access: 'ro' },
    PERIODICLISTBASE: { offset: 0x24, fields: { ADDRESS: bits(31, 12) } },
    ASYNCLISTADDR: { offset: 0x28, fields: { ADDRESS: bits(31, 5) } },
    CONFIGFLAG: {
      offset: 0x50,
      fields: { CONFIGURED: bit(0) },
      write: ({ previous }): void => {
        if (previous === 0) this.#registers.PORTSC.set('COMPANION_OWNS', false);
      },
    },
    PORTSC: {
      offset: 0x54,
      reset: 0x3000,
      fields: {
        RESUME: bit(6),
        RESET: bit(8),
        COMPANION_OWNS: bit(13),
        TEST: bits(19, 16),
        WAKE_ENABLES: bits(22, 20),
      },
    },
  });
  /** When the microframe that FRINDEX holds began. */
  readonly #state = this.declareState(() => ({ indexAsOf: 0 }));
  readonly #rollover = this.declareAlarm('rollover', () => {
    this.#catchUp();
    this.update();
  });

  constructor(name: string, ports: EhciPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  override write(offset: number, size: AccessSize, value: number): void {
    this.#catchUp();
    super.write(offset, size, value);
  }

  protected override update(): void {
    const { USBCMD, USBSTS, USBINTR, CONFIGFLAG, PORTSC } = this.#registers;
    const running = USBCMD.has('RUN');
    USBSTS.value = USBSTS.with({
      HALTED: !running,
      PERIODIC_RUNNING: running && USBCMD.has('PERIODIC_ENABLE'),
      ASYNC_RUNNING: running && USBCMD.has('ASYNC_ENABLE'),
    });
    if (USBSTS.has('PERIODIC_RUNNING') || USBSTS.has('ASYNC_RUNNING')) this.unmodelled('transfers');
    if (!CONFIGFLAG.has('CONFIGURED')) PORTSC.set('COMPANION_OWNS', true);
    const awaited = running && USBINTR.has('ROLLOVER');
    this.#rollover.at(awaited ? this.#state.indexAsOf + this.#microframesToRollover() * MICROFRAME : Infinity);
    this.#ports.interrupt.set((USBSTS.value & USBINTR.value) !== 0);
  }

  #command({ value }: Write): void {
    const { USBCMD, USBSTS } = this.#registers;
    if (USBCMD.has('RESET', value)) this.reset();
    else if (USBCMD.has('ASYNC_DOORBELL', value)) USBSTS.set('ASYNC_ADVANCE', true);
  }

  #microframesPassed(): number {
    return this.#registers.USBCMD.has('RUN') ? Math.floor((this.clock.now - this.#state.indexAsOf) / MICROFRAME) : 0;
  }

  #microframesToRollover(): number {
    const length = LONGEST_LIST >> this.#registers.USBCMD.get('FRAME_LIST_SIZE');
    return length - (this.#registers.FRINDEX.value % length);
  }

  #indexNow(): number {
    return (this.#registers.FRINDEX.value + this.#microframesPassed()) % FRAME_INDEXES;
  }

  #statusNow(): number {
    const { USBSTS } = this.#registers;
    return this.#microframesPassed() < this.#microframesToRollover() ? USBSTS.value : USBSTS.with({ ROLLOVER: true });
  }

  #catchUp(): void {
    const { USBCMD, USBSTS, FRINDEX } = this.#registers;
    const state = this.#state;
    USBSTS.value = this.#statusNow();
    FRINDEX.value = this.#indexNow();
    state.indexAsOf = USBCMD.has('RUN') ? state.indexAsOf + this.#microframesPassed() * MICROFRAME : this.clock.now;
  }
}
