/** The shell's own decisions, against a stand-in for Electron. The type checker holds the calls to the real one. */
import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CHANNELS } from '../../../electron/bridge.ts';

async function startShell(refusal?: Error) {
  const app = Object.assign(new EventEmitter(), { whenReady: async () => undefined, exit: vi.fn(), quit: vi.fn() });
  const contents = Object.assign(new EventEmitter(), {
    ipc: Object.assign(new EventEmitter(), { handle: vi.fn() }),
    session: { setPermissionCheckHandler: vi.fn(), setPermissionRequestHandler: vi.fn() },
    setWindowOpenHandler: vi.fn(),
  });
  const protocol = { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() };
  const loadURL = vi.fn();
  vi.resetModules();
  vi.doMock('electron', () => ({
    app,
    protocol,
    BrowserWindow: class extends EventEmitter {
      webContents = contents;
      loadURL = loadURL;
    },
    Menu: { buildFromTemplate: vi.fn(), setApplicationMenu: vi.fn() },
    nativeTheme: {},
    net: { fetch: (url: string) => url },
  }));

  let flush: (status: number) => void = () => undefined;
  const machine = { attach: vi.fn(), stop: vi.fn(), finished: new Promise((resolve) => (flush = resolve)) };
  const launchForWindow = () => (refusal ? Promise.reject(refusal) : Promise.resolve(machine));
  vi.doMock('../../../main/control/launch.ts', () => ({ launchForWindow }));
  await import('../../../electron/main.ts');
  await vi.waitFor(() => expect(refusal ? app.exit : loadURL).toHaveBeenCalled());
  return { app, contents, protocol, machine, flush };
}

test('quitting waits until the card is flushed', async () => {
  const { app, machine, flush } = await startShell();
  const preventDefault = vi.fn();
  app.emit('before-quit', { preventDefault });
  await new Promise(setImmediate);
  expect(preventDefault).toHaveBeenCalled();
  expect(machine.stop).toHaveBeenCalled();
  expect(app.exit).not.toHaveBeenCalled();
  flush(0);
  await vi.waitFor(() => expect(app.exit).toHaveBeenCalledWith(0));
});

test('bad arguments get one line and status 2', async () => {
  const log = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => log.mockRestore());
  const { app } = await startShell(new Error('no such image'));
  expect(log.mock.calls).toEqual([['sunboard: no such image']]);
  expect(app.exit).toHaveBeenCalledWith(2);
});

test('only the page gets a port, and it cannot go elsewhere', async () => {
  const { contents, machine } = await startShell();
  for (const origin of ['file://', 'sunboard://window']) {
    contents.ipc.emit(CHANNELS.connect, { senderFrame: { origin }, ports: [`port of ${origin}`] });
  }
  expect(machine.attach.mock.calls).toEqual([['port of sunboard://window']]);

  const stopped: string[] = [];
  for (const url of ['file:///card.img', 'sunboard://window/index.html']) {
    contents.emit('will-navigate', { url, preventDefault: () => stopped.push(url) });
  }
  expect(stopped).toEqual(['file:///card.img']);
});

test("the page's scheme serves its own folder and nothing above", async () => {
  const { protocol } = await startShell();
  const fetch = (path: string) => protocol.handle.mock.calls[0][1]({ url: `sunboard://window${path}` });
  expect(fetch('/assets/index-B_x1.js')).toMatch(/^file:.*\/renderer\/assets\/index-B_x1\.js$/);
  expect(fetch('/../package.json')).toMatch(/\/renderer\/package\.json$/);
  expect(fetch('/..%2fpackage.json').status).toBe(404);
});
