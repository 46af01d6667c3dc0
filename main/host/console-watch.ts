import { MILLISECOND, type Alarm, type Clock } from '../core/clock.ts';
import { ByteQueue } from './byte-queue.ts';

export interface Patterns {
  readonly expect?: RegExp;
  readonly fail?: RegExp;
}

export type Verdict = keyof Patterns;

const LINE_FEED = 0x0a;
/** A silence this long ends a line that has no line feed, such as a prompt. */
const SILENCE = 20 * MILLISECOND;
const LONGEST_LINE = 1024;
/** How far back a match may begin. */
const WINDOW_CHARACTERS = 16 * 1024;

/**
 * Looks for patterns in a UART's output. It looks at the end of each line, so that the line which matches is shown
 * whole, and it keeps guest time, so that a repeatable run ends at a repeatable place.
 */
export class ConsoleWatch {
  readonly #patterns: Patterns;
  readonly #found: (verdict: Verdict) => void;
  readonly #silence: Alarm;
  readonly #unread = new ByteQueue();
  readonly #decoder = new TextDecoder();
  #text = '';

  constructor(clock: Clock, patterns: Patterns, found: (verdict: Verdict) => void) {
    this.#patterns = patterns;
    this.#found = found;
    this.#silence = clock.alarm(() => this.look());
  }

  hear(byte: number): void {
    this.#unread.pushByte(byte);
    if (byte === LINE_FEED || this.#unread.length >= LONGEST_LINE) this.look();
    else this.#silence.after(SILENCE);
  }

  look(): void {
    this.#silence.cancel();
    if (this.#unread.length === 0) return;
    this.#text += this.#decoder.decode(this.#unread.take(), { stream: true });
    const verdict = (['fail', 'expect'] as const).find((name) => this.#patterns[name]?.test(this.#text));
    this.#forgetOldText();
    if (verdict) this.#found(verdict);
  }

  /** Cuts at a line's start where there is one, or else `^` would match in the middle of a line. */
  #forgetOldText(): void {
    const excess = this.#text.length - WINDOW_CHARACTERS;
    if (excess > 0) this.#text = this.#text.slice(Math.max(excess, this.#text.indexOf('\n', excess) + 1));
  }
}
