import { Component, type Context } from '../../core/component.ts';
import { line } from '../../core/signal.ts';
import { HDCR } from './control-state.ts';
import { cp15, hdcrTrap, type Behaviour, type Guarding, type SystemRegister } from './system-register.ts';

const EVENT_COUNTERS = 4;
/** The cycle counter's bit in the enable and overflow registers, and its number in PMSELR. */
const CYCLES = 31;
const COUNTERS = [0, 1, 2, 3, CYCLES];
const COUNTER_BITS = 0x8000000f;
const EVENT = { software: 0x00, instruction: 0x08, cycle: 0x11 };
const PMCR = {
  identity: 0x41070000 | (EVENT_COUNTERS << 11),
  enable: 1,
  resetEvents: 2,
  resetCycles: 4,
  divide: 8,
  stored: 0x39,
};

/**
 * The performance counters. An instruction takes one cycle, events of caches and predictors never happen, and the
 * filters by privilege are kept but not applied. An overflow is seen at the end of the turn.
 */
export class PerformanceMonitor extends Component {
  readonly overflowLine = line();
  readonly state = this.declareState(() => ({
    control: 0,
    enabled: 0,
    interrupts: 0,
    overflowed: 0,
    selected: 0,
    userEnabled: 0,
    counts: new Uint32Array(32),
    types: new Uint32Array(32),
    /** The core's instruction count when the counters were last brought up to date. */
    countedUpTo: 0,
  }));
  readonly #instructions: () => number;

  constructor(name: string, context: Context, instructions: () => number) {
    super(name, context);
    this.#instructions = instructions;
  }

  get counting(): boolean {
    return (this.state.control & PMCR.enable) !== 0 && this.state.enabled !== 0;
  }

  /** Brings the counters up to date, lets `act` read or change them, and drives the interrupt. */
  access<T>(act: (state: PerformanceMonitor['state']) => T): T {
    const { state } = this;
    const [from, to] = [state.countedUpTo, this.#instructions()];
    state.countedUpTo = to;
    this.#advance(CYCLES, state.control & PMCR.divide ? Math.floor(to / 64) - Math.floor(from / 64) : to - from);
    for (let counter = 0; counter < EVENT_COUNTERS; counter++) {
      const event = state.types[counter] & 0xff;
      if (event === EVENT.instruction || event === EVENT.cycle) this.#advance(counter, to - from);
    }
    const result = act(state);
    this.update();
    return result;
  }

  incrementBySoftware(counters: number): void {
    for (let counter = 0; counter < EVENT_COUNTERS; counter++) {
      if ((counters >> counter) & 1 && (this.state.types[counter] & 0xff) === EVENT.software) this.#advance(counter, 1);
    }
  }

  protected override update(): void {
    const { control, overflowed, interrupts } = this.state;
    this.overflowLine.set((control & PMCR.enable) !== 0 && (overflowed & interrupts) !== 0);
  }

  #advance(counter: number, amount: number): void {
    const { state } = this;
    if (!this.counting || !((state.enabled >> counter) & 1)) return;
    if (state.counts[counter] + amount > 0xffffffff) state.overflowed |= 1 << counter;
    state.counts[counter] += amount;
  }
}

type State = PerformanceMonitor['state'];

const { trap } = hdcrTrap(HDCR.performance);
const OPEN_TO_USER: Guarding = { level: (core) => (core.performance.state.userEnabled ? 'user' : 'pl1'), trap };

function register(
  read: (state: State) => number,
  write: (state: State, value: number) => unknown,
  guarding = OPEN_TO_USER,
): Behaviour<number> {
  return {
    ...guarding,
    read: (core) => core.performance.access(read),
    write: (core, value) => core.performance.access((state) => write(state, value)),
  };
}

function setting(name: 'enabled' | 'interrupts' | 'overflowed', guarding?: Guarding): Behaviour<number> {
  return register(
    (state) => state[name],
    (state, value) => (state[name] |= value & COUNTER_BITS),
    guarding,
  );
}

function clearing(name: 'enabled' | 'interrupts' | 'overflowed', guarding?: Guarding): Behaviour<number> {
  return register(
    (state) => state[name],
    (state, value) => (state[name] &= ~value),
    guarding,
  );
}

function selected(name: 'counts' | 'types'): Behaviour<number> {
  return register(
    (state) => state[name][state.selected],
    (state, value) => COUNTERS.includes(state.selected) && (state[name][state.selected] = value),
  );
}

function writeControl(state: State, value: number): void {
  state.control = value & PMCR.stored;
  if (value & PMCR.resetEvents) state.counts.fill(0, 0, EVENT_COUNTERS);
  if (value & PMCR.resetCycles) state.counts[CYCLES] = 0;
}

// prettier-ignore
export const PERFORMANCE_REGISTERS: readonly SystemRegister[] = [
  cp15('PMCR',       0, 9, 12, 0, register((state) => state.control | PMCR.identity, writeControl, { ...OPEN_TO_USER, ...hdcrTrap(HDCR.performance | HDCR.performanceControl) })),
  cp15('PMCNTENSET', 0, 9, 12, 1, setting('enabled')),
  cp15('PMCNTENCLR', 0, 9, 12, 2, clearing('enabled')),
  cp15('PMOVSR',     0, 9, 12, 3, clearing('overflowed')),
  cp15('PMSWINC',    0, 9, 12, 4, { ...OPEN_TO_USER, write: ({ performance }, value) => performance.access(() => performance.incrementBySoftware(value)) }),
  cp15('PMSELR',     0, 9, 12, 5, register((state) => state.selected, (state, value) => (state.selected = value & 31))),
  cp15('PMCEID0',    0, 9, 12, 6, { ...OPEN_TO_USER, read: () => 0x3fff0f3f }),
  cp15('PMCEID1',    0, 9, 12, 7, { ...OPEN_TO_USER, read: () => 0 }),
  cp15('PMCCNTR',    0, 9, 13, 0, register((state) => state.counts[CYCLES], (state, value) => (state.counts[CYCLES] = value))),
  cp15('PMXEVTYPER', 0, 9, 13, 1, selected('types')),
  cp15('PMXEVCNTR',  0, 9, 13, 2, selected('counts')),
  cp15('PMUSERENR',  0, 9, 14, 0, register((state) => state.userEnabled, (state, value) => (state.userEnabled = value & 1), { trap, level: (_core, reads) => (reads ? 'user' : 'pl1') })),
  cp15('PMINTENSET', 0, 9, 14, 1, setting('interrupts', { trap })),
  cp15('PMINTENCLR', 0, 9, 14, 2, clearing('interrupts', { trap })),
  cp15('PMOVSSET',   0, 9, 14, 3, setting('overflowed')),
];
