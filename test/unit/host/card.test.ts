import { chmodSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { SECTOR_BYTES, type BlockStore } from '../../../main/core/links.ts';
import { openCard } from '../../../main/host/card.ts';
import { DEMO_IMAGE } from '../../../main/host/installation.ts';
import { scratchFile } from '../../support/scratch.ts';

const sectorsOf = (count: number, byte: number) => Buffer.alloc(count * SECTOR_BYTES, byte);

function open(path: string, discardWrites = false) {
  const notices: string[] = [];
  const card = openCard(path, discardWrites, (message) => notices.push(message));
  onTestFinished(() => card.store.close());
  return { ...card, notices };
}

function read(store: BlockStore, sector: number, count: number): Buffer {
  const content = sectorsOf(count, 0xee);
  store.read(sector, content);
  return content;
}

test('writes go to the file, which keeps its odd size', () => {
  const path = scratchFile('card.img', sectorsOf(3, 1));
  const { store, writes } = open(path);
  store.write(2, sectorsOf(1, 2));
  expect(() => store.write(2, sectorsOf(2, 3))).toThrow('leaves the image');
  expect([store.sectors, writes]).toEqual([3, 'kept']);
  expect(readFileSync(path)).toEqual(Buffer.concat([sectorsOf(2, 1), sectorsOf(1, 2)]));
});

test.each([false, true])('sectors past 4 GiB are their own, with discarding %s', (discardWrites) => {
  const path = scratchFile('large.img', '');
  truncateSync(path, 5 * 2 ** 30);
  const { store } = open(path, discardWrites);
  const high = 2 ** 32 / SECTOR_BYTES + 7;
  store.write(high, sectorsOf(1, 9));
  expect(read(store, high, 1)).toEqual(sectorsOf(1, 9));
  expect(read(store, 7, 1)).toEqual(sectorsOf(1, 0));
  expect(read(open(path).store, high, 1)).toEqual(sectorsOf(1, discardWrites ? 0 : 9));
});

test('discarded writes are seen by the guest and never by the file', () => {
  const sectors = 700;
  const original = Buffer.from(Array.from({ length: sectors * SECTOR_BYTES }, (_, index) => index % 251));
  const path = scratchFile('card.img', original);
  const modified = statSync(path).mtimeMs;
  const write = fc.tuple(fc.nat(sectors - 1), fc.integer({ min: 1, max: 400 }), fc.nat(255));
  const property = fc.property(fc.array(write), fc.nat(sectors - 1), (writes, from) => {
    const { store } = open(path, true);
    const model = Buffer.from(original);
    for (const [sector, count, byte] of writes) {
      const content = sectorsOf(Math.min(count, sectors - sector), byte);
      store.write(sector, content);
      model.set(content, sector * SECTOR_BYTES);
    }
    return read(store, from, sectors - from).equals(model.subarray(from * SECTOR_BYTES));
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
  expect([readFileSync(path).equals(original), statSync(path).mtimeMs]).toEqual([true, modified]);
});

test('a read-only file is a write-protected card, unless writes are discarded', () => {
  const path = scratchFile('card.img', sectorsOf(1, 1));
  chmodSync(path, 0o444);
  const notices = [expect.stringContaining('write-protected')];
  expect(open(path)).toMatchObject({ writes: 'refused', store: { readOnly: true }, notices });
  expect(open(path, true)).toMatchObject({ writes: 'discarded', store: { readOnly: false }, notices: [] });
});

test('the demo card never keeps writes', () => {
  expect(open(DEMO_IMAGE)).toMatchObject({ demo: true, writes: 'discarded' });
});

test('a failing file fails each transfer, and the user is told once', () => {
  const path = scratchFile('card.img', sectorsOf(4, 1));
  const { store, notices } = open(path);
  truncateSync(path, SECTOR_BYTES);
  for (const sector of [2, 3]) expect(() => read(store, sector, 1)).toThrow('shorter');
  expect(notices).toEqual([`cannot read ${path}: the file has become shorter`]);
});

test.each([
  ['gzip', gzipSync(sectorsOf(1, 0))],
  ['xz', Buffer.from('\xfd7zXZ\0', 'latin1')],
  ['zstd', Buffer.from('(\xb5/\xfd', 'latin1')],
  ['bzip2', Buffer.from('BZh91AY&SY')],
  ['zip', Buffer.from('PK\x03\x04')],
  ['7z', Buffer.from("7z\xbc\xaf'\x1c", 'latin1')],
])('a %s file is named for what it is, even at a whole number of sectors', (format, start) => {
  const path = scratchFile('card.img', Buffer.concat([start], SECTOR_BYTES));
  expect(() => open(path)).toThrow(`it is compressed (${format})`);
});
