/** How Linux says that something is wrong with it or with the processor under it. */
const TROUBLE = [
  /Oops|Internal error|Kernel panic|Unable to handle kernel|Unhandled (prefetch abort|fault)|BUG:/,
  /WARNING:|cut here|Backtrace:|Call trace:/,
  /detected (expedited )?stall|kthread starved|soft lockup|blocked for more than|nobody cared/,
  /Segmentation fault|Illegal instruction|Bus error/,
  /EXT4-fs (error|warning)|I\/O error|self-tests? .*failed|alg: .*failed/,
];

/** The lines of a console's text that tell of an oops, a warning, a stall, a crash or lost data. */
export function troubleIn(text: string): string[] {
  return text.split(/\r*\n/).filter((line) => TROUBLE.some((pattern) => pattern.test(line)));
}
