/** `unmodelled` is a gap of ours; `guest-error` is a mistake that a real board would not forgive either. */
export type ReportKind = 'unmodelled' | 'guest-error';

export interface Report {
  kind: ReportKind;
  block: string;
  message: string;
  pc: number;
}

/** A guest that sweeps the address space must not fill the host's memory with reports. */
const MOST_REPORTS = 2000;

/** Tells the user about each oddity once. */
export class Reports {
  listener: (report: Report) => void = () => undefined;
  programCounter: () => number = () => 0;
  readonly #seen = new Set<string>();

  once(kind: ReportKind, block: string, message: string): void {
    const key = `${block}: ${message}`;
    if (this.#seen.has(key) || this.#seen.size >= MOST_REPORTS) return;
    this.#seen.add(key);
    this.listener({ kind, block, message, pc: this.programCounter() });
  }
}

export function hex(value: number, digits = 8): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}
