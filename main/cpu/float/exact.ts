/** How generated code reads FPSCR and calls the soft float. */
import type { Builder } from '../isa/builder.ts';
import { SLOT } from '../layout.ts';
import { SIMD } from '../wasm/simd-opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { SINGLE } from './format.ts';
import { FPSCR } from './fpscr.ts';
import { operationCode, type OperationName } from './operations.ts';
import { Real } from './real.ts';

export function fpscrBits(b: Builder, mask: number): Value {
  return b.code.loadSlot(SLOT.fpscr).and(mask);
}

/** The Cortex-A7 has no short vectors: the instructions that Len and Stride would affect are undefined while they are set. */
export function refuseShortVectors(b: Builder): void {
  b.when(fpscrBits(b, FPSCR.shortVector), () => b.system('undefined'));
}

/** Builds a vector of four words in scalar code. `lane` gets the operands' words and gives its own, all in 64 bits. */
export function wordByWord(operands: readonly Value[], lane: (...words: Value[]) => Value): Value {
  const { code } = operands[0];
  return [0, 1, 2, 3].reduce((vector, index) => {
    const words = operands.map((operand) => code.applyWith(SIMD.extractWord, [index], operand).widen(false));
    return code.applyWith(SIMD.replaceWord, [index], vector, lane(...words).low());
  }, operands[0]);
}

/** An operation whose result is of its operands' type. Vectors are NEON's, and so use its standard FPSCR. */
export function exactly(name: OperationName, ...operands: Real[]): Real {
  const { b, type, format, isVector } = operands[0];
  if (isVector) {
    const vectors = operands.map(({ value }) => value);
    const code = operationCode(name, SINGLE, 'standard');
    return new Real(
      b,
      wordByWord(vectors, (x, y, z) => b.float(code, x, y, z)),
    );
  }
  const [x, y, z] = operands.map(({ bits }) => bits);
  return Real.fromBits(b, type, b.float(operationCode(name, format, 'fpscr'), x, y, z));
}
