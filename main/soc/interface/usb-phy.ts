import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface UsbPhyPorts extends Context {
  /** Two outputs: give the same lines to `UsbOtg`. Boards sense both on GPIO pins, and software repeats them here. */
  readonly idGrounded: Line;
  readonly vbusValid: Line;
}

const FORCE = { low: 2, high: 3 };

/**
 * What the three USB transceivers share, at 0x01C13400; the manual leaves it out.
 * The tuning bits that PHYCTL clocks into them shape only the waveform, and cannot be read back.
 */
export class UsbPhy extends Device {
  readonly #ports: UsbPhyPorts;
  readonly #registers = this.declareRegisters({
    ISCR: {
      offset: 0x0,
      fields: {
        CHANGE_DETECT_EN: bits(3, 0),
        VBUS_SOURCE: bits(11, 10),
        FORCE_VBUS: bits(13, 12),
        FORCE_ID: bits(15, 14),
        DPDM_PULLUP_EN: bit(16),
        ID_PULLUP_EN: bit(17),
      },
    },
    PHYCTL: { offset: 0x4, fields: { CLOCKS: bits(6, 0), DATA: bit(7), ADDRESS: bits(15, 8) } },
    PHYBIST: { offset: 0x8 },
    PHYTUNE: { offset: 0xc },
  });

  constructor(name: string, ports: UsbPhyPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  protected override update(): void {
    const { ISCR } = this.#registers;
    this.#ports.idGrounded.set(ISCR.get('FORCE_ID') === FORCE.low);
    this.#ports.vbusValid.set(ISCR.get('FORCE_VBUS') === FORCE.high);
  }
}

/** Joins a host controller pair to its transceiver and the bus, at 0x01C14800 and 0x01C1C800. It takes a plain `Context`. */
export class UsbHostInterface extends Device {
  constructor(name: string, context: Context) {
    super(name, context);
    this.declareRegisters({ HCI_ICR: { offset: 0, fields: { ULPI_BYPASS: bit(0), AHB_BURSTS: bits(11, 8) } } });
  }
}
