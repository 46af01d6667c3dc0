import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuAction } from './bridge.ts';

/** The page carries out each action, just as it does for its own buttons. */
export function createMenu(send: (action: MenuAction) => void): Menu {
  const item = (label: string, action: MenuAction, accelerator?: string): MenuItemConstructorOptions => ({
    label,
    accelerator,
    click: () => send(action),
  });
  const mac = process.platform === 'darwin';
  const onMac = (role: 'appMenu' | 'editMenu' | 'windowMenu'): MenuItemConstructorOptions[] => (mac ? [{ role }] : []);

  // Shortcuts take Shift, since Ctrl with a letter belongs to the guest's console.
  return Menu.buildFromTemplate([
    ...onMac('appMenu'),
    {
      label: '&File',
      submenu: [
        item('Choose Image…', 'choose', 'CmdOrCtrl+Shift+O'),
        item('Boot the Demo Card', 'demo'),
        item('Eject Card', 'eject'),
        { type: 'separator' },
        mac ? { role: 'close' } : { role: 'quit', accelerator: 'Ctrl+Shift+Q' },
      ],
    },
    ...onMac('editMenu'),
    {
      label: '&Machine',
      submenu: [
        item('Power On or Off', 'power'),
        item('Reset', 'reset', 'CmdOrCtrl+Shift+R'),
        item('Pause or Resume', 'pause', 'CmdOrCtrl+Shift+P'),
      ],
    },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { type: 'separator' },
        { role: 'togglefullscreen' },
      ],
    },
    ...onMac('windowMenu'),
  ]);
}
