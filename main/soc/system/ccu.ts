import { Device } from '../../core/device.ts';
import type { Register } from '../../core/registers.ts';
import { Signal, type Rate } from '../../core/signal.ts';
import { CCU_REGISTERS } from './ccu-registers.ts';
import { LOSC_HERTZ, OSC24M_HERTZ } from './oscillators.ts';

type Selector = Register<'SCLK_GATING' | 'CLK_SRC_SEL'>;
type Divider = Register<'SCLK_GATING' | 'CLK_SRC_SEL' | 'CLK_DIV_RATIO_M'>;
type Predivider = Register<'SCLK_GATING' | 'CLK_SRC_SEL' | 'CLK_DIV_RATIO_M' | 'CLK_DIV_RATIO_N'>;
type Pll = Register<'ENABLE' | 'FACTOR_N' | 'FACTOR_K'>;
type BypassablePll = Register<'ENABLE' | 'FACTOR_N' | 'FACTOR_K' | 'BYPASS_EN'>;
type VideoPll = Register<'ENABLE' | 'MODE_SEL' | 'FRAC_SET' | 'FACTOR_M'>;

const VIDEO_PLL_STEP_HERTZ = 3_000_000;
const VIDEO_PLL_FRACTIONS = [270_000_000, 297_000_000];
const APB0_DIVISORS = [2, 2, 4, 8];
const SIGMA_DELTA_STEPS = 2 ** 17;
const OHCI_HERTZ = 48_000_000;

/** A reserved selection has no clock. */
function select(sources: readonly Rate[], selection: number): number {
  return sources.at(selection)?.value ?? 0;
}

function multiplied(pll: Pll, leastN = 0): number {
  return pll.get('ENABLE') * OSC24M_HERTZ * Math.max(pll.get('FACTOR_N'), leastN) * (pll.get('FACTOR_K') + 1);
}

function unlessBypassed(pll: BypassablePll, hertz: number): number {
  return pll.has('BYPASS_EN') ? OSC24M_HERTZ : hertz;
}

function videoPll(pll: VideoPll): number {
  if (!pll.has('ENABLE')) return 0;
  return pll.has('MODE_SEL') ? VIDEO_PLL_STEP_HERTZ * pll.get('FACTOR_M') : VIDEO_PLL_FRACTIONS[pll.get('FRAC_SET')];
}

function selected(register: Selector, sources: readonly Rate[]): number {
  return register.get('SCLK_GATING') * select(sources, register.get('CLK_SRC_SEL'));
}

function divided(register: Divider, sources: readonly Rate[]): number {
  return selected(register, sources) / (register.get('CLK_DIV_RATIO_M') + 1);
}

function predivided(register: Predivider, sources: readonly Rate[]): number {
  return divided(register, sources) / 2 ** register.get('CLK_DIV_RATIO_N');
}

/** The clock tree (manual 1.5). Each clock is declared after its sources, so one pass settles them all. */
export class Ccu extends Device {
  readonly #registers = this.declareRegisters(CCU_REGISTERS);
  readonly #tree: { rate: Rate; formula: () => number }[] = [];

  readonly losc = this.#derive(() => LOSC_HERTZ);
  readonly osc24m = this.#derive(() => OSC24M_HERTZ);

  readonly pll1 = this.#derive(() => {
    const pll = this.#registers.PLL1_CFG_REG;
    return multiplied(pll, 1) / ((pll.get('FACTOR_M') + 1) << pll.get('DIV_P'));
  });
  readonly pll2 = this.#derive(() => {
    const { PLL2_CFG_REG: pll, PLL2_TUN_REG: tuning } = this.#registers;
    const fraction = (tuning.get('SIG_DELT_PAT_EN') * tuning.get('WAVE_BOT')) / SIGMA_DELTA_STEPS;
    const factor = (pll.get('FACTOR_N') || 1) + fraction;
    return (pll.get('ENABLE') * OSC24M_HERTZ * factor) / (pll.get('PRE_DIV') || 1) / (pll.get('POST_DIV') || 1);
  });
  readonly pll3 = this.#derive(() => videoPll(this.#registers.PLL3_CFG_REG));
  readonly pll3x2 = this.#derive(() => 2 * this.pll3.value);
  readonly pll4 = this.#derive(() =>
    unlessBypassed(this.#registers.PLL4_CFG_REG, multiplied(this.#registers.PLL4_CFG_REG)),
  );
  readonly pll5 = this.#derive(
    () => multiplied(this.#registers.PLL5_CFG_REG) / 2 ** this.#registers.PLL5_CFG_REG.get('DIV_P'),
  );
  readonly pll6x2 = this.#derive(() => multiplied(this.#registers.PLL6_CFG_REG));
  readonly pll6 = this.#derive(() => unlessBypassed(this.#registers.PLL6_CFG_REG, this.pll6x2.value / 2));
  readonly pll6Sixth = this.#derive(() => this.pll6.value / 6);
  readonly pll7 = this.#derive(() => videoPll(this.#registers.PLL7_CFG_REG));
  readonly pll7x2 = this.#derive(() => 2 * this.pll7.value);
  readonly pll8 = this.#derive(() =>
    unlessBypassed(this.#registers.PLL8_CFG_REG, multiplied(this.#registers.PLL8_CFG_REG)),
  );

  readonly #pll6Half = this.#derive(() => this.pll6.value / 2);
  readonly #pll6Third = this.#derive(() => this.pll6.value / 3);
  readonly #moduleSources = [this.osc24m, this.pll6, this.pll5];
  readonly #videoSources = [this.pll3, this.pll7, this.pll3x2, this.pll7x2];

  readonly cpu = this.#derive(() =>
    select(
      [this.losc, this.osc24m, this.pll1, this.#pll6Third],
      this.#registers.CPU_AHB_APB0_CFG_REG.get('CPU_CLK_SRC_SEL'),
    ),
  );
  readonly axi = this.#derive(
    () => this.cpu.value / (this.#registers.CPU_AHB_APB0_CFG_REG.get('AXI_CLK_DIV_RATIO') + 1),
  );
  readonly ahb = this.#derive(() => {
    const config = this.#registers.CPU_AHB_APB0_CFG_REG;
    return (
      select([this.axi, this.#pll6Half, this.pll6], config.get('AHB_CLK_SRC_SEL')) /
      2 ** config.get('AHB_CLK_DIV_RATIO')
    );
  });
  readonly apb0 = this.#derive(
    () => this.ahb.value / APB0_DIVISORS[this.#registers.CPU_AHB_APB0_CFG_REG.get('APB0_CLK_RATIO')],
  );
  readonly apb1 = this.#derive(() => {
    const config = this.#registers.APB1_CLK_DIV_REG;
    const source = select([this.osc24m, this.pll6, this.losc], config.get('APB1_CLK_SRC_SEL'));
    return source / ((config.get('CLK_RAT_M') + 1) << config.get('CLK_RAT_N'));
  });

  readonly dram = this.#derive(() => {
    const pll = this.#registers.PLL5_CFG_REG;
    return (pll.get('DDR_CLK_OUT_EN') * multiplied(pll)) / (pll.get('FACTOR_M') + 1);
  });
  readonly mbus = this.#derive(() =>
    predivided(this.#registers.MBUS_SCLK_CFG_REG, [this.osc24m, this.pll6x2, this.pll5]),
  );
  readonly sd = this.#registers.SD_CLK_REG.map((register) =>
    this.#derive(() => predivided(register, this.#moduleSources)),
  );
  readonly securitySystem = this.#derive(() => predivided(this.#registers.SS_CLK_REG, this.#moduleSources));
  readonly sata = this.#derive(() => {
    const { PLL6_CFG_REG: pll, SATA_CLK_REG } = this.#registers;
    if (!SATA_CLK_REG.has('SCLK_GATING') || SATA_CLK_REG.has('CLK_SRC_SEL')) return 0;
    return (pll.get('SATA_CLK_EN') * this.pll6x2.value) / (pll.get('FACTOR_M') + 1) / 6;
  });
  readonly ohci = (['SCLK_GATING_OHCI0', 'SCLK_GATING_OHCI1'] as const).map((gate) =>
    this.#derive(() => this.#registers.USB_CLK_REG.get(gate) * OHCI_HERTZ),
  );

  readonly backend = this.#registers.BE_CLK_REG.map((register) =>
    this.#derive(() => divided(register, [this.pll3, this.pll7, this.pll5])),
  );
  /** The last source is PLL6 for TCON 0 and PLL7 for TCON 1. */
  readonly tconChannel0 = [this.pll6x2, this.pll7x2].map((last, tcon) =>
    this.#derive(() => selected(this.#registers.LCD_CH0_CLK_REG[tcon], [this.pll3, this.pll7, this.pll3x2, last])),
  );
  readonly tconChannel1 = this.#registers.LCD_CH1_CLK_REG.map((register) =>
    this.#derive(
      () =>
        (register.get('SCLK1_GATING') * divided(register, this.#videoSources)) / (register.get('SCLK1_SRC_SEL') + 1),
    ),
  );
  readonly hdmi = this.#derive(() => divided(this.#registers.HDMI_CLK_REG, this.#videoSources));

  /** APB1 behind one of its gates. */
  apb1Gate(position: number): Rate {
    return this.#derive(() => ((this.#registers.APB1_GATING_REG.value >>> position) & 1) * this.apb1.value);
  }

  protected override update(): void {
    for (const { rate, formula } of this.#tree) rate.set(formula());
  }

  #derive(formula: () => number): Rate {
    const rate = new Signal(formula());
    this.#tree.push({ rate, formula });
    return rate;
  }
}
