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

function spread(seconds: number[]): string {
  return `${median(seconds).toFixed(2)} s (${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)})`;
}

/** A Markdown table of medians and ranges. A ratio above 1 means that Sunboard is the slower. */
export function table(results: Timings[]): string {
  const rows = [
    ['Workload', 'Sunboard', 'QEMU', 'Ratio'],
    ['---', '---', '---', '---'],
    ...results.map(({ workload, sunboard, qemu }) => {
      return [workload, spread(sunboard), spread(qemu), (median(sunboard) / median(qemu)).toFixed(2)];
    }),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
