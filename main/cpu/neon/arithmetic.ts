/** NEON's integer arithmetic, logic and comparisons. */
import type { Row } from '../isa/encoding.ts';
import { SIMD } from '../wasm/simd-opcodes.ts';
import {
  ANY_SIZE,
  BYTES,
  byScalar,
  differentLengths,
  LONG,
  pairwise,
  sameLength,
  twoRegisters,
  type Binary,
  type Shape,
} from './forms.ts';
import {
  absoluteDifference,
  addPairs,
  countLeadingSigns,
  countLeadingZeros,
  halvingAdd,
  halvingSubtract,
  highHalf,
  polynomialProduct,
  roundedHighHalf,
  roundingHalvingAdd,
} from './lane-math.ts';
import {
  doublingMultiplyHigh,
  doublingMultiplyLong,
  saturatingAbs,
  saturatingAdd,
  saturatingNarrow,
  saturatingNegate,
  saturatingSubtract,
} from './saturation.ts';

const WIDE: Shape = { wide: 'dn' };
const NARROW: Shape = { wide: 'nm' };
const DOUBLING: Shape = { sizes: [16, 32] };
const DOUBLING_LONG: Shape = { ...DOUBLING, ...LONG };

const LOGIC = [
  sameLength('VAND', '0 00 0001 1', (n, m) => n.and(m)),
  sameLength('VBIC', '0 01 0001 1', (n, m) => n.andNot(m)),
  sameLength('VORR', '0 10 0001 1', (n, m) => n.or(m)),
  sameLength('VORN', '0 11 0001 1', (n, m) => n.or(m.not())),
  sameLength('VEOR', '1 00 0001 1', (n, m) => n.xor(m)),
  sameLength('VBSL', '1 01 0001 1', (n, m, d) => d.select(n, m)),
  sameLength('VBIT', '1 10 0001 1', (n, m, d) => m.select(n, d)),
  sameLength('VBIF', '1 11 0001 1', (n, m, d) => m.select(d, n)),
  twoRegisters('VMVN', '00 00 1011 Q', (m) => m.not()),
  twoRegisters('VCLS', 'SS 00 1000 Q', countLeadingSigns),
  twoRegisters('VCLZ', 'SS 00 1001 Q', countLeadingZeros),
  twoRegisters('VCNT', '00 00 1010 Q', (m) => m.apply(SIMD.countOnesOfBytes)),
];

const COMPARISONS = [
  sameLength('VCGT', 'U SS 0011 0', (n, m) => n.gt(m)),
  sameLength('VCGE', 'U SS 0011 1', (n, m) => n.ge(m)),
  sameLength('VTST', '0 SS 1000 1', (n, m) => n.and(m).isZero().not()),
  sameLength('VCEQ', '1 SS 1000 1', (n, m) => n.eq(m)),
  sameLength('VMAX', 'U SS 0110 0', (n, m) => n.max(m)),
  sameLength('VMIN', 'U SS 0110 1', (n, m) => n.min(m)),
  pairwise('VPMAX', 'U SS 1010 0', (even, odd) => even.max(odd)),
  pairwise('VPMIN', 'U SS 1010 1', (even, odd) => even.min(odd)),
  twoRegisters('VCGT (with zero)', 'SS 01 0000 Q', (m) => m.gt(m.like(0))),
  twoRegisters('VCGE (with zero)', 'SS 01 0001 Q', (m) => m.ge(m.like(0))),
  twoRegisters('VCEQ (with zero)', 'SS 01 0010 Q', (m) => m.isZero()),
  twoRegisters('VCLE (with zero)', 'SS 01 0011 Q', (m) => m.like(0).ge(m)),
  twoRegisters('VCLT (with zero)', 'SS 01 0100 Q', (m) => m.hasTopBit()),
];

const SUMS = [
  sameLength('VADD', '0 SS 1000 0', (n, m) => n.add(m), ANY_SIZE),
  sameLength('VSUB', '1 SS 1000 0', (n, m) => n.sub(m), ANY_SIZE),
  sameLength('VQADD', 'U SS 0000 1', saturatingAdd, ANY_SIZE),
  sameLength('VQSUB', 'U SS 0010 1', saturatingSubtract, ANY_SIZE),
  sameLength('VHADD', 'U SS 0000 0', halvingAdd),
  sameLength('VRHADD', 'U SS 0001 0', roundingHalvingAdd),
  sameLength('VHSUB', 'U SS 0010 0', halvingSubtract),
  sameLength('VABD', 'U SS 0111 0', absoluteDifference),
  sameLength('VABA', 'U SS 0111 1', (n, m, d) => d.add(absoluteDifference(n, m))),
  pairwise('VPADD', '0 SS 1011 1', (even, odd) => even.add(odd)),
  differentLengths('VADDL', 'U SS 0000', (n, m) => n.widen().add(m.widen()), LONG),
  differentLengths('VADDW', 'U SS 0001', (n, m) => n.add(m.widen()), WIDE),
  differentLengths('VSUBL', 'U SS 0010', (n, m) => n.widen().sub(m.widen()), LONG),
  differentLengths('VSUBW', 'U SS 0011', (n, m) => n.sub(m.widen()), WIDE),
  differentLengths('VADDHN', '0 SS 0100', (n, m) => highHalf(n.add(m)), NARROW),
  differentLengths('VRADDHN', '1 SS 0100', (n, m) => roundedHighHalf(n.add(m)), NARROW),
  differentLengths('VSUBHN', '0 SS 0110', (n, m) => highHalf(n.sub(m)), NARROW),
  differentLengths('VRSUBHN', '1 SS 0110', (n, m) => roundedHighHalf(n.sub(m)), NARROW),
  differentLengths('VABAL', 'U SS 0101', (n, m, d) => d.add(absoluteDifference(n, m).widen()), LONG),
  differentLengths('VABDL', 'U SS 0111', (n, m) => absoluteDifference(n, m).widen(), LONG),
  twoRegisters('VPADDL', 'SS 00 010U Q', addPairs),
  twoRegisters('VPADAL', 'SS 00 110U Q', (m, d) => addPairs(m).add(d)),
  twoRegisters('VABS', 'SS 01 0110 Q', (m) => m.abs()),
  twoRegisters('VNEG', 'SS 01 0111 Q', (m) => m.neg()),
  twoRegisters('VQABS', 'SS 00 1110 Q', saturatingAbs),
  twoRegisters('VQNEG', 'SS 00 1111 Q', saturatingNegate),
  twoRegisters('VMOVN', 'SS 10 0100 0', (m) => m.narrow(), { wide: 'm' }),
  twoRegisters('VQMOVUN', 'SS 10 0100 1', (m) => saturatingNarrow(m, false), { wide: 'm' }),
  twoRegisters('VQMOVN', 'SS 10 0101 U', (m) => saturatingNarrow(m), { wide: 'm' }),
];

/** A multiplication's two encodings: by a vector, and by a scalar. */
function product(name: string, vectorBits: string, scalarBits: string, operation: Binary, shape?: Shape): Row[] {
  const byVector = shape?.wide ? differentLengths : sameLength;
  return [...byVector(name, vectorBits, operation, shape), ...byScalar(name, scalarBits, operation, shape)];
}

const PRODUCTS = [
  product('VMUL', '0 SS 1001 1', 'Q SS 1000', (n, m) => n.mul(m)),
  product('VMLA', '0 SS 1001 0', 'Q SS 0000', (n, m, d) => d.add(n.mul(m))),
  product('VMLS', '1 SS 1001 0', 'Q SS 0100', (n, m, d) => d.sub(n.mul(m))),
  product('VMULL', 'U SS 1100', 'U SS 1010', (n, m) => n.mulLong(m), LONG),
  product('VMLAL', 'U SS 1000', 'U SS 0010', (n, m, d) => d.add(n.mulLong(m)), LONG),
  product('VMLSL', 'U SS 1010', 'U SS 0110', (n, m, d) => d.sub(n.mulLong(m)), LONG),
  product('VQDMULH', '0 SS 1011 0', 'Q SS 1100', (n, m) => doublingMultiplyHigh(n, m, false), DOUBLING),
  product('VQRDMULH', '1 SS 1011 0', 'Q SS 1101', (n, m) => doublingMultiplyHigh(n, m, true), DOUBLING),
  product('VQDMULL', '0 SS 1101', '0 SS 1011', doublingMultiplyLong, DOUBLING_LONG),
  product(
    'VQDMLAL',
    '0 SS 1001',
    '0 SS 0011',
    (n, m, d) => saturatingAdd(d, doublingMultiplyLong(n, m)),
    DOUBLING_LONG,
  ),
  product(
    'VQDMLSL',
    '0 SS 1011',
    '0 SS 0111',
    (n, m, d) => saturatingSubtract(d, doublingMultiplyLong(n, m)),
    DOUBLING_LONG,
  ),
  sameLength('VMUL.P8', '1 00 1001 1', polynomialProduct, BYTES),
  differentLengths('VMULL.P8', '0 00 1110', (n, m) => polynomialProduct(n.unsigned.widen(), m.widen()), LONG),
];

export const ARITHMETIC_ROWS: Row[] = [LOGIC, COMPARISONS, SUMS, PRODUCTS].flat(2);
