/** Seeded operands and machine states, leaning towards the values at which things go wrong. */
import { MODE, PSR } from '../../main/cpu/layout.ts';
import { CODE_PAGE, CODE_WINDOW, MODES, WINDOWS, type Start } from './machine-state.ts';

const EDGES = [
  0, 1, 2, 31, 32, 33, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0x80008000, 0x7f80ff00,
  -2, -1,
];
const START_MODES = [MODE.user, MODE.system, MODE.fiq, MODE.irq, MODE.supervisor, MODE.supervisor];

export class Random {
  #state: number;

  constructor(seed: number | string) {
    this.#state = [...String(seed)].reduce(
      (hash, character) => Math.imul(hash ^ character.charCodeAt(0), 0x01000193),
      0x811c9dc5,
    );
  }

  /** A Weyl sequence through an integer hash. */
  word(): number {
    let mixed = (this.#state = (this.#state + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  }

  below(limit: number): number {
    return this.word() % limit;
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  operand(): number {
    return this.chance(0.35) ? this.pick(EDGES) >>> 0 : this.word();
  }

  /** An address in the first window, mostly aligned, and often close to the end of a page. */
  pointer(): number {
    const address = 0x1000 * (1 + this.below(3)) + (this.chance(0.2) ? -this.below(40) : this.below(0x1000));
    return address & -this.pick([1, 4, 4, 8, 32, 32]);
  }

  /** The bits of a float: zeros, subnormals, infinities, NaNs, small integers, near ties and plain numbers. */
  float(exponentBits: number, fractionBits: number): bigint {
    const [top, bias] = [2 ** exponentBits - 1, 2 ** (exponentBits - 1) - 1];
    const exponent = this.chance(0.6)
      ? bias - 4 + this.below(this.pick([8, 40]))
      : this.pick([0, 0, 1, 2, top, top, top - 1, bias >> 1, this.below(top)]);
    const ones = (1n << BigInt(fractionBits)) - 1n;
    const any = ((BigInt(this.word()) << 32n) | BigInt(this.word())) & ones;
    const fraction = this.pick([
      any,
      any,
      any,
      0n,
      1n,
      ones,
      any & ~(ones >> 3n),
      any & ~(ones >> BigInt(this.below(fractionBits))),
    ]);
    return (BigInt((this.below(2) << exponentBits) | Math.min(exponent, top)) << BigInt(fractionBits)) | fraction;
  }

  vectors(): Uint8Array {
    const view = new DataView(new ArrayBuffer(256));
    const theme = this.below(5);
    for (let at = 0; at < 256; at += 8) {
      const kind = theme < 4 ? theme : this.below(4);
      if (kind === 0) view.setBigUint64(at, this.float(11, 52), true);
      else if (kind === 3)
        for (let half = 0; half < 8; half += 2)
          view.setUint16(at + half, this.chance(0.5) ? Number(this.float(5, 10)) : this.below(80) - 40, true);
      else
        for (const word of [at, at + 4])
          view.setUint32(word, kind === 1 ? Number(this.float(8, 23)) : this.operand(), true);
    }
    return new Uint8Array(view.buffer);
  }

  /** Flags, GE and masks, in a mode that exists. */
  status(thumb: boolean): number {
    const bigEndian = this.chance(0.1) ? PSR.bigEndian : 0;
    return ((this.word() & 0xf80f01c0) | bigEndian | (thumb ? PSR.thumb : 0) | this.pick(START_MODES)) >>> 0;
  }

  /** Half of the time the modes that programs run in, which are the ones with fast paths. */
  fpscr(): number {
    const any = this.word() & 0xffc0009f;
    return (
      (this.chance(0.5) ? (any & 0xf8000000) | (this.chance(0.8) ? 0x10 : 0) : any & this.pick([-1, ~0x0800009f])) >>> 0
    );
  }
}

/** Proper CPSR values, which are sprinkled through memory for RFE to find. */
export const STORED_STATUSES = Array.from({ length: 64 }, (_, seed) => new Random(seed).status(seed % 2 === 0));

/** Random data, but in the code page halfwords that are undefined in either instruction set, wherever one lands. */
const BACKGROUND = WINDOWS.map(({ base, size }) => {
  const random = new Random(base);
  const bytes = new Uint8Array(
    Uint32Array.from({ length: size / 4 }, () =>
      random.chance(0.25) ? random.pick(STORED_STATUSES) : random.operand(),
    ).buffer,
  );
  for (let at = 1; at < size; at += 2) if ((base + at) >>> 12 === CODE_PAGE >>> 12) bytes[at] = 0xfd;
  return bytes;
});

/** A state without a program. `room` is the bytes that the program will need. */
export function randomStart(random: Random, thumb: boolean, room: number): Start {
  const pointers = random.pick([0, 0, 0.6, 0.9]);
  const value = () =>
    random.chance(pointers) ? (random.chance(0.8) ? random.pointer() : 4 * random.below(8)) : random.operand();
  const shared = Array.from({ length: 13 }, value);
  const views = MODES.map((mode) => {
    const low = shared.map((common, r) => (mode === MODE.fiq && r >= 8 ? value() : common));
    return [...low, value(), value(), mode === MODE.user ? 0 : random.status(random.chance(0.5))];
  });
  const pc = (CODE_PAGE + 64 + random.below(4096 - 128 - room)) & (thumb ? ~1 : ~3);
  return {
    views,
    pc,
    cpsr: random.status(thumb),
    fpscr: random.fpscr(),
    vectors: random.vectors(),
    memory: BACKGROUND,
  };
}

export function sizeOf(word: number, thumb: boolean): number {
  return thumb && word >>> 16 === 0 ? 2 : 4;
}

export function withProgram(start: Start, words: readonly number[]): Start {
  const thumb = (start.cpsr & PSR.thumb) !== 0;
  const code = Buffer.from(start.memory[CODE_WINDOW]);
  let at = start.pc - WINDOWS[CODE_WINDOW].base;
  for (const word of words) {
    const size = sizeOf(word, thumb);
    at = code.writeUIntLE(thumb && size === 4 ? ((word << 16) | (word >>> 16)) >>> 0 : word >>> 0, at, size);
  }
  return { ...start, memory: start.memory.with(CODE_WINDOW, code) };
}
