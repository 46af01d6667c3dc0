import { resolve } from 'node:path';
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

/** The demo card is part of the program, so its writes are always discarded. */
export function openCard(path: string, discardWrites: boolean): Card {
  const demo = isSameFile(path, DEMO_IMAGE);
  const wantsWrites = !demo && !discardWrites;
  const file = new ImageFile(path, { wantsWrites });
  if (!wantsWrites) return { path: resolve(path), demo, writes: 'discarded', store: new ScratchOverlay(file) };
  return { path: resolve(path), demo, writes: file.readOnly ? 'refused' : 'kept', store: file };
}
