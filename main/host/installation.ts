/** Where Sunboard's own files are, whether it runs from source or from dist/. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const aboveMain = fileURLToPath(new URL('../..', import.meta.url));
const root = existsSync(join(aboveMain, 'package.json')) ? aboveMain : dirname(aboveMain);

export const DEMO_IMAGE = join(root, 'resources', 'demo', 'demo.img');
export const WINDOW_DIRECTORY = join(root, 'dist', 'renderer');

export function version(): string {
  return (JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { version: string }).version;
}
