export type FaultKind =
  | 'translation'
  | 'accessFlag'
  | 'domain'
  | 'permission'
  | 'alignment'
  | 'external'
  | 'walkExternal'
  | 'asynchronous'
  | 'debug';

/** Why an access cannot be made. */
export class Fault {
  readonly kind: FaultKind;
  /** The level of the table walk, from 1. */
  readonly level: number;
  readonly domain: number;
  /** Set when the hypervisor's tables refused: the intermediate address, and whether a stage 1 walk wanted it. */
  secondStage: { address: number; duringWalk: boolean } | undefined;

  constructor(kind: FaultKind, level = 1, domain = 0) {
    this.kind = kind;
    this.level = level;
    this.domain = domain;
  }

  /** The five FS bits of the short format. */
  get shortCode(): number {
    return SHORT_CODES[this.kind][this.level - 1];
  }

  /** The six STATUS bits of the long format. */
  get longCode(): number {
    return LONG_CODES[this.kind] | (SHORT_CODES[this.kind].length > 1 ? this.level : 0);
  }

  /** What DFSR or IFSR gets, but for the write bit. */
  status(long: boolean): number {
    return long ? (1 << 9) | this.longCode : ((this.shortCode & 16) << 6) | (this.domain << 4) | (this.shortCode & 15);
  }
}

/** For each level, where the level matters. */
const SHORT_CODES: Record<FaultKind, number[]> = {
  translation: [0x05, 0x07],
  accessFlag: [0x03, 0x06],
  domain: [0x09, 0x0b],
  permission: [0x0d, 0x0f],
  walkExternal: [0x0c, 0x0e],
  alignment: [0x01],
  external: [0x08],
  asynchronous: [0x16],
  debug: [0x02],
};

const LONG_CODES: Record<FaultKind, number> = {
  translation: 0x04,
  accessFlag: 0x08,
  domain: 0x3c,
  permission: 0x0c,
  walkExternal: 0x14,
  alignment: 0x21,
  external: 0x10,
  asynchronous: 0x11,
  debug: 0x22,
};
