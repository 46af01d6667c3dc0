/** The oracle: Debian's libunicorn2 as a Cortex-A7, loaded at run time. */
import koffi from 'koffi';
import { MODE, PSR } from '../../main/cpu/layout.ts';
import { CODE_PAGE, MODES, WINDOWS, type End, type Start, type Stop } from './machine-state.ts';

const library = koffi.load('libunicorn.so.2');
const open = library.func('int uc_open(int, int, _Out_ void **)');
const control = library.func('int uc_ctl(void *, uint32_t, ...)');
const map = library.func('int uc_mem_map(void *, uint64_t, size_t, uint32_t)');
const writeMemory = library.func('int uc_mem_write(void *, uint64_t, const void *, size_t)');
const readMemory = library.func('int uc_mem_read(void *, uint64_t, void *, size_t)');
const writeRegister = library.func('int uc_reg_write(void *, int, const void *)');
const readRegister = library.func('int uc_reg_read(void *, int, void *)');
const emulate = library.func('int uc_emu_start(void *, uint64_t, uint64_t, uint64_t, size_t)');
const allocateContext = library.func('int uc_context_alloc(void *, _Out_ void **)');
const saveContext = library.func('int uc_context_save(void *, void *)');
const restoreContext = library.func('int uc_context_restore(void *, void *)');

const ARCH_ARM = 1;
const CORTEX_A7 = 14;
const writeControl = (type: number, operands: number) => (type | (operands << 26) | (1 << 30)) >>> 0;
const [SET_MODEL, DROP_CODE] = [writeControl(7, 1), writeControl(9, 2)];
const REGISTER = { cpsr: 3, fpexc: 4, fpscr: 6, lr: 10, pc: 11, sp: 12, spsr: 13, d0: 14, r0: 66, cpacr: 111 };
const VIEW = [...Array.from({ length: 13 }, (_, r) => REGISTER.r0 + r), REGISTER.sp, REGISTER.lr, REGISTER.spsr];
const [READ_WRITE, EVERYTHING] = [3, 7];
const RESERVED_STATUS = 0x00f0_0000;
const NOWHERE = 0x7654_3210;

/** By `uc_err`. It reports every other exception alike. */
const STOPS: Record<number, Stop> = {
  0: 'waiting',
  6: 'data abort',
  7: 'data abort',
  8: 'prefetch abort',
  10: 'undefined',
  14: 'prefetch abort',
  21: 'call',
};

function check(status: number): void {
  if (status !== 0) throw new Error(`Unicorn failed with error ${status}`);
}

function created(make: (out: unknown[]) => number): unknown {
  const out = [null];
  check(make(out));
  return out[0];
}

export class Unicorn {
  readonly #handle = created((out) => open(ARCH_ARM, 0, out));
  readonly #fresh: unknown;
  readonly #word = new Uint32Array(2);

  constructor() {
    check(control(this.#handle, SET_MODEL, 'int', CORTEX_A7));
    for (const { base, size } of WINDOWS) {
      for (let page = base; page < base + size; page += 4096)
        check(map(this.#handle, page, 4096, page === CODE_PAGE ? EVERYTHING : READ_WRITE));
    }
    this.#set(REGISTER.cpacr, 0x00f0_0000);
    this.#set(REGISTER.fpexc, 1 << 30);
    this.#fresh = created((out) => allocateContext(this.#handle, out));
    check(saveContext(this.#handle, this.#fresh));
  }

  /** Only for programs that are known to stop. */
  run(start: Start): End {
    const handle = this.#handle;
    check(restoreContext(handle, this.#fresh));
    WINDOWS.forEach(({ base, size }, index) => check(writeMemory(handle, base, start.memory[index], size)));
    check(control(handle, DROP_CODE, 'uint64_t', CODE_PAGE, 'uint64_t', CODE_PAGE + 4096));
    MODES.forEach((mode, index) => {
      this.#enter(mode);
      VIEW.forEach((register, place) => this.#set(register, start.views[index][place]));
    });
    for (let d = 0; d < 32; d++) check(writeRegister(handle, REGISTER.d0 + d, start.vectors.subarray(8 * d)));
    this.#set(REGISTER.fpscr, start.fpscr);
    this.#set(REGISTER.cpsr, start.cpsr);

    const status = emulate(handle, start.pc + (start.cpsr & PSR.thumb ? 1 : 0), NOWHERE, 0, 100_000);
    const [pc, cpsr, fpscr] = [REGISTER.pc, REGISTER.cpsr, REGISTER.fpscr].map((register) => this.#get(register));
    const vectors = new Uint8Array(256);
    for (let d = 0; d < 32; d++) check(readRegister(handle, REGISTER.d0 + d, vectors.subarray(8 * d)));
    const views = MODES.map((mode) => {
      this.#enter(mode);
      return VIEW.map((register) => (this.#get(register) & (register === REGISTER.spsr ? ~RESERVED_STATUS : -1)) >>> 0);
    });
    const memory = WINDOWS.map(({ base, size }) => {
      const bytes = new Uint8Array(size);
      check(readMemory(handle, base, bytes, size));
      return bytes;
    });
    // A branch to a misaligned ARM address is unpredictable: Unicorn goes there, and we round down.
    const aligned = (cpsr & PSR.thumb ? pc : pc & ~3) >>> 0;
    return { stop: STOPS[status] ?? `error ${status}`, pc: aligned, cpsr, fpscr, vectors, views, memory };
  }

  #enter(mode: number): void {
    this.#set(REGISTER.cpsr, mode === MODE.user ? MODE.system : mode);
  }

  #set(register: number, value: number): void {
    this.#word.set([value, 0]);
    check(writeRegister(this.#handle, register, this.#word));
  }

  #get(register: number): number {
    check(readRegister(this.#handle, register, this.#word));
    return this.#word[0];
  }
}
