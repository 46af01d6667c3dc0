import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';

const A20_CHIP_ID = 0x1651;

/** SRAM ownership and the chip's identity (manual 1.7). The CPU keeps its view of an SRAM that it gives away. */
export class SystemControl extends Device {
  readonly #registers = this.declareRegisters({
    SRAM_CTRL_REG0: { offset: 0x00, reset: 0x7fffffff, fields: { SRAM_C1_MAP: bits(30, 0) } },
    SRAM_CTRL_REG1: {
      offset: 0x04,
      reset: 0x1300,
      fields: {
        BIST_NDMA_CTRL_SEL: bit(31),
        SRAM_C3_MAP: bit(12),
        SRAM_C2_MAP: bits(9, 8),
        SRAM_A3_A4_MAP: bits(5, 4),
        SRAMD_MAP: bit(0),
      },
    },
    VER_REG: {
      offset: 0x24,
      reset: 0x100,
      fields: {
        KEY_FIELD: bits(31, 16, 'ro'),
        VER_R_EN: bit(15),
        BOOT_SEL_PAD_STA: bit(8, 'ro'),
        VER_BITS: bits(7, 0, 'ro'),
      },
      read: (): number => {
        const { VER_REG } = this.#registers;
        return VER_REG.with({ KEY_FIELD: VER_REG.has('VER_R_EN') ? A20_CHIP_ID : 0 });
      },
    },
  });
}
