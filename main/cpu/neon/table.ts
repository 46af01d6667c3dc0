import type { Row } from '../isa/encoding.ts';
import { ARITHMETIC_ROWS } from './arithmetic.ts';
import { FLOATING_POINT_ROWS } from './floating-point.ts';
import { IMMEDIATE_ROWS } from './immediates.ts';
import { MEMORY_ROWS } from './memory.ts';
import { PERMUTE_ROWS } from './permutes.ts';
import { SHIFT_ROWS } from './shifts.ts';

export const NEON_ROWS: readonly Row[] = [
  ...ARITHMETIC_ROWS,
  ...SHIFT_ROWS,
  ...FLOATING_POINT_ROWS,
  ...PERMUTE_ROWS,
  ...IMMEDIATE_ROWS,
  ...MEMORY_ROWS,
];
