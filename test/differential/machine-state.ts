/** What a differential case starts from, and what is compared when it stops. */
import { MODE } from '../../main/cpu/layout.ts';

/** The instructions go in the middle page of three; the outer two are data. */
export const CODE_PAGE = 0x0010_1000;

/** Small numbers, their sums and their differences all point into the first two. Anything else is unmapped. */
export const WINDOWS = [
  { base: 0, size: 0x8000 },
  { base: 0xffff_8000, size: 0x8000 },
  { base: CODE_PAGE - 0x1000, size: 0x3000 },
];
export const CODE_WINDOW = 2;

export const MODES = [MODE.user, MODE.fiq, MODE.irq, MODE.supervisor, MODE.abort, MODE.undefined];

export interface Registers {
  /** r0 to r14 and the SPSR as each of `MODES` sees them, unsigned. */
  views: number[][];
  cpsr: number;
  pc: number;
  fpscr: number;
  /** d0 to d31. */
  vectors: Uint8Array;
}

export interface Start extends Registers {
  /** The contents of `WINDOWS`. */
  memory: Uint8Array[];
}

export type Stop =
  'undefined' | 'call' | 'prefetch abort' | 'data abort' | 'misaligned' | 'breakpoint' | 'waiting' | 'running';

/** The state just before the exception that stopped the run. */
export interface End extends Start {
  stop: Stop;
}

const hex = (value: number) => (value >>> 0).toString(16).padStart(8, '0');

/** One line for each thing that differs. */
export function differences(ours: End, theirs: End): string[] {
  const lines: string[] = [];
  const compare = (name: string, a: number, b: number) => {
    // NaN marks a register that taking the exception has overwritten.
    if (a !== b && !Number.isNaN(a) && !Number.isNaN(b)) lines.push(`${name}: ${hex(a)} but ${hex(b)}`);
  };
  const compareBytes = (name: (offset: number) => string, a: Uint8Array, b: Uint8Array) => {
    if (Buffer.compare(a, b) === 0) return;
    const [left, right] = [Buffer.from(a), Buffer.from(b)];
    for (let at = 0; at < a.length; at += 4) compare(name(at), left.readUInt32LE(at), right.readUInt32LE(at));
  };
  if (ours.stop !== theirs.stop) lines.push(`stop: ${ours.stop} but ${theirs.stop}`);
  for (const name of ['pc', 'cpsr', 'fpscr'] as const) compare(name, ours[name], theirs[name]);
  ours.views.forEach((view, index) => {
    view.forEach((value, r) =>
      compare(`${r === 15 ? 'spsr' : `r${r}`} in mode ${MODES[index].toString(16)}`, value, theirs.views[index][r]),
    );
  });
  compareBytes((at) => `d${at >> 3}[${(at >> 2) & 1}]`, ours.vectors, theirs.vectors);
  WINDOWS.forEach(({ base }, index) =>
    compareBytes((at) => `[${hex(base + at)}]`, ours.memory[index], theirs.memory[index]),
  );
  return lines;
}

export function describeStart({ views, cpsr, pc, fpscr, vectors }: Start): string {
  const view = views[Math.max(0, MODES.indexOf((cpsr & 31) as (typeof MODES)[number]))];
  const doubles = Array.from(
    { length: 32 },
    (_, d) =>
      `d${d}=${Buffer.from(vectors)
        .readBigUInt64LE(8 * d)
        .toString(16)}`,
  );
  return `pc=${hex(pc)} cpsr=${hex(cpsr)} fpscr=${hex(fpscr)} r0..r14,spsr=${view.map(hex).join(' ')}\n${doubles.join(' ')}`;
}
