/** Turns measurements into Markdown. */

/** The seconds that one workload took in each round. */
export interface Timings {
  workload: string;
  sunboard: number[];
  qemu: number[];
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** The median, and the range. */
export function spread(values: number[], unit: string, digits = 2): string {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((value) =>
    value.toFixed(digits),
  );
  return `${middle}${unit} (${least} to ${most})`;
}

export function markdownTable(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Above 1, Sunboard is the faster. */
const ratio = ({ sunboard, qemu }: Timings) => median(qemu) / median(sunboard);

export function table(results: Timings[]): string {
  return markdownTable(
    ['Workload', 'Sunboard', 'QEMU', 'QEMU ÷ Sunboard'],
    results.map((row) => [row.workload, spread(row.sunboard, ' s'), spread(row.qemu, ' s'), ratio(row).toFixed(2)]),
  );
}

export function summary(results: Timings[]): string {
  const mean = Math.exp(results.reduce((sum, row) => sum + Math.log(ratio(row)), 0) / results.length);
  const [worst] = results.toSorted((a, b) => ratio(a) - ratio(b));
  return `Geometric mean of ${results.length}: ${mean.toFixed(2)}. Minimum: ${ratio(worst).toFixed(2)} (${worst.workload}).`;
}
