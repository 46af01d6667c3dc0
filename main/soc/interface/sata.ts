import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';

/** With no disk there is neither DMA nor an interrupt. */
export type SataPorts = Context;

const PHY_READY = 2;
const LINK_OFFLINE = 4;

/** The AHCI 1.1 host and its transceiver (manual 6.15), at 0x01C18000. Its one port has no disk. */
export class Sata extends Device {
  readonly #registers = this.declareRegisters({
    /** 3 Gbit/s, 32 command slots, queuing and power management. */
    CAP: { offset: 0x000, reset: 0x6726ff80, fields: { STAGGERED_SPIN_UP: bit(27) } },
    GHC: {
      offset: 0x004,
      reset: 0x80000000,
      fields: { RESET: bit(0, 'pulse'), INTERRUPT_ENABLE: bit(1) },
      write: ({ value }): void => {
        if (this.#registers.GHC.has('RESET', value)) this.#resetHost();
      },
    },
    IS: { offset: 0x008, access: 'w1c' },
    PI: { offset: 0x00c, reset: 1, access: 'ro' },
    VS: { offset: 0x010, reset: 0x00010100, access: 'ro' },
    CCC_CTL: {
      offset: 0x014,
      reset: 0x00010108,
      fields: { ENABLE: bit(0), COUNT: bits(15, 8), TIMEOUT: bits(31, 16) },
    },
    CCC_PORTS: { offset: 0x018, fields: { PORT0: bit(0) } },
    CAP2: { offset: 0x024, reset: 4, access: 'ro' },
    OOBR: { offset: 0x0bc },
    PHYCS0R: {
      offset: 0x0c0,
      fields: { TUNING: bits(18, 0), POWER_UP: bit(19), MORE_TUNING: bits(27, 20), STATE: bits(30, 28, 'ro') },
    },
    PHYCS1R: { offset: 0x0c4 },
    PHYCS2R: { offset: 0x0c8, fields: { TUNING: bits(23, 0), CALIBRATE: bit(24, 'pulse') } },
    TIMER1MS: { offset: 0x0e0, reset: 100_000 },
    RWCR: { offset: 0x0fc },
    P0CLB: { offset: 0x100, fields: { ADDRESS: bits(31, 10) } },
    P0CLBU: { offset: 0x104, access: 'ro' },
    P0FB: { offset: 0x108, fields: { ADDRESS: bits(31, 8) } },
    P0FBU: { offset: 0x10c, access: 'ro' },
    P0IS: { offset: 0x110, access: 'w1c' },
    P0IE: { offset: 0x114 },
    P0CMD: {
      offset: 0x118,
      reset: 0x4,
      fields: {
        START: bit(0),
        SPIN_UP: bit(1),
        OVERRIDE: bit(3, 'pulse'),
        RECEIVE_ENABLE: bit(4),
        RECEIVE_RUNNING: bit(14, 'ro'),
        LIST_RUNNING: bit(15, 'ro'),
        MULTIPLIER: bit(17),
        ATAPI_AND_LINK_POWER: bits(27, 23),
      },
      write: ({ value }): void => {
        const { P0CMD, P0TFD } = this.#registers;
        if (P0CMD.has('OVERRIDE', value)) P0TFD.value = P0TFD.with({ DATA_REQUEST: false, BUSY: false });
      },
    },
    P0TFD: { offset: 0x120, reset: 0x7f, fields: { DATA_REQUEST: bit(3, 'ro'), BUSY: bit(7, 'ro') } },
    P0SIG: { offset: 0x124, reset: 0xffffffff, access: 'ro' },
    P0SSTS: { offset: 0x128, access: 'ro' },
    P0SCTL: { offset: 0x12c, fields: { DETECTION: bits(3, 0), SPEED: bits(7, 4), POWER: bits(11, 8) } },
    P0SERR: { offset: 0x130, access: 'w1c' },
    P0SACT: { offset: 0x134 },
    P0CI: { offset: 0x138 },
    P0SNTF: { offset: 0x13c, access: 'w1c' },
    P0DMACR: { offset: 0x170, reset: 0x44 },
    P0PHYCR: { offset: 0x178 },
    P0PHYSR: { offset: 0x17c, access: 'ro' },
  });

  protected override update(): void {
    const { PHYCS0R, P0CMD, P0SSTS, P0SCTL, P0SACT, P0CI } = this.#registers;
    PHYCS0R.set('STATE', PHYCS0R.has('POWER_UP') ? PHY_READY : 0);
    P0CMD.value = P0CMD.with({ RECEIVE_RUNNING: P0CMD.has('RECEIVE_ENABLE'), LIST_RUNNING: P0CMD.has('START') });
    P0SSTS.value = P0SCTL.get('DETECTION') === LINK_OFFLINE ? LINK_OFFLINE : 0;
    // Commands wait for a link that never comes, until the port is stopped.
    if (!P0CMD.has('START')) for (const register of [P0SACT, P0CI]) register.reset();
  }

  /** It spares the capabilities, the transceiver and the addresses of the port's lists. */
  #resetHost(): void {
    const { GHC, CCC_CTL, CCC_PORTS, P0IE, P0CMD, P0TFD, P0SCTL } = this.#registers;
    for (const register of [GHC, CCC_CTL, CCC_PORTS, P0IE, P0CMD, P0TFD, P0SCTL]) register.reset();
  }
}
