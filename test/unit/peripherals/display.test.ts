import { describe, expect, it } from 'vitest';
import { MICROSECOND, SECOND } from '../../../main/core/clock.ts';
import type { Frame } from '../../../main/core/links.ts';
import { line, Signal } from '../../../main/core/signal.ts';
import { Monitor } from '../../../main/parts/monitor.ts';
import { DisplayBackend } from '../../../main/soc/display/backend.ts';
import { Hdmi } from '../../../main/soc/display/hdmi.ts';
import { Screens } from '../../../main/soc/display/screens.ts';
import { Tcon } from '../../../main/soc/display/tcon.ts';
import { createBench, restoreInto, wordsOf } from './bench.ts';

const [MODCTL, BACKCOLOR, DISSIZE, LAYSIZE, LAYCOOR, STRIDE] = [0x800, 0x804, 0x808, 0x810, 0x820, 0x840];
const [ADDRESS, HIGH_ADDRESS, REGBUFF, ATTCTL0, ATTCTL1] = [0x850, 0x860, 0x870, 0x890, 0x8a0];
const [GCTL, GINT0, GINT1] = [0, 4, 8];
const [ENABLE, BLANK_FLAG, LINE_FLAG] = [1 << 31, 1 << 14, 1 << 12];
const LINE = (1650 * SECOND) / 74.25e6;

const size = (width: number, height: number) => ((height - 1) << 16) | (width - 1);

/** Each row as 0xRRGGBB values. */
function colours(frame: Frame | null): number[][] {
  if (!frame) return [];
  const view = new DataView(frame.pixels.buffer, frame.pixels.byteOffset);
  const at = (x: number, y: number) => view.getUint32(4 * (y * frame.width + x)) >>> 8;
  return Array.from({ length: frame.height }, (_, y) => Array.from({ length: frame.width }, (_, x) => at(x, y)));
}

function rig() {
  const bench = createBench();
  const pixelClock = new Signal(74.25e6);
  const monitor = new Monitor('monitor', { ...bench, description: { width: 1280, height: 720 } });
  const backends = [0, 1].map(() => new DisplayBackend('be', bench));
  const clocks = { channel0Clock: new Signal(297e6), channel1Clock: pixelClock };
  const tcons = [bench.interrupt, line()].map((interrupt) => new Tcon('tcon', { ...bench, ...clocks, interrupt }));
  const hdmi = new Hdmi('hdmi', { ...bench, monitor });
  const screens = new Screens({ dma: bench.dma, backends, tcons, hdmi });
  const registers = { backend: backends.map(wordsOf), tcon: tcons.map(wordsOf), hdmi: wordsOf(hdmi) };
  const picture = () => colours(screens.frame('hdmi'));
  return { ...bench, components: [...backends, ...tcons, hdmi], ...registers, pixelClock, monitor, screens, picture };
}

/** One XRGB layer from the start of RAM, through the given backend and TCON, with the totals of 720p. */
function showing(width: number, height: number, pipe = 0) {
  const display = rig();
  const [backend, tcon] = [display.backend[pipe], display.tcon[pipe]];
  for (let offset = 0x800; offset < 0x1000; offset += 4) backend.write(offset, 0);
  backend.write(DISSIZE, size(width, height));
  backend.write(LAYSIZE, size(width, height));
  backend.write(STRIDE, width * 32);
  backend.write(ATTCTL1, 9 << 8);
  backend.write(MODCTL, (pipe << 20) | 0x103);
  tcon.write(0x90, ENABLE);
  tcon.write(0x9c, size(height, width));
  tcon.write(0xa0, size(260, 1650));
  tcon.write(0xa4, (1500 << 16) | 24);
  tcon.write(GCTL, ENABLE | 1);
  display.tcon[0].write(0x200, pipe << 8);
  display.hdmi.write(0x04, ENABLE);
  display.hdmi.write(0x10, ENABLE);
  const words = new Uint32Array(display.memory.buffer, display.memory.byteOffset, 1024);
  words.set([1, 2, 3, 4, 5, 6, 7, 8]);
  return { ...display, backend, tcon, words };
}

describe('picture', () => {
  it.each([0, 1])('reaches HDMI through pipe %i, and survives a save and load', (pipe) => {
    const first = showing(2, 1, pipe);
    first.words.set([0x00112233, 0x80445566]);
    expect([...(first.screens.frame('hdmi')?.pixels ?? [])]).toEqual([0x11, 0x22, 0x33, 255, 0x44, 0x55, 0x66, 255]);
    expect(restoreInto(rig(), first).picture()).toEqual([[0x112233, 0x445566]]);
    expect([first.screens.frame('lcd'), first.reported]).toEqual([null, []]);
  });

  it('reaches a panel through channel 0', () => {
    const { tcon, screens } = showing(2, 1);
    tcon.write(0x40, ENABLE);
    tcon.write(0x48, size(1, 3));
    tcon.write(0x50, 100 << 16);
    expect(screens.frame('lcd')).toBeNull();
    tcon.write(0x44, ENABLE | 9);
    expect(colours(screens.frame('lcd'))).toEqual([[1, 2, 0]]);
  });

  it.each<[string, (display: ReturnType<typeof showing>) => void]>([
    ['monitor', ({ monitor }) => monitor.plug(null)],
    ['pixel clock', ({ pixelClock }) => pixelClock.set(0)],
    ['TCON', ({ tcon }) => tcon.write(GCTL, 0)],
    ['transmitter', ({ hdmi }) => hdmi.write(0x10, 0)],
  ])('has no signal without the %s', (_, remove) => {
    const display = showing(2, 1);
    remove(display);
    expect(display.screens.frame('hdmi')).toBeNull();
  });

  it.each([
    ['RGB655', 0x400, [0x00, 0xfc, 0x1f, 0x00], [0xff0000, 0x0000ff]],
    ['RGB565', 0x500, [0xe0, 0x07, 0x00, 0x80], [0x00ff00, 0x840000]],
    ['RGB565 with its pixels exchanged', 0x501, [0xe0, 0x07, 0x00, 0x80], [0x840000, 0x00ff00]],
    ['BGR565', 0x504, [0x00, 0xf8, 0x1f, 0x00], [0x0000ff, 0xff0000]],
    ['RGB556', 0x600, [0x3f, 0x00, 0xc0, 0x07], [0x0000ff, 0x00ff00]],
    ['ARGB1555', 0x700, [0x00, 0xfc, 0xe0, 0x83], [0xff0000, 0x00ff00]],
    ['RGBA5551', 0x800, [0x3f, 0x00, 0xc1, 0x07], [0x0000ff, 0x00ff00]],
    ['ARGB8888', 0xa00, [1, 2, 3, 255, 4, 5, 6, 255], [0x030201, 0x060504]],
    ['BGRA8888', 0xa02, [255, 1, 2, 3, 255, 4, 5, 6], [0x010203, 0x040506]],
    ['XBGR8888', 0x904, [1, 2, 3, 0, 4, 5, 6, 0], [0x010203, 0x040506]],
    ['RGB888', 0xb00, [1, 2, 3, 4, 5, 6], [0x030201, 0x060504]],
    ['ARGB4444', 0xc00, [0x23, 0xf1, 0x56, 0xf4], [0x112233, 0x445566]],
    ['RGBA4444', 0xd00, [0x3f, 0x12, 0x6f, 0x45], [0x112233, 0x445566]],
  ])('decodes %s', (_, attributes, bytes, expected) => {
    const { backend, memory, picture } = showing(2, 1);
    backend.write(ATTCTL1, attributes);
    memory.set(bytes);
    expect(picture()).toEqual([expected]);
  });

  it('places and clips a layer over the background', () => {
    const { backend, picture } = showing(3, 2);
    backend.write(BACKCOLOR, 0xabcdef);
    backend.write(STRIDE, 4 * 32);
    backend.write(ADDRESS, 32);
    backend.write(LAYCOOR, 0xffffffff);
    expect(picture()).toEqual([
      [7, 8, 0xabcdef],
      [0xabcdef, 0xabcdef, 0xabcdef],
    ]);
  });

  it('stacks layers by priority', () => {
    const { backend, picture } = showing(2, 1);
    backend.write(ATTCTL1 + 4, 9 << 8);
    backend.write(ADDRESS + 4, 7 * 32);
    backend.write(ATTCTL0 + 4, 1 << 10);
    backend.setBits(MODCTL, 0x200);
    expect(picture()).toEqual([[8, 2]]);
    backend.write(ATTCTL0, 2 << 10);
    expect(picture()).toEqual([[1, 2]]);
  });

  it('holds changes back until they are loaded', () => {
    const { backend, picture } = showing(2, 1);
    backend.write(REGBUFF, 2);
    backend.write(ADDRESS, 64);
    expect(picture()).toEqual([[1, 2]]);
    backend.write(REGBUFF, 3);
    expect([picture(), backend.read(REGBUFF)]).toEqual([[[3, 4]], 2]);
  });

  it('shows black for a layer outside RAM, and reports a layer that it cannot show', () => {
    const { backend, picture, reported } = showing(2, 1);
    backend.write(HIGH_ADDRESS, 3);
    backend.write(LAYSIZE, -1);
    backend.write(DISSIZE, -1);
    expect(picture()).toEqual([[0, 0]]);
    backend.write(ATTCTL0, 4);
    expect(reported).toEqual(['unmodelled: a layer that is not RGB in memory']);
  });
});

describe('timing', () => {
  it('raises its flags for polling without any alarm', () => {
    const { tcon, clock } = showing(1280, 720);
    expect(clock.nextDeadline).toBe(Infinity);
    clock.advanceTo(745 * LINE - MICROSECOND);
    expect(tcon.read(GINT0) & BLANK_FLAG).toBe(0);
    clock.advanceBy(2 * MICROSECOND);
    expect(tcon.read(GINT0) & BLANK_FLAG).toBe(BLANK_FLAG);
    tcon.write(GINT0, 0);
    expect(tcon.read(GINT0)).toBe(0);
  });

  it.each([
    [74.25e6, 60],
    [37.125e6, 30],
  ])('interrupts once a frame at %i Hz, across a save and load', (hertz, frames) => {
    const first = showing(1280, 720);
    first.pixelClock.set(hertz);
    first.tcon.write(GINT0, BLANK_FLAG << 16);
    first.clock.advanceBy(100 * LINE);
    const fresh = rig();
    fresh.pixelClock.set(hertz);
    const { clock, interrupt, tcon } = restoreInto(fresh, first);
    let interrupts = 0;
    while (clock.nextDeadline <= SECOND) {
      clock.advanceTo(clock.nextDeadline);
      interrupts += Number(interrupt.value);
      tcon[0].write(GINT0, BLANK_FLAG << 16);
    }
    expect([interrupts, interrupt.value]).toEqual([frames, false]);
  });

  it('interrupts at the chosen line, and sets no alarm while the flag stands', () => {
    const { tcon, clock, interrupt } = showing(1280, 720);
    tcon.write(GINT1, 90);
    tcon.write(GINT0, LINE_FLAG << 16);
    expect(clock.nextDeadline).toBe(2_000_000);
    clock.advanceTo(clock.nextDeadline);
    expect([interrupt.value, clock.nextDeadline]).toEqual([true, Infinity]);
  });
});
