import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { installNpmPackages } from '../../../scripts/npm-packages.js';

const LOCKED = {
  '': {},
  'node_modules/a': { version: '2.0.0' },
  'node_modules/b': { version: '1.0.0', optional: true },
};

test.skipIf(process.platform === 'win32').for([
  { when: 'nothing is installed', installed: null, verb: 'ci' },
  { when: 'a package is missing', installed: {}, verb: 'install' },
  { when: 'a package is old', installed: { 'node_modules/a': { version: '1.0.0' } }, verb: 'install' },
  { when: 'only an optional package is missing', installed: { 'node_modules/a': { version: '2.0.0' } }, verb: '' },
])('npm is asked for $verb when $when (its stand-in needs a POSIX shell)', ({ installed, verb }) => {
  const root = mkdtempSync(join(tmpdir(), 'sunboard-npm-'));
  vi.stubEnv('PATH', root + delimiter + process.env.PATH);
  const log = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => {
    log.mockRestore();
    vi.unstubAllEnvs();
    rmSync(root, { recursive: true });
  });
  writeFileSync(join(root, 'npm'), '#!/bin/sh\nprintf %s "$1" > verb\n', { mode: 0o755 });
  writeFileSync(join(root, 'verb'), '');
  writeFileSync(join(root, 'package-lock.json'), JSON.stringify({ packages: LOCKED }));
  if (installed) {
    mkdirSync(join(root, 'node_modules'));
    writeFileSync(join(root, 'node_modules/.package-lock.json'), JSON.stringify({ packages: installed }));
  }
  installNpmPackages(root);
  expect(readFileSync(join(root, 'verb'), 'utf8')).toBe(verb);
});
