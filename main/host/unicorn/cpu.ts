import type { AccessSize } from '../../core/bus.ts';
import { PAGE_BYTES } from '../../core/memory.ts';
import { PSR } from '../../cpu/layout.ts';
import { loadLibrary, unusable } from './library.ts';

export const REGISTER = { cpsr: 3, lr: 10, pc: 11, spsr: 13 } as const;
/** CP15 registers, by CRn, CRm, opc1 and opc2. */
export const CP15 = { sctlr: [1, 0, 0, 0], scr: [1, 1, 0, 0], vbar: [12, 0, 0, 0] } as const;
type Cp15Register = (typeof CP15)[keyof typeof CP15];

const ARCH_ARM = 1;
const CORTEX_A7 = 14;
const COPROCESSOR_REGISTER = 139;
const READ_WRITE = 3;
const HOOK = { exception: 1, protectedFetch: 1 << 9 };
const INVALID_INSTRUCTION = 10;
const writeControl = (type: number, operands: number): number => type | (operands << 26) | (1 << 30);
const CONTROL = { useExits: writeControl(4, 1), model: writeControl(7, 1), dropCode: writeControl(9, 2) };
/** QEMU's numbers for the exceptions, which Unicorn reports but never takes. */
const EXCEPTIONS: Record<number, Stop | undefined> = {
  2: 'SVC',
  3: 'prefetch abort',
  4: 'data abort',
  7: 'BKPT',
  11: 'HVC',
  13: 'SMC',
};

const ADDRESS_SPACE_BYTES = 2 ** 32;
const SIZE_T_BYTES = 8;
/** Two NOPs and a WFI, a limit that nothing else would equal, and how far into Unicorn's state to look for it. */
const PROBE = { code: [0xe320f000, 0xe320f000, 0xe320f003], limit: 0x5b0a2d17, bytes: 4096 };

/** Why a run ended. Unicorn gives `invalid` at an undefined instruction, and also just after a WFE or YIELD. */
export type Stop =
  'limit' | 'WFI' | 'invalid' | 'refused fetch' | 'SVC' | 'prefetch abort' | 'data abort' | 'BKPT' | 'HVC' | 'SMC';

export interface Surroundings {
  read(address: number, size: AccessSize): number;
  write(address: number, size: AccessSize, value: number): void;
  /** Told of each piece of code as it is translated. False ends the run. */
  mayFetch(address: number, size: number): boolean;
}

export interface RamStretch {
  readonly base: number;
  readonly bytes: Uint8Array;
}

/** One Cortex-A7 of Unicorn's. Only `executed` and `stopAfter` may be used from within a run. */
export class UnicornCpu {
  readonly #library = loadLibrary();
  readonly #callbacks: Record<'read' | 'write' | 'fetch' | 'exception', unknown>;
  readonly #word = new Uint32Array(2);
  readonly #coprocessorAccess = new Uint32Array(10);
  /** Where in Unicorn's state its instruction count lies; the limit follows it. */
  readonly #countOffset: number;
  #handle: unknown;
  #surroundings: Surroundings = { read: () => 0, write: () => undefined, mayFetch: () => true };
  #interruption: Stop | undefined;

  /** Throws one line for the user if there is no library that will do. */
  constructor(surroundings: Surroundings) {
    const { koffi } = this.#library;
    const callback = (result: string, parameters: string[], body: (...args: never[]) => unknown): unknown =>
      koffi.register(body, koffi.pointer(koffi.proto(result, ['void *', ...parameters])));
    // A device window's user data is its base, to which Unicorn gives an offset.
    this.#callbacks = {
      read: callback('uint64_t', ['uint64_t', 'uint32_t', 'uintptr_t'], (_, offset, size, base) =>
        this.#surroundings.read(Number(base) + Number(offset), size),
      ),
      write: callback('void', ['uint64_t', 'uint32_t', 'uint64_t', 'uintptr_t'], (_, offset, size, value, base) =>
        this.#surroundings.write(Number(base) + Number(offset), size, Number(value)),
      ),
      fetch: callback('bool', ['int', 'uint64_t', 'int', 'int64_t', 'void *'], (_, _kind, address, size) => {
        if (!this.#surroundings.mayFetch(Number(address), size)) this.#interruption = 'refused fetch';
        return this.#interruption === undefined;
      }),
      exception: callback('void', ['uint32_t', 'void *'], (_, number: number) => {
        this.#interruption ??= EXCEPTIONS[number] ?? 'invalid';
        this.#library.stop(this.#handle);
      }),
    };
    this.#countOffset = this.#findCount();
    this.#surroundings = surroundings;
  }

  /** The instructions that the present or the last run has begun. */
  get executed(): number {
    return this.#peek(this.#countOffset);
  }

  /** The address of the next instruction, with the Thumb bit. */
  get location(): number {
    return this.get(REGISTER.pc) + (this.get(REGISTER.cpsr) & PSR.thumb ? 1 : 0);
  }

  /** Makes a new core with no translated code. `ram`, in order of address, is used in place; the rest is devices. */
  reset(ram: readonly RamStretch[]): void {
    const { close, open, control, mapRam, addHook } = this.#library;
    if (this.#handle) this.#check(close(this.#handle));
    const opened = [null];
    this.#check(open(ARCH_ARM, 0, opened));
    const handle = (this.#handle = opened[0]);
    this.#check(control(handle, CONTROL.model, 'int', CORTEX_A7));
    // With a list of exits, and that empty, no address ends a run.
    this.#check(control(handle, CONTROL.useExits, 'int', 1));
    let mapped = 0;
    for (const { base, bytes } of ram) {
      this.#mapDevices(mapped, base);
      // Nothing is executable, so that every fetch asks first.
      this.#check(mapRam(handle, base, bytes.length, READ_WRITE, bytes));
      mapped = base + bytes.length;
    }
    this.#mapDevices(mapped, ADDRESS_SPACE_BYTES);
    this.#check(addHook(handle, [0], HOOK.protectedFetch, this.#callbacks.fetch, null, 1, 0));
    this.#check(addHook(handle, [0], HOOK.exception, this.#callbacks.exception, null, 1, 0));
  }

  /** Runs `limit` instructions, and on to the end of an IT block, unless something stops it sooner. */
  run(location: number, limit: number): { stop: Stop; executed: number } {
    this.#interruption = undefined;
    const status = this.#library.emulate(this.#handle, location, 0, 0, limit);
    const { executed } = this;
    if (this.#interruption) return { stop: this.#interruption, executed };
    if (status === INVALID_INSTRUCTION) return { stop: 'invalid', executed };
    this.#check(status);
    // The instruction that passes the limit is counted, but does not run.
    const passed = executed > this.#peek(this.#countOffset + SIZE_T_BYTES);
    return passed ? { stop: 'limit', executed: executed - 1 } : { stop: 'WFI', executed };
  }

  /** Brings the end of the present run forward, to at most `more` instructions after this one. */
  stopAfter(more: number): void {
    const offset = this.#countOffset + SIZE_T_BYTES;
    const limit = this.executed + more;
    if (limit < this.#peek(offset)) this.#library.koffi.encode(this.#handle, offset, 'size_t', limit);
  }

  dropCode(page: number): void {
    this.#check(this.#library.control(this.#handle, CONTROL.dropCode, 'uint64_t', page, 'uint64_t', page + PAGE_BYTES));
  }

  get(register: number): number {
    this.#check(this.#library.readRegister(this.#handle, register, this.#word));
    return this.#word[0];
  }

  set(register: number, value: number): void {
    this.#word[0] = value;
    this.#check(this.#library.writeRegister(this.#handle, register, this.#word));
  }

  /** The secure copy, if the register is banked. */
  getCp15(register: Cp15Register): number {
    this.#coprocessorAccess.set([15, 0, 1, ...register]);
    this.#check(this.#library.readRegister(this.#handle, COPROCESSOR_REGISTER, this.#coprocessorAccess));
    return this.#coprocessorAccess[8];
  }

  setCp15(register: Cp15Register, value: number): void {
    this.#coprocessorAccess.set([15, 0, 1, ...register, 0, value, 0]);
    this.#check(this.#library.writeRegister(this.#handle, COPROCESSOR_REGISTER, this.#coprocessorAccess));
  }

  /**
   * Unicorn counts instructions up to a limit, but has no call to read the count or to move the limit. Without them
   * a WFI looks like the end of a turn, and a device cannot end a turn between two instructions. So the pair is found
   * in its state, by running a program whose count is known.
   */
  #findCount(): number {
    const page = new Uint32Array(PAGE_BYTES / 4);
    page.set(PROBE.code);
    this.reset([{ base: 0, bytes: new Uint8Array(page.buffer) }]);
    this.#check(this.#library.emulate(this.#handle, 0, 0, 0, PROBE.limit));
    for (let offset = 0; offset < PROBE.bytes; offset += SIZE_T_BYTES) {
      if (this.#peek(offset) === PROBE.code.length && this.#peek(offset + SIZE_T_BYTES) === PROBE.limit) return offset;
    }
    throw unusable('this build counts instructions in an unknown way; 2.0.1 is known to work');
  }

  #peek(offset: number): number {
    return Number(this.#library.koffi.decode(this.#handle, offset, 'size_t'));
  }

  #mapDevices(base: number, end: number): void {
    const { read, write } = this.#callbacks;
    if (end > base) this.#check(this.#library.mapDevices(this.#handle, base, end - base, read, base, write, base));
  }

  #check(status: number): void {
    if (status !== 0) throw new Error(`Unicorn: ${this.#library.describe(status)}`);
  }
}
