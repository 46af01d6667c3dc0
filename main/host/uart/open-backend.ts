import type { Backend, BackendContext } from './backend.ts';
import { openFile } from './file.ts';
import { openPty } from './pty.ts';
import { openStdio } from './stdio.ts';
import { openTcp } from './tcp.ts';

export type BackendChoice =
  | { kind: 'null' | 'stdio' }
  | { kind: 'pty'; link?: string }
  | { kind: 'tcp'; port: number }
  | { kind: 'file'; path: string };

/** Undefined for `null`, where nothing is plugged in. */
export async function openBackend(choice: BackendChoice, context: BackendContext): Promise<Backend | undefined> {
  switch (choice.kind) {
    case 'null':
      return undefined;
    case 'stdio':
      return openStdio(context);
    case 'pty':
      return openPty(choice.link, context);
    case 'tcp':
      return openTcp(choice.port, context);
    case 'file':
      return openFile(choice.path, context);
  }
}
