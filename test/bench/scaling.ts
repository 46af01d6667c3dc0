/** Shows whether Sunboard's memory, or its time for a unit of work, grows with the length of a run or with its code. */
import { requireSameResults } from './comparison.ts';
import { qemu, sunboard, timed, withGuest } from './emulators.ts';
import { memoryOf } from './host-usage.ts';
import { FUNCTION_COUNTS, PASSES } from './image/many-functions.ts';
import { markdownTable } from './report.ts';
import { WORKLOADS, checksumOf, repeat, type Workload } from './workloads.ts';

interface Case extends Workload {
  /** How many units of work the command does. */
  units: number;
  unit: string;
}

/** Short-lived processes, so that code keeps coming and going. */
const MIX = WORKLOADS.filter(({ name }) => /^(database|interpreter start|fork and exec)/.test(name))
  .map(({ command }) => command)
  .join(' && ');

const CASES: Case[] = [
  ...[1, 10].map((units) => ({ name: `run length ${units}x`, command: repeat(units, MIX), units, unit: 'mix' })),
  ...FUNCTION_COUNTS.map((count) => ({
    name: `distinct code ${count / FUNCTION_COUNTS[0]}x`,
    command: checksumOf(`/bench/functions-${count}`),
    units: (count * PASSES) / 1e6,
    unit: 'million calls',
  })),
];

/** Every case has a fresh guest, so that it inherits no compiled code and no memory from another. */
async function measure({ name, command, units, unit }: Case): Promise<string[]> {
  console.error(name);
  const { ours, memory } = await withGuest(sunboard, async (guest) => ({
    ours: await timed(guest, command),
    memory: await memoryOf(guest.pid),
  }));
  const theirs = await withGuest(qemu, (guest) => timed(guest, command));
  requireSameResults({ [name]: ours }, { [name]: theirs });
  const { resident, guestTouched } = memory;
  return [
    name,
    unit,
    ...[ours, theirs].map(({ seconds }) => `${(seconds / units).toFixed(2)} s`),
    ...[resident, guestTouched, resident - guestTouched].map((megabytes) => `${megabytes.toFixed(0)} MB`),
  ];
}

/** Runs once each case whose name `only` matches, and gives the report. */
export async function scaling(only: RegExp): Promise<string> {
  const cases = CASES.filter(({ name }) => only.test(name));
  if (cases.length === 0) throw new Error(`--only matches none of:\n  ${CASES.map(({ name }) => name).join('\n  ')}`);
  const rows: string[][] = [];
  for (const each of cases) rows.push(await measure(each));
  const memory = ["Sunboard's resident memory", 'Guest RAM touched', 'Resident beyond that'];
  return markdownTable(['Case', 'Unit', 'Sunboard, a unit', 'QEMU, a unit', ...memory], rows);
}
