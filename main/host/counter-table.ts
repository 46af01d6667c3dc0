import { MILLISECOND } from '../core/clock.ts';
import type { Counters } from '../cpu/counters.ts';

/** The engine's counters, after the instructions of both cores and how many of those ran compiled. */
export type CounterValues = Record<'instructions' | 'compiled' | keyof Counters, number>;

/** In the order of printing. */
const LABELS: Record<keyof CounterValues, string> = {
  instructions: 'Instructions',
  compiled: '  compiled',
  interpreted: '  interpreted',
  compileNanoseconds: 'Compile time (ms)',
  modules: '  modules',
  regions: '  regions',
  compiledInstructions: '  instructions translated',
  turns: 'Exits at the end of a turn',
  handovers: 'Exits to the interpreter',
  systemCalls: 'Exits for system operations',
  slowAccesses: 'TLB misses on data',
  dataWalks: '  with a table walk',
  fetchWalks: 'TLB misses on fetch',
  invalidations: 'Code pages invalidated',
};

/** An engine that keeps no counters gives only its instructions. */
export function counterValues(instructions: number, counters: Counters | undefined): Partial<CounterValues> {
  return counters ? { instructions, compiled: instructions - counters.interpreted, ...counters } : { instructions };
}

/** One line a counter, with the numbers aligned on the right. */
export function counterTable(values: Partial<CounterValues>): string {
  const rows = (Object.keys(LABELS) as (keyof CounterValues)[]).flatMap((name) => {
    const value = values[name];
    if (value === undefined) return [];
    const shown = name.endsWith('Nanoseconds') ? Math.round(value / MILLISECOND) : value;
    return [{ label: LABELS[name], number: shown.toLocaleString('en-US') }];
  });
  const width = Math.max(...rows.map(({ label, number }) => label.length + number.length)) + 2;
  return rows.map(({ label, number }) => `${label}${number.padStart(width - label.length)}\n`).join('');
}
