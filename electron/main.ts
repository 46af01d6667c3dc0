/** The desktop app: one machine and one window, which begin and end together. */
import { app, dialog } from 'electron';
import { launchForWindow } from '../main/control/launch.ts';
import { registerPageScheme, servePage } from './page.ts';
import { openWindow } from './window.ts';

const BAD_ARGUMENTS = 2;

function complain(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  console.error(`sunboard: ${message}`);
  // From a checkout there is a terminal to read it in.
  if (app.isPackaged) dialog.showErrorBox('Sunboard cannot start', message);
}

/** Resolves with the exit status once the card is flushed. */
async function run(): Promise<number> {
  await app.whenReady();
  // Unpackaged, the first argument is the app's folder.
  const machine = await launchForWindow(process.argv.slice(process.defaultApp ? 2 : 1));
  app.on('before-quit', (event) => {
    event.preventDefault();
    void machine.stop();
  });
  app.on('window-all-closed', () => app.quit());
  servePage();
  openWindow(machine).catch((error: unknown) => {
    complain(error);
    return machine.stop(1);
  });
  return machine.finished;
}

registerPageScheme();
// No top-level await: the app becomes ready only after this module has finished.
run().then(
  (status) => app.exit(status),
  (error: unknown) => {
    complain(error);
    app.exit(BAD_ARGUMENTS);
  },
);
