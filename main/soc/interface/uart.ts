import { durationOf, SECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { SerialPort } from '../../core/links.ts';
import { bit, bits, type Write } from '../../core/registers.ts';
import type { Line, Rate } from '../../core/signal.ts';

export interface UartPorts extends Context {
  readonly moduleClock: Rate;
  readonly interrupt: Line;
}

const FIFO_BYTES = 64;
const RECEIVE_TRIGGERS = [1, FIFO_BYTES / 4, FIFO_BYTES / 2, FIFO_BYTES - 2];
const TIME_OUT_CHARACTERS = 4;
const CYCLES_PER_BIT = 16;
/** Stands in while no baud rate is set: one character at 115200 baud. */
const DEFAULT_CHARACTER_TIME = Math.ceil((10 * SECOND) / 115_200);

const CAUSE = { modemStatus: 0x0, none: 0x1, transmitEmpty: 0x2, received: 0x4, lineStatus: 0x6, timeOut: 0xc };
const IIR_FIFOS_ENABLED = 0xc0;

/** The modem inputs, in the order of both halves of UART_MSR. */
const MODEM = { cts: 1, dsr: 2, ring: 4, carrier: 8 };

/**
 * A 16550 with 64-byte FIFOs (manual 6.4). A byte is sent the moment it is written, so the transmitter is always
 * empty and the console never slows the guest. The far end is flow-controlled, so only loopback can overrun.
 */
export class Uart extends Device implements SerialPort {
  onTransmit: (byte: number) => void = () => undefined;
  onRoom: () => void = () => undefined;

  readonly #ports: UartPorts;
  readonly #state = this.declareState(() => ({
    divisor: 0,
    received: [] as number[],
    timedOut: false as boolean,
    transmitEmpty: false as boolean,
    /** False until the guest has set the port up, so that early input is not lost to its FIFO reset. */
    listening: false as boolean,
  }));
  readonly #timeOut = this.declareAlarm('timeOut', () => {
    this.#state.timedOut = true;
    this.update();
  });
  readonly #invitation = this.declareAlarm('invitation', () => {
    this.#state.listening = true;
    this.onRoom();
  });

  readonly #registers = this.declareRegisters({
    // Also UART_THR, and UART_DLL while DLAB is set.
    UART_RBR: {
      offset: 0x00,
      access: 'ro',
      read: (): number => (this.#divisorLatched ? this.#state.divisor & 0xff : (this.#state.received[0] ?? 0)),
      afterRead: (): void => this.#takeByte(),
      write: (write): void => this.#writeData(write),
    },
    // Also UART_DLH while DLAB is set.
    UART_IER: {
      offset: 0x04,
      fields: { PTIME: bit(7), EDSSI: bit(3), ELSI: bit(2), ETBEI: bit(1), ERBFI: bit(0) },
      read: (): number => (this.#divisorLatched ? this.#state.divisor >>> 8 : this.#registers.UART_IER.value),
      write: (write): void => this.#writeInterruptEnable(write),
    },
    // Reads as UART_IIR.
    UART_FCR: {
      offset: 0x08,
      fields: { RT: bits(7, 6), TFT: bits(5, 4), DMAM: bit(3), RFIFOR: bit(1, 'pulse'), FIFOE: bit(0) },
      read: (): number => this.#cause() | (this.#fifoEnabled ? IIR_FIFOS_ENABLED : 0),
      afterRead: (): void => this.#acknowledgeTransmitEmpty(),
      write: (write): void => this.#writeFifoControl(write),
    },
    UART_LCR: {
      offset: 0x0c,
      fields: { DLAB: bit(7), BC: bit(6), EPS: bits(5, 4), PEN: bit(3), STOP: bit(2), DLS: bits(1, 0) },
      write: (): void => this.#holdInput(),
    },
    UART_MCR: {
      offset: 0x10,
      fields: { SIRE: bit(6), AFCE: bit(5), LOOP: bit(4), OUT2: bit(3), OUT1: bit(2), RTS: bit(1), DTR: bit(0) },
      write: ({ previous }): void => this.#modemControlChanged(previous),
    },
    UART_LSR: {
      offset: 0x14,
      reset: 0x60,
      fields: { TEMT: bit(6, 'ro'), THRE: bit(5, 'ro'), OE: bit(1, 'ro'), DR: bit(0, 'ro') },
      read: (): number => this.#registers.UART_LSR.with({ DR: this.#state.received.length > 0 }),
      afterRead: (): void => this.#lineStatusRead(),
    },
    UART_MSR: {
      offset: 0x18,
      fields: { INPUTS: bits(7, 4, 'ro'), CHANGES: bits(3, 0, 'ro') },
      read: (): number => this.#registers.UART_MSR.with({ INPUTS: this.#modemInputs() }),
      afterRead: (): void => {
        this.#registers.UART_MSR.set('CHANGES', 0);
        this.update();
      },
    },
    UART_SCH: { offset: 0x1c, fields: { SCRATCH: bits(7, 0) } },
    UART_USR: {
      offset: 0x7c,
      reset: 0x06,
      fields: { RFF: bit(4, 'ro'), RFNE: bit(3, 'ro'), TFE: bit(2, 'ro'), TFNF: bit(1, 'ro'), BUSY: bit(0, 'ro') },
      read: (): number =>
        this.#registers.UART_USR.with({ RFF: this.#room === 0, RFNE: this.#state.received.length > 0 }),
    },
    UART_TFL: { offset: 0x80, access: 'ro' },
    UART_RFL: { offset: 0x84, access: 'ro', read: (): number => this.#state.received.length },
    UART_HALT: {
      offset: 0xa4,
      fields: { SIR_RX_INVERT: bit(5), SIR_TX_INVERT: bit(4), CHANGE_UPDATE: bit(2, 'pulse'), CHCFG_AT_BUSY: bit(1) },
    },
    // DesignWare options that this UART was built without. Drivers probe for them.
    UART_RE_EN: { offset: 0xb4, access: 'ro' },
    UART_CPR: { offset: 0xf4, access: 'ro' },
    UART_UCV: { offset: 0xf8, access: 'ro' },
  });

  constructor(name: string, ports: UartPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  receive(bytes: Uint8Array): number {
    if (!this.#state.listening || this.#registers.UART_MCR.has('LOOP')) return 0;
    const taken = bytes.subarray(0, this.#room);
    for (const byte of taken) this.#putByte(byte);
    this.update();
    return taken.length;
  }

  protected override update(): void {
    this.#ports.interrupt.set(this.#cause() !== CAUSE.none);
  }

  get #divisorLatched(): boolean {
    return this.#registers.UART_LCR.has('DLAB');
  }

  get #fifoEnabled(): boolean {
    return this.#registers.UART_FCR.has('FIFOE');
  }

  get #room(): number {
    return (this.#fifoEnabled ? FIFO_BYTES : 1) - this.#state.received.length;
  }

  #characterTime(): number {
    const { UART_LCR } = this.#registers;
    const { divisor } = this.#state;
    const hertz = this.#ports.moduleClock.value;
    if (divisor === 0 || hertz === 0) return DEFAULT_CHARACTER_TIME;
    const frameBits = 1 + (5 + UART_LCR.get('DLS')) + UART_LCR.get('PEN') + (1 + UART_LCR.get('STOP'));
    return durationOf(frameBits * CYCLES_PER_BIT * divisor, hertz);
  }

  /** The most urgent reason to interrupt. */
  #cause(): number {
    const { UART_IER, UART_FCR, UART_LSR, UART_MSR } = this.#registers;
    const { received, timedOut, transmitEmpty } = this.#state;
    if (UART_IER.has('ELSI') && UART_LSR.has('OE')) return CAUSE.lineStatus;
    if (UART_IER.has('ERBFI')) {
      if (received.length >= (this.#fifoEnabled ? RECEIVE_TRIGGERS[UART_FCR.get('RT')] : 1)) return CAUSE.received;
      if (timedOut) return CAUSE.timeOut;
    }
    if (UART_IER.has('ETBEI') && transmitEmpty) return CAUSE.transmitEmpty;
    if (UART_IER.has('EDSSI') && UART_MSR.has('CHANGES')) return CAUSE.modemStatus;
    return CAUSE.none;
  }

  #acknowledgeTransmitEmpty(): void {
    if (this.#cause() !== CAUSE.transmitEmpty) return;
    this.#state.transmitEmpty = false;
    this.update();
  }

  #writeData({ value, lanes }: Write): void {
    if ((lanes & 0xff) === 0) return;
    const byte = value & 0xff;
    if (this.#divisorLatched) {
      this.#state.divisor = (this.#state.divisor & 0xff00) | byte;
      return;
    }
    this.#state.transmitEmpty = true;
    if (this.#registers.UART_MCR.has('LOOP')) this.#putByte(byte);
    else this.onTransmit(byte);
  }

  #writeInterruptEnable({ value, lanes, previous }: Write): void {
    const { UART_IER } = this.#registers;
    if (this.#divisorLatched) {
      UART_IER.value = previous;
      if (lanes & 0xff) this.#state.divisor = ((value & 0xff) << 8) | (this.#state.divisor & 0xff);
      return;
    }
    if (UART_IER.has('ETBEI') && !UART_IER.has('ETBEI', previous)) this.#state.transmitEmpty = true;
    if (UART_IER.has('ERBFI')) this.#inviteInput();
  }

  #writeFifoControl({ value, previous }: Write): void {
    const { UART_FCR } = this.#registers;
    if (!UART_FCR.has('RFIFOR', value) && UART_FCR.has('FIFOE', previous) === this.#fifoEnabled) return;
    this.#state.received = [];
    this.#restartTimeOut();
    this.#holdInput();
  }

  #lineStatusRead(): void {
    const { UART_LSR } = this.#registers;
    if (!this.#state.listening) this.#inviteInput();
    if (!UART_LSR.has('OE')) return;
    UART_LSR.set('OE', false);
    this.update();
  }

  #putByte(byte: number): void {
    const { received } = this.#state;
    if (this.#room > 0) {
      received.push(byte);
    } else {
      this.#registers.UART_LSR.set('OE', true);
      if (!this.#fifoEnabled) received[0] = byte;
    }
    if (!this.#state.timedOut) this.#restartTimeOut();
  }

  #takeByte(): void {
    if (this.#divisorLatched || this.#state.received.length === 0) return;
    this.#state.received.shift();
    this.#restartTimeOut();
    this.#inviteInput();
    this.update();
  }

  #restartTimeOut(): void {
    this.#state.timedOut = false;
    if (this.#fifoEnabled && this.#state.received.length > 0)
      this.#timeOut.after(TIME_OUT_CHARACTERS * this.#characterTime());
    else this.#timeOut.cancel();
  }

  /** Asks the far end for more, as soon as a character could have crossed the wire. */
  #inviteInput(): void {
    if (!this.#invitation.pending) this.#invitation.after(this.#characterTime());
  }

  /** Keeps the far end waiting until the settings have been left alone for a character's time. */
  #holdInput(): void {
    this.#state.listening = false;
    this.#invitation.after(this.#characterTime());
  }

  /** The cable has a terminal on it that is always ready; loopback connects the outputs instead. */
  #modemInputs(control = this.#registers.UART_MCR.value): number {
    const { UART_MCR } = this.#registers;
    if (!UART_MCR.has('LOOP', control)) return MODEM.cts | MODEM.dsr | MODEM.carrier;
    return (
      UART_MCR.get('RTS', control) * MODEM.cts +
      UART_MCR.get('DTR', control) * MODEM.dsr +
      UART_MCR.get('OUT1', control) * MODEM.ring +
      UART_MCR.get('OUT2', control) * MODEM.carrier
    );
  }

  #modemControlChanged(previous: number): void {
    const { UART_MCR, UART_MSR } = this.#registers;
    const inputs = this.#modemInputs();
    // Only the end of a ring counts as a change.
    const changes = (this.#modemInputs(previous) ^ inputs) & ~(inputs & MODEM.ring);
    UART_MSR.set('CHANGES', UART_MSR.get('CHANGES') | changes);
    if (UART_MCR.has('LOOP', previous)) this.#inviteInput();
  }
}
