/** What becomes of compiled code: when it arrives late, is reached by many addresses, or does not all fit. */
import { expect, test } from 'vitest';
import { Bus } from '../../../main/core/bus.ts';
import { Clock } from '../../../main/core/clock.ts';
import { Arena } from '../../../main/core/memory.ts';
import { Reports } from '../../../main/core/reports.ts';
import { ImmediateCompiler, type Compiler } from '../../../main/cpu/jit/compiler.ts';
import { MODE } from '../../../main/cpu/layout.ts';
import { Processor } from '../../../main/cpu/processor.ts';
import { SCTLR } from '../../../main/cpu/system/control-state.ts';

const MIB = 1 << 20;
const [TABLE, CODE] = [0x4000, 0x10000];
const addToR0 = (amount: number) => 0xe2800000 | amount;
const branch = (instructions: number) => 0xea000000 | ((instructions - 2) & 0xffffff);
const WFI = 0xe320f003;

/** RAM repeats every `ramBytes` through the first 64 MiB, which are mapped one to one. */
function machine(ramBytes: number, compiler?: Compiler) {
  const context = { clock: new Clock(), reports: new Reports() };
  const bus = new Bus(new Arena(Processor.ARENA_BYTES + ramBytes), context.clock, context.reports);
  const engine = { hotAfter: 1, batchAfter: 0 };
  const processor = new Processor({
    ...context,
    bus,
    engine,
    compiler,
    instructionsPerNanosecond: 1,
    peripheralBase: 0,
  });
  bus.mapRam(0, bus.arena.allocate(ramBytes), 64 * MIB);
  for (let section = 0; section < 64; section++) bus.writeWord(TABLE + 4 * section, (section * MIB) | 0x1c0e);
  const [core] = processor.cores;
  Object.assign(core.state.secure, { ttbr0: TABLE, dacr: 1, sctlr: core.state.secure.sctlr | SCTLR.mmu });
  return {
    core,
    counters: processor.counters,
    load: (address: number, words: number[]) => bus.writeBytes(address, new Uint8Array(Uint32Array.from(words).buffer)),
    /** Runs from `CODE` to a WFI, and gives r0. */
    run() {
      core.state.activity = 'running';
      core.jump(CODE, MODE.supervisor);
      core.registers.words[0] = 0;
      while (processor.step());
      return core.registers.words[0];
    },
  };
}

class SlowCompiler extends ImmediateCompiler {
  finished = false;

  override collect() {
    return this.finished ? super.collect() : undefined;
  }
}

test('code that changed while it was being compiled is not used, and is compiled again', () => {
  const compiler = new SlowCompiler();
  const { load, run, counters } = machine(MIB, compiler);
  load(CODE, [addToR0(1), WFI]);
  expect([run(), run(), counters.regions]).toEqual([1, 1, 0]);

  load(CODE, [addToR0(2)]);
  compiler.finished = true;
  expect([run(), run(), run()]).toEqual([2, 2, 2]);
  const { interpreted } = counters;
  expect([run(), counters.interpreted]).toEqual([2, interpreted]);
});

test.each([2, 40])('a store drops compiled code through any of %d addresses that were writable before', (aliases) => {
  for (const alias of [1, aliases]) {
    const { load, run, core, counters } = machine(MIB);
    const store = 0xe5821000; // str r1, [r2]
    load(CODE, [store, branch(0x400 - 1)]);
    load(CODE + 0x1000, [addToR0(1), WFI]);
    core.jump(CODE, MODE.supervisor);
    for (let each = 1; each <= aliases; each++) core.memory.readWords(core, each * MIB + CODE + 0x1000, 1);
    core.registers.words.set([addToR0(5), 0x8000], 1);
    expect([run(), run(), run(), counters.invalidations]).toEqual([1, 1, 1, 0]);

    core.registers.words[2] = alias * MIB + CODE + 0x1000;
    expect([run(), counters.invalidations]).toEqual([5, 1]);
  }
});

test('more code than the cache holds still runs, and the oldest makes way', () => {
  const { load, run, counters } = machine(4 * MIB);
  const instructions = 600 * 1024;
  load(CODE, [...Array<number>(instructions).fill(addToR0(1)), WFI]);
  expect(run()).toBe(instructions);
  const untilFull = counters.compiledInstructions;
  expect(untilFull).toBeLessThan(instructions);
  for (let pass = 0; pass < 25; pass++) expect(run()).toBe(instructions);
  expect(counters.compiledInstructions).toBeGreaterThan(instructions);
});
