/** Bit fields and reversals. */
import type { Builder } from '../isa/builder.ts';
import type { Value } from '../wasm/value.ts';

function swapGroups(word: Value, mask: number, distance: number): Value {
  return word.and(mask).shl(distance).or(word.shrU(distance).and(mask));
}

function reverseBytes(word: Value): Value {
  return word.and(0x00ff00ff).rotr(8).or(word.rotr(24).and(0x00ff00ff));
}

export const REVERSALS = {
  rev: reverseBytes,
  rev16: (word: Value): Value => swapGroups(word, 0x00ff00ff, 8),
  revsh: (word: Value): Value => reverseBytes(word).shrS(16),
  rbit: (word: Value): Value =>
    reverseBytes(swapGroups(swapGroups(swapGroups(word, 0x55555555, 1), 0x33333333, 2), 0x0f0f0f0f, 4)),
};

/** SBFX and UBFX: `w` + 1 bits from bit `p`. */
export function extractField(b: Builder, f: Record<'d' | 'n' | 'p' | 'w', Value> & { U: number }): void {
  const spare = b.int(31).sub(f.w);
  const word = b.reg(f.n);
  b.setReg(f.d, f.U ? word.shrU(f.p).and(b.int(-1).shrU(spare)) : word.shl(spare.sub(f.p)).shrS(spare));
}

/** BFI into bits `q` down to `p`, and BFC when the source is r15. */
export function insertField(b: Builder, f: Record<'d' | 'n' | 'p' | 'q', Value>): void {
  const mask = b
    .int(-1)
    .shl(f.p)
    .and(b.int(-1).shrU(b.int(31).sub(f.q)));
  const source = f.n.eq(15).select(0, b.reg(f.n));
  b.setReg(f.d, b.reg(f.d).and(mask.not()).or(source.shl(f.p).and(mask)));
}

/** MOVW and MOVT. */
export function moveHalf(b: Builder, destination: Value, half: Value, top: number): void {
  b.setReg(destination, top ? b.reg(destination).and(0xffff).or(half.shl(16)) : half);
}
