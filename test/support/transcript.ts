import type { Readable } from 'node:stream';

export const PATIENCE_MILLISECONDS = 120_000;

/** All the text that a stream has given, with a cursor that waiting moves forward. */
export class Transcript {
  text = '';
  #cursor = 0;
  #ended = false;
  readonly #waiters = new Set<() => void>();

  constructor(stream: Readable) {
    const wake = () => [...this.#waiters].forEach((waiter) => waiter());
    stream.setEncoding('utf8');
    stream.on('data', (text: string) => {
      this.text += text;
      wake();
    });
    // An error is followed by the close, which fails whoever waits.
    stream.on('error', () => undefined);
    stream.on('close', () => {
      this.#ended = true;
      wake();
    });
  }

  /** Waits for text that comes after the last match. `match.input` starts where that one ended. */
  waitFor(pattern: string | RegExp, milliseconds = PATIENCE_MILLISECONDS): Promise<RegExpExecArray> {
    const regex = typeof pattern === 'string' ? new RegExp(pattern.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')) : pattern;
    return new Promise((resolve, reject) => {
      const finish = (outcome: RegExpExecArray | string) => {
        clearTimeout(timer);
        this.#waiters.delete(look);
        if (typeof outcome !== 'string') resolve(outcome);
        else reject(new Error(`${outcome} before ${regex} came. The last text:\n${this.text.slice(-3000)}`));
      };
      const look = () => {
        const match = regex.exec(this.text.slice(this.#cursor));
        if (match) this.#cursor += match.index + match[0].length;
        if (match || this.#ended) finish(match ?? 'The stream ended');
      };
      const timer = setTimeout(finish, milliseconds, 'Time ran out');
      this.#waiters.add(look);
      look();
    });
  }
}
