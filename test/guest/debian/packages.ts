/** Fetches Debian 12's armhf packages from the host's apt sources, leaving the host's own apt state alone. */
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { tool } from '../tools.ts';

const RELEASE = 'bookworm';

async function writePrivateConfiguration(directory: string): Promise<string> {
  await mkdir(join(directory, 'lists/partial'), { recursive: true });
  await writeFile(join(directory, 'status'), '');
  const path = join(directory, 'apt.conf');
  await writeFile(
    path,
    `Dir::State "${directory}";
     Dir::State::status "${directory}/status";
     Dir::Cache "${directory}";
     APT::Architecture "armhf";
     APT::Default-Release "/^${RELEASE}(-updates|-security)?$/";
     Acquire::Languages "none";
     #clear APT::Architectures;
     APT::Architectures { "armhf"; };
     #clear APT::Update;
    `,
  );
  return path;
}

async function extractAll(directory: string, destination: string): Promise<void> {
  for (const file of await readdir(directory)) {
    if (file.endsWith('.deb')) await tool('dpkg-deb', ['--extract', join(directory, file), destination]);
  }
}

/** Unpacks the current versions of `names`, and of the kernel behind `linux-image-armmp`, into `destination`. */
export async function unpackPackages(names: string[], stateDirectory: string, destination: string): Promise<void> {
  const configuration = await writePrivateConfiguration(stateDirectory);
  const apt = (name: string, ...args: string[]) => tool(name, ['-c', configuration, ...args], { cwd: stateDirectory });

  // A source that has nothing to do with Debian may fail; what counts is whether the kernel can then be found.
  const update = await apt('apt-get', 'update').catch(String);
  const dependencies = await apt('apt-cache', 'depends', 'linux-image-armmp').catch(String);
  const kernel = /Depends: (linux-image-\S+)/.exec(dependencies)?.[1];
  if (!kernel) throw new Error(`This machine's apt sources offer no Debian 12 (${RELEASE}) for armhf:\n${update}`);

  await apt('apt-get', 'download', kernel, ...names);
  await extractAll(stateDirectory, destination);
}

/** Unpacks `names` and all that they depend on, by the lists that `unpackPackages` left in `stateDirectory`. */
export async function unpackWithDependencies(names: string[], stateDirectory: string, destination: string) {
  const options = ['-c', join(stateDirectory, 'apt.conf'), '--download-only', '--no-install-recommends', '--yes'];
  await mkdir(join(stateDirectory, 'archives/partial'), { recursive: true });
  await tool('apt-get', [...options, 'install', ...names]);
  await extractAll(join(stateDirectory, 'archives'), destination);
}
