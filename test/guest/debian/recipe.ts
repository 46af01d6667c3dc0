/** Assembles the SD image from unpacked packages and the files beside this one: no mount, no chroot, no root. */
import { cp, mkdir, open, readFile, readdir, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { tool } from '../tools.ts';
import { unpackPackages, unpackWithDependencies } from './packages.ts';

export const RECIPE_DIRECTORY = dirname(fileURLToPath(import.meta.url));
export const PROMPT = 'a20-guest# ';
/** Where the root file system starts in the image, in bytes. */
export const ROOT_OFFSET = 1 << 20;
export const PRODUCTS = { image: 'debian.img', kernel: 'vmlinuz', initramfs: 'initramfs.gz' };

const IMAGE_BYTES = 512 << 20;
const SECTOR_BYTES = 512;
const BOOT_LOADER_OFFSET = 8 << 10;
const PACKAGES = ['u-boot-sunxi', 'busybox-static', 'evtest', 'libc6'];
const BOOT_LOADER = 'usr/lib/u-boot/A20-OLinuXino_MICRO/u-boot-sunxi-with-spl.bin';
const DEVICE_TREE = 'sun7i-a20-olinuxino-micro.dtb';
const ROOT_MODULES = ['sunxi-mmc', 'virtio_mmio', 'virtio_blk', 'crc32c_generic', 'ext4'];

const EXTLINUX = `label debian
  kernel /boot/${PRODUCTS.kernel}
  initrd /boot/${PRODUCTS.initramfs}
  fdt /boot/${DEVICE_TREE}
  append console=ttyS0,115200
`;

/** What a larger image has besides. */
export interface Extras {
  /** Holds all that decides the additions, and so names the image in the cache. */
  directory: string;
  packages: string[];
  addFiles(root: string): Promise<void>;
}

async function makeDirectories(parent: string, names: string[]): Promise<void> {
  for (const name of names) await mkdir(join(parent, name), { recursive: true });
}

/** The files of `ROOT_MODULES` and of all that they depend on, in an order that loads. */
async function rootModuleFiles(modules: string): Promise<string[]> {
  const lines = (await readFile(join(modules, 'modules.dep'), 'utf8')).split('\n');
  const files = ROOT_MODULES.flatMap((name) => {
    const line = lines.find((candidate) => candidate.includes(`/${name}.ko:`));
    if (!line) throw new Error(`The kernel has no module ${name}`);
    return line.split(/:? |:/).filter(Boolean).reverse();
  });
  return [...new Set(files)];
}

async function makeInitramfs(root: string, version: string, staging: string): Promise<Buffer> {
  await cp(join(RECIPE_DIRECTORY, 'initramfs'), staging, { recursive: true });
  await makeDirectories(staging, ['bin', 'dev', 'lib', 'proc', 'root', 'sys']);
  await cp(join(root, 'bin/busybox'), join(staging, 'bin/busybox'));
  await symlink('busybox', join(staging, 'bin/sh'));

  const modules = join(root, 'lib/modules', version);
  const files = await rootModuleFiles(modules);
  for (const file of files) await cp(join(modules, file), join(staging, 'lib', basename(file)));
  await writeFile(join(staging, 'modules'), files.map((file) => `/lib/${basename(file)}\n`).join(''));

  const archive = `${staging}.cpio`;
  const input = (await readdir(staging, { recursive: true })).sort().join('\n');
  await tool('cpio', ['--create', '--format=newc', '--owner=0:0', '-O', archive], { cwd: staging, input });
  return gzipSync(await readFile(archive));
}

async function fillBootDirectory(root: string, version: string, staging: string): Promise<void> {
  const boot = join(root, 'boot');
  await rename(join(boot, `vmlinuz-${version}`), join(boot, PRODUCTS.kernel));
  await writeFile(join(boot, PRODUCTS.initramfs), await makeInitramfs(root, version, staging));
  await cp(join(root, `usr/lib/linux-image-${version}`, DEVICE_TREE), join(boot, DEVICE_TREE));
  await tool('fdtput', [join(boot, DEVICE_TREE), '/soc/rtp@1c25000', 'allwinner,ts-attached']);
  await mkdir(join(boot, 'extlinux'));
  await writeFile(join(boot, 'extlinux/extlinux.conf'), EXTLINUX);
}

async function addUserland(root: string): Promise<void> {
  await cp(join(RECIPE_DIRECTORY, 'root'), root, { recursive: true });
  await makeDirectories(root, ['dev', 'proc', 'root', 'sys', 'tmp']);
  // BusyBox's shell finds its other commands without links.
  for (const link of ['bin/sh', 'sbin/init', 'sbin/modprobe']) await symlink('/bin/busybox', join(root, link));
  await writeFile(join(root, 'etc/passwd'), 'root:x:0:0:root:/root:/bin/sh\n');
  await writeFile(join(root, 'etc/profile'), `PS1='${PROMPT}'\n`);
}

/** A master boot record with one bootable Linux partition, from `ROOT_OFFSET` to the end. */
function partitionTable(): Buffer {
  const sector = Buffer.alloc(SECTOR_BYTES);
  const entry = sector.subarray(446);
  entry[0] = 0x80;
  entry[4] = 0x83;
  entry.writeUInt32LE(ROOT_OFFSET / SECTOR_BYTES, 8);
  entry.writeUInt32LE((IMAGE_BYTES - ROOT_OFFSET) / SECTOR_BYTES, 12);
  sector.writeUInt16LE(0xaa55, 510);
  return sector;
}

async function writeImage(path: string, bootLoader: Buffer, root: string): Promise<void> {
  const image = await open(path, 'w');
  await image.truncate(IMAGE_BYTES);
  await image.write(partitionTable(), 0, SECTOR_BYTES, 0);
  await image.write(bootLoader, 0, bootLoader.length, BOOT_LOADER_OFFSET);
  await image.close();
  const options = ['-q', '-t', 'ext4', '-b', '4096', '-L', 'root', '-E', `offset=${ROOT_OFFSET},lazy_itable_init=0`];
  // Under fakeroot every file belongs to root, whoever builds the image.
  await tool('fakeroot', ['mke2fs', ...options, '-d', root, path, `${(IMAGE_BYTES - ROOT_OFFSET) >> 10}k`]);
}

/** Builds `PRODUCTS` in the empty directory `output`. */
export async function build(output: string, extras?: Extras): Promise<void> {
  const work = join(output, 'work');
  const root = join(work, 'root');
  await unpackPackages(PACKAGES, join(work, 'apt'), root);
  const [version] = await readdir(join(root, 'lib/modules'));
  await tool('depmod', ['--basedir', root, version]);
  await fillBootDirectory(root, version, join(work, 'initramfs'));
  await addUserland(root);

  const bootLoader = await readFile(join(root, BOOT_LOADER));
  // Of all that the packages put under /usr, the guest needs only the programs.
  for (const unused of ['usr/lib', 'usr/share']) await rm(join(root, unused), { recursive: true });
  if (extras) {
    await unpackWithDependencies(extras.packages, join(work, 'apt'), root);
    await extras.addFiles(root);
  }
  await writeImage(join(output, PRODUCTS.image), bootLoader, root);
  for (const name of [PRODUCTS.kernel, PRODUCTS.initramfs]) await cp(join(root, 'boot', name), join(output, name));
  await rm(work, { recursive: true });
}
