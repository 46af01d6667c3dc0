/** The page's Electron half: the built preload script and a machine on a port, with a stand-in for Electron between. */
import { EventEmitter } from 'node:events';
import { copyFile, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { build } from '../../scripts/build.js';
import { ROOT } from '../../scripts/npm-packages.js';
import { DEMO_IMAGE } from '../support/sunboard.ts';
import { newPage, testDirectory } from './chromium.ts';
import { eventually, Window } from './window.ts';

beforeAll(build);

/** What `require('electron')` gives a preload script, on a desktop whose files are all in `directory`. */
const standIn = (directory: string) => `{
  contextBridge: { exposeInMainWorld: (name, api) => (window[name] = api) },
  webUtils: { getPathForFile: (file) => ${JSON.stringify(directory)} + '/' + file.name },
  ipcRenderer: {
    invoke: async () => ${JSON.stringify(join(directory, 'chosen.img'))},
    on: (channel, listener) => (window.clickMenu = (action) => listener({}, action)),
    postMessage(channel, message, [port]) {
      port.onmessage = ({ data }) => window.toMain(data);
      window.fromMain = (data) => port.postMessage(data);
    },
  },
}`;

async function openInShell(directory: string): Promise<Window> {
  const built = pathToFileURL(join(ROOT, 'dist/main/control/launch.js')).href;
  const { launchForWindow }: typeof import('../../main/control/launch.ts') = await import(built);
  const machine = await launchForWindow([]);
  onTestFinished(async () => void (await machine.stop()));

  const page = await newPage();
  const port = Object.assign(new EventEmitter(), {
    start: () => undefined,
    postMessage(message: unknown) {
      // The page may have closed.
      page.evaluate((data) => Reflect.get(window, 'fromMain')(data), message).catch(() => undefined);
    },
  });
  machine.attach(port);
  await page.exposeFunction('toMain', (data: unknown) => port.emit('message', { data }));
  const preload = await readFile(join(ROOT, 'dist/electron/preload.cjs'), 'utf8');
  await page.addInitScript(`((require) => {${preload}\n})(() => (${standIn(directory)}))`);
  await page.route('**', (route) =>
    route.fulfill({ path: join(ROOT, 'dist/renderer', new URL(route.request().url()).pathname) }),
  );
  await page.goto('http://localhost/index.html');
  return new Window(page);
}

test('over a MessagePort the window has its console, picture and menu, and boots files without a copy', async () => {
  const directory = await testDirectory();
  for (const name of ['chosen.img', 'dropped.img']) await copyFile(DEMO_IMAGE, join(directory, name));
  const window = await openInShell(directory);
  await window.waitForDemo();
  await window.enter('echo by port');
  await eventually(() => window.console()).toMatch(/^by port$/m);

  await window.page.evaluate("clickMenu('pause')");
  await eventually(() => window.state()).toBe('Paused');

  await window.button('Choose image…').click();
  await eventually(() => window.textOf('SD card')).toContain(join(directory, 'chosen.img'));
  await window.drop(join(directory, 'dropped.img'));
  await eventually(() => window.textOf('SD card')).toContain(join(directory, 'dropped.img'));
  expect(await window.textOf('SD card')).not.toContain('copy');
});
