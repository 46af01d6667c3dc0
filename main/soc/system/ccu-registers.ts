import { bit, bits } from '../../core/registers.ts';
import { withUndocumented } from './undocumented.ts';

const ENABLE = bit(31);
const FACTORS = { ENABLE, FACTOR_N: bits(12, 8), FACTOR_K: bits(5, 4), FACTOR_M: bits(1, 0) };
const BYPASSABLE_PLL = withUndocumented({ ...FACTORS, BYPASS_EN: bit(30) });
const VIDEO_PLL = withUndocumented({ ENABLE, MODE_SEL: bit(15), FRAC_SET: bit(14), FACTOR_M: bits(6, 0) });

const SCLK_GATING = bit(31);
const GATED = { SCLK_GATING };
const SELECTED = { SCLK_GATING, CLK_SRC_SEL: bits(25, 24) };
const DIVIDED = { ...SELECTED, CLK_DIV_RATIO_M: bits(3, 0) };
const PREDIVIDED = { ...DIVIDED, CLK_DIV_RATIO_N: bits(17, 16) };
const DISPLAY_ENGINE = { ...DIVIDED, RST: bit(30) };
const AUDIO = { SCLK_GATING, CLK_SRC_SEL: bits(17, 16) };

/** The CCU's registers (manual 1.5). Like registers that lie side by side are one array. */
export const CCU_REGISTERS = {
  PLL1_CFG_REG: { offset: 0x00, reset: 0x21005000, fields: withUndocumented({ ...FACTORS, DIV_P: bits(17, 16) }) },
  PLL1_TUN_REG: { offset: 0x04, reset: 0x0a101000 },
  PLL2_CFG_REG: {
    offset: 0x08,
    reset: 0x08100010,
    fields: withUndocumented({ ENABLE, POST_DIV: bits(29, 26), FACTOR_N: bits(14, 8), PRE_DIV: bits(4, 0) }),
  },
  PLL2_TUN_REG: { offset: 0x0c, fields: withUndocumented({ SIG_DELT_PAT_EN: bit(31), WAVE_BOT: bits(16, 0) }) },
  PLL3_CFG_REG: { offset: 0x10, reset: 0x0010d063, fields: VIDEO_PLL },
  PLL4_CFG_REG: { offset: 0x18, reset: 0x21009911, fields: BYPASSABLE_PLL },
  PLL5_CFG_REG: {
    offset: 0x20,
    reset: 0x11049280,
    fields: withUndocumented({ ...FACTORS, DDR_CLK_OUT_EN: bit(29), DIV_P: bits(17, 16) }),
  },
  PLL5_TUN_REG: { offset: 0x24, reset: 0x14888000 },
  PLL6_CFG_REG: {
    offset: 0x28,
    reset: 0x21009911,
    fields: withUndocumented({ ...FACTORS, BYPASS_EN: bit(30), SATA_CLK_EN: bit(14) }),
  },
  PLL6_TUN_REG: { offset: 0x2c },
  PLL7_CFG_REG: { offset: 0x30, reset: 0x0010d063, fields: VIDEO_PLL },
  PLL1_TUN2_REG: { offset: 0x38 },
  PLL5_TUN2_REG: { offset: 0x3c },
  PLL8_CFG_REG: { offset: 0x40, reset: 0x21009911, fields: BYPASSABLE_PLL },
  OSC24M_CFG_REG: { offset: 0x50, reset: 0x00138013, fields: withUndocumented({ OSC24M_EN: bit(0) }) },
  CPU_AHB_APB0_CFG_REG: {
    offset: 0x54,
    reset: 0x00010010,
    fields: withUndocumented({
      DVFS_START: bit(31, 'pulse'),
      CPU_CLK_SRC_SEL: bits(17, 16),
      APB0_CLK_RATIO: bits(9, 8),
      AHB_CLK_SRC_SEL: bits(7, 6),
      AHB_CLK_DIV_RATIO: bits(5, 4),
      AXI_CLK_DIV_RATIO: bits(1, 0),
    }),
  },
  APB1_CLK_DIV_REG: {
    offset: 0x58,
    fields: { APB1_CLK_SRC_SEL: bits(25, 24), CLK_RAT_N: bits(17, 16), CLK_RAT_M: bits(4, 0) },
  },
  // This register and GPS_CLK_REG are the A10's; the drivers that the two chips share use them on both.
  AXI_GATING_REG: { offset: 0x5c },
  AHB_GATING_REG0: { offset: 0x60 },
  AHB_GATING_REG1: { offset: 0x64 },
  APB0_GATING_REG: { offset: 0x68 },
  APB1_GATING_REG: { offset: 0x6c },
  NAND_SCLK_CFG_REG: { offset: 0x80, fields: PREDIVIDED },
  MS_SCLK_CFG_REG: { offset: 0x84, fields: PREDIVIDED },
  SD_CLK_REG: {
    offset: 0x88,
    count: 4,
    fields: { ...PREDIVIDED, CLK_PHASE_CTR: bits(22, 20), OUTPUT_CLK_PHASE_CTR: bits(10, 8) },
  },
  TS_CLK_REG: { offset: 0x98, fields: PREDIVIDED },
  SS_CLK_REG: { offset: 0x9c, fields: PREDIVIDED },
  SPI_CLK_REG: { offset: 0xa0, count: 3, fields: PREDIVIDED },
  PATA_CLK_REG: { offset: 0xac, fields: PREDIVIDED },
  IR_CLK_REG: { offset: 0xb0, count: 2, fields: PREDIVIDED },
  IIS0_CLK_REG: { offset: 0xb8, fields: AUDIO },
  AC97_CLK_REG: { offset: 0xbc, reset: 0x00030000, fields: AUDIO },
  SPDIF_CLK_REG: { offset: 0xc0, fields: AUDIO },
  KEYPAD_CLK_REG: { offset: 0xc4, reset: 0x1f, fields: { ...PREDIVIDED, CLK_DIV_RATIO_M: bits(4, 0) } },
  SATA_CLK_REG: { offset: 0xc8, fields: { SCLK_GATING, CLK_SRC_SEL: bit(24) } },
  USB_CLK_REG: {
    offset: 0xcc,
    fields: {
      SCLK_GATING_USBPHY: bit(8),
      SCLK_GATING_OHCI1: bit(7),
      SCLK_GATING_OHCI0: bit(6),
      USBPHY2_RST: bit(2),
      USBPHY1_RST: bit(1),
      USBPHY0_RST: bit(0),
    },
  },
  GPS_CLK_REG: { offset: 0xd0 },
  SPI3_CLK_REG: { offset: 0xd4, fields: PREDIVIDED },
  IIS1_CLK_REG: { offset: 0xd8, fields: AUDIO },
  IIS2_CLK_REG: { offset: 0xdc, fields: AUDIO },
  DRAM_CLK_REG: { offset: 0x100 },
  BE_CLK_REG: { offset: 0x104, count: 2, fields: DISPLAY_ENGINE },
  FE_CLK_REG: { offset: 0x10c, count: 2, fields: DISPLAY_ENGINE },
  MP_CLK_REG: { offset: 0x114, fields: DISPLAY_ENGINE },
  LCD_CH0_CLK_REG: { offset: 0x118, count: 2, fields: { ...SELECTED, RST: bit(30), TVE_RST: bit(29) } },
  CSI_SCLK_REG: { offset: 0x120, fields: DIVIDED },
  TVD_CLK_REG: { offset: 0x128 },
  LCD_CH1_CLK_REG: { offset: 0x12c, count: 2, fields: { ...DIVIDED, SCLK1_GATING: bit(15), SCLK1_SRC_SEL: bit(11) } },
  CSI_CLK_REG: {
    offset: 0x134,
    count: 2,
    fields: { SCLK_GATING, RST: bit(30), CLK_SRC_SEL: bits(26, 24), CLK_DIV_RATIO_M: bits(4, 0) },
  },
  VE_CLK_REG: { offset: 0x13c, fields: { SCLK_GATING, CLK_DIV_RATIO_N: bits(18, 16), RST: bit(0) } },
  AUDIO_CODEC_CLK_REG: { offset: 0x140, fields: GATED },
  AVS_CLK_REG: { offset: 0x144, fields: GATED },
  ACE_CLK_REG: { offset: 0x148, fields: { ...DIVIDED, CLK_SRC_SEL: bit(24), RST: bit(16) } },
  LVDS_CLK_REG: { offset: 0x14c, fields: { RST: bit(0) } },
  HDMI_CLK_REG: { offset: 0x150, fields: DIVIDED },
  MALI400_CLK_REG: { offset: 0x154, fields: { ...DISPLAY_ENGINE, CLK_SRC_SEL: bits(26, 24) } },
  MBUS_SCLK_CFG_REG: { offset: 0x15c, fields: PREDIVIDED },
  GMAC_CLK_REG: {
    offset: 0x164,
    fields: withUndocumented({ TXC_DIV_CFG: bits(9, 8), GPIT: bit(2), GTCS: bits(1, 0) }),
  },
  HDMI1_RST_REG: { offset: 0x170, fields: { AUDIO_DMA_RST: bit(2), SYSRST: bit(1), HRST: bit(0) } },
  HDMI1_CTRL_REG: { offset: 0x174 },
  HDMI1_SLOW_CLK_REG: { offset: 0x178, fields: GATED },
  HDMI1_REPEAT_CLK_REG: { offset: 0x17c, fields: DIVIDED },
  CLK_OUT_REG: { offset: 0x1f0, count: 2, fields: { ...SELECTED, DIVIDOR_N: bits(21, 20), DIVIDOR_M: bits(12, 8) } },
};
