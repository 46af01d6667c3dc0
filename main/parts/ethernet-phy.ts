import { Component, type Context } from '../core/component.ts';
import type { MdioTarget } from '../core/peripheral-links.ts';

const MODELS = {
  rtl8201cp: { identifier: 0x00008201, gigabit: false },
  lan8710: { identifier: 0x0007c0f1, gigabit: false },
  rtl8211e: { identifier: 0x001cc915, gigabit: true },
};

export type PhyModel = keyof typeof MODELS;

export interface EthernetPhyPorts extends Context {
  /** `rtl8201cp` on the OLinuXino-MICRO. */
  readonly model: PhyModel;
  /** Its address on the management bus: 1 on all the usual boards. */
  readonly address: number;
}

const REGISTER = { control: 0, status: 1, idHigh: 2, idLow: 3, advertised: 4, gigabitControl: 9, extendedStatus: 15 };
const CONTROL = { reset: 0x8000, writable: 0x7dc0, initial: 0x3100 };
/** 10 and 100 Mbit/s at either duplex, able to negotiate; the link is down. */
const STATUS = { abilities: 0x7849, extended: 0x0100, gigabitAbilities: 0x3000 };

/** An Ethernet transceiver with no cable in it: the standard registers of IEEE 802.3 clause 22. Vendors' own read as zero. */
export class EthernetPhy extends Component implements MdioTarget {
  readonly #ports: EthernetPhyPorts;
  readonly #state = this.declareState(() => ({ control: CONTROL.initial, advertised: 0x01e1, gigabitControl: 0x0300 }));

  constructor(name: string, ports: EthernetPhyPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  read(address: number, register: number): number {
    if (address !== this.#ports.address) return 0xffff;
    const { identifier, gigabit } = MODELS[this.#ports.model];
    const values: Partial<Record<number, number>> = {
      [REGISTER.control]: this.#state.control,
      [REGISTER.status]: STATUS.abilities | (gigabit ? STATUS.extended : 0),
      [REGISTER.idHigh]: identifier >>> 16,
      [REGISTER.idLow]: identifier & 0xffff,
      [REGISTER.advertised]: this.#state.advertised,
      [REGISTER.gigabitControl]: gigabit ? this.#state.gigabitControl : 0,
      [REGISTER.extendedStatus]: gigabit ? STATUS.gigabitAbilities : 0,
    };
    return values[register] ?? 0;
  }

  write(address: number, register: number, value: number): void {
    if (address !== this.#ports.address) return;
    if (register === REGISTER.advertised) this.#state.advertised = value;
    else if (register === REGISTER.gigabitControl) this.#state.gigabitControl = value;
    else if (register === REGISTER.control && value & CONTROL.reset) this.reset();
    else if (register === REGISTER.control) this.#state.control = value & CONTROL.writable;
  }
}
