/** `npm run build`: compiles into dist/ the parts whose sources have changed. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installNpmPackages, ROOT } from './npm-packages.js';

const manifest = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** The built `sunboard` command. */
export const CLI = join(ROOT, manifest.bin.sunboard);

const DIST = join(ROOT, 'dist');
const STAMPS = join(ROOT, 'node_modules', '.cache', 'sunboard');
const SHARED_INPUTS = ['package-lock.json', 'tsconfig.json', 'scripts/build.js'];

/** Each of a part's folders is built into the folder of the same name in dist/. */
const PARTS = [
  { name: 'emulator', folders: ['main', 'electron'], make: compileEmulator },
  { name: 'window', folders: ['renderer'], make: (staging) => bundle('renderer', staging) },
];

function filesUnder(path) {
  if (!fs.existsSync(path)) return [];
  if (!fs.statSync(path).isDirectory()) return [path];
  return fs
    .readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap((path) => filesUnder(join(ROOT, path)))) {
    hash.update(`${relative(ROOT, file)}\0`).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

function runTool(script, args) {
  const command = [join(ROOT, 'node_modules', script), ...args];
  const { status } = spawnSync(process.execPath, command, {
    cwd: ROOT,
    // A test runner's NODE_ENV would otherwise turn the bundle into a development one.
    env: { ...process.env, NODE_ENV: 'production' },
    stdio: ['ignore', process.stderr, process.stderr],
  });
  if (status !== 0) throw new Error('The build failed, for the reason above.');
}

function bundle(folder, staging) {
  runTool('vite/bin/vite.js', ['build', folder, '--outDir', join(staging, folder), '--logLevel', 'warn']);
}

function compileEmulator(staging) {
  // Checking types is the job of `npm test`; a start should not wait for it.
  runTool('typescript/bin/tsc', ['--noCheck', '--outDir', staging]);
  bundle('electron', staging);
  fs.chmodSync(join(staging, relative(DIST, CLI)), 0o755);
}

/** Makes `to` hold just the files of `from`. It renames them, so that a running program never reads half of one. */
function publish(from, to) {
  const stale = new Set(filesUnder(to));
  for (const file of filesUnder(from)) {
    const target = join(to, relative(from, file));
    fs.mkdirSync(dirname(target), { recursive: true });
    fs.renameSync(file, target);
    stale.delete(target);
  }
  for (const file of stale) fs.rmSync(file, { force: true });
}

function buildPart({ name, folders, make }) {
  const stamp = join(STAMPS, name);
  const sources = fingerprint([...SHARED_INPUTS, ...folders]);
  // The outputs count too, so that one that was deleted or edited is made again.
  const state = () => sources + fingerprint(folders.map((folder) => join('dist', folder)));
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === state()) return;

  console.error(`Building the ${name}...`);
  const staging = fs.mkdtempSync(join(DIST, '.staging-'));
  try {
    make(staging);
    for (const folder of folders) publish(join(staging, folder), join(DIST, folder));
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
  fs.writeFileSync(stamp, state());
}

/** Installs the npm packages and builds, as far as either is needed. Throws if one fails. */
export function build() {
  installNpmPackages();
  for (const directory of [DIST, STAMPS]) fs.mkdirSync(directory, { recursive: true });
  PARTS.forEach(buildPart);
}

if (process.argv[1] && fs.realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  try {
    build();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
