import type { AccessSize } from '../../core/bus.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line, Rate } from '../../core/signal.ts';
import { nextStartOf, retime, type Raster, type Timing } from './raster.ts';

export interface TconPorts extends Context {
  /** The CCU's LCDn_CH0 clock; the TCON divides it itself. */
  readonly channel0Clock: Rate;
  /** The CCU's LCDn_CH1 special clock 1, the pixel clock: the source over M, over 1 or 2, with both gates applied. */
  readonly channel1Clock: Rate;
  /** SPI 44 and 45. */
  readonly interrupt: Line;
}

/** Channel 0 drives a panel; channel 1 drives HDMI and the TV encoders. */
export type TconChannel = 0 | 1;
const CHANNELS = [0, 1] as const;

/** What a running channel sends. */
export interface VideoMode {
  readonly width: number;
  readonly height: number;
  /** 0 and 1 are the display engine's channels; higher numbers are the TCON's own colours. */
  readonly source: number;
}

const SIZE = { HEIGHT: bits(11, 0), WIDTH: bits(27, 16) };
const PERIOD = { BACK_PORCH: bits(11, 0), TOTAL: bits(28, 16) };
const CONTROL = { SRC_SEL: bits(2, 0), START_DELAY: bits(8, 4), INTERLACE: bit(20), FORMAT: bits(25, 21), EN: bit(31) };
/** Each interrupt's enable bit is this far above its flag. */
const ENABLE_SHIFT = 16;

/** A timing controller (manual 5.1), at 0x01C0C000 and 0x01C0D000. It keeps an alarm only for an enabled interrupt. */
export class Tcon extends Device {
  readonly #ports: TconPorts;
  readonly #registers = this.declareRegisters({
    TCON_GCTL: { offset: 0x000, fields: { IO_MAP_SEL: bit(0), GAMMA_EN: bit(30), TCON_EN: bit(31) } },
    TCON_GINT0: {
      offset: 0x004,
      fields: { FLAGS: bits(15, 12, 'w0c'), ENABLES: bits(31, 28) },
      read: (): number => this.#interruptsNow(),
    },
    TCON_GINT1: { offset: 0x008, fields: { TCON1_LINE: bits(10, 0), TCON0_LINE: bits(26, 16) } },
    TCON_FRM_CTL: { offset: 0x010 },
    TCON_FRM_SEED: { offset: 0x014, count: 6 },
    TCON_FRM_TABLE: { offset: 0x02c, count: 4 },
    TCON0_CTL: { offset: 0x040, fields: CONTROL },
    TCON0_DCLK: { offset: 0x044, fields: { DIV: bits(6, 0), EN: bits(31, 28) } },
    TCON0_BASIC0: { offset: 0x048, fields: SIZE },
    TCON0_BASIC1: { offset: 0x04c, fields: { ...PERIOD, UF_EN: bit(31) } },
    TCON0_BASIC2: { offset: 0x050, fields: PERIOD },
    TCON0_BASIC3: { offset: 0x054 },
    TCON0_HV_IF: { offset: 0x058 },
    TCON0_CPU_IF: { offset: 0x060 },
    TCON0_TTL: { offset: 0x070, count: 5 },
    TCON0_LVDS_IF: { offset: 0x084 },
    TCON0_IO_POL: { offset: 0x088 },
    TCON0_IO_TRI: { offset: 0x08c, reset: 0x0fffffff },
    TCON1_CTL: { offset: 0x090, fields: CONTROL },
    TCON1_BASIC0: { offset: 0x094, fields: SIZE },
    TCON1_BASIC1: { offset: 0x098, fields: SIZE },
    TCON1_BASIC2: { offset: 0x09c, fields: SIZE },
    TCON1_BASIC3: { offset: 0x0a0, fields: PERIOD },
    TCON1_BASIC4: { offset: 0x0a4, fields: PERIOD },
    TCON1_BASIC5: { offset: 0x0a8 },
    TCON1_IO_POL: { offset: 0x0f0 },
    TCON1_IO_TRI: { offset: 0x0f4, reset: 0x0fffffff },
    TCON_MUX_CTL: { offset: 0x200, fields: { TV_SOURCES: bits(7, 0), HDMI_SOURCE: bits(9, 8) } },
    TCON_LVDS_ANA: { offset: 0x220, count: 2 },
  });
  readonly #channels = [
    {
      control: this.#registers.TCON0_CTL,
      size: this.#registers.TCON0_BASIC0,
      horizontal: this.#registers.TCON0_BASIC1,
      vertical: this.#registers.TCON0_BASIC2,
    },
    {
      control: this.#registers.TCON1_CTL,
      size: this.#registers.TCON1_BASIC2,
      horizontal: this.#registers.TCON1_BASIC3,
      vertical: this.#registers.TCON1_BASIC4,
    },
  ];
  readonly #state = this.declareState(() => ({
    rasters: [null, null] as (Raster | null)[],
    /** The stored flags hold every event up to this time. */
    flagsAsOf: 0,
  }));
  readonly #event = this.declareAlarm('event', () => this.update());

  constructor(name: string, ports: TconPorts) {
    super(name, ports);
    this.#ports = ports;
    for (const rate of [ports.channel0Clock, ports.channel1Clock]) rate.watch(() => this.update());
  }

  /** Which TCON feeds HDMI. Only the choice made in TCON 0 counts. */
  get hdmiSource(): number {
    return this.#registers.TCON_MUX_CTL.get('HDMI_SOURCE');
  }

  /** Null while the channel is stopped. An interlaced mode is given as a whole frame. */
  mode(channel: TconChannel): VideoMode | null {
    if (!this.#state.rasters[channel]) return null;
    const { control, size } = this.#channels[channel];
    const fields = control.has('INTERLACE') ? 2 : 1;
    return { width: size.get('WIDTH') + 1, height: (size.get('HEIGHT') + 1) * fields, source: control.get('SRC_SEL') };
  }

  override write(offset: number, size: AccessSize, value: number): void {
    this.#catchUp();
    super.write(offset, size, value);
  }

  protected override update(): void {
    const { TCON_GCTL, TCON_GINT0 } = this.#registers;
    const state = this.#state;
    this.#catchUp();
    state.rasters = CHANNELS.map((channel) => retime(state.rasters[channel], this.#timing(channel), state.flagsAsOf));
    const enabled = TCON_GINT0.value >>> ENABLE_SHIFT;
    const awaited = this.#nextEvents().filter(({ flag }) => flag & enabled & ~TCON_GINT0.value);
    this.#event.at(Math.min(...awaited.map(({ time }) => time)));
    this.#ports.interrupt.set((TCON_GINT0.value & enabled) !== 0);
    if (TCON_GCTL.has('GAMMA_EN')) this.unmodelled('gamma correction');
  }

  #timing(channel: TconChannel): Timing | null {
    const { control, horizontal, vertical } = this.#channels[channel];
    const hertz = channel === 0 ? this.#dotClock() : this.#ports.channel1Clock.value;
    const running = this.#registers.TCON_GCTL.has('TCON_EN') && control.has('EN') && hertz > 0 && vertical.has('TOTAL');
    return running ? { hertz, lineCycles: horizontal.get('TOTAL') + 1, lines: vertical.get('TOTAL') / 2 } : null;
  }

  #dotClock(): number {
    const { TCON0_DCLK } = this.#registers;
    return TCON0_DCLK.has('EN') ? this.#ports.channel0Clock.value / Math.max(TCON0_DCLK.get('DIV'), 1) : 0;
  }

  /** When each flag is next raised, after those that the register already holds. */
  #nextEvents(): { flag: number; time: number }[] {
    const { rasters, flagsAsOf } = this.#state;
    return rasters.flatMap((raster, channel) => {
      if (!raster) return [];
      const { size, vertical } = this.#channels[channel];
      const firstBlankLine = (vertical.get('BACK_PORCH') + 1 + size.get('HEIGHT') + 1) % raster.lines;
      const chosenLine = this.#registers.TCON_GINT1.get(channel === 0 ? 'TCON0_LINE' : 'TCON1_LINE');
      return [
        { flag: 0x8000 >> channel, time: nextStartOf(firstBlankLine, raster, flagsAsOf) },
        { flag: 0x2000 >> channel, time: nextStartOf(chosenLine, raster, flagsAsOf) },
      ];
    });
  }

  #interruptsNow(): number {
    const passed = this.#nextEvents().filter(({ time }) => time <= this.clock.now);
    return passed.reduce((word, { flag }) => word | flag, this.#registers.TCON_GINT0.value) >>> 0;
  }

  #catchUp(): void {
    this.#registers.TCON_GINT0.value = this.#interruptsNow();
    this.#state.flagsAsOf = this.clock.now;
  }
}
