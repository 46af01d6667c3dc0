import type { DmaPort } from '../../core/bus.ts';
import { MICROSECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { MdioTarget } from '../../core/peripheral-links.ts';
import { bit, bits, type Write } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';

export interface GmacPorts extends Context {
  /** The bus: descriptors are at physical addresses. */
  readonly dma: DmaPort;
  /** SPI 85. */
  readonly interrupt: Line;
  /** The board's `EthernetPhy`. */
  readonly mdio: MdioTarget;
}

const PROCESS = { stopped: 0, transmitFetching: 1, receiveWaiting: 3, transmitSuspended: 6 };
const TRANSMIT_STATUS = { noCarrier: 1 << 10, errorSummary: 1 << 15, owned: 1 << 31 };
const TRANSMIT_CONTROL = { chained: 1 << 24, endOfRing: 1 << 25, last: 1 << 30, interrupt: 1 << 31 };
const DESCRIPTOR_BYTES = 16;
const DESCRIPTOR_NANOSECONDS = 10 * MICROSECOND;

type Cause = 'TRANSMITTED' | 'NO_TRANSMIT_BUFFER' | 'TRANSMIT_STOPPED' | 'RECEIVE_STOPPED' | 'NORMAL' | 'ABNORMAL';

/**
 * The gigabit Ethernet controller, a DesignWare core (manual 6.12), at 0x01C50000 for 64 KiB.
 * No cable is plugged in: nothing arrives, and what is sent fails for lack of a carrier.
 */
export class Gmac extends Device {
  readonly #ports: GmacPorts;
  readonly #registers = this.declareRegisters({
    CONTROL: { offset: 0x0000 },
    FRAME_FILTER: { offset: 0x0004 },
    HASH: { offset: 0x0008, count: 2 },
    MII_ADDRESS: {
      offset: 0x0010,
      fields: {
        BUSY: bit(0, 'pulse'),
        WRITE: bit(1),
        CLOCK_RANGE: bits(5, 2),
        REGISTER: bits(10, 6),
        PHY: bits(15, 11),
      },
      write: ({ value }): void => this.#manage(value),
    },
    MII_DATA: { offset: 0x0014, fields: { DATA: bits(15, 0) } },
    FLOW_CONTROL: { offset: 0x0018, fields: { SEND_PAUSE: bit(0, 'pulse'), SETTINGS: bits(31, 1) } },
    VLAN_TAG: { offset: 0x001c },
    VERSION: { offset: 0x0020, access: 'ro' },
    DEBUG: { offset: 0x0024, access: 'ro' },
    POWER_MANAGEMENT: { offset: 0x002c, access: 'ro' },
    INTERRUPT_STATUS: { offset: 0x0038, access: 'ro' },
    INTERRUPT_MASK: { offset: 0x003c },
    ADDRESS_HIGH: { offset: 0x0040, count: 16, stride: 8, reset: 0xffff },
    ADDRESS_LOW: { offset: 0x0044, count: 16, stride: 8, reset: 0xffffffff },
    RGMII_STATUS: { offset: 0x00d8, access: 'ro' },
    COUNTER_CONTROL: { offset: 0x0100, access: 'ro' },
    COUNTER_MASK: { offset: 0x010c, count: 2 },
    CHECKSUM_COUNTER_MASK: { offset: 0x0200 },
    BUS_MODE: {
      offset: 0x1000,
      reset: 0x20100,
      fields: { RESET: bit(0, 'pulse'), ARBITRATION: bit(1), SKIP_WORDS: bits(6, 2), BURSTS: bits(26, 8) },
      write: ({ value }): void => {
        if (this.#registers.BUS_MODE.has('RESET', value)) this.reset();
      },
    },
    TRANSMIT_POLL: { offset: 0x1004, access: 'pulse', write: (): void => this.#wakeTransmitter() },
    RECEIVE_POLL: { offset: 0x1008, access: 'pulse' },
    RECEIVE_LIST: {
      offset: 0x100c,
      write: (): void => {
        this.#registers.RECEIVE_DESCRIPTOR.value = this.#registers.RECEIVE_LIST.value;
      },
    },
    TRANSMIT_LIST: {
      offset: 0x1010,
      write: (): void => {
        this.#registers.TRANSMIT_DESCRIPTOR.value = this.#registers.TRANSMIT_LIST.value;
      },
    },
    STATUS: {
      offset: 0x1014,
      fields: {
        TRANSMITTED: bit(0, 'w1c'),
        TRANSMIT_STOPPED: bit(1, 'w1c'),
        NO_TRANSMIT_BUFFER: bit(2, 'w1c'),
        RECEIVE_STOPPED: bit(8, 'w1c'),
        ABNORMAL: bit(15, 'w1c'),
        NORMAL: bit(16, 'w1c'),
        RECEIVE_STATE: bits(19, 17, 'ro'),
        TRANSMIT_STATE: bits(22, 20, 'ro'),
      },
    },
    OPERATION_MODE: {
      offset: 0x1018,
      fields: {
        RECEIVE: bit(1),
        FIFO_SETTINGS: bits(12, 2),
        TRANSMIT: bit(13),
        THRESHOLD: bits(16, 14),
        FLUSH: bit(20, 'pulse'),
        FORWARDING: bits(26, 21),
      },
      write: (write): void => this.#startOrStop(write),
    },
    /** Each bit enables the one at the same place in STATUS. */
    INTERRUPT_ENABLE: { offset: 0x101c, fields: { EVENTS: bits(16, 0) } },
    MISSED_FRAMES: { offset: 0x1020, access: 'ro' },
    TRANSMIT_DESCRIPTOR: { offset: 0x1048, access: 'ro' },
    RECEIVE_DESCRIPTOR: { offset: 0x104c, access: 'ro' },
    CURRENT_BUFFER: { offset: 0x1050, count: 2, access: 'ro' },
    FEATURES: { offset: 0x1058, access: 'ro' },
  });
  readonly #transmitter = this.declareAlarm('transmit', () => {
    this.#transmitOne();
    this.update();
  });

  constructor(name: string, ports: GmacPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  protected override update(): void {
    const { STATUS, OPERATION_MODE, INTERRUPT_ENABLE } = this.#registers;
    const transmitState = this.#transmitter.pending ? PROCESS.transmitFetching : PROCESS.transmitSuspended;
    STATUS.set('TRANSMIT_STATE', OPERATION_MODE.has('TRANSMIT') ? transmitState : PROCESS.stopped);
    STATUS.set('RECEIVE_STATE', OPERATION_MODE.has('RECEIVE') ? PROCESS.receiveWaiting : PROCESS.stopped);
    const enabled = (cause: Cause): boolean => STATUS.has(cause, STATUS.value & INTERRUPT_ENABLE.value);
    if (enabled('TRANSMITTED') || enabled('NO_TRANSMIT_BUFFER')) STATUS.set('NORMAL', true);
    if (enabled('TRANSMIT_STOPPED') || enabled('RECEIVE_STOPPED')) STATUS.set('ABNORMAL', true);
    this.#ports.interrupt.set(enabled('NORMAL') || enabled('ABNORMAL'));
  }

  #manage(value: number): void {
    const { MII_ADDRESS, MII_DATA } = this.#registers;
    if (!MII_ADDRESS.has('BUSY', value)) return;
    const [phy, register] = [MII_ADDRESS.get('PHY'), MII_ADDRESS.get('REGISTER')];
    if (MII_ADDRESS.has('WRITE')) this.#ports.mdio.write(phy, register, MII_DATA.value);
    else MII_DATA.value = this.#ports.mdio.read(phy, register);
  }

  #startOrStop({ previous }: Write): void {
    const { OPERATION_MODE, STATUS } = this.#registers;
    const stopped = previous & ~OPERATION_MODE.value;
    if (OPERATION_MODE.has('RECEIVE', stopped)) STATUS.set('RECEIVE_STOPPED', true);
    if (OPERATION_MODE.has('TRANSMIT', stopped)) {
      STATUS.set('TRANSMIT_STOPPED', true);
      this.#transmitter.cancel();
    }
    if (!OPERATION_MODE.has('TRANSMIT', previous)) this.#wakeTransmitter();
  }

  #wakeTransmitter(): void {
    if (this.#registers.OPERATION_MODE.has('TRANSMIT') && !this.#transmitter.pending)
      this.#transmitter.after(DESCRIPTOR_NANOSECONDS);
  }

  #transmitOne(): void {
    const { dma } = this.#ports;
    const { STATUS, BUS_MODE, TRANSMIT_LIST, TRANSMIT_DESCRIPTOR } = this.#registers;
    const address = TRANSMIT_DESCRIPTOR.value;
    if (!(dma.readWord(address) & TRANSMIT_STATUS.owned)) {
      STATUS.set('NO_TRANSMIT_BUFFER', true);
      return;
    }
    const control = dma.readWord(address + 4);
    const last = control & TRANSMIT_CONTROL.last;
    dma.writeWord(address, last ? TRANSMIT_STATUS.noCarrier | TRANSMIT_STATUS.errorSummary : 0);
    if (last && control & TRANSMIT_CONTROL.interrupt) STATUS.set('TRANSMITTED', true);
    if (control & TRANSMIT_CONTROL.endOfRing) TRANSMIT_DESCRIPTOR.value = TRANSMIT_LIST.value;
    else if (control & TRANSMIT_CONTROL.chained) TRANSMIT_DESCRIPTOR.value = dma.readWord(address + 12);
    else TRANSMIT_DESCRIPTOR.value = (address + DESCRIPTOR_BYTES + 4 * BUS_MODE.get('SKIP_WORDS')) >>> 0;
    this.#wakeTransmitter();
  }
}
