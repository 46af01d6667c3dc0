/** Runs one VFP or NEON instruction with no core around it, which is quick, and shows what it asks of the host. */
import { floatImport } from '../../main/cpu/float/operations.ts';
import { HandlerBuilder, OUTCOME } from '../../main/cpu/interpreter/handler-builder.ts';
import { HANDLER } from '../../main/cpu/interpreter/handlers.ts';
import type { Span } from '../../main/cpu/isa/builder.ts';
import { IMPORTS } from '../../main/cpu/isa/calls.ts';
import { decode } from '../../main/cpu/isa/decoder.ts';
import { fieldsOf } from '../../main/cpu/isa/encoding.ts';
import { ALLOWED, BOUNCE_BUFFER, SLOT, VECTOR_REGISTERS } from '../../main/cpu/layout.ts';
import { instantiate } from '../../main/cpu/wasm/module.ts';
import type { Value } from '../../main/cpu/wasm/value.ts';

const memory = new WebAssembly.Memory({ initial: 1 });
export const words = new Int32Array(memory.buffer);
export const vectors = new Uint8Array(memory.buffer, VECTOR_REGISTERS, 256);

/** What the last instruction did. */
export const trace = { softFloatCalls: 0, length: 0, alignment: 0 };

const float = floatImport(words);
const SIGNATURES = new Map(Object.entries({ ...IMPORTS, span: IMPORTS.locate }));
const imports = new Map(
  Object.entries({
    system: () => {},
    float: (...operands: Parameters<typeof float>) => (trace.softFloatCalls++, float(...operands)),
    span: (length: number, alignment: number) => (Object.assign(trace, { length, alignment }), BOUNCE_BUFFER),
  }),
);

class LoneBuilder extends HandlerBuilder {
  override reading({ length, alignment = 1 }: Span): Value {
    return this.code.call('span', 'i32', length, alignment);
  }

  override writing(span: Span, fill: (pointer: Value) => void): void {
    fill(this.reading(span));
  }
}

class SoftBuilder extends LoneBuilder {
  override guarded(_valid: Value, _fast: Value, exact: () => Value): Value {
    return exact();
  }
}

/** Gives a function that runs any ARM word of the same row and variant as `example`. */
export function loneHandler(example: number, { fastPaths = true } = {}): (word: number) => void {
  const row = decode(example, false);
  const builder = new (fastPaths ? LoneBuilder : SoftBuilder)(false);
  builder.run(row, fieldsOf(row, builder.code, example, builder.code.parameter(0)));
  builder.code.return(OUTCOME.sequential);
  const [handler] = instantiate([{ name: row.name, signature: HANDLER, code: builder.code }], SIGNATURES, {
    memory,
    imports,
  });
  return (word) => {
    Object.assign(trace, { softFloatCalls: 0, length: 0, alignment: 0 });
    words[SLOT.allowed >> 2] = ALLOWED.vfp | ALLOWED.neon;
    (handler as (word: number) => number)(word);
  };
}
