/** The `float` import: how generated code names an exact operation, and what carries it out. */
import { SLOT } from '../layout.ts';
import { Environment } from './environment.ts';
import * as estimates from './estimates.ts';
import { DOUBLE, HALF, SINGLE, type FloatFormat } from './format.ts';
import { FPSCR, ORDER, ROUND } from './fpscr.ts';
import * as soft from './soft-float.ts';

type Operation = (environment: Environment, a: bigint, b: bigint, c: bigint) => bigint;

/** All ones if the operands stand in one of these orders. */
function predicate(signaling: boolean, ...orders: number[]): Operation {
  return (environment, a, b) => (orders.includes(soft.compare(environment, a, b, signaling)) ? -1n : 0n);
}

const OPERATIONS = {
  add: soft.add,
  subtract: soft.subtract,
  multiply: soft.multiply,
  divide: soft.divide,
  multiplyAdd: soft.multiplyAdd,
  squareRoot: soft.squareRoot,
  maximum: soft.maximum,
  minimum: soft.minimum,
  reciprocalStep: soft.reciprocalStep,
  reciprocalRootStep: soft.reciprocalRootStep,
  reciprocalEstimate: estimates.reciprocalEstimate,
  reciprocalRootEstimate: estimates.reciprocalRootEstimate,
  unsignedReciprocalEstimate: (_environment, a) => estimates.unsignedReciprocalEstimate(a),
  unsignedReciprocalRootEstimate: (_environment, a) => estimates.unsignedReciprocalRootEstimate(a),
  compare: (environment, a, b, signaling) => BigInt(soft.compare(environment, a, b, signaling !== 0n)),
  equal: predicate(false, ORDER.equal),
  greater: predicate(true, ORDER.greater),
  greaterOrEqual: predicate(true, ORDER.greater, ORDER.equal),
  toHalf: (environment, a) => soft.convert(environment, a, HALF),
  toSingle: (environment, a) => soft.convert(environment, a, SINGLE),
  toDouble: (environment, a) => soft.convert(environment, a, DOUBLE),
  fromFixed: soft.fromFixed,
  toSigned: (environment, a, fractionBits, width) =>
    soft.toFixed(environment, a, fractionBits, -1n << (width - 1n), (1n << (width - 1n)) - 1n),
  toUnsigned: (environment, a, fractionBits, width) =>
    soft.toFixed(environment, a, fractionBits, 0n, (1n << width) - 1n),
} satisfies Record<string, Operation>;

/** What an operation takes for FPSCR. */
const RULES = {
  fpscr: (fpscr) => fpscr,
  toNearest: (fpscr) => fpscr & ~FPSCR.rounding,
  toZero: (fpscr) => fpscr | ROUND.zero,
  standard: (fpscr) => (fpscr & FPSCR.alternativeHalf) | FPSCR.flushToZero | FPSCR.defaultNan,
  standardToZero: () => FPSCR.flushToZero | ROUND.zero,
} satisfies Record<string, (fpscr: number) => number>;

export type OperationName = keyof typeof OPERATIONS;
export type Rules = keyof typeof RULES;

const FORMATS = [HALF, SINGLE, DOUBLE];
const OPERATION_NAMES = Object.keys(OPERATIONS);
const RULE_NAMES = Object.keys(RULES);

/** The import's first argument. `format` is that of the operands, or of the result if they are integers. */
export function operationCode(name: OperationName, format: FloatFormat, rules: Rules): number {
  return (OPERATION_NAMES.indexOf(name) << 5) | (RULE_NAMES.indexOf(rules) << 2) | FORMATS.indexOf(format);
}

export function floatImport(words: Int32Array): (operation: number, a: bigint, b: bigint, c: bigint) => bigint {
  const operations: Operation[] = Object.values(OPERATIONS);
  const rules = Object.values(RULES);
  return (code, a, b, c) => {
    const environment = new Environment(FORMATS[code & 3], rules[(code >> 2) & 7](words[SLOT.fpscr >> 2]));
    const result = operations[code >> 5](environment, a, b, c);
    words[SLOT.fpscr >> 2] |= environment.flags;
    return result;
  };
}
