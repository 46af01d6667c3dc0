import type { PhyModel } from '../parts/ethernet-phy.ts';

const GIB = 2 ** 30;

/** A part on one of the chip's TWI buses. */
export interface I2cPartDescription {
  readonly part: 'axp209' | '24c16';
  readonly bus: number;
  readonly address: number;
}

/** A card socket. Its detect pin is low while it holds a card. */
export interface CardSlotDescription {
  /** The number of the SD host. */
  readonly slot: number;
  readonly detect: string;
}

/** What a board puts around the A20. Pins have the manual's names, such as `PH2`. */
export interface BoardDescription {
  readonly name: string;
  readonly title: string;
  /** What the board is sold with. */
  readonly ramBytes: number;
  readonly cardSlots: readonly CardSlotDescription[];
  readonly i2cParts: readonly I2cPartDescription[];
  readonly ethernetPhyModel: PhyModel;
  readonly ethernetPhyAddress: number;
  /** Inputs that a resistor holds at a level while nothing drives them. */
  readonly resistors: Readonly<Record<string, 0 | 1>>;
  /** What the board uses other pins for. */
  readonly pinUses: Readonly<Record<string, string>>;
}

export const boards: readonly BoardDescription[] = [
  {
    name: 'olinuxino-micro',
    title: 'Olimex A20-OLinuXino-MICRO',
    ramBytes: GIB,
    cardSlots: [
      { slot: 0, detect: 'PH1' },
      { slot: 3, detect: 'PH11' },
    ],
    i2cParts: [
      { part: 'axp209', bus: 0, address: 0x34 },
      { part: '24c16', bus: 1, address: 0x50 },
    ],
    ethernetPhyModel: 'rtl8201cp',
    ethernetPhyAddress: 1,
    resistors: { PH4: 1, PH5: 0 },
    pinUses: {
      PB8: 'SATA power',
      PB9: 'USB0 power',
      PH2: 'green LED',
      PH3: 'USB2 power',
      PH4: 'OTG ID',
      PH5: 'OTG VBUS sense',
      PH6: 'USB1 power',
    },
  },
];
