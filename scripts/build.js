/** `npm run build`: compiles into dist/ the parts whose sources have changed. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installNpmPackages, ROOT } from './npm-packages.js';

const manifest = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** The built `sunboard` command. */
export const CLI = join(ROOT, manifest.bin.sunboard);

const STAMPS = join(ROOT, 'node_modules', '.cache', 'sunboard');
const SHARED_INPUTS = ['package-lock.json', 'tsconfig.json', 'scripts/build.js'];

const PARTS = [
  { name: 'emulator', inputs: ['main', 'electron'], outputs: ['dist/main', 'dist/electron'], make: compileEmulator },
  { name: 'window', inputs: ['renderer'], outputs: ['dist/renderer'], make: () => bundle('renderer') },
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

function bundle(directory) {
  runTool('vite/bin/vite.js', ['build', directory, '--logLevel', 'warn']);
}

/** tsc leaves behind what it once made from a source that has since gone. */
function removeOrphans(directory) {
  for (const output of filesUnder(join(ROOT, 'dist', directory))) {
    const source = join(ROOT, relative(join(ROOT, 'dist'), output)).replace(/\.(d\.ts|c?js)$/, '.ts');
    if (!fs.existsSync(source)) fs.rmSync(output, { force: true });
  }
}

function compileEmulator() {
  // Checking types is the job of `npm test`; a start should not wait for it.
  runTool('typescript/bin/tsc', ['--noCheck']);
  bundle('electron');
  ['main', 'electron'].forEach(removeOrphans);
  if (fs.existsSync(CLI)) fs.chmodSync(CLI, 0o755);
}

/** Installs the npm packages and builds, as far as either is needed. Throws if one fails. */
export function build() {
  installNpmPackages();
  fs.mkdirSync(STAMPS, { recursive: true });
  for (const part of PARTS) {
    const stamp = join(STAMPS, part.name);
    const sources = fingerprint([...SHARED_INPUTS, ...part.inputs]);
    // The outputs count too, so that one that was deleted or edited is made again.
    const state = () => sources + fingerprint(part.outputs);
    if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === state()) continue;
    console.error(`Building the ${part.name}...`);
    part.make();
    fs.writeFileSync(stamp, state());
  }
}

if (process.argv[1] && fs.realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  try {
    build();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
