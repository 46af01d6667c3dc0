import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { MonitorLink } from '../../core/peripheral-links.ts';
import { bit, bits } from '../../core/registers.ts';

export interface HdmiPorts extends Context {
  /** The board's `Monitor`, plugged in or not. */
  readonly monitor: MonitorLink;
}

/**
 * The HDMI transmitter (manual 5.2), at 0x01C16000 for 0x500 bytes; `HdmiDdc` follows it.
 * Its own interrupts tell of FIFOs that run dry or over, which never happens here.
 */
export class Hdmi extends Device {
  readonly #ports: HdmiPorts;
  readonly #registers = this.declareRegisters({
    VERSION_ID: { offset: 0x000, reset: 0x00010003, access: 'ro' },
    CTRL: { offset: 0x004, fields: { AVMUTE: bits(1, 0), HDCP_EN: bit(30), MODULE_EN: bit(31) } },
    INT_STATUS: { offset: 0x008, fields: { MASKS: bits(22, 16) } },
    HPD: {
      offset: 0x00c,
      fields: { HOTPLUG_DET: bit(0, 'ro'), RX_ACTIVE_SENSE: bits(15, 8, 'ro') },
      read: (): number => {
        const { connected } = this.#ports.monitor;
        return this.#registers.HPD.with({ HOTPLUG_DET: connected, RX_ACTIVE_SENSE: connected ? 0xff : 0 });
      },
    },
    VID_CTRL: {
      offset: 0x010,
      fields: { FORMAT: bits(4, 0), COLOR_BARS: bit(5), HDMI_MODE: bit(30), VIDEO_EN: bit(31) },
    },
    VID_TIMING: { offset: 0x014, count: 5 },
    AVI_INFO_PKT: { offset: 0x080, count: 5 },
    GP_PKT: { offset: 0x0e0, count: 3 },
    PAD_CTRL: { offset: 0x200, count: 2 },
    PLL_CTRL: { offset: 0x208 },
    PLL_DBG: { offset: 0x20c, count: 2 },
    HPD_CEC: {
      offset: 0x214,
      fields: {
        R_HPD: bit(0, 'ro'),
        HPD_PIN: bits(3, 1),
        R_CEC: bit(8, 'ro'),
        W_CEC: bit(9),
        CECPS: bit(10),
        CEC_EN: bit(11),
      },
      read: (): number => {
        // Nothing else is on the CEC wire, so it is high unless we drive it low.
        const { HPD_CEC } = this.#registers;
        return HPD_CEC.with({
          R_HPD: this.#ports.monitor.connected,
          R_CEC: !HPD_CEC.has('CEC_EN') || HPD_CEC.has('W_CEC'),
        });
      },
    },
    SPD_PKT: { offset: 0x240, count: 8 },
    PKT_CTRL: { offset: 0x2f0, count: 2 },
    INPUT_SYNC: { offset: 0x300 },
  });

  constructor(name: string, ports: HdmiPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  /** Whether video reaches a monitor. */
  get transmitting(): boolean {
    const { CTRL, VID_CTRL } = this.#registers;
    return CTRL.has('MODULE_EN') && VID_CTRL.has('VIDEO_EN') && this.#ports.monitor.connected;
  }

  protected override update(): void {
    if (this.#registers.VID_CTRL.has('COLOR_BARS')) this.unmodelled('the colour bar generator');
  }
}
