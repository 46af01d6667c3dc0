import type { Code } from '../wasm/code.ts';
import type { Value } from '../wasm/value.ts';
import type { Builder } from './builder.ts';

export type InstructionSet = 'arm' | 'thumb16' | 'thumb32';

type Letters<P extends string, Found = never> = P extends `${infer First}${infer Rest}`
  ? Letters<Rest, First extends '0' | '1' | ' ' | '.' | '+' | '-' ? Found : Found | First>
  : Found;

/**
 * A pattern's fields. A small letter is an operand, known to the compiler but not to the interpreter. A capital
 * picks a variant and is always a plain number: the interpreter makes one handler for each combination that it meets.
 */
export type Fields<P extends string> = { readonly [L in Letters<P>]: L extends Lowercase<L> ? Value : number };

/** Every field as a plain number, as the decoder sees them. */
export type Numbers<P extends string> = { readonly [L in Letters<P>]: number };

export interface RowOptions<P extends string> {
  /** Words that fit the pattern but are not this instruction. A later row takes them, or they are undefined. */
  readonly unless?: (fields: Numbers<P>) => boolean;
  /** Words whose effect the architecture leaves open. We do the natural thing, and the oracle is not asked. */
  readonly unpredictable?: (fields: Numbers<P>) => boolean;
  /** The fields that name a core register other than r15. Default: those of `CORE_REGISTER_FIELDS`, or none with a `unit`. */
  readonly notPc?: string;
  /** The unit that must be enabled. */
  readonly unit?: 'vfp' | 'neon';
}

/** One encoding. In a pattern, `.` is ignored, and `+` and `-` should be one and zero but are ignored too. */
export interface Row {
  readonly name: string;
  readonly set: InstructionSet;
  /** An ARM encoding that starts with a condition. */
  readonly conditional: boolean;
  readonly mask: number;
  readonly match: number;
  /** The `+` and `-` bits, and their proper values. */
  readonly shouldMask: number;
  readonly shouldMatch: number;
  /** The bits of all capital fields. */
  readonly variantMask: number;
  readonly fields: readonly Field[];
  readonly options: RowOptions<string>;
  /** From `options`, whose many shapes would slow the decoder. */
  readonly unless: RowOptions<string>['unless'];
  readonly unit: RowOptions<string>['unit'];
  readonly run: (builder: Builder, fields: Record<string, Value | number>) => void;
}

export interface Field {
  readonly letter: string;
  readonly isVariant: boolean;
  /** Its stretches of the word, most significant first. */
  readonly runs: { low: number; width: number }[];
}

export const CORE_REGISTER_FIELDS = 'dnmstuahl';

function parse(bits: string): Pick<Row, 'mask' | 'match' | 'shouldMask' | 'shouldMatch' | 'variantMask' | 'fields'> {
  const where = (test: RegExp): number => [...bits].reduce((word, symbol) => (word << 1) | +test.test(symbol), 0);
  const fields = new Map<string, Field>();
  for (const { 0: run, 1: letter, index } of bits.matchAll(/([a-zA-Z])\1*/g)) {
    const field = fields.get(letter) ?? { letter, isVariant: letter < 'a', runs: [] };
    field.runs.push({ low: bits.length - index - run.length, width: run.length });
    fields.set(letter, field);
  }
  return {
    mask: where(/[01]/),
    match: where(/1/),
    shouldMask: where(/[+-]/),
    shouldMatch: where(/\+/),
    variantMask: where(/[A-Z]/),
    fields: [...fields.values()],
  };
}

export type RowMaker<R> = <P extends string>(
  name: string,
  pattern: P,
  run: (builder: Builder, fields: Fields<P>) => void,
  options?: RowOptions<P>,
) => R;

/** Makes rows of one set. `rewrite` turns the bits as written into that set's. */
export function rowsOf(family: 'arm' | 'thumb', rewrite = (bits: string): string => bits): RowMaker<Row> {
  return (name, pattern, run, options = {}) => {
    const bits = rewrite(pattern.replaceAll(' ', ''));
    if (bits.length !== 32 && bits.length !== (family === 'arm' ? 28 : 16)) {
      throw new RangeError(`The pattern of ${name} has ${bits.length} bits`);
    }
    const set = family === 'arm' ? 'arm' : bits.length === 16 ? 'thumb16' : 'thumb32';
    const { mask, match, shouldMask, shouldMatch, variantMask, fields } = parse(bits);
    const general = options as Row['options'];
    return {
      name,
      set,
      conditional: bits.length === 28,
      mask,
      match,
      shouldMask,
      shouldMatch,
      variantMask,
      fields,
      options: general,
      unless: general.unless,
      unit: general.unit,
      run: run as Row['run'],
    };
  };
}

/** 28 bits follow a condition; 32 bits are unconditional. */
export const arm = rowsOf('arm');

/** 16 or 32 bits, the first halfword on the left. */
export const thumb = rowsOf('thumb');

/** For encodings that ARM and Thumb share but for their first bits: written in ARM's form, they give both rows. */
export function inBothSets(toThumb: (bits: string) => string): RowMaker<Row[]> {
  const thumbForm = rowsOf('thumb', toThumb);
  return (...row) => [arm(...row), thumbForm(...row)];
}

/** Coprocessor and VFP encodings: 28 bits. */
export const coprocessor = inBothSets((bits) => `1110${bits}`);

export function fieldValue({ runs }: Field, word: number): number {
  let value = 0;
  for (const { low, width } of runs) value = (value << width) | ((word >>> low) & ((1 << width) - 1));
  return value;
}

export function numbersOf(row: Row, word: number): Record<string, number> {
  const numbers: Record<string, number> = {};
  for (const field of row.fields) numbers[field.letter] = fieldValue(field, word);
  return numbers;
}

/** The variants come from `word`; so do the operands, unless `dynamic` gives a word that is known only at run time. */
export function fieldsOf(row: Row, code: Code, word: number, dynamic?: Value): Record<string, Value | number> {
  const fields: Record<string, Value | number> = {};
  for (const field of row.fields) {
    if (field.isVariant) fields[field.letter] = fieldValue(field, word);
    else if (!dynamic) fields[field.letter] = code.int(fieldValue(field, word));
    else {
      fields[field.letter] = field.runs.reduce(
        (value, { low, width }) => value.shl(width).or(dynamic.bits(low + width - 1, low)),
        code.int(0),
      );
    }
  }
  return fields;
}
