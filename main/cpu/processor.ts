import type { Bus } from '../core/bus.ts';
import type { Clock, Runner } from '../core/clock.ts';
import type { Component, Context } from '../core/component.ts';
import type { Reports } from '../core/reports.ts';
import { Core, type Cluster } from './core.ts';
import type { Counters } from './counters.ts';
import type { Tuning } from './dispatcher.ts';
import { Engine } from './engine.ts';
import { ImmediateCompiler, type Compiler } from './jit/compiler.ts';
import { CORE_STATE_BYTES, SHARED } from './layout.ts';
import type { MemoryPort } from './mmu/memory-port.ts';
import { TlbSet } from './mmu/tlb.ts';
import { TurnOrder } from './turn-order.ts';

export interface ProcessorOptions extends Context {
  readonly bus: Bus;
  readonly engine: 'jit' | 'interpreter' | Tuning;
  readonly instructionsPerNanosecond: number;
  /** What CBAR reads: where the interrupt controller is. */
  readonly peripheralBase: number;
  /** Default: one that keeps the guest waiting. */
  readonly compiler?: Compiler;
}

const CORES = 2;
const TUNINGS: Record<'jit' | 'interpreter', Tuning> = {
  jit: { hotAfter: 100, batchAfter: 1000 },
  interpreter: { hotAfter: Infinity, batchAfter: Infinity },
};

/** The instructions in a turn: short while the other core has work or waits for a lock, long while it sleeps. */
const TURN = { shared: 8192, alone: 65536 };

/** Two cores that take turns on one host thread. Every instruction of either moves the one clock on. */
export class Processor implements Cluster, Runner {
  static readonly ARENA_BYTES = Engine.ARENA_BYTES + CORES * TlbSet.ARENA_BYTES;
  readonly bus: Bus;
  readonly clock: Clock;
  readonly reports: Reports;
  readonly peripheralBase: number;
  readonly cores: Core[] = [];
  readonly #engine: Engine;
  readonly #order: TurnOrder;
  readonly #speed: number;
  readonly #words: Int32Array;
  readonly #liveState: Int32Array;
  /** The core whose state is in the arena, and the one that is running, if any. */
  #loaded: Core;
  #running: Core | undefined;
  /** The instructions that the present turn was given. */
  #granted = 0;

  constructor({ bus, clock, reports, engine, instructionsPerNanosecond, peripheralBase, compiler }: ProcessorOptions) {
    this.bus = bus;
    this.clock = clock;
    this.reports = reports;
    this.peripheralBase = peripheralBase;
    this.#speed = instructionsPerNanosecond;
    this.#words = bus.arena.words;
    this.#liveState = bus.arena.words.subarray(0, CORE_STATE_BYTES / 4);
    this.#engine = new Engine(
      bus,
      this.cores,
      () => this.#loaded,
      typeof engine === 'string' ? TUNINGS[engine] : engine,
      compiler ?? new ImmediateCompiler(),
    );
    for (let index = 0; index < CORES; index++) this.cores.push(new Core(index, this));
    this.#loaded = this.cores[0];
    this.#loaded.registers.moveInto(this.#liveState);
    this.#order = new TurnOrder(this, (index) => this.#bringIn(this.cores[index]));
    reports.programCounter = () => this.#loaded.registers.instructionAddress;
  }

  get memory(): MemoryPort {
    return this.#engine.memory;
  }

  get counters(): Counters {
    return this.#engine.counters;
  }

  get components(): Component[] {
    return [...this.cores.flatMap((core) => core.components), this.#order];
  }

  get instructions(): number {
    return this.cores.reduce((sum, core) => sum + core.instructions, 0);
  }

  /** Holds both cores in reset, and starts the system counter again. */
  reset(): void {
    this.#engine.forgetCode();
    this.#words[SHARED.events >> 2] = 0;
    for (const core of this.cores) {
      core.timer.counter.epoch = this.clock.now;
      core.reset();
    }
  }

  /** Gives one core one turn, of at most about `limit` instructions, then rings the alarms that fell due. False if no core can run. */
  step(limit = Infinity): boolean {
    const previous = this.#loaded;
    const following = this.cores[(previous.index + 1) % CORES];
    const core = following.runnable ? following : previous;
    if (!core.runnable) return false;
    this.#bringIn(core);
    core.beginTurn();
    const other = core === previous ? following : previous;
    const length = Math.min(limit, other.runnable || other.waitingForEvent ? TURN.shared : TURN.alone);
    this.#granted = this.#words[SHARED.budget >> 2] = Math.max(
      1,
      Math.min(length, this.#instructionsUntil(this.clock.nextDeadline)),
    );

    this.#running = core;
    this.clock.runner = this;
    this.#engine.run();
    const executed = this.instructionsInTurn(core);
    this.clock.runner = this.#running = undefined;

    core.totals.instructions += executed;
    if (core.performance.counting) core.performance.access(() => undefined);
    this.clock.advanceBy(Math.ceil(executed / this.#speed));
    return true;
  }

  instructionsInTurn(core: Core): number {
    return core === this.#running ? this.#granted - this.#words[SHARED.budget >> 2] : 0;
  }

  endTurn(core: Core): void {
    if (core === this.#running) this.#shortenTurn(0);
  }

  makeRoomFor(core: Core): void {
    if (this.#running && core !== this.#running && core.runnable) this.#shortenTurn(TURN.shared);
  }

  elapsed(): number {
    return Math.floor((this.#granted - this.#words[SHARED.budget >> 2]) / this.#speed);
  }

  reconsider(deadline: number): void {
    this.#shortenTurn(Math.max(0, this.#instructionsUntil(deadline)));
  }

  #bringIn(core: Core): void {
    if (core === this.#loaded) return;
    this.#loaded.registers.park();
    core.registers.moveInto(this.#liveState);
    this.#loaded = core;
    this.#order.state.last = core.index;
  }

  #instructionsUntil(deadline: number): number {
    return Math.ceil((deadline - this.clock.now) * this.#speed);
  }

  #shortenTurn(instructionsLeft: number): void {
    const excess = this.#words[SHARED.budget >> 2] - instructionsLeft;
    if (excess <= 0) return;
    this.#granted -= excess;
    this.#words[SHARED.budget >> 2] = instructionsLeft;
  }
}
