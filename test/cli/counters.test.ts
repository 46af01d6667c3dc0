import { expect, test } from 'vitest';
import { runToEnd } from '../support/sunboard.ts';
import { PROMPT, startControlled } from './demo.ts';

async function tableAtExit(engine: string): Promise<Record<string, number>> {
  const { status, stderr } = await runToEnd(['run', '--counters', '--engine', engine, '--expect', PROMPT]);
  expect(status).toBe(0);
  const lines = stderr.trimEnd().split('\n');
  expect(new Set(lines.map((line) => line.length)).size, 'widths of line').toBe(1);
  const rows = lines.map((line) => line.trim().split(/ {2,}/));
  return Object.fromEntries(rows.map(([label, number]) => [label, Number(number.replaceAll(',', ''))]));
}

test('--counters shows that the compiler ran most of the instructions', async () => {
  const table = await tableAtExit('jit');
  expect(table.compiled + table.interpreted).toBe(table.Instructions);
  expect(table.compiled).toBeGreaterThan(table.interpreted);
  for (const label of ['Compile time (ms)', 'regions', 'TLB misses on data']) expect(table[label]).toBeGreaterThan(0);
});

test('--counters shows that the interpreter compiled nothing', async () => {
  const table = await tableAtExit('interpreter');
  expect(table).toMatchObject({ interpreted: table.Instructions, compiled: 0, 'Compile time (ms)': 0 });
});

test('--counters has only the instructions on Unicorn', async () => {
  expect(await tableAtExit('unicorn')).toEqual({ Instructions: expect.toSatisfy((count: number) => count > 1e6) });
});

test('machine.counters answers while the machine runs, with no flag', async () => {
  const { control } = await startControlled();
  await control.call('machine.pause');
  const counters = await control.call('machine.counters');
  expect(counters.instructions).toBe((await control.call('machine.status')).instructions);
  expect(counters.compileNanoseconds).toBeGreaterThan(0);
});
