/** What is timed. Every round boots a fresh guest and runs these on it in order, so the later ones find a shell. */
import { waitForPrompt, type Terminal } from '../guest/shell.ts';

export interface Workload {
  name: string;
  /** Timed by the host's clock, from the call until it resolves. */
  run(guest: Terminal): Promise<unknown>;
}

export const WORKLOADS: Workload[] = [{ name: 'kernel start to shell', run: waitForPrompt }];
