import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import { bytesPerPixel } from './pixel-formats.ts';
import { plainScene, type Layer, type Scene } from './scene.ts';

/** A backend needs nothing but the context: `Screens` reads its layers from memory when a frame is asked for. */
export type DisplayBackendPorts = Context;

const LAYERS = 4;
/** The display engine sits on the memory bus, where DRAM starts at zero. */
const DRAM = { base: 0x40000000, mask: 0x7fffffff };

function signed16(value: number): number {
  return (value << 16) >> 16;
}

/** Stacks layers into a picture (manual 5.4). Backend 0 is at 0x01E60000 and backend 1 at 0x01E40000, 64 KiB each. */
export class DisplayBackend extends Device {
  // Drivers clear all of 0x800 to 0xFFF, so the gaps there are declared too.
  readonly #registers = this.declareRegisters({
    DEBE_MODCTL: {
      offset: 0x800,
      fields: {
        DEBE_EN: bit(0),
        START_CTL: bit(1),
        DLP_START_CTL: bit(2),
        DEFLK_EN: bit(4),
        OCSC_EN: bit(5),
        LAY_EN: bits(11, 8),
        HWC_EN: bit(16),
        OUT_SEL: bits(22, 20),
        ITLMOD_EN: bit(28),
        LINE_SEL: bit(29),
      },
    },
    DEBE_BACKCOLOR: { offset: 0x804, fields: { RGB: bits(23, 0) } },
    DEBE_DISSIZE: { offset: 0x808, fields: { WIDTH: bits(15, 0), HEIGHT: bits(31, 16) } },
    RESERVED_80C: { offset: 0x80c, access: 'ro' },
    DEBE_LAYSIZE: { offset: 0x810, count: LAYERS, fields: { WIDTH: bits(12, 0), HEIGHT: bits(28, 16) } },
    DEBE_LAYCOOR: { offset: 0x820, count: LAYERS, fields: { X: bits(15, 0), Y: bits(31, 16) } },
    RESERVED_830: { offset: 0x830, count: 4, access: 'ro' },
    DEBE_LAYLINEWIDTH: { offset: 0x840, count: LAYERS },
    DEBE_LAYFB_L32ADD: { offset: 0x850, count: LAYERS },
    DEBE_LAYFB_H4ADD: { offset: 0x860 },
    RESERVED_864: { offset: 0x864, count: 3, access: 'ro' },
    DEBE_REGBUFFCTL: {
      offset: 0x870,
      fields: { REGLOADCTL: bit(0, 'pulse'), REGAUTOLOAD_DIS: bit(1) },
      write: ({ value }): void => {
        if (this.#registers.DEBE_REGBUFFCTL.has('REGLOADCTL', value)) this.#load();
      },
    },
    RESERVED_874: { offset: 0x874, count: 3, access: 'ro' },
    DEBE_CKMAX: { offset: 0x880 },
    DEBE_CKMIN: { offset: 0x884 },
    DEBE_CKCFG: { offset: 0x888 },
    RESERVED_88C: { offset: 0x88c, access: 'ro' },
    DEBE_ATTCTL0: {
      offset: 0x890,
      count: LAYERS,
      fields: {
        GLBALPHAEN: bit(0),
        VDOEN: bit(1),
        YUVEN: bit(2),
        VDOSEL: bit(4),
        PRISEL: bits(11, 10),
        PIPESEL: bit(15),
        CKEN: bits(19, 18),
        WORKMOD: bits(23, 22),
        GLBALPHA: bits(31, 24),
      },
    },
    DEBE_ATTCTL1: {
      offset: 0x8a0,
      count: LAYERS,
      fields: { FBPS: bits(1, 0), BRSWAPEN: bit(2), FBFMT: bits(11, 8), WSCAFCT: bits(13, 12), HSCAFCT: bits(15, 14) },
    },
    DEBE_DIRECT_LCD: { offset: 0x8b0, count: 4 },
    DEBE_INTERRUPT: { offset: 0x8c0, count: 4 },
    DEBE_CURSOR: { offset: 0x8d0, count: 8 },
    DEBE_WBCTL: { offset: 0x8f0, fields: { WB_EN: bit(0), WB_WOC: bit(1), WB_FMT: bit(12) } },
    DEBE_WRITE_BACK: { offset: 0x8f4, count: 3 },
    DEBE_SPREN: { offset: 0x900, fields: { SPR_EN: bit(0) } },
    DEBE_SPRITE_CONTROL: { offset: 0x904, count: 7 },
    DEBE_YUV: { offset: 0x920, count: 24 },
    DEBE_KSCTL: { offset: 0x980, fields: { KS_EN: bit(0) } },
    DEBE_KEYSTONE: { offset: 0x984, count: 15 },
    DEBE_OCCTL: { offset: 0x9c0, fields: { OC_EN: bit(0) } },
    DEBE_OUTPUT_COLOR: { offset: 0x9c4, count: 15 },
    DEBE_SPRITES: { offset: 0xa00, count: 256 },
    RESERVED_E00: { offset: 0xe00, count: 128, access: 'ro' },
  });
  readonly #state = this.declareState(() => ({ loaded: plainScene(1, 1, 0) }));

  /** The settings as they were last loaded. */
  get scene(): Scene {
    return this.#state.loaded;
  }

  /** Whether it is running and sends its picture to that TCON. */
  feeds(tcon: number): boolean {
    return this.#running() && this.#registers.DEBE_MODCTL.get('OUT_SEL') === tcon;
  }

  protected override update(): void {
    if (!this.#registers.DEBE_REGBUFFCTL.has('REGAUTOLOAD_DIS')) this.#load();
  }

  #running(): boolean {
    return this.#registers.DEBE_MODCTL.has('DEBE_EN') && this.#registers.DEBE_MODCTL.has('START_CTL');
  }

  #load(): void {
    const { DEBE_MODCTL, DEBE_BACKCOLOR, DEBE_DISSIZE, DEBE_ATTCTL0 } = this.#registers;
    const enabled = [...DEBE_ATTCTL0.keys()]
      .filter((index) => (DEBE_MODCTL.get('LAY_EN') >> index) & 1)
      .sort((a, b) => DEBE_ATTCTL0[a].get('PRISEL') - DEBE_ATTCTL0[b].get('PRISEL'));
    this.#state.loaded = {
      width: DEBE_DISSIZE.get('WIDTH') + 1,
      height: DEBE_DISSIZE.get('HEIGHT') + 1,
      background: DEBE_BACKCOLOR.value,
      layers: enabled.filter((index) => this.#isRgb(index)).map((index) => this.#layer(index)),
    };
    if (this.#running()) this.#reportGaps(enabled);
  }

  #isRgb(index: number): boolean {
    const source = this.#registers.DEBE_ATTCTL0[index];
    const direct = !source.has('VDOEN') && !source.has('YUVEN') && !source.has('WORKMOD');
    return direct && bytesPerPixel(this.#registers.DEBE_ATTCTL1[index].get('FBFMT')) !== undefined;
  }

  /** Addresses and line widths are given in bits. */
  #layer(index: number): Layer {
    const { DEBE_LAYSIZE, DEBE_LAYCOOR, DEBE_LAYLINEWIDTH, DEBE_LAYFB_L32ADD, DEBE_LAYFB_H4ADD, DEBE_ATTCTL1 } =
      this.#registers;
    const address = ((DEBE_LAYFB_H4ADD.value >>> (8 * index)) << 29) | (DEBE_LAYFB_L32ADD[index].value >>> 3);
    return {
      x: signed16(DEBE_LAYCOOR[index].get('X')),
      y: signed16(DEBE_LAYCOOR[index].get('Y')),
      width: DEBE_LAYSIZE[index].get('WIDTH') + 1,
      height: DEBE_LAYSIZE[index].get('HEIGHT') + 1,
      address: DRAM.base + (address & DRAM.mask),
      stride: DEBE_LAYLINEWIDTH[index].value >>> 3,
      format: DEBE_ATTCTL1[index].get('FBFMT'),
      sequence: DEBE_ATTCTL1[index].get('FBPS'),
      swapRedBlue: DEBE_ATTCTL1[index].has('BRSWAPEN'),
    };
  }

  #reportGaps(enabled: number[]): void {
    const { DEBE_MODCTL, DEBE_ATTCTL0, DEBE_WBCTL, DEBE_SPREN, DEBE_KSCTL, DEBE_OCCTL } = this.#registers;
    const used = {
      'a layer that is not RGB in memory': enabled.some((index) => !this.#isRgb(index)),
      blending: enabled.some((index) =>
        (['GLBALPHAEN', 'PIPESEL', 'CKEN'] as const).some((field) => DEBE_ATTCTL0[index].has(field)),
      ),
      'the hardware cursor': DEBE_MODCTL.has('HWC_EN'),
      'write-back': DEBE_WBCTL.has('WB_EN'),
      sprites: DEBE_SPREN.has('SPR_EN'),
      'keystone correction': DEBE_KSCTL.has('KS_EN'),
      'colour correction': DEBE_OCCTL.has('OC_EN'),
    };
    for (const [feature, isUsed] of Object.entries(used)) if (isUsed) this.unmodelled(feature);
  }
}
