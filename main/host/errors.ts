import { getSystemErrorMap } from 'node:util';

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why something failed, as one line. A system error gives its bare cause, such as "permission denied". */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? error.message.replace(/\s*\n\s*/g, ' ');
}

/** An error that reads "cannot `task`: reason". */
export function cannot(task: string, cause: unknown): Error {
  return new Error(`cannot ${task}: ${reasonOf(cause)}`, { cause });
}

/** Runs `action`, and names the task if it fails. */
export function attempt<T>(task: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw cannot(task, error);
  }
}

/** Writes one line of our own on standard error. File names may hold control characters, which are escaped. */
export function tellUser(message: string): void {
  const escape = (character: string): string => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  process.stderr.write(`sunboard: ${message.replace(/\p{Cc}/gu, escape)}\n`);
}
