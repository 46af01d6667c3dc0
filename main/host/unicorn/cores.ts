import type { CorePorts, Cores } from '../../boards/a20-board.ts';
import type { Runner } from '../../core/clock.ts';
import type { CoreLink } from '../../core/links.ts';
import { hex } from '../../core/reports.ts';
import { line } from '../../core/signal.ts';
import { MODE, PSR } from '../../cpu/layout.ts';
import { CP15, REGISTER, UnicornCpu, type Stop } from './cpu.ts';
import { takeException } from './exceptions.ts';
import { CodeInspector, unsupportedState, UNTAKEN_EXCEPTIONS } from './limits.ts';
import { SharedRam } from './memory.ts';

const TURN = 65536;
const RESET = { cpsr: PSR.abort | PSR.irq | PSR.fiq | MODE.supervisor, sctlr: 0x00c50878, scr: 0 };

export interface UnicornOptions extends CorePorts {
  readonly instructionsPerNanosecond: number;
  /** The guest needs what Unicorn lacks; `reason` is one line for the user. The core has stopped. */
  gaveUp(reason: string): void;
}

function coreLink(start: CoreLink['start'], stop: CoreLink['stop']): CoreLink & { waitingForInterrupt: boolean } {
  return {
    irq: line(),
    fiq: line(),
    virtualIrq: line(),
    virtualFiq: line(),
    timerLines: { securePhysical: line(), physical: line(), virtual: line(), hyp: line() },
    performanceLine: line(),
    waitingForInterrupt: false,
    waitingForEvent: false,
    coherent: false,
    start,
    stop,
  };
}

/** Core 0 on Unicorn, for a second opinion on bare-metal firmware. */
export class UnicornCores implements Cores, Runner {
  readonly #core = coreLink(
    (entry) => this.#start(entry),
    () => this.reset(),
  );
  readonly #absentCore = coreLink(
    () => this.#giveUp('a second core'),
    () => undefined,
  );
  readonly cores = [this.#core, this.#absentCore];
  /** Its state is Unicorn's, and cannot be saved. */
  readonly components = [];
  instructions = 0;
  readonly #options: UnicornOptions;
  readonly #cpu: UnicornCpu;
  #ram: SharedRam | undefined;
  #inspector = new CodeInspector();
  #running = false;
  /** Where the core is to start. A reset may come from within a turn, so it is carried out before the next. */
  #entry: number | undefined;
  /** Why the last fetch was refused. */
  #refusal = '';

  /** Throws one line for the user if there is no library that will do. */
  constructor(options: UnicornOptions) {
    const { bus, reports } = options;
    this.#options = options;
    this.#cpu = new UnicornCpu({
      read: (address, size) => bus.read(address, size),
      write: (address, size, value) => bus.write(address, size, value),
      mayFetch: (address, size) => this.#mayFetch(address, size),
    });
    reports.programCounter = () => this.#cpu.get(REGISTER.pc);
    for (const interrupt of [this.#core.irq, this.#core.fiq]) interrupt.watch(() => this.#endTurn());
  }

  reset(): void {
    this.#running = this.#core.waitingForInterrupt = false;
    this.#endTurn();
  }

  step(): boolean {
    const { clock, instructionsPerNanosecond } = this.#options;
    const core = this.#core;
    const cpu = this.#cpu;
    const asserted = core.irq.value || core.fiq.value;
    if (!this.#running || (core.waitingForInterrupt && !asserted)) return false;
    core.waitingForInterrupt = false;
    this.#catchUp();
    if (asserted) this.#takeInterrupt();

    // Nothing tells when the guest unmasks an interrupt, so while one is asserted a turn is one instruction.
    const limit = asserted ? 1 : Math.max(1, Math.min(TURN, this.#instructionsUntil(clock.nextDeadline)));
    const start = cpu.location;
    clock.runner = this;
    const { stop, executed } = cpu.run(start, limit);
    clock.runner = undefined;
    this.instructions += executed;
    if (this.#running && this.#entry === undefined) this.#actOn(stop, executed <= 1 && cpu.location === start);
    clock.advanceBy(Math.ceil(executed / instructionsPerNanosecond));
    return true;
  }

  elapsed(): number {
    return Math.floor(this.#cpu.executed / this.#options.instructionsPerNanosecond);
  }

  reconsider(deadline: number): void {
    this.#cpu.stopAfter(Math.max(0, this.#instructionsUntil(deadline)));
  }

  #instructionsUntil(deadline: number): number {
    const { clock, instructionsPerNanosecond } = this.#options;
    return Math.ceil((deadline - clock.now) * instructionsPerNanosecond);
  }

  #endTurn(): void {
    if (this.#options.clock.runner === this) this.#cpu.stopAfter(0);
  }

  #start(entry: number): void {
    this.reset();
    this.#entry = entry;
    this.#running = true;
  }

  /** Tells Unicorn what has happened since the last turn: a reset, or writes to code. */
  #catchUp(): void {
    const cpu = this.#cpu;
    // The chip maps its RAM after the cores are made.
    this.#ram ??= new SharedRam(this.#options.bus, () => this.#endTurn());
    for (const page of this.#ram.takeStalePages()) if (this.#entry === undefined) cpu.dropCode(page);
    if (this.#entry === undefined) return;
    cpu.reset(this.#ram.stretches);
    cpu.setCp15(CP15.scr, RESET.scr);
    cpu.setCp15(CP15.sctlr, RESET.sctlr);
    cpu.set(REGISTER.cpsr, RESET.cpsr);
    cpu.set(REGISTER.pc, this.#entry);
    this.#inspector = new CodeInspector();
    this.#entry = undefined;
  }

  #takeInterrupt(): void {
    const masks = this.#cpu.get(REGISTER.cpsr);
    if (this.#core.fiq.value && !(masks & PSR.fiq)) takeException(this.#cpu, 'fiq');
    else if (this.#core.irq.value && !(masks & PSR.irq)) takeException(this.#cpu, 'irq');
  }

  /** An `invalid` stop is an undefined instruction only if the core is `stuck` at it; else the next turn will tell. */
  #actOn(stop: Stop, stuck: boolean): void {
    const lack = unsupportedState(this.#cpu) ?? (stop === 'refused fetch' ? this.#refusal : UNTAKEN_EXCEPTIONS[stop]);
    if (lack) this.#giveUp(lack);
    else if (stop === 'WFI') this.#core.waitingForInterrupt = true;
    else if (stop === 'SVC') takeException(this.#cpu, 'call');
    else if (stop === 'invalid' && stuck) takeException(this.#cpu, 'undefined');
  }

  #mayFetch(address: number, size: number): boolean {
    const lack = this.#ram?.noteFetch(address)
      ? this.#inspector.inspect(this.#options.bus.read(address, size === 4 ? 4 : 2), size)
      : `code at ${hex(address)}, which is not RAM or is a mirror of it`;
    if (lack) this.#refusal = lack;
    return !lack;
  }

  #giveUp(what: string): void {
    this.reset();
    const place = hex(this.#cpu.get(REGISTER.pc));
    this.#options.gaveUp(`Unicorn cannot run ${what} (near PC ${place}); use --engine jit or --engine interpreter`);
  }
}
