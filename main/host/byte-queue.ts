/** First in, first out, in one buffer: memory follows the number of bytes, however small the pieces. */
export class ByteQueue {
  #buffer = new Uint8Array(256);
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  /** What is queued, in place; valid until the next change. */
  get bytes(): Uint8Array {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  push(bytes: Uint8Array): void {
    this.#makeRoom(bytes.length);
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  pushByte(byte: number): void {
    this.#makeRoom(1);
    this.#buffer[this.#end++] = byte;
  }

  drop(count: number): void {
    this.#start = Math.min(this.#start + count, this.#end);
  }

  keepLast(count: number): void {
    this.#start = Math.max(this.#start, this.#end - count);
  }

  take(most = this.length): Uint8Array {
    const taken = this.bytes.slice(0, most);
    this.drop(taken.length);
    return taken;
  }

  #makeRoom(count: number): void {
    if (this.#end + count <= this.#buffer.length) return;
    const { bytes } = this;
    this.#buffer = new Uint8Array(Math.max(256, 2 * (bytes.length + count)));
    this.#buffer.set(bytes);
    this.#start = 0;
    this.#end = bytes.length;
  }
}
