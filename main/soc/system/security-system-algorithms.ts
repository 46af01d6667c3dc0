/** The security system's algorithms, a block at a time. Its words hold four bytes of data, the first in the low bits. */
import { ecb } from '@noble/ciphers/aes.js';
import { _MD5, _SHA1 } from '@noble/hashes/legacy.js';
import des from 'des.js';

export type Words = readonly number[];

function toBytes(words: Words): Uint8Array {
  return new Uint8Array(Uint32Array.from(words).buffer);
}

function toWords(bytes: ArrayLike<number>): number[] {
  return [...new Uint32Array(Uint8Array.from(bytes).buffer)];
}

export function xor(first: Words, second: Words): number[] {
  return first.map((word, index) => (word ^ second[index]) >>> 0);
}

/** Adds one to the big-endian number in a block's last `width` bytes. */
export function increment(block: Words, width: number): number[] {
  const bytes = toBytes(block);
  for (let index = bytes.length - 1; index >= bytes.length - width; index--) {
    if (bytes[index]++ !== 0xff) break;
  }
  return toWords(bytes);
}

export interface Cipher {
  readonly blockWords: number;
  /** Null for AES, whose key size is a setting. */
  readonly keyWords: number | null;
  run(direction: 'encrypt' | 'decrypt', key: Words, block: Words): number[];
}

export const AES: Cipher = {
  blockWords: 4,
  keyWords: null,
  run: (direction, key, block) => toWords(ecb(toBytes(key), { disablePadding: true })[direction](toBytes(block))),
};

function desCipher(algorithm: typeof des.DES, keyWords: number): Cipher {
  return {
    blockWords: 2,
    keyWords,
    run: (type, key, block) =>
      toWords(algorithm.create({ type, key: toBytes(key), padding: false }).final(toBytes(block))),
  };
}

export const DES = desCipher(des.DES, 2);
export const TRIPLE_DES = desCipher(des.EDE, 6);

export const HASH_BLOCK_WORDS = 16;

/** A hash's compression function. Padding the message is the guest's job. */
export interface Hash {
  readonly initial: Words;
  compress(digest: Words, block: Words): number[];
}

class Sha1 extends _SHA1 implements Hash {
  readonly initial = this.get();

  compress([a, b, c, d, e]: Words, block: Words): number[] {
    this.set(a, b, c, d, e);
    this.process(new DataView(toBytes(block).buffer), 0);
    return this.get().map((word) => word >>> 0);
  }
}

class Md5 extends _MD5 implements Hash {
  readonly initial = this.get();

  compress([a, b, c, d]: Words, block: Words): number[] {
    this.set(a, b, c, d);
    this.process(new DataView(toBytes(block).buffer), 0);
    return this.get().map((word) => word >>> 0);
  }
}

export const SHA1: Hash = new Sha1();
export const MD5: Hash = new Md5();

export const SEED_WORDS = 6;

/** The chip's generator is not documented. Ours has its shape, 160 bits from a 192-bit seed, but not its numbers. */
export function randomGroup(seed: Words): { group: number[]; nextSeed: number[] } {
  const digestOf = (purpose: number): number[] =>
    SHA1.compress(
      SHA1.initial,
      Array.from({ length: HASH_BLOCK_WORDS }, (_, index) => seed[index] ?? purpose),
    );
  return { group: digestOf(0), nextSeed: [...digestOf(1), seed[0]] };
}
