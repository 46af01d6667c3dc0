export const PAGE_BYTES = 4096;
const WASM_PAGE_BYTES = 65536;

/** A stretch of the arena. */
export interface Ram {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** The one WebAssembly memory that holds RAM, CPU state and TLBs. Pages that nobody touches cost the host nothing. */
export class Arena {
  /** The start of the arena is the processor's, because compiled code reaches it by constant addresses. */
  static readonly RESERVED_BYTES = WASM_PAGE_BYTES;

  readonly memory: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  #used = Arena.RESERVED_BYTES;

  /** `capacity` is the sum of what will be allocated: the memory never grows, so views of it stay valid. */
  constructor(capacity: number) {
    const pages = Math.ceil((capacity + Arena.RESERVED_BYTES) / WASM_PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
  }

  /** Rounds up to whole 4 KiB pages. */
  allocate(size: number): Ram {
    const offset = this.#used;
    const end = offset + Math.ceil(size / PAGE_BYTES) * PAGE_BYTES;
    if (end > this.bytes.length) throw new RangeError(`The arena has no room for ${size} more bytes`);
    this.#used = end;
    return { offset, bytes: this.bytes.subarray(offset, end) };
  }
}
