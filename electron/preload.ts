/** Runs in the sandbox, beside the page but isolated from it. */
import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type Bridge, type MenuAction } from './bridge.ts';

const bridge: Bridge = {
  connectMessage: CHANNELS.connect,
  chooseImage: () => ipcRenderer.invoke(CHANNELS.chooseImage),
  pathOf: (file) => webUtils.getPathForFile(file),
  onMenu(listener) {
    ipcRenderer.on(CHANNELS.menu, (_event, action: MenuAction) => listener(action));
  },
};
contextBridge.exposeInMainWorld('sunboard', bridge);

window.addEventListener('message', ({ source, data, ports }) => {
  if (source === window && data === CHANNELS.connect) ipcRenderer.postMessage(CHANNELS.connect, null, [...ports]);
});
