import { fileURLToPath } from 'node:url';
import { BrowserWindow, dialog, Menu, nativeTheme, type WebContents } from 'electron';
import type { Launched } from '../main/control/launch.ts';
import { CHANNELS } from './bridge.ts';
import { createMenu } from './menu.ts';
import { isPage, PAGE_URL } from './page.ts';

/** The page may reload itself and copy text. It may not go elsewhere, open windows or use devices. */
function confine(contents: WebContents): void {
  contents.on('will-navigate', (event) => {
    if (event.url !== PAGE_URL) event.preventDefault();
  });
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  const allowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  contents.session.setPermissionCheckHandler((_contents, permission) => allowed(permission));
  contents.session.setPermissionRequestHandler((_contents, permission, answer) => answer(allowed(permission)));
}

async function chooseImage(window: BrowserWindow): Promise<string | null> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: 'Choose an SD card image',
    buttonLabel: 'Boot',
    properties: ['openFile'],
  });
  return canceled ? null : filePaths[0];
}

export async function openWindow(machine: Launched): Promise<void> {
  const window = new BrowserWindow({
    title: 'Sunboard',
    width: 1280,
    height: 800,
    minWidth: 640,
    minHeight: 520,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1b1d21' : '#f6f5f2',
    webPreferences: {
      preload: fileURLToPath(new URL('preload.cjs', import.meta.url)),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const contents = window.webContents;
  confine(contents);
  contents.ipc.on(CHANNELS.connect, ({ senderFrame, ports }) => {
    if (isPage(senderFrame)) ports.forEach((port) => machine.attach(port));
  });
  contents.ipc.handle(CHANNELS.chooseImage, ({ senderFrame }) => (isPage(senderFrame) ? chooseImage(window) : null));
  Menu.setApplicationMenu(createMenu((action) => contents.send(CHANNELS.menu, action)));
  // Windows ends a session without asking the app to quit.
  window.on('session-end', () => void machine.stop());
  await window.loadURL(PAGE_URL);
}
