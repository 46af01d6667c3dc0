import type { Bus } from '../core/bus.ts';
import { Component, type Context, type SavedComponent } from '../core/component.ts';
import type { CoreLink } from '../core/links.ts';
import { line, type Line } from '../core/signal.ts';
import type { CodeKind } from './jit/code-page.ts';
import { ALLOWED, CORE_STATE_BYTES, MODE, PC, PSR, SHARED, SLOT, VECTOR_REGISTERS } from './layout.ts';
import type { MemoryPort } from './mmu/memory-port.ts';
import { TlbSet, type Tlb } from './mmu/tlb.ts';
import { Translator, type Regime } from './mmu/translator.ts';
import {
  ACTLR_SMP,
  HCR,
  resetBank,
  resetCommon,
  SCR,
  SCTLR,
  TTBCR_LONG,
  type Bank,
  type Common,
} from './system/control-state.ts';
import { DebugUnit } from './system/debug-registers.ts';
import { allowedUnits } from './system/float-access.ts';
import { GenericTimer } from './system/generic-timer.ts';
import { MIDR, mpidrOf } from './system/identification.ts';
import { assertedInterrupts, nextInterrupt } from './system/interrupts.ts';
import { PerformanceMonitor } from './system/performance-monitor.ts';
import { isMode, RegisterFile } from './system/register-file.ts';

/** The processor, as one of its cores sees it. */
export interface Cluster extends Context {
  readonly bus: Bus;
  readonly cores: readonly Core[];
  readonly memory: MemoryPort;
  readonly peripheralBase: number;
  /** Instructions run so far in the present turn, if it is this core's. */
  instructionsInTurn(core: Core): number;
  /** Stops this core at its next checkpoint, if it is running. */
  endTurn(core: Core): void;
  /** This core has something new to do, and should not be kept waiting by the other. */
  makeRoomFor(core: Core): void;
}

type Activity = 'held' | 'starting' | 'running' | 'interrupt' | 'event';

const REGIME_KEYS: Record<Regime, number> = { secure: 0, nonSecure: 1, hyp: 2 };
const THREAD_IDS = [
  ['tpidrurw', SLOT.userThreadId],
  ['tpidruro', SLOT.readOnlyThreadId],
  ['tpidrprw', SLOT.privilegedThreadId],
] as const;
const CACHE_TRAPS = HCR.setAndWay | HCR.coherency | HCR.unification;
const TTBCR_ASID_IN_TTBR1 = 1 << 22;

/** One Cortex-A7 core: its state, and what follows from it. The instructions are elsewhere. */
export class Core extends Component implements CoreLink {
  readonly index: number;
  readonly cluster: Cluster;
  readonly irq = line();
  readonly fiq = line();
  readonly virtualIrq = line();
  readonly virtualFiq = line();
  readonly registers = new RegisterFile();
  readonly state: { common: Common; secure: Bank; nonSecure: Bank; activity: Activity; entry: number };
  readonly timer: GenericTimer;
  readonly performance: PerformanceMonitor;
  readonly debug: DebugUnit;
  readonly translator: Translator;
  readonly tlbs: TlbSet;
  readonly totals = this.declareState(() => ({ instructions: 0 }), { retained: true });
  /** Counts the times that the flow of instructions was redirected, so that a caller can tell whether it was. */
  jumps = 0;

  // These follow from the state; `refresh` keeps them so.
  tlb: Tlb;
  regime: Regime = 'secure';
  privileged = true;
  checksAlignment = false;
  codeKind: CodeKind = 'strict';

  constructor(index: number, cluster: Cluster) {
    super(`cpu${index}`, cluster);
    this.index = index;
    this.cluster = cluster;
    this.state = this.declareState(() => ({
      common: resetCommon(MIDR, mpidrOf(index)),
      secure: resetBank(),
      nonSecure: resetBank(),
      activity: 'held' as Activity,
      entry: 0,
    }));
    this.timer = new GenericTimer(`${this.name}.timer`, cluster, () => this.signalEvent());
    this.performance = new PerformanceMonitor(`${this.name}.performance`, cluster, () => this.instructions);
    this.debug = new DebugUnit(`${this.name}.debug`, cluster);
    this.translator = new Translator(this.state, cluster.bus);
    this.tlbs = new TlbSet(cluster.bus.arena);
    this.tlb = this.tlbs.select(0, 0, 0);
    for (const input of [this.irq, this.fiq, this.virtualIrq, this.virtualFiq])
      input.watch(() => this.#refreshInterrupts());
    this.reset();
  }

  /** The core and its units, each of which is saved by itself. */
  get components(): Component[] {
    return [this, this.timer, this.performance, this.debug];
  }

  get timerLines(): CoreLink['timerLines'] {
    return this.timer.lines;
  }

  get performanceLine(): Line {
    return this.performance.overflowLine;
  }

  get waitingForInterrupt(): boolean {
    return this.state.activity === 'interrupt';
  }

  get waitingForEvent(): boolean {
    return this.state.activity === 'event';
  }

  get coherent(): boolean {
    return (this.common.actlr & ACTLR_SMP) !== 0;
  }

  get instructions(): number {
    return this.totals.instructions + this.cluster.instructionsInTurn(this);
  }

  get memory(): MemoryPort {
    return this.cluster.memory;
  }

  get common(): Common {
    return this.state.common;
  }

  get secure(): boolean {
    return this.regime === 'secure';
  }

  /** In Non-secure PL1 or PL0, where Hyp mode's traps and routing apply. */
  get underHyp(): boolean {
    return this.regime === 'nonSecure';
  }

  get bigEndian(): boolean {
    return this.codeKind === 'bigEndian';
  }

  /** The banked registers that govern the core. */
  get ownBank(): Bank {
    return this.secure ? this.state.secure : this.state.nonSecure;
  }

  /** The banked registers that MCR and MRC reach: in Monitor mode, those that SCR.NS selects. */
  get selectedBank(): Bank {
    return this.common.scr & SCR.nonSecure ? this.state.nonSecure : this.state.secure;
  }

  /** Whether any of these HCR bits is set and applies. */
  trapped(bits: number): boolean {
    return this.underHyp && (this.common.hcr & bits) !== 0;
  }

  /** The reset itself waits for the core's next turn, since the core may be the one that asked. */
  start(entry: number): void {
    this.state.activity = 'starting';
    this.state.entry = entry;
    this.cluster.endTurn(this);
    this.cluster.makeRoomFor(this);
  }

  stop(): void {
    this.state.activity = 'held';
    this.cluster.endTurn(this);
  }

  get runnable(): boolean {
    const { activity } = this.state;
    if (activity === 'interrupt') return this.registers.get(SLOT.pending) !== 0;
    return activity === 'event' ? this.#hasEvent || nextInterrupt(this) !== undefined : activity !== 'held';
  }

  /** Wakes the core and takes an interrupt if one is due. */
  beginTurn(): void {
    const { activity, entry } = this.state;
    if (activity === 'starting') {
      this.reset();
      this.registers.set(SLOT.next, entry);
    } else if (activity === 'event') {
      this.wakes('event');
    }
    this.state.activity = 'running';
    nextInterrupt(this)?.(this);
  }

  /** Whether a wait would end at once. An event is used up by asking. */
  wakes(waitingFor: 'interrupt' | 'event'): boolean {
    if (waitingFor === 'interrupt') return this.registers.get(SLOT.pending) !== 0;
    const hadEvent = this.#hasEvent;
    this.cluster.bus.arena.words[SHARED.events >> 2] &= ~(1 << this.index);
    return hadEvent || nextInterrupt(this) !== undefined;
  }

  signalEvent(): void {
    this.cluster.bus.arena.words[SHARED.events >> 2] |= 1 << this.index;
  }

  wait(waitingFor: 'interrupt' | 'event'): void {
    if (this.state.activity === 'running') this.state.activity = waitingFor;
    if (waitingFor === 'event') this.timer.armEventStream();
    this.cluster.endTurn(this);
  }

  /** Goes on at an address with a new CPSR. */
  jump(address: number, cpsr: number): void {
    this.registers.jump(address, cpsr);
    this.jumps++;
    this.refresh();
  }

  /** Hyp mode is entered and left only by exceptions and returns, and Monitor mode only from the Secure state. */
  mayEnter(mode: number, returning: boolean): boolean {
    const from = this.registers.mode;
    if (mode === from) return true;
    if (!isMode(mode) || (from === MODE.hyp && !returning)) return false;
    if (mode === MODE.hyp) return returning && from === MODE.monitor && (this.common.scr & SCR.nonSecure) !== 0;
    return mode !== MODE.monitor || this.secure;
  }

  writeScr(value: number): void {
    const { registers, selectedBank: previous } = this;
    if ((value ^ this.common.scr) & SCR.secureFetchOnly) this.tlbs.dropAll();
    this.common.scr = value;
    for (const [name, slot] of THREAD_IDS) {
      previous[name] = registers.get(slot);
      registers.set(slot, this.selectedBank[name]);
    }
    this.refresh();
  }

  refresh(): void {
    const { mode } = this.registers;
    this.regime =
      mode === MODE.hyp ? 'hyp' : mode === MODE.monitor || !(this.common.scr & SCR.nonSecure) ? 'secure' : 'nonSecure';
    this.privileged = mode !== MODE.user;
    const sctlr = mode === MODE.hyp ? this.common.hsctlr : this.ownBank.sctlr;
    this.checksAlignment = (sctlr & SCTLR.alignment) !== 0;
    // With the MMU off all memory is Strongly-ordered, which takes no unaligned access.
    const strict = this.checksAlignment || !(sctlr & SCTLR.mmu);
    this.codeKind = this.registers.get(SLOT.control) & PSR.bigEndian ? 'bigEndian' : strict ? 'strict' : 'plain';
    this.registers.set(SLOT.strictAlignment, strict ? -1 : 0);
    this.refreshContext();
    this.refreshPermissions();
    this.#refreshInterrupts();
  }

  /** Each process has a TLB of its own for User mode; the privileged modes share one, for its global entries. */
  refreshContext(): void {
    const bank = this.ownBank;
    const long = (bank.ttbcr & TTBCR_LONG) !== 0;
    const asid =
      (long ? (bank.ttbcr & TTBCR_ASID_IN_TTBR1 ? bank.ttbr1High : bank.ttbr0High) >> 16 : bank.contextidr) & 0xff;
    const key = REGIME_KEYS[this.regime] | (this.bigEndian ? 4 : 0) | (this.privileged ? 8 : asid << 4);
    this.tlb = this.tlbs.select(key, long || this.regime === 'hyp' ? 0 : bank.dacr, asid);
    this.registers.set(SLOT.tlb, this.tlb.address);
    this.registers.set(SLOT.domainAccess, this.selectedBank.dacr);
  }

  refreshPermissions(): void {
    const cp15Trapped = this.underHyp && (this.common.hstr !== 0 || this.trapped(CACHE_TRAPS));
    const cp15 = cp15Trapped ? 0 : ALLOWED.userCp15 | (this.privileged ? ALLOWED.privilegedCp15 : 0);
    const swap = this.regime !== 'hyp' && this.ownBank.sctlr & SCTLR.swap ? ALLOWED.swap : 0;
    this.registers.set(SLOT.allowed, allowedUnits(this) | cp15 | swap);
  }

  override reset(): void {
    this.registers.reset();
    for (const unit of [this.timer, this.performance, this.debug]) unit.reset();
    super.reset();
  }

  override save(): SavedComponent {
    const saved = super.save();
    const { registers } = this;
    Object.assign(saved.state, {
      general: registers.words.slice(0, PC),
      banked: registers.banked.slice(),
      vectors: registers.words.slice(VECTOR_REGISTERS / 4, CORE_STATE_BYTES / 4),
      threadIds: THREAD_IDS.map(([, slot]) => registers.get(slot)),
      pc: registers.pc,
      cpsr: registers.cpsr,
      fpscr: registers.fpscr,
      exclusive: registers.get(SLOT.exclusive),
      event: this.#hasEvent,
    });
    return saved;
  }

  protected override restore(saved: SavedComponent): void {
    super.restore(saved);
    const { registers } = this;
    const state = saved.state as Record<'general' | 'banked' | 'vectors', Int32Array> &
      Record<'pc' | 'cpsr' | 'fpscr' | 'exclusive', number> & { threadIds: number[]; event: boolean };
    registers.jump(state.pc, state.cpsr);
    registers.words.set(state.general);
    registers.banked.set(state.banked);
    registers.words.set(state.vectors, VECTOR_REGISTERS / 4);
    THREAD_IDS.forEach(([, slot], index) => registers.set(slot, state.threadIds[index]));
    registers.fpscr = state.fpscr;
    registers.set(SLOT.exclusive, state.exclusive);
    this.wakes('event');
    if (state.event) this.signalEvent();
  }

  protected override update(): void {
    this.tlbs.dropAll();
    this.refresh();
  }

  get #hasEvent(): boolean {
    return ((this.cluster.bus.arena.words[SHARED.events >> 2] >> this.index) & 1) === 1;
  }

  #refreshInterrupts(): void {
    const pending = assertedInterrupts(this);
    this.registers.set(SLOT.pending, pending);
    if (pending === 0) return;
    if (this.state.activity !== 'running') this.cluster.makeRoomFor(this);
    else if (nextInterrupt(this)) this.cluster.endTurn(this);
  }
}
