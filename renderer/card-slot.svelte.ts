import { shell } from './link/host.ts';
import { upload } from './link/upload.ts';
import type { Machine } from './machine.svelte.ts';

interface Copying {
  readonly name: string;
  readonly size: number;
  readonly sent: number;
  cancel(): void;
}

/** The ways in which an image gets into the machine. */
export class CardSlot {
  /** The page's own file picker is open. */
  picking = $state(false);
  copying = $state.raw<Copying | null>(null);
  /** Where the last dropped file was copied to. */
  copyPath = $state<string | null>(null);
  readonly #machine: Machine;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** With no path, the demo card. */
  boot(path?: string): Promise<void> {
    this.#machine.error = null;
    return this.#machine.command('machine.boot', path === undefined ? {} : { path });
  }

  eject(): void {
    this.#machine.command('sd.eject');
  }

  choose(): void {
    if (shell) this.#bootOnceKnown(shell.chooseImage());
    else this.picking = true;
  }

  drop(files: readonly File[]): void {
    this.#bootOnceKnown(this.#pathOfDropped(files));
  }

  #bootOnceKnown(path: Promise<string | null>): void {
    this.#machine.attempt(path.then((known) => (known === null ? undefined : this.boot(known))));
  }

  async #pathOfDropped(files: readonly File[]): Promise<string | null> {
    if (files.length !== 1) throw new Error('Drop one image at a time.');
    if (this.copying) throw new Error(`The copy of ${this.copying.name} is still being made.`);
    const [file] = files;
    // A browser never tells a page where a file is, so the machine can have only a copy.
    if (!shell) return this.#copy(file);
    const path = shell.pathOf(file);
    if (!path) throw new Error(`Save ${file.name} first: it is not a file on a disk.`);
    return path;
  }

  async #copy(file: File): Promise<string | null> {
    const controller = new AbortController();
    const showProgress = (sent: number): void => {
      this.copying = { name: file.name, size: file.size, sent, cancel: () => controller.abort() };
    };
    showProgress(0);
    try {
      const path = await upload(file, showProgress, controller.signal);
      this.copyPath = path ?? this.copyPath;
      return path;
    } finally {
      this.copying = null;
    }
  }
}
