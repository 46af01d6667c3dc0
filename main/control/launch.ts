/** Starts a machine with all that its options ask for, and ends it in good order. */
import type { ServerMessage } from './protocol.ts';

/** The part of Electron's `MessagePortMain` that a client needs. */
export interface ClientPort {
  postMessage(message: ServerMessage): void;
  on(event: 'message', listener: (event: { data: unknown }) => void): unknown;
  on(event: 'close', listener: () => void): unknown;
  start(): void;
}

export interface Launched {
  /** Serves the protocol on `port` until it closes. Any number of clients may come and go. */
  attach(port: ClientPort): void;
  /** The exit status, once the run has ended and all is flushed: after `stop`, `--expect`, `--fail` or `--timeout`. */
  readonly finished: Promise<number>;
  /** Ends the run, and resolves as `finished` does. */
  stop(status?: number): Promise<number>;
}

/**
 * Starts a machine for a window from `[IMAGE] [flags]`, as `sunboard serve` takes them, and powers it on.
 * Rejects with an Error whose message is one line for the user (exit status 2).
 */
export declare function launchForWindow(args: readonly string[]): Promise<Launched>;
