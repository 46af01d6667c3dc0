import type { Bus } from '../core/bus.ts';
import type { Component, Context } from '../core/component.ts';
import { UnmodelledBlock, type Device } from '../core/device.ts';
import type { BlockStore, CoreLink, I2cTarget } from '../core/links.ts';
import type { MdioTarget, MonitorLink, SdTarget } from '../core/peripheral-links.ts';
import { line, type Line } from '../core/signal.ts';
import { DisplayBackend } from './display/backend.ts';
import { HdmiDdc } from './display/hdmi-ddc.ts';
import { Hdmi } from './display/hdmi.ts';
import { Screens } from './display/screens.ts';
import { Tcon } from './display/tcon.ts';
import { Ehci } from './interface/ehci.ts';
import { Gmac } from './interface/gmac.ts';
import { Ohci } from './interface/ohci.ts';
import { Sata } from './interface/sata.ts';
import { SdHost } from './interface/sd-host.ts';
import { Twi } from './interface/twi.ts';
import { Uart } from './interface/uart.ts';
import { UsbOtg } from './interface/usb-otg.ts';
import { UsbHostInterface, UsbPhy } from './interface/usb-phy.ts';
import { DramController } from './memory/dram-controller.ts';
import { BOOT_ROM_BASE, BOOT_ROM_BYTES, BootRom } from './system/boot-rom.ts';
import { Ccu } from './system/ccu.ts';
import { Counter64 } from './system/counter64.ts';
import { CpuConfig } from './system/cpu-config.ts';
import { Gic } from './system/gic/gic.ts';
import { NmiController } from './system/nmi.ts';
import { LOSC_HERTZ, OSC24M_HERTZ } from './system/oscillators.ts';
import { PortController } from './system/port-controller.ts';
import { Rtc } from './system/rtc.ts';
import { SecurityId } from './system/security-id.ts';
import { SecuritySystem } from './system/security-system.ts';
import { SystemControl } from './system/system-control.ts';
import { TimerInterrupts, WATCHDOG_FLAG } from './system/timer-interrupts.ts';
import { Timer } from './system/timer.ts';
import { TouchPanel } from './system/touch-panel.ts';
import { Watchdog } from './system/watchdog.ts';

/** What the board connects to the chip. */
export interface A20Ports extends Context {
  readonly bus: Bus;
  readonly cores: readonly CoreLink[];
  /** A power of two. */
  readonly dramBytes: number;
  readonly rtcSeconds: number;
  /** Asserted while the NMI# pin is pulled low. */
  readonly nmi: Line;
  readonly mdio: MdioTarget;
  readonly monitor: MonitorLink;
  /** The socket at an SD host, if there is one. */
  cardSocket(host: number): (SdTarget & { readonly store: BlockStore | null }) | null;
  i2cTargets(twi: number): readonly I2cTarget[];
  /** The watchdog has run out. */
  resetChip(): void;
  nothingToBoot(reason: string): void;
}

const KIB = 1024;

export const GIC_BASE = 0x01c80000;
export const DRAM_WINDOW_BYTES = 2 ** 31;
const DRAM_BASE = 0x40000000;

const ON_CHIP_MEMORIES = {
  sramA: { base: 0x00000000, size: 48 * KIB },
  sramD: { base: 0x00010000, size: 4 * KIB },
  sramB: { base: 0x00020000, size: 64 * KIB },
  sramC: { base: 0x01d00000, size: 1024 * KIB },
  bootRom: { base: BOOT_ROM_BASE, size: BOOT_ROM_BYTES },
};

/** What the chip takes from the arena, besides DRAM. */
export const ON_CHIP_MEMORY_BYTES = Object.values(ON_CHIP_MEMORIES).reduce((sum, { size }) => sum + size, 0);

// Interrupts have their device-tree numbers, which are the manual's less 32.
const TIMER_INTERRUPTS = [22, 23, 24, 25, 67, 68];
const UART_INTERRUPTS = [1, 2, 3, 4, 17, 18, 19, 20];
const SD_INTERRUPTS = [32, 33, 34, 35];
const PERFORMANCE_INTERRUPTS = [120, 121];
const TCON_INTERRUPTS = [44, 45];
const BACKEND_BASES = [0x01e60000, 0x01e40000];
const USB_HOSTS = [
  { base: 0x01c14000, ehciSpi: 39, ohciSpi: 64 },
  { base: 0x01c1c000, ehciSpi: 40, ohciSpi: 65 },
];
const TWIS = [
  { base: 0x01c2ac00, spi: 7, gate: 0 },
  { base: 0x01c2b000, spi: 8, gate: 1 },
  { base: 0x01c2b400, spi: 9, gate: 2 },
  { base: 0x01c2b800, spi: 88, gate: 3 },
  { base: 0x01c2c000, spi: 89, gate: 15 },
];

/** The rest of the memory map (manual 1.3). */
const UNMODELLED: readonly (readonly [name: string, base: number, size: number])[] = [
  ['dma', 0x01c02000, 4 * KIB],
  ['nand', 0x01c03000, 4 * KIB],
  ['transport-stream', 0x01c04000, 4 * KIB],
  ['spi0', 0x01c05000, 4 * KIB],
  ['spi1', 0x01c06000, 4 * KIB],
  ['memory-stick', 0x01c07000, 4 * KIB],
  ['tv-decoder', 0x01c08000, 4 * KIB],
  ['csi0', 0x01c09000, 4 * KIB],
  ['tv-encoder0', 0x01c0a000, 4 * KIB],
  ['emac', 0x01c0b000, 4 * KIB],
  ['video-engine', 0x01c0e000, 4 * KIB],
  ['spi2', 0x01c17000, 4 * KIB],
  ['pata', 0x01c19000, 4 * KIB],
  ['ace', 0x01c1a000, 4 * KIB],
  ['tv-encoder1', 0x01c1b000, 4 * KIB],
  ['csi1', 0x01c1d000, 4 * KIB],
  ['tzasc', 0x01c1e000, 4 * KIB],
  ['spi3', 0x01c1f000, 4 * KIB],
  ['a10-interrupt-controller', 0x01c20400, KIB],
  ['avs-counters', 0x01c20c80, 0x10],
  ['pwm', 0x01c20e00, 0x200],
  ['spdif', 0x01c21000, KIB],
  ['ac97', 0x01c21400, KIB],
  ['ir0', 0x01c21800, KIB],
  ['ir1', 0x01c21c00, KIB],
  ['i2s1', 0x01c22000, KIB],
  ['i2s0', 0x01c22400, KIB],
  ['lradc', 0x01c22800, KIB],
  ['audio-codec', 0x01c22c00, KIB],
  ['keypad', 0x01c23000, KIB],
  ['tzpc', 0x01c23400, KIB],
  ['security-jtag', 0x01c23c00, KIB],
  ['i2s2', 0x01c24400, KIB],
  ['power-management', 0x01c25400, KIB],
  ['ps2-0', 0x01c2a000, KIB],
  ['ps2-1', 0x01c2a400, KIB],
  ['can', 0x01c2bc00, KIB],
  ['smart-card', 0x01c2c400, KIB],
  ['gps', 0x01c30000, 64 * KIB],
  ['mali', 0x01c40000, 64 * KIB],
  ['high-speed-timers', 0x01c60000, 4 * KIB],
  ['gic-hypervisor', GIC_BASE + 0x4000, 8 * KIB],
  ['gic-virtual', GIC_BASE + 0x6000, 8 * KIB],
  ['hdmi1', 0x01ce0000, 128 * KIB],
  ['frontend0', 0x01e00000, 128 * KIB],
  ['frontend1', 0x01e20000, 128 * KIB],
  ['mixer', 0x01e80000, 128 * KIB],
  ['avg', 0x01ea0000, 128 * KIB],
  ['coresight', 0x3f500000, 64 * KIB],
];

/** The A20 apart from its cores: every block at its address, with its interrupt and its clocks. */
export class A20 {
  /** In an order for resetting and loading: whatever drives a signal comes before whatever watches it. */
  readonly components: readonly Component[];
  readonly bootRom: BootRom;
  readonly pins: PortController;
  readonly uarts: readonly Uart[];
  readonly touchPanel: TouchPanel;
  readonly screens: Screens;

  readonly #ports: A20Ports;
  readonly #context: Context;
  readonly #devices: Device[] = [];
  readonly #gic: Gic;
  readonly #ccu: Ccu;

  constructor(ports: A20Ports) {
    const { clock, reports, bus, cores } = ports;
    const context = { clock, reports };
    this.#ports = ports;
    this.#context = context;

    const gic = new Gic('gic', { ...context, initiator: bus.initiator, cores });
    this.#gic = gic;
    bus.map(GIC_BASE + 0x1000, 4 * KIB, gic.distributor);
    bus.map(GIC_BASE + 0x2000, 8 * KIB, gic.cpuInterface);
    const ccu = this.#map(0x01c20000, KIB, new Ccu('ccu', context));
    this.#ccu = ccu;

    this.bootRom = this.#map(
      BOOT_ROM_BASE + BOOT_ROM_BYTES,
      4,
      new BootRom('boot-rom', {
        ...context,
        memory: bus,
        core: cores[0],
        card: (host) => ports.cardSocket(host)?.store ?? null,
        nothingToBoot: ports.nothingToBoot,
      }),
    );
    this.pins = this.#map(0x01c20800, KIB, new PortController('pio', { ...context, interrupt: gic.spi(28) }));
    this.touchPanel = this.#map(
      0x01c25000,
      KIB,
      new TouchPanel('touch-panel', { ...context, oscillator: ccu.osc24m, audioPll: ccu.pll2, interrupt: gic.spi(29) }),
    );
    this.uarts = UART_INTERRUPTS.map((spi, n) =>
      this.#map(
        0x01c28000 + n * KIB,
        KIB,
        new Uart(`uart${n}`, { ...context, moduleClock: ccu.apb1Gate(16 + n), interrupt: gic.spi(spi) }),
      ),
    );

    this.#wireMemory();
    this.#wireSystem();
    this.#wireTimers();
    this.#wireInterfaces();
    this.#wireUsb();
    this.screens = this.#wireDisplay();
    for (const [name, base, size] of UNMODELLED) this.#map(base, size, new UnmodelledBlock(name, context));
    this.components = [...this.#devices, ...gic.components];
  }

  #map<D extends Device>(base: number, size: number, device: D): D {
    this.#ports.bus.map(base, size, device);
    this.#devices.push(device);
    return device;
  }

  #wireMemory(): void {
    const { bus, dramBytes } = this.#ports;
    for (const { base, size } of Object.values(ON_CHIP_MEMORIES)) bus.mapRam(base, bus.arena.allocate(size));
    bus.mapRam(DRAM_BASE, bus.arena.allocate(dramBytes), DRAM_WINDOW_BYTES);
    this.#map(0x01c01000, 4 * KIB, new DramController('dram-controller', this.#context));
  }

  #wireSystem(): void {
    const { cores, nmi } = this.#ports;
    const context = this.#context;
    this.#map(0x01c00000, 0x30, new SystemControl('system-control', context));
    this.#map(
      0x01c00030,
      4 * KIB - 0x30,
      new NmiController('nmi', { ...context, pulledLow: nmi, interrupt: this.#gic.spi(0) }),
    );
    this.#map(0x01c23800, KIB, new SecurityId('sid', context));
    this.#map(0x01c15000, 4 * KIB, new SecuritySystem('security-system', { ...context, interrupt: this.#gic.spi(54) }));
    this.#map(
      0x01c25c00,
      0x280,
      new CpuConfig('cpu-config', { ...context, cores, runBootRom: () => this.bootRom.run() }),
    );
    this.#map(0x01c25e80, 0x10, new Counter64('osc24m-counter', { ...context, hertz: OSC24M_HERTZ }));
    this.#map(0x01c25e90, 0x170, new Counter64('losc-counter', { ...context, hertz: LOSC_HERTZ }));
    cores.forEach((core, n) => this.#gic.spi(PERFORMANCE_INTERRUPTS[n], core.performanceLine));
  }

  #wireTimers(): void {
    const { resetChip, rtcSeconds } = this.#ports;
    const { losc, osc24m, pll6Sixth } = this.#ccu;
    const context = this.#context;
    const flags = this.#map(0x01c20c00, 0x10, new TimerInterrupts('timer-interrupts', context));
    TIMER_INTERRUPTS.forEach((spi, n) => {
      const sources = n < 2 ? [losc, osc24m, pll6Sixth] : [losc, osc24m];
      const flag = flags.flag(n, this.#gic.spi(spi));
      this.#map(0x01c20c10 + 0x10 * n, 0x10, new Timer(`timer${n}`, { ...context, sources, flag, reduced: n === 3 }));
    });
    const flag = flags.flag(WATCHDOG_FLAG, this.#gic.spi(24));
    this.#map(0x01c20c90, 0x70, new Watchdog('watchdog', { ...context, flag, resetChip }));
    this.#map(0x01c20d00, 0x100, new Rtc('rtc', { ...context, initialSeconds: rtcSeconds }));
  }

  #wireInterfaces(): void {
    const { bus: dma, cardSocket, i2cTargets, mdio } = this.#ports;
    const context = this.#context;
    const gic = this.#gic;
    TWIS.forEach(({ base, spi, gate }, n) => {
      const moduleClock = this.#ccu.apb1Gate(gate);
      this.#map(
        base,
        KIB,
        new Twi(`twi${n}`, { ...context, moduleClock, interrupt: gic.spi(spi), targets: i2cTargets(n) }),
      );
    });
    SD_INTERRUPTS.forEach((spi, n) => {
      const host = new SdHost(`sd${n}`, { ...context, dma, interrupt: gic.spi(spi), card: cardSocket(n) });
      this.#map(0x01c0f000 + n * 4 * KIB, 4 * KIB, host);
    });
    this.#map(0x01c18000, 4 * KIB, new Sata('sata', context));
    this.#map(0x01c50000, 64 * KIB, new Gmac('gmac', { ...context, dma, interrupt: gic.spi(85), mdio }));
  }

  #wireUsb(): void {
    const context = this.#context;
    const gic = this.#gic;
    const sensing = { ...context, idGrounded: line(), vbusValid: line() };
    this.#map(0x01c13400, 3 * KIB, new UsbPhy('usb-phy', sensing));
    this.#map(0x01c13000, KIB, new UsbOtg('usb-otg', sensing));
    USB_HOSTS.forEach(({ base, ehciSpi, ohciSpi }, n) => {
      this.#map(base, KIB, new Ehci(`ehci${n}`, { ...context, interrupt: gic.spi(ehciSpi) }));
      this.#map(
        base + KIB,
        KIB,
        new Ohci(`ohci${n}`, { ...context, dma: this.#ports.bus, interrupt: gic.spi(ohciSpi) }),
      );
      this.#map(base + 2 * KIB, 2 * KIB, new UsbHostInterface(`usb-host${n}`, context));
    });
  }

  #wireDisplay(): Screens {
    const { bus: dma, monitor } = this.#ports;
    const context = this.#context;
    const backends = BACKEND_BASES.map((base, n) =>
      this.#map(base, 128 * KIB, new DisplayBackend(`backend${n}`, context)),
    );
    const tcons = TCON_INTERRUPTS.map((spi, n) => {
      const clocks = { channel0Clock: this.#ccu.tconChannel0[n], channel1Clock: this.#ccu.tconChannel1[n] };
      const tcon = new Tcon(`tcon${n}`, { ...context, ...clocks, interrupt: this.#gic.spi(spi) });
      return this.#map(0x01c0c000 + n * 4 * KIB, 4 * KIB, tcon);
    });
    const hdmi = this.#map(0x01c16000, 0x500, new Hdmi('hdmi', { ...context, monitor }));
    this.#map(0x01c16500, 0xb00, new HdmiDdc('hdmi-ddc', { ...context, monitor, interrupt: this.#gic.spi(58) }));
    return new Screens({ dma, backends, tcons, hdmi });
  }
}
