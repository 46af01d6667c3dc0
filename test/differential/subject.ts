/** One of our cores on a bare bus, set up to run what the oracle runs. */
import { Bus } from '../../main/core/bus.ts';
import { Clock } from '../../main/core/clock.ts';
import { Arena } from '../../main/core/memory.ts';
import { Reports } from '../../main/core/reports.ts';
import { LR, MODE, PSR, SHARED, SLOT, VECTOR_REGISTERS } from '../../main/cpu/layout.ts';
import { Processor } from '../../main/cpu/processor.ts';
import { FPEXC_ENABLED, SCTLR } from '../../main/cpu/system/control-state.ts';
import { CODE_PAGE, MODES, WINDOWS, type End, type Start, type Stop } from './machine-state.ts';

/** Page tables and vectors, at an address that no case is likely to compute. */
const SYSTEM = 0x5a30_0000;
const [VECTORS, SYSTEM_BYTES] = [SYSTEM + 0x8000, 0x9000];
const WFI = 0xe320f003;
/** Small pages of Normal memory. */
const PAGE = { data: 0x7f, code: 0x7e, vectors: 0x25e };

/** By vector: what stopped the run, and how far past the instruction the link register points in ARM and Thumb. */
const EXCEPTIONS: Record<number, { stop: Stop; link: number[] }> = {
  0x04: { stop: 'undefined', link: [4, 2] },
  0x08: { stop: 'call', link: [0, 0] },
  0x0c: { stop: 'prefetch abort', link: [4, 4] },
  0x10: { stop: 'data abort', link: [8, 8] },
};
const FAULT_STATUS = { misaligned: 1, breakpoint: 2 };

export class Subject {
  readonly processor: Processor;
  readonly #bus: Bus;
  readonly #memory: Uint8Array[];

  constructor(engine: 'interpreter' | 'compiler') {
    const [clock, reports] = [new Clock(), new Reports()];
    const bus = (this.#bus = new Bus(new Arena(Processor.ARENA_BYTES + 0x40000), clock, reports));
    const tuning = engine === 'compiler' ? { hotAfter: 1, batchAfter: 0 } : engine;
    this.processor = new Processor({
      bus,
      clock,
      reports,
      engine: tuning,
      instructionsPerNanosecond: 1,
      peripheralBase: 0,
    });
    this.#memory = WINDOWS.map(({ base, size }) => {
      const ram = bus.arena.allocate(size);
      bus.mapRam(base, ram);
      return ram.bytes;
    });
    bus.mapRam(SYSTEM, bus.arena.allocate(SYSTEM_BYTES));
    [...WINDOWS, { base: VECTORS, size: 4096 }].forEach(({ base, size }, index) => {
      const table = SYSTEM + 0x4000 + 0x400 * index;
      bus.writeWord(SYSTEM + 4 * (base >>> 20), table | 1);
      for (let page = base; page < base + size; page += 4096) {
        const kind = page === VECTORS ? PAGE.vectors : page === CODE_PAGE ? PAGE.code : PAGE.data;
        bus.writeWord(table + 4 * ((page >>> 12) & 0xff), page | kind);
      }
    });
    for (let vector = 0; vector < 32; vector += 4) bus.writeWord(VECTORS + vector, WFI);
  }

  /** Runs until an exception, or the first checkpoint after `limit` instructions. Code that is unchanged stays compiled. */
  run(start: Start, limit = 2000): End & { instructions: number } {
    const { processor } = this;
    const [core] = processor.cores;
    this.#load(start);
    const before = processor.instructions;
    while (processor.instructions - before < limit && processor.step(limit - (processor.instructions - before)));

    const { registers } = core;
    const views = MODES.map((mode) => [
      ...Array.from({ length: 15 }, (_, r) => registers.inMode(mode, r) >>> 0),
      registers.spsr(mode) >>> 0,
    ]);
    let { pc, cpsr } = registers;
    let stop: Stop = core.runnable ? 'running' : 'waiting';
    const exception = EXCEPTIONS[pc - VECTORS - (core.runnable ? 0 : 4)];
    if (exception) {
      cpsr = registers.spsr();
      pc = (registers.words[LR] - exception.link[cpsr & PSR.thumb ? 1 : 0]) >>> 0;
      stop = exception.stop;
      if (stop === 'data abort' && (core.ownBank.dfsr & 0x40f) === FAULT_STATUS.misaligned) stop = 'misaligned';
      if (stop === 'prefetch abort' && core.ownBank.ifsr === FAULT_STATUS.breakpoint) stop = 'breakpoint';
      views[MODES.findIndex((mode) => mode === registers.mode)]?.fill(NaN, LR);
    }
    const vectors = new Uint8Array(registers.words.slice(VECTOR_REGISTERS / 4).buffer);
    const memory = this.#memory.map((bytes) => bytes.slice());
    return {
      stop,
      pc,
      cpsr: cpsr >>> 0,
      fpscr: registers.fpscr >>> 0,
      views,
      vectors,
      memory,
      instructions: processor.instructions - before,
    };
  }

  #load(start: Start): void {
    const [core] = this.processor.cores;
    const { registers } = core;
    WINDOWS.forEach(({ base }, index) => {
      if (Buffer.compare(this.#memory[index], start.memory[index]) !== 0)
        this.#bus.writeBytes(base, start.memory[index]);
    });
    core.reset();
    this.#bus.arena.words[SHARED.events >> 2] = 0;
    core.state.activity = 'running';
    Object.assign(core.state.secure, {
      ttbr0: SYSTEM,
      dacr: 1,
      vbar: VECTORS,
      sctlr: core.state.secure.sctlr | SCTLR.mmu,
    });
    Object.assign(core.common, { cpacr: 0x00f0_0000, fpexc: FPEXC_ENABLED, mvbar: VECTORS });
    core.jump(start.pc, start.cpsr);
    MODES.forEach((mode, index) => {
      start.views[index].slice(0, 15).forEach((value, r) => registers.setInMode(mode, r, value));
      if (mode !== MODE.user) registers.setSpsr(mode, start.views[index][15]);
    });
    registers.words.set(new Int32Array(start.vectors.slice().buffer), VECTOR_REGISTERS / 4);
    registers.fpscr = start.fpscr;
    registers.set(SLOT.current, start.pc);
    // A full TLB lets compiled code make its accesses itself, instead of handing each first one to the interpreter.
    for (const { base, size } of WINDOWS)
      for (let page = base; page < base + size; page += 4096) core.memory.readWords(core, page, 1);
  }
}
