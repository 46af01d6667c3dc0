/** The page has an origin of its own: under `file:` its content policy would admit every file on the disk. */
import { net, protocol, type WebFrameMain } from 'electron';

const SCHEME = 'sunboard';
const ORIGIN = `${SCHEME}://window`;
const FILES = new URL('../renderer/', import.meta.url).href;

export const PAGE_URL = `${ORIGIN}/index.html`;

/** Call it before the app is ready. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** Call it once the app is ready. */
export function servePage(): void {
  protocol.handle(SCHEME, ({ url }) => {
    // Only plain names, none starting with a dot, so that no path leads out of the folder.
    const { pathname } = new URL(url);
    if (!/^(\/[\w-][\w.-]*)+$/.test(pathname)) return new Response(null, { status: 404 });
    return net.fetch(FILES + pathname.slice(1));
  });
}

export function isPage(frame: WebFrameMain | null): boolean {
  return frame?.origin === ORIGIN;
}
