import type { Status } from '../main/control/protocol.ts';

export interface Darkness {
  readonly title: string;
  readonly detail: string;
  /** What would most likely bring a picture. */
  readonly remedy?: 'choose' | 'power';
}

const STOPS = {
  poweroff: { title: 'Powered off', remedy: 'power' },
  'nothing-to-boot': { title: 'The card does not boot', remedy: 'choose' },
  failure: { title: 'The emulator failed', remedy: 'power' },
} as const;

/** Why no output has a picture. */
export function explainDarkness(status: Status | null, lost: boolean): Darkness {
  if (lost) return { title: 'Not connected', detail: 'This window no longer hears from the machine.' };
  if (!status) return { title: 'Connecting', detail: 'Waiting for the machine to answer.' };
  if (status.state === 'paused') return { title: 'Paused', detail: 'The guest had not turned a display on.' };
  if (status.state === 'running') {
    return { title: 'No signal', detail: 'The guest is running but drives no display. Its console is below.' };
  }
  if (status.image === null) {
    return { title: 'No card', detail: 'Choose an SD card image, or drop one on this window.', remedy: 'choose' };
  }
  if (status.stopped) return { ...STOPS[status.stopped.cause], detail: status.stopped.message };
  return { title: 'The power is off', detail: 'Power on to boot the card.', remedy: 'power' };
}
