import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { I2cTarget } from '../../core/links.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface HdmiDdcPorts extends Context {
  /** The same `Monitor` that `Hdmi` has. */
  readonly monitor: I2cTarget;
  /** SPI 58. */
  readonly interrupt: Line;
}

const FIFO_BYTES = 16;

/** What each DDC_COMMAND sends before its data. Command 0 aborts. */
const COMMANDS = [
  null,
  { reading: true, segment: false, offset: true },
  { reading: false, segment: false, offset: true },
  { reading: false, segment: false, offset: false },
  { reading: true, segment: false, offset: true },
  { reading: true, segment: false, offset: false },
  { reading: true, segment: true, offset: true },
  { reading: true, segment: true, offset: false },
];

/** The I2C master that reads the monitor's EDID (manual 5.2.4.33 on), at 0x01C16500. It keeps pace with its FIFO. */
export class HdmiDdc extends Device {
  readonly #ports: HdmiDdcPorts;
  readonly #registers = this.declareRegisters({
    DDC_CTRL: {
      offset: 0x00,
      fields: { SW_RST: bit(0, 'pulse'), FIFO_WRITE: bit(8), START: bit(30, 'ro'), EN: bit(31) },
      write: ({ value }): void => this.#control(value),
    },
    DDC_SLAVE_ADDR: {
      offset: 0x04,
      fields: { SLAVE: bits(6, 0), OFFSET: bits(15, 8), SEGMENT_ADDRESS: bits(23, 16), SEGMENT: bits(31, 24) },
    },
    DDC_INT_MASK: { offset: 0x08, fields: { MASKS: bits(7, 0) } },
    DDC_INT_STATUS: {
      offset: 0x0c,
      fields: {
        COMPLETE: bit(0, 'w1c'),
        ACK_ERROR: bit(2, 'w1c'),
        FIFO_REQUEST: bit(4, 'w1c'),
        OVERFLOW: bit(5, 'w1c'),
        UNDERFLOW: bit(6, 'w1c'),
      },
    },
    DDC_FIFO_CTRL: {
      offset: 0x10,
      fields: { TX_THRESHOLD: bits(3, 0), RX_THRESHOLD: bits(7, 4), DMA_REQUEST_EN: bit(8), CLEAR: bit(31, 'pulse') },
      write: ({ value }): void => {
        if (this.#registers.DDC_FIFO_CTRL.has('CLEAR', value)) this.#state.fifo = [];
      },
    },
    DDC_FIFO_STATUS: {
      offset: 0x14,
      reset: 0x20,
      fields: { LEVEL: bits(4, 0, 'ro'), EMPTY: bit(5, 'ro'), FULL: bit(6, 'ro'), REQUEST: bit(7, 'ro') },
    },
    DDC_FIFO_ACCESS: {
      offset: 0x18,
      access: 'pulse',
      read: (): number => this.#state.fifo.at(0) ?? 0,
      afterRead: (): void => {
        if (this.#state.fifo.shift() === undefined) this.#registers.DDC_INT_STATUS.set('UNDERFLOW', true);
        this.update();
      },
      write: ({ value }): void => {
        if (this.#state.fifo.length < FIFO_BYTES) this.#state.fifo.push(value & 0xff);
        else this.#registers.DDC_INT_STATUS.set('OVERFLOW', true);
      },
    },
    DDC_BYTE_COUNTER: { offset: 0x1c, fields: { BYTES: bits(9, 0) } },
    DDC_COMMAND: { offset: 0x20, fields: { COMMAND: bits(2, 0) } },
    DDC_EXREG: { offset: 0x24, reset: 0x300, fields: { LINE_CONTROL: bits(3, 0), BUS_BUSY: bit(10, 'ro') } },
    DDC_CLOCK: { offset: 0x28, fields: { N: bits(2, 0), M: bits(6, 3) } },
    DDC_LINE_CTRL: { offset: 0x40 },
  });
  readonly #state = this.declareState(() => ({ fifo: [] as number[], bytesLeft: 0, reading: false as boolean }));

  constructor(name: string, ports: HdmiDdcPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  protected override update(): void {
    const { DDC_CTRL, DDC_INT_MASK, DDC_INT_STATUS, DDC_FIFO_CTRL, DDC_FIFO_STATUS, DDC_EXREG } = this.#registers;
    if (DDC_CTRL.has('START')) this.#moveBytes();
    const level = this.#state.fifo.length;
    const request = DDC_CTRL.has('FIFO_WRITE')
      ? level < DDC_FIFO_CTRL.get('TX_THRESHOLD')
      : level > DDC_FIFO_CTRL.get('RX_THRESHOLD');
    DDC_FIFO_STATUS.value = DDC_FIFO_STATUS.with({
      LEVEL: level,
      EMPTY: level === 0,
      FULL: level === FIFO_BYTES,
      REQUEST: request,
    });
    DDC_EXREG.set('BUS_BUSY', DDC_CTRL.has('START'));
    if (request) DDC_INT_STATUS.set('FIFO_REQUEST', true);
    this.#ports.interrupt.set((DDC_INT_STATUS.value & DDC_INT_MASK.value) !== 0);
  }

  #control(value: number): void {
    const { DDC_CTRL, DDC_COMMAND, DDC_INT_STATUS, DDC_BYTE_COUNTER } = this.#registers;
    const command = COMMANDS[DDC_COMMAND.value];
    const starting = DDC_CTRL.has('START', value);
    if (DDC_CTRL.has('SW_RST', value)) {
      this.#stop();
      this.#state.fifo = [];
      DDC_INT_STATUS.reset();
    } else if (!DDC_CTRL.has('EN') || (starting && !command)) {
      this.#stop();
    } else if (starting && command && !DDC_CTRL.has('START')) {
      DDC_CTRL.set('START', true);
      Object.assign(this.#state, { bytesLeft: DDC_BYTE_COUNTER.value, reading: command.reading });
      if (!this.#address(command)) this.#finish('ACK_ERROR');
    }
  }

  /** True if the monitor acknowledged everything but the segment, which a small EDID need not know of. */
  #address({ reading, segment, offset }: { reading: boolean; segment: boolean; offset: boolean }): boolean {
    const { monitor } = this.#ports;
    const { DDC_SLAVE_ADDR } = this.#registers;
    const slave = DDC_SLAVE_ADDR.get('SLAVE');
    if (segment && monitor.start(DDC_SLAVE_ADDR.get('SEGMENT_ADDRESS') >> 1, false))
      monitor.write(DDC_SLAVE_ADDR.get('SEGMENT'));
    if (!offset) return monitor.start(slave, reading);
    const sent = monitor.start(slave, false) && monitor.write(DDC_SLAVE_ADDR.get('OFFSET'));
    return sent && (!reading || monitor.start(slave, true));
  }

  #moveBytes(): void {
    const { monitor } = this.#ports;
    const state = this.#state;
    const count = Math.min(state.bytesLeft, state.reading ? FIFO_BYTES - state.fifo.length : state.fifo.length);
    state.bytesLeft -= count;
    if (state.reading) state.fifo.push(...Array.from({ length: count }, () => monitor.read()));
    const acknowledged = state.reading || state.fifo.splice(0, count).every((byte) => monitor.write(byte));
    if (!acknowledged) this.#finish('ACK_ERROR');
    else if (state.bytesLeft === 0) this.#finish('COMPLETE');
  }

  #finish(outcome: 'COMPLETE' | 'ACK_ERROR'): void {
    this.#stop();
    this.#registers.DDC_INT_STATUS.set(outcome, true);
  }

  #stop(): void {
    if (this.#registers.DDC_CTRL.has('START')) this.#ports.monitor.stop();
    this.#registers.DDC_CTRL.set('START', false);
  }
}
