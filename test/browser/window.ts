import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { expect, onTestFinished } from 'vitest';
import { Sunboard } from '../support/sunboard.ts';
import { PATIENCE_MILLISECONDS } from '../support/transcript.ts';
import { newPage, testDirectory } from './chromium.ts';

export interface Point {
  x: number;
  y: number;
}

/** The monitor's default mode. */
export const SCREEN = { width: 1280, height: 720 };

export function eventually<T>(read: () => T | Promise<T>, timeout = PATIENCE_MILLISECONDS) {
  return expect.poll(read, { timeout, interval: 100 });
}

/** What the touch controller reads at a pixel: 0 at the first and 4095 at the last. */
export function rawAt({ x, y }: Point): Point {
  return { x: Math.round((x * 4095) / (SCREEN.width - 1)), y: Math.round((y * 4095) / (SCREEN.height - 1)) };
}

export function colourAt({ data, width }: PNG, { x, y }: Point): number {
  return data.readUIntBE((y * width + x) * 4, 3);
}

/** The window as a person meets it: only what is on the page is read, and only the mouse and keys are used. */
export class Window {
  readonly page: Page;
  readonly screen: Locator;

  constructor(page: Page) {
    this.page = page;
    this.screen = page.getByRole('figure', { name: 'HDMI picture' });
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true }).first();
  }

  /** The text of a named part, such as `SD card`. */
  textOf(region: string): Promise<string> {
    return this.page.getByRole('region', { name: region, exact: true }).innerText();
  }

  state(): Promise<string> {
    return this.page.getByRole('status').innerText();
  }

  alert(): Promise<string> {
    return this.page.getByRole('alert').innerText();
  }

  /** The lines of the console that are in view. */
  async console(): Promise<string> {
    const rows = await this.page.locator('.xterm-rows > div').allTextContents();
    return rows
      .map((row) => row.trimEnd())
      .join('\n')
      .trimEnd();
  }

  async waitForDemo(): Promise<void> {
    await eventually(() => this.console()).toMatch(/\ndemo>$/);
    await this.screen.waitFor();
  }

  async enter(command: string): Promise<void> {
    await this.page.getByRole('textbox', { name: 'Terminal input' }).focus();
    await this.page.keyboard.type(`${command}\n`);
  }

  /** The picture at the guest's own size. */
  async picture(): Promise<PNG> {
    const url = await this.screen.locator('canvas').evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
    return PNG.sync.read(Buffer.from(url.split(',')[1], 'base64'));
  }

  /** The colour that the browser has drawn where one of the guest's pixels belongs. */
  async shownColourAt({ x, y }: Point): Promise<number> {
    const shot = PNG.sync.read(await this.screen.screenshot());
    const scale = shot.width / SCREEN.width;
    return colourAt(shot, { x: Math.floor(x * scale), y: Math.floor(y * scale) });
  }

  /** Puts the mouse on the middle of one of the guest's pixels. */
  async pointAt({ x, y }: Point): Promise<void> {
    const box = await this.screen.locator('canvas').evaluate((canvas) => canvas.getBoundingClientRect().toJSON());
    await this.page.mouse.move(
      box.x + ((x + 0.5) * box.width) / SCREEN.width,
      box.y + ((y + 0.5) * box.height) / SCREEN.height,
    );
  }

  async tap(pixel: Point): Promise<void> {
    await this.pointAt(pixel);
    await this.page.mouse.down();
    await this.page.mouse.up();
  }

  /** Boots an image by typing its path into the picker. */
  async choose(path: string): Promise<void> {
    await this.button('Choose image…').click();
    await this.page.getByRole('dialog').getByRole('listitem').first().waitFor();
    await this.page.getByRole('dialog').getByRole('textbox').fill(path);
    await this.page.keyboard.press('Enter');
  }

  /** Drags files in from the desktop. */
  async drop(...files: string[]): Promise<void> {
    const session = await this.page.context().newCDPSession(this.page);
    const drag = { x: 500, y: 300, data: { items: [], files, dragOperationsMask: 1 } };
    await session.send('Input.dispatchDragEvent', { type: 'dragEnter', ...drag });
    await this.page.getByText('Drop an SD card image to boot it').waitFor();
    await session.send('Input.dispatchDragEvent', { type: 'dragOver', ...drag });
    await session.send('Input.dispatchDragEvent', { type: 'drop', ...drag });
  }
}

/** Starts `sunboard serve` on the demo card, in a directory that is also its home, and opens its window. */
export async function openServed(options?: BrowserContextOptions) {
  const directory = await testDirectory();
  const server = new Sunboard(['serve'], { cwd: directory, env: { HOME: directory, XDG_DATA_HOME: directory } });
  onTestFinished(async () => void (await server.stop()));
  const window = new Window(await newPage(options));
  await window.page.goto(await server.url());
  await window.waitForDemo();
  return { window, page: window.page, server, directory };
}
