import { resolve } from 'node:path';
import { reasonOf } from './errors.ts';
import { isSameFile } from './files.ts';
import { ImageFile, type HostStore } from './image-file.ts';
import { DEMO_IMAGE } from './installation.ts';
import { ScratchOverlay } from './scratch-overlay.ts';

/** An image, opened to go in a slot. */
export interface Card {
  readonly path: string;
  readonly demo: boolean;
  readonly writes: 'kept' | 'discarded' | 'refused';
  readonly store: HostStore;
}

/** The guest sees a failing host as a failing card, and carries on; the user is told the real cause, once. */
function reportingFailures(store: HostStore, notice: (message: string) => void): HostStore {
  let told = false;
  const guard = (transfer: () => void): void => {
    try {
      transfer();
    } catch (error) {
      if (!told) notice(reasonOf(error));
      told = true;
      throw error;
    }
  };
  return {
    sectors: store.sectors,
    readOnly: store.readOnly,
    read: (sector, into) => guard(() => store.read(sector, into)),
    write: (sector, from) => guard(() => store.write(sector, from)),
    flush: () => store.flush(),
    close: () => store.close(),
  };
}

/** The demo card is part of the program, so its writes are always discarded. */
export function openCard(path: string, discardWrites: boolean, notice: (message: string) => void): Card {
  const demo = isSameFile(path, DEMO_IMAGE);
  const wantsWrites = !demo && !discardWrites;
  const file = new ImageFile(path, { wantsWrites });
  const store = reportingFailures(wantsWrites ? file : new ScratchOverlay(file), notice);
  if (store.readOnly)
    notice(`${path} is read-only, so the card is write-protected; --discard-writes lets the guest write`);
  const writes = wantsWrites ? (store.readOnly ? 'refused' : 'kept') : 'discarded';
  return { path: resolve(path), demo, writes, store };
}
