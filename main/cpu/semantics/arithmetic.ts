/** The data-processing operations. */
import type { Builder } from '../isa/builder.ts';
import { PC, SLOT } from '../layout.ts';
import type { Int, Value } from '../wasm/value.ts';
import type { Operand } from './shifts.ts';

export interface Outcome {
  readonly result: Value;
  readonly setFlags: () => void;
}

export type Operation = (b: Builder, first: Value, second: Operand) => Outcome;

function logical(combine: (first: Value, second: Value) => Value): Operation {
  return (b, first, second) => {
    const result = combine(first, second.value);
    return {
      result,
      setFlags: () => {
        if (second.carry) b.set(SLOT.carry, second.carry());
        b.setNZ(result);
      },
    };
  };
}

function sum(b: Builder, left: Value, right: Value, carryIn?: Value): Outcome {
  const result = left.add(right).add(carryIn ?? 0);
  return {
    result,
    setFlags: () => {
      b.setNZ(result);
      b.set(SLOT.carry, carryIn ? carryIn.select(result.leU(left), result.ltU(left)) : result.ltU(left));
      b.set(SLOT.overflow, result.xor(left).and(result.xor(right)));
    },
  };
}

function difference(b: Builder, left: Value, right: Value): Outcome {
  const result = left.sub(right);
  return { result, setFlags: () => b.setSubtractionFlags(left, right, result) };
}

export const ALU = {
  and: logical((first, second) => first.and(second)),
  eor: logical((first, second) => first.xor(second)),
  orr: logical((first, second) => first.or(second)),
  orn: logical((first, second) => first.or(second.not())),
  bic: logical((first, second) => first.and(second.not())),
  mov: logical((_first, second) => second),
  mvn: logical((_first, second) => second.not()),
  mul: logical((first, second) => first.mul(second)),
  add: (b, first, second) => sum(b, first, second.value),
  adc: (b, first, second) => sum(b, first, second.value, b.carry),
  sub: (b, first, second) => difference(b, first, second.value),
  rsb: (b, first, second) => difference(b, second.value, first),
  sbc: (b, first, second) => sum(b, first, second.value.not(), b.carry),
  rsc: (b, first, second) => sum(b, second.value, first.not(), b.carry),
} as const satisfies Record<string, Operation>;

/** Keeps an outcome in a register other than r15. */
export function keep(b: Builder, destination: Int, { result, setFlags }: Outcome, withFlags: Int): void {
  b.when(b.int(withFlags), setFlags);
  b.setReg(destination, result);
}

/** In ARM state a result in r15 is a branch, or with the S bit a return from an exception. */
export function keepOrBranch(b: Builder, destination: Value, outcome: Outcome, withFlags: number): void {
  b.when(
    destination.eq(PC),
    () => (withFlags ? b.system('exceptionReturn', outcome.result) : b.branchTo(outcome.result)),
    () => keep(b, destination, outcome, withFlags),
  );
}
