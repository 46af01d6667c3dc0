import type { AccessSize } from '../../core/bus.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits, type RegisterSpec } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface UsbOtgPorts extends Context {
  /** The two lines that `UsbPhy` drives. */
  readonly idGrounded: Line;
  readonly vbusValid: Line;
}

const ENDPOINTS = 6;
/** INDEX chooses which endpoint's registers appear here. */
const BANK = { offset: 0x80, bytes: 0x20 };
const VBUS_VALID = 0b11;

/**
 * The dual-role USB controller, a Mentor core with its registers rearranged (manual 6.7), at 0x01C13000 for 0x400
 * bytes. No cable is in its socket, so nothing ever interrupts.
 */
export class UsbOtg extends Device {
  readonly #ports: UsbOtgPorts;
  readonly #registers = this.declareRegisters({
    POWER: {
      offset: 0x40,
      width: 1,
      reset: 0x20,
      fields: {
        ENABLE_SUSPEND: bit(0),
        RESUME: bit(2),
        RESET: bit(3),
        HS_ENABLE: bit(5),
        SOFT_CONNECT: bit(6),
        ISO_UPDATE: bit(7),
      },
    },
    DEVCTL: {
      offset: 0x41,
      width: 1,
      fields: {
        SESSION: bit(0),
        HOST_REQUEST: bit(1),
        HOST_MODE: bit(2, 'ro'),
        VBUS: bits(4, 3, 'ro'),
        B_DEVICE: bit(7, 'ro'),
      },
      read: (): number => this.#deviceControl(),
    },
    INDEX: { offset: 0x42, width: 1, fields: { ENDPOINT: bits(3, 0) } },
    VEND0: { offset: 0x43, width: 1 },
    INTRTX: { offset: 0x44, width: 2, access: 'w1c' },
    INTRRX: { offset: 0x46, width: 2, access: 'w1c' },
    INTRTXE: { offset: 0x48, width: 2, fields: { ENDPOINTS: bits(ENDPOINTS - 1, 0) } },
    INTRRXE: { offset: 0x4a, width: 2, fields: { ENDPOINTS: bits(ENDPOINTS - 1, 1) } },
    INTRUSB: { offset: 0x4c, access: 'w1c' },
    INTRUSBE: { offset: 0x50, fields: { EVENTS: bits(7, 0) } },
    FRAME: { offset: 0x54, access: 'ro' },
    TXMAXP: this.#banked(0x80, 2),
    // Of the control and status registers only the settings stay: the rest start, flush or report packets.
    TXCSR: this.#banked(0x82, 2, 0xfc10),
    RXMAXP: this.#banked(0x84, 2),
    RXCSR: this.#banked(0x86, 2, 0xf820),
    RXCOUNT: { offset: 0x88, access: 'ro' },
    TXTYPE: this.#banked(0x8c, 1),
    TXINTERVAL: this.#banked(0x8d, 1),
    RXTYPE: this.#banked(0x8e, 1),
    RXINTERVAL: this.#banked(0x8f, 1),
    TXFIFOSZ: this.#banked(0x90, 2, 0x1f),
    TXFIFOADD: this.#banked(0x92, 2, 0x1fff),
    RXFIFOSZ: this.#banked(0x94, 2, 0x1f),
    RXFIFOADD: this.#banked(0x96, 2, 0x1fff),
    TXFUNCADDR: this.#banked(0x98, 2, 0x7f),
    TXHUBADDR: this.#banked(0x9a, 1),
    TXHUBPORT: this.#banked(0x9b, 1),
    RXFUNCADDR: this.#banked(0x9c, 2, 0x7f),
    RXHUBADDR: this.#banked(0x9e, 1),
    RXHUBPORT: this.#banked(0x9f, 1),
    CONFIGDATA: { offset: 0xc0, reset: 0xde, access: 'ro' },
  });
  readonly #state = this.declareState(() => ({ banks: new Uint32Array(ENDPOINTS * BANK.bytes) }));

  constructor(name: string, ports: UsbOtgPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  #deviceControl(): number {
    const { DEVCTL } = this.#registers;
    const { idGrounded, vbusValid } = this.#ports;
    return DEVCTL.with({
      HOST_MODE: idGrounded.value && DEVCTL.has('SESSION'),
      VBUS: vbusValid.value ? VBUS_VALID : 0,
      B_DEVICE: !idGrounded.value,
    });
  }

  /** Endpoints that do not exist fall outside the array: they read as zero and keep nothing. */
  #banked(offset: number, width: AccessSize, kept = 0xffff): RegisterSpec {
    const slot = (): number => this.#registers.INDEX.value * BANK.bytes + offset - BANK.offset;
    const read = (): number => this.#state.banks.at(slot()) ?? 0;
    return {
      offset,
      width,
      access: 'pulse',
      read,
      write: ({ value, lanes }) => {
        this.#state.banks[slot()] = ((read() & ~lanes) | value) & kept;
      },
    };
  }
}
