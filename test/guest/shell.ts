/** Talks to the Debian guest's shell. */
import { PROMPT } from './debian-image.ts';

/** A serial line to a guest. A `Sunboard` is one. */
export interface Terminal {
  send(text: string): void;
  waitFor(pattern: string | RegExp, milliseconds?: number): Promise<RegExpExecArray>;
}

/** Enough for a boot on a busy machine. */
const PATIENCE_MILLISECONDS = 400_000;
const KERNEL_MESSAGE = String.raw`(?:\[ *\d+\.\d{6}\] .*\r*\n)`;

/** A pattern for `text` that lets a kernel message arrive between any two of its characters, as one may. */
const interruptible = (text: string) => [...text].map((character) => `[${character}]`).join(`${KERNEL_MESSAGE}*`);

/** Resolves to all that the guest has printed since the last wait. */
export async function waitForPrompt(terminal: Terminal): Promise<string> {
  return (await terminal.waitFor(new RegExp(interruptible(PROMPT)), PATIENCE_MILLISECONDS)).input;
}

/** Types `command` at the prompt and resolves to its output, once the prompt is back. Rejects unless it exits with 0. */
export async function run(terminal: Terminal, command: string): Promise<string> {
  // The markers are put together in the guest, so that the echo of this line does not hold them.
  terminal.send(`output=$(exec 2>&1; ${command}); printf '<%s>%d %s<%s>\\n' begin $? "$output" end\n`);
  const marked = new RegExp(`${interruptible('<begin>')}([^]*?)${interruptible('<end>')}`);
  const [, text] = await terminal.waitFor(marked, PATIENCE_MILLISECONDS);
  await waitForPrompt(terminal);
  const answer = text.replace(new RegExp(KERNEL_MESSAGE, 'g'), '').replaceAll('\r', '');
  if (!answer.startsWith('0 ')) throw new Error(`"${command}" exited with status ${answer}`);
  return answer.slice(2);
}
