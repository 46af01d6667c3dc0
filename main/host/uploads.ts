import { mkdir, open, rm, type FileHandle } from 'node:fs/promises';
import { join, parse } from 'node:path';
import envPaths from 'env-paths';
import { cannot, codeOf } from './errors.ts';

const BLOCK_BYTES = 4096;
const ZEROS = Buffer.alloc(BLOCK_BYTES);
const LONGEST_NAME_BYTES = 200;

export function uploadDirectory(): string {
  return join(envPaths('sunboard', { suffix: '' }).data, 'images');
}

/** Whether `name` names a file and leads nowhere else. */
export function isPlainName(name: string): boolean {
  return !/^\.*$|[/\\\p{Cc}]/u.test(name) && Buffer.byteLength(name) <= LONGEST_NAME_BYTES;
}

async function createUnder(directory: string, fileName: string): Promise<{ file: FileHandle; path: string }> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  // On Windows, a colon would name a stream of another file.
  const { name, ext } = parse(fileName.replaceAll(':', '_'));
  for (let copy = 1; ; copy++) {
    const path = join(directory, copy === 1 ? name + ext : `${name}-${copy}${ext}`);
    try {
      return { file: await open(path, 'wx'), path };
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

/** Leaves a hole for each block of zeros. */
async function writeSparse(file: FileHandle, chunk: Uint8Array, position: number): Promise<void> {
  let written = 0;
  const writeUpTo = async (end: number): Promise<void> => {
    while (written < end) written += (await file.write(chunk, written, end - written, position + written)).bytesWritten;
  };
  for (let start = 0; start < chunk.length;) {
    const block = chunk.subarray(start, start + BLOCK_BYTES - ((position + start) % BLOCK_BYTES));
    if (ZEROS.subarray(0, block.length).equals(block)) {
      await writeUpTo(start);
      written = start + block.length;
    }
    start += block.length;
  }
  await writeUpTo(chunk.length);
}

/** Stores a stream as a new file and returns its path. If the stream fails, nothing is left. */
export async function storeUpload(directory: string, name: string, body: AsyncIterable<Uint8Array>): Promise<string> {
  const fail = (error: unknown): Promise<never> => Promise.reject(cannot(`store ${name} in ${directory}`, error));
  const { file, path } = await createUnder(directory, name).catch(fail);
  try {
    let size = 0;
    for await (const chunk of body) {
      await writeSparse(file, chunk, size);
      size += chunk.length;
    }
    await file.truncate(size);
    await file.close();
    return path;
  } catch (error) {
    await file.close();
    await rm(path, { force: true });
    return fail(error);
  }
}
