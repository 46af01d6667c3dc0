import { createCipheriv, createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SecuritySystem } from '../../../main/soc/system/security-system.ts';
import { createBench, pattern, restoreInto, wordsOf } from './bench.ts';

const [CTL, KEY, IV, CNT, FCSR, ICSR, MD, RXFIFO, TXFIFO] = [0x00, 0x04, 0x24, 0x34, 0x44, 0x48, 0x4c, 0x200, 0x204];
const [ENABLE, PRNG_START, END, DECRYPT, CBC, COUNTER, OWN_IV, CONTINUOUS] = [0, 1, 2, 7, 12, 13, 14, 15].map(
  (bit) => 1 << bit,
);
const PRNG = 0x50;

const toWords = (bytes: Uint8Array) => [...new Uint32Array(Uint8Array.from(bytes).buffer)];
const toBytes = (words: number[]) => Buffer.from(Uint32Array.from(words).buffer);

function rig() {
  const bench = createBench();
  const engine = new SecuritySystem('ss', bench);
  const { read, write } = wordsOf(engine);
  const load = (offset: number, bytes: Uint8Array) =>
    toWords(bytes).forEach((word, index) => write(offset + 4 * index, word));
  const unload = (offset: number, count: number, stride = 4) =>
    Array.from({ length: count }, (_, index) => read(offset + stride * index));
  const feed = (bytes: Uint8Array) => toWords(bytes).forEach((word) => write(RXFIFO, word));
  /** Goes by the FIFO counts, as a driver does. */
  const stream = (data: Uint8Array) => {
    const output: number[] = [];
    for (let fed = 0, rounds = 0; output.length < data.length / 4 && rounds < data.length; rounds++) {
      const room = 4 * ((read(FCSR) >>> 24) & 0x3f);
      feed(data.subarray(fed, (fed += room)));
      output.push(...unload(TXFIFO, (read(FCSR) >>> 16) & 0x3f, 0));
    }
    return toBytes(output);
  };
  return { ...bench, components: [engine], read, write, load, unload, feed, stream };
}

function reference(algorithm: string, key: Uint8Array, iv: Uint8Array | null, data: Uint8Array): Buffer {
  // OpenSSL keeps single DES out of its default set; triple DES with one key thrice is the same thing.
  const fullKey = key.length === 8 ? Buffer.concat([key, key, key]) : key;
  return createCipheriv(algorithm, fullKey, iv).setAutoPadding(false).update(data);
}

const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });

describe.each([
  ['AES-128', 'aes-128', 0x000, 16, 16],
  ['AES-192', 'aes-192', 0x100, 24, 16],
  ['AES-256', 'aes-256', 0x200, 32, 16],
  ['DES', 'des-ede3', 0x10, 8, 8],
  ['3DES', 'des-ede3', 0x20, 24, 8],
])('%s', (_, algorithm, method, keyBytes, blockBytes) => {
  it.each([
    ['ecb', 0],
    ['cbc', CBC],
  ])('agrees with OpenSSL both ways in %s', (name, mode) => {
    const { load, write, stream, reported } = rig();
    const messages = fc.integer({ min: 1, max: 40 }).chain((blocks) => bytes(blocks * blockBytes));
    fc.assert(
      fc.property(bytes(keyBytes), bytes(blockBytes), messages, (key, iv, plain) => {
        const run = (direction: number, data: Uint8Array) => {
          write(CTL, 0);
          load(KEY, key);
          load(IV, iv);
          write(CTL, ENABLE | method | mode | direction);
          return stream(data);
        };
        const secret = reference(`${algorithm}-${name}`, key, mode ? iv : null, plain);
        expect([run(0, plain), run(DECRYPT, secret)]).toEqual([secret, Buffer.from(plain)]);
      }),
      { seed: 1, numRuns: 10 },
    );
    expect(reported).toEqual([]);
  });

  it.each([
    [0, [0x00, 0x00, 0x00]],
    [1, [0x01, 0x00, 0x00]],
  ])('carries its counter as far as width %i allows', (width, tail) => {
    const { load, write, stream } = rig();
    const counter = (last: number[]) => Uint8Array.from([...pattern(blockBytes - 3), ...last]);
    const counters = [counter([0x00, 0xff, 0xff]), counter(tail)];
    load(KEY, pattern(keyBytes));
    load(CNT, counters[0]);
    write(CTL, ENABLE | method | COUNTER | (width << 10));
    const keyStream = reference(`${algorithm}-ecb`, pattern(keyBytes), null, Buffer.concat(counters));
    expect(stream(new Uint8Array(2 * blockBytes).fill(0xff))).toEqual(keyStream.map((byte) => ~byte));
  });
});

it('holds input back while its output is full, across a save and load', () => {
  const first = rig();
  first.load(KEY, pattern(16));
  first.write(ICSR, 1);
  first.write(CTL, ENABLE | CBC);
  expect([first.read(FCSR), first.interrupt.value]).toEqual([0x60000f0f, false]);
  first.feed(pattern(256));
  const { read, unload, interrupt } = restoreInto(rig(), first);
  expect([read(FCSR), interrupt.value]).toEqual([0x00600f0f, true]);
  expect(toBytes(unload(TXFIFO, 64, 0))).toEqual(
    reference('aes-128-cbc', pattern(16), new Uint8Array(16), pattern(256)),
  );
  expect(interrupt.value).toBe(false);
});

it.each([
  ['sha1', 0x30, 5],
  ['md5', 0x40, 4],
])('computes %s, resuming from a partial digest', (name, method, digestWords) => {
  const { write, read, load, unload, feed } = rig();
  const digest = (control: number, blocks: Uint8Array) => {
    write(CTL, ENABLE | method | control);
    feed(blocks);
    write(CTL, ENABLE | method | END);
    expect(read(CTL) & END).toBe(0);
    const words = unload(MD, digestWords);
    write(CTL, 0);
    return toBytes(words);
  };
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), (message) => {
      const padded = Buffer.alloc(Math.ceil((message.length + 9) / 64) * 64);
      padded.set([...message, 0x80]);
      padded[name === 'sha1' ? 'writeBigUInt64BE' : 'writeBigUInt64LE'](BigInt(8 * message.length), padded.length - 8);
      load(IV, digest(0, padded.subarray(0, 64)));
      const result = digest(OWN_IV, padded.subarray(64));
      expect(name === 'sha1' ? result.swap32() : result).toEqual(createHash(name).update(message).digest());
    }),
    { seed: 1, numRuns: 30 },
  );
});

it('draws random words that follow from the seed, which moves on', () => {
  const { write, read, load, unload } = rig();
  write(CTL, ENABLE | PRNG | CONTINUOUS);
  load(KEY, pattern(24));
  const words = unload(TXFIFO, 12, 0);
  expect(new Set(words).size).toBe(12);
  expect(unload(KEY, 6)).not.toEqual(toWords(pattern(24)));
  load(KEY, pattern(24));
  write(CTL, ENABLE | PRNG | PRNG_START);
  expect([read(CTL) & PRNG_START, unload(MD, 5)]).toEqual([0, words.slice(0, 5)]);
});
