import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isPlainName, storeUpload } from '../../../main/host/uploads.ts';
import { scratchDirectory } from '../../support/scratch.ts';

test('any mix of zeros and data, in any pieces, is stored exactly', async () => {
  const directory = scratchDirectory();
  const run = fc.tuple(fc.nat(10_000), fc.constantFrom(0, 0, 1, 2)).map(([length, byte]) => Buffer.alloc(length, byte));
  const pieces = fc.array(fc.array(run, { maxLength: 4 }).map((runs) => Buffer.concat(runs)));
  const property = fc.asyncProperty(pieces, async (chunks) => {
    const path = await storeUpload(directory, 'card.img', Readable.from(chunks));
    return readFileSync(path).equals(Buffer.concat(chunks));
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test('zeros take no room', async () => {
  const chunks = [Buffer.from('start'), Buffer.alloc(8 * 2 ** 20)];
  const { size, blocks } = statSync(await storeUpload(scratchDirectory(), 'card.img', Readable.from(chunks)));
  expect(size).toBe(5 + 8 * 2 ** 20);
  expect(blocks * 512).toBeLessThan(2 ** 20);
});

test('a name that is taken gets a number', async () => {
  const directory = scratchDirectory();
  const first = await storeUpload(directory, 'card.img', Readable.from([Buffer.from('one')]));
  const second = await storeUpload(directory, 'card.img', Readable.from([Buffer.from('two')]));
  expect([basename(second), readFileSync(first, 'utf8')]).toEqual(['card-2.img', 'one']);
});

test('an upload that breaks off leaves nothing', async () => {
  const directory = scratchDirectory();
  async function* broken() {
    yield Buffer.from('half');
    throw new Error('aborted');
  }
  await expect(storeUpload(directory, 'card.img', broken())).rejects.toThrow('aborted');
  expect(readdirSync(directory)).toEqual([]);
});

test('only a plain name is a name', () => {
  const names = ['', '.', '..', '../up.img', 'a\\b', 'a\0', 'x'.repeat(201), 'моя карта.img'];
  expect(names.filter(isPlainName)).toEqual(['моя карта.img']);
});
