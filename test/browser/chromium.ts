import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { PATIENCE_MILLISECONDS } from '../support/transcript.ts';

function findChromium(): string {
  const directories = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'chromium-browser'].flatMap((name) => directories.map((path) => join(path, name)));
  const found = process.env.CHROMIUM || candidates.find((path) => existsSync(path));
  if (!found) throw new Error('Chromium is missing: install the package "chromium", or put its path in CHROMIUM.');
  return found;
}

function launch(): Promise<Browser> {
  // Playwright itself turns off the first-run pages, updates, sync and other background traffic.
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
}

/** A page that lasts as long as the test, and fails it if a script throws or the content policy is broken. */
export async function newPage(options: BrowserContextOptions = {}): Promise<Page> {
  const browser = await launch();
  const faults: string[] = [];
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  return page;
}

/** An empty directory that lasts as long as the test. */
export async function testDirectory(): Promise<string> {
  const directory = await mkdtemp(join(tmpdir(), 'sunboard-window-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  return directory;
}
