import type { Field } from '../../core/registers.ts';

/** Makes the remaining bits plain storage, for registers in which software sets bits that no document names. */
export function withUndocumented<F extends Record<string, Field>>(fields: F): F & { UNDOCUMENTED: Field } {
  const named = Object.values(fields).reduce((mask, field) => mask | field.mask, 0);
  return { ...fields, UNDOCUMENTED: { low: 0, mask: ~named, access: 'rw' } };
}
