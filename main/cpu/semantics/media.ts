/** Instructions that treat a core register as several lanes. */
import type { Builder } from '../isa/builder.ts';
import { SLOT } from '../layout.ts';
import type { Value } from '../wasm/value.ts';
import { clamp } from './saturate.ts';
import { shiftedRegister, SHIFT } from './shifts.ts';

type Three = Readonly<Record<'d' | 'n' | 'm', Value>>;

/** For each lane from the bottom, whether it subtracts; and whether the second operand's halves change places. */
const LAYOUTS = {
  add16: { subtracts: [false, false], swapped: false },
  asx: { subtracts: [true, false], swapped: true },
  sax: { subtracts: [false, true], swapped: true },
  sub16: { subtracts: [true, true], swapped: false },
  add8: { subtracts: [false, false, false, false], swapped: false },
  sub8: { subtracts: [true, true, true, true], swapped: false },
};

export type LaneLayout = keyof typeof LAYOUTS;
export const LANE_RESULTS = ['wrapping', 'saturating', 'halving'] as const;

function lane(word: Value, index: number, width: number, unsigned: number): Value {
  const shifted = word.shrU(index * width);
  return unsigned ? shifted.and(2 ** width - 1) : shifted.signExtend(width);
}

export function parallelArithmetic(
  b: Builder,
  f: Three & { U: number },
  layout: LaneLayout,
  kind: (typeof LANE_RESULTS)[number],
): void {
  const { subtracts, swapped } = LAYOUTS[layout];
  const width = 32 / subtracts.length;
  const full = 2 ** width - 1;
  const [first, second] = [b.reg(f.n), b.reg(f.m).rotr(swapped ? 16 : 0)];
  let [result, flags] = [b.int(0), b.int(0)];
  subtracts.forEach((subtract, index) => {
    const [left, right] = [lane(first, index, width, f.U), lane(second, index, width, f.U)];
    const exact = subtract ? left.sub(right) : left.add(right);
    const kept = {
      wrapping: () => exact,
      saturating: () => (f.U ? clamp(exact, 0, full) : clamp(exact, ~(full >> 1), full >> 1)),
      halving: () => exact.shrS(1),
    }[kind]();
    result = result.or(kept.and(full).shl(index * width));
    const flagBits = (width === 8 ? 1 : 3) << ((index * width) / 8);
    flags = flags.or(exact.geS(f.U && !subtract ? full + 1 : 0).mul(flagBits));
  });
  if (kind === 'wrapping') b.set(SLOT.greaterOrEqual, flags);
  b.setReg(f.d, result);
}

/** SEL. */
export function selectBytes(b: Builder, f: Three): void {
  const fromFirst = b.get(SLOT.greaterOrEqual).mul(0x00204081).and(0x01010101).mul(0xff);
  b.setReg(f.d, b.reg(f.n).and(fromFirst).or(b.reg(f.m).and(fromFirst.not())));
}

/** USAD8 and USADA8. */
export function sumAbsoluteDifferences(b: Builder, f: Three, accumulator?: Value): void {
  let total = accumulator ? b.reg(accumulator) : b.int(0);
  for (let index = 0; index < 4; index++) {
    const difference = lane(b.reg(f.n), index, 8, 1).sub(lane(b.reg(f.m), index, 8, 1));
    total = total.add(difference.ltS(0).select(difference.neg(), difference));
  }
  b.setReg(f.d, total);
}

/** PKHBT and PKHTB. */
export function packHalves(b: Builder, f: Three & { i: Value; T: number }): void {
  const shifted = shiftedRegister(b, f.m, f.T ? SHIFT.asr : SHIFT.lsl, f.i).value;
  const [bottom, top] = f.T ? [shifted, b.reg(f.n)] : [b.reg(f.n), shifted];
  b.setReg(f.d, bottom.and(0xffff).or(top.and(0xffff0000)));
}

/** The extend and extend-and-add instructions. r15 as the addend means none. */
export function extend(b: Builder, f: Three & { r: Value; U: number }, part: 'byte' | 'half' | 'two bytes'): void {
  const rotated = b.reg(f.m).rotr(f.r.shl(3));
  const addend = f.n.eq(15).select(0, b.reg(f.n));
  if (part !== 'two bytes') return b.setReg(f.d, addend.add(lane(rotated, 0, part === 'byte' ? 8 : 16, f.U)));
  const bottom = addend.add(lane(rotated, 0, 8, f.U));
  const top = addend.shrU(16).add(lane(rotated, 2, 8, f.U));
  b.setReg(f.d, bottom.and(0xffff).or(top.shl(16)));
}
