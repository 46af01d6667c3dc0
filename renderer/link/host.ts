/** The page runs either in Electron or in a browser that `sunboard serve` gave a token. */
import type { Bridge } from '../../electron/bridge.ts';

declare global {
  interface Window {
    readonly sunboard?: Bridge;
  }
}

/** Undefined in a browser. */
export const shell = window.sunboard;

/** An address on the server that this page came from, with the token that it asks for. */
export function serverUrl(path: string, query: Record<string, string> = {}): URL {
  const token = new URLSearchParams(location.search).get('token') ?? '';
  return new URL(`${path}?${new URLSearchParams({ token, ...query })}`, location.href);
}
