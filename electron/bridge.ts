/** All that passes between the shell and the page, besides the protocol. */

export type MenuAction = 'choose' | 'demo' | 'eject' | 'power' | 'reset' | 'pause';

/** What the preload script offers the page, as `window.sunboard`. */
export interface Bridge {
  /**
   * Ports cannot cross Electron's context bridge. To connect, the page posts this message to its own window, with one
   * end of a MessageChannel.
   */
  readonly connectMessage: string;
  /** The system's file dialog. Null if it was cancelled. */
  chooseImage(): Promise<string | null>;
  /** Empty if the file is not one on a disk. */
  pathOf(file: File): string;
  onMenu(listener: (action: MenuAction) => void): void;
}

export const CHANNELS = {
  connect: 'sunboard:connect',
  chooseImage: 'sunboard:choose-image',
  menu: 'sunboard:menu',
} as const;
