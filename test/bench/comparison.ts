/** Times the workloads on Sunboard and on QEMU in turn. */
import { BARE_METAL, compareBareMetal } from './bare-metal.ts';
import { qemu, sunboard, timed, withGuest, type Guest, type Outcome } from './emulators.ts';
import { idleLoad, memoryOf, type Memory } from './host-usage.ts';
import { spread, summary, table, type Timings } from './report.ts';
import { TWO_PROCESSES, WORKLOADS, type Workload } from './workloads.ts';

const BOOT = 'kernel start to shell';
const IDLE = 'idle shell';

/** By the names of the workloads. */
type Outcomes = Record<string, Outcome>;

interface Round {
  ours: Outcomes;
  theirs: Outcomes;
  idlePercent: number | null;
  memory: Memory;
}

export function requireSameResults(ours: Outcomes, theirs: Outcomes): void {
  const differences = Object.keys(ours)
    .filter((name) => ours[name].result !== theirs[name].result)
    .map((name) => `${name}\n  Sunboard: ${ours[name].result}\n  QEMU:     ${theirs[name].result}`);
  if (differences.length > 0) throw new Error(`The results differ.\n${differences.join('\n')}`);
}

async function runAll(guest: Guest, boot: Outcome, workloads: Workload[]): Promise<Outcomes> {
  const outcomes: Outcomes = { [BOOT]: boot };
  console.error(`  ${BOOT}: ${boot.seconds.toFixed(2)} s`);
  for (const { name, command } of workloads) {
    outcomes[name] = await timed(guest, command);
    console.error(`  ${name}: ${outcomes[name].seconds.toFixed(2)} s`);
  }
  return outcomes;
}

async function playRound(title: string, workloads: Workload[], withIdle: boolean): Promise<Round> {
  console.error(`${title}, Sunboard`);
  const measured = await withGuest(sunboard, async (guest, boot) => ({
    ours: await runAll(guest, boot, workloads),
    memory: await memoryOf(guest.pid),
    idlePercent: withIdle ? await idleLoad(guest.pid) : null,
  }));
  console.error(`${title}, QEMU`);
  const theirs = await withGuest(qemu, (guest, boot) => runAll(guest, boot, workloads));
  requireSameResults(measured.ours, theirs);
  return { ...measured, theirs };
}

function describeUsage(rounds: Round[]): string[] {
  const megabytes = (pick: (memory: Memory) => number) =>
    spread(
      rounds.map(({ memory }) => pick(memory)),
      ' MB',
      0,
    );
  const idle = rounds.flatMap(({ idlePercent }) => idlePercent ?? []);
  return [
    "Sunboard's use of the host, after the workloads:\n",
    `- Resident memory: ${megabytes(({ resident }) => resident)}`,
    `- Guest RAM touched: ${megabytes(({ guestTouched }) => guestTouched)}`,
    `- Resident beyond that: ${megabytes(({ resident, guestTouched }) => resident - guestTouched)}`,
    ...(idle.length > 0 ? [`- Share of a core for an ${IDLE}: ${spread(idle, '%', 1)}`] : []),
  ];
}

function describe(rounds: Round[], workloads: Workload[]): string {
  const timings = (workload: string): Timings => ({
    workload,
    sunboard: rounds.map(({ ours }) => ours[workload].seconds),
    qemu: rounds.map(({ theirs }) => theirs[workload].seconds),
  });
  const single = workloads.filter((workload) => workload !== TWO_PROCESSES).map(({ name }) => timings(name));
  const paragraphs = [`Rounds: ${rounds.length}. Medians, with the range. Both emulators gave the same results.`];
  if (single.length > 0) paragraphs.push(table(single), summary(single), 'Apart from the mean:');
  if (!workloads.includes(TWO_PROCESSES)) paragraphs.push(table([timings(BOOT)]));
  else {
    paragraphs.push(
      table([timings(BOOT), timings(TWO_PROCESSES.name)]),
      'QEMU runs the two processes on two host threads. Sunboard runs them on one, so each gets half its speed.',
    );
  }
  return [...paragraphs, describeUsage(rounds).join('\n')].join('\n\n');
}

/** Measures all whose name `only` matches, and the boot with any case that needs Linux. Gives the report. */
export async function compare(count: number, only: RegExp): Promise<string> {
  const all = [...WORKLOADS, TWO_PROCESSES];
  const names = [BOOT, ...all.map(({ name }) => name), IDLE, BARE_METAL];
  const chosen = names.filter((name) => only.test(name));
  if (chosen.length === 0) throw new Error(`--only matches none of:\n  ${names.join('\n  ')}`);
  const bareMetal = chosen.includes(BARE_METAL) ? [await compareBareMetal(count)] : [];
  if (chosen.length === bareMetal.length) return bareMetal[0];
  const workloads = all.filter(({ name }) => only.test(name));
  const rounds: Round[] = [];
  while (rounds.length < count) {
    rounds.push(await playRound(`Round ${rounds.length + 1} of ${count}`, workloads, only.test(IDLE)));
  }
  return [describe(rounds, workloads), ...bareMetal].join('\n\n');
}
