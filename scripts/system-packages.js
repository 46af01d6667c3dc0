/** Installs, or names, the Debian packages that the tests and the benchmark need. Run it to get those of the tests. */
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PATH = [process.env.PATH, '/usr/sbin', '/sbin'].join(delimiter);
const outputOf = (name, args) => spawnSync(name, args, { env: { ...process.env, PATH }, encoding: 'utf8' }).stdout;

// A need is met by the thing itself, however it was installed.
const command = (name) => () => PATH.split(delimiter).some((directory) => existsSync(join(directory, name)));
const library = (name) => () => Boolean(outputOf('ldconfig', ['-p'])?.includes(name));
const font = (family) => () => Boolean(outputOf('fc-list', [family]));

const GUEST_IMAGE = [
  { name: 'e2fsprogs', why: "makes and checks the guest's file system", present: command('mke2fs') },
  { name: 'kmod', why: "indexes the guest's kernel modules", present: command('depmod') },
  { name: 'cpio', why: "packs the guest's initramfs", present: command('cpio') },
  { name: 'fakeroot', why: "gives the guest's files to root", present: command('fakeroot') },
  { name: 'device-tree-compiler', why: "turns on touch in the guest's device tree", present: command('fdtput') },
];

export const TEST_PACKAGES = [
  ...GUEST_IMAGE,
  { name: 'libunicorn2', why: 'is the reference for the CPU', present: library('libunicorn.so.2') },
  { name: 'gcc-arm-none-eabi', why: 'compiles the demo card', present: command('arm-none-eabi-gcc') },
  { name: 'binutils-arm-none-eabi', why: 'assembles and links ARM code', present: command('arm-none-eabi-objcopy') },
  { name: 'chromium', why: 'shows the window', present: command('chromium') },
  { name: 'fontconfig', why: 'finds fonts', present: command('fc-list') },
  { name: 'fonts-dejavu-core', why: "draws the window's text", present: font('DejaVu Sans Mono') },
];

export const BENCHMARK_PACKAGES = [
  ...GUEST_IMAGE,
  { name: 'qemu-system-arm', why: 'is what Sunboard is compared with', present: command('qemu-system-arm') },
  {
    name: 'python3.11',
    why: "byte-compiles the guest's Python library",
    present: () => existsSync('/usr/bin/python3.11'),
  },
  { name: 'libunicorn2', why: 'runs the bare-metal case too', present: library('libunicorn.so.2') },
  { name: 'gcc-arm-none-eabi', why: 'compiles the bare-metal case', present: command('arm-none-eabi-gcc') },
  { name: 'binutils-arm-none-eabi', why: 'assembles the programs of --scaling', present: command('arm-none-eabi-as') },
];

function aptGet(...args) {
  spawnSync('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=300', ...args], {
    env: { ...process.env, PATH, DEBIAN_FRONTEND: 'noninteractive' },
    stdio: ['ignore', process.stderr, process.stderr],
  });
}

/** As root on Debian, installs what is missing. Throws, with the command to run, if anything is still missing. */
export function requireSystemPackages(packages) {
  const findMissing = () => packages.filter(({ present }) => !present());
  let missing = findMissing();
  const names = () => missing.map(({ name }) => name);
  if (missing.length > 0 && process.getuid?.() === 0 && command('apt-get')()) {
    console.error(`Installing ${names().join(', ')}...`);
    aptGet('update');
    aptGet('install', '--yes', '--no-install-recommends', ...names());
    missing = findMissing();
  }
  if (missing.length === 0) return;
  throw new Error(
    [
      'These Debian packages are missing:',
      ...missing.map(({ name, why }) => `  ${name}, which ${why}`),
      'Install them with:',
      `  sudo apt-get update && sudo apt-get install --no-install-recommends ${names().join(' ')}`,
    ].join('\n'),
  );
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  try {
    requireSystemPackages(TEST_PACKAGES);
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
