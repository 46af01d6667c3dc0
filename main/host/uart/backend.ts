import type { Readable } from 'node:stream';

/** Something on the host at the far end of a UART. */
export interface Backend {
  /** Takes the guest's output. It never waits. */
  write(bytes: Uint8Array): void;
  /** Delivers what it still can, then undoes all that it set up. */
  close(): Promise<void>;
}

/** What a backend is given. */
export interface BackendContext {
  /** Such as `UART0`. */
  readonly name: string;
  /** Gives the guest input, and resolves when it may be given more. Never rejects. */
  send(bytes: Uint8Array): Promise<void>;
  notice(message: string): void;
  /** Ends the run with an exit status. */
  quit(status: number): void;
}

/** Feeds a stream to the guest no faster than the guest reads. Its end, or its failure, only ends the input. */
export function feedGuest(source: Readable, context: BackendContext): void {
  source.on('error', () => undefined);
  source.on('data', (bytes: Buffer) => {
    source.pause();
    void context.send(bytes).then(() => source.resume());
  });
}
