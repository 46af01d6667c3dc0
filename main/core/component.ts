import type { Alarm, Clock } from './clock.ts';
import type { Reports } from './reports.ts';

/** What may be saved: plain data that survives `structuredClone`. */
export type StateValue =
  | number
  | bigint
  | boolean
  | string
  | null
  | Uint8Array
  | Uint32Array
  | Int32Array
  | StateValue[]
  | { [name: string]: StateValue };

export type StateRecord = Record<string, StateValue>;

/** Everything is stored by name, so a field can be added without a new version: it loads as its reset value. */
export interface SavedComponent {
  version: number;
  state: StateRecord;
  /** Deadlines of the alarms that were set. */
  alarms: Record<string, number>;
  registers?: Record<string, number>;
}

/** What every component is given. */
export interface Context {
  readonly clock: Clock;
  readonly reports: Reports;
}

function isRecord(value: StateValue): value is StateRecord {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** A copy of what was saved, in which each name that a record lacks has its reset value. */
function restored(initial: StateValue, saved: StateValue | undefined): StateValue {
  if (saved === undefined) return initial;
  if (!isRecord(initial) || !isRecord(saved)) return structuredClone(saved);
  const names = Object.keys({ ...initial, ...saved });
  return Object.fromEntries(names.map((name) => [name, restored(initial[name] ?? null, saved[name])]));
}

/** Anything with state: a block of the chip, a part on the board, a core. Reset and saving follow from declarations. */
export abstract class Component {
  readonly name: string;
  /** Raise it when a saved field changes its meaning, and convert the old form in `migrate`. */
  protected readonly stateVersion: number = 1;
  protected readonly clock: Clock;
  readonly #reports: Reports;
  readonly #alarms = new Map<string, Alarm>();
  readonly #states: { live: StateRecord; initial: () => StateRecord; retained: boolean }[] = [];

  constructor(name: string, context: Context) {
    this.name = name;
    this.clock = context.clock;
    this.#reports = context.reports;
  }

  reset(): void {
    for (const { live, initial, retained } of this.#states) if (!retained) Object.assign(live, initial());
    for (const alarm of this.#alarms.values()) alarm.cancel();
    this.update();
  }

  save(): SavedComponent {
    const state: StateRecord = {};
    for (const { live } of this.#states) Object.assign(state, structuredClone(live));
    const pending = [...this.#alarms].filter(([, alarm]) => alarm.pending);
    const alarms = Object.fromEntries(pending.map(([name, alarm]) => [name, alarm.deadline]));
    return { version: this.stateVersion, state, alarms };
  }

  load(saved: SavedComponent): void {
    if (saved.version > this.stateVersion) {
      throw new RangeError(
        `The state of ${this.name} is version ${saved.version}; this Sunboard reads up to ${this.stateVersion}`,
      );
    }
    this.restore(this.migrate(saved));
    this.update();
  }

  protected restore(saved: SavedComponent): void {
    for (const { live, initial } of this.#states) {
      for (const [name, value] of Object.entries(initial())) live[name] = restored(value, saved.state[name]);
    }
    for (const [name, alarm] of this.#alarms) alarm.at(saved.alarms[name] ?? Infinity);
  }

  protected migrate(saved: SavedComponent): SavedComponent {
    return saved;
  }

  /** Drives every output from the present state. Runs after a reset and a load, and after any change that matters. */
  protected update(): void {
    // A component without outputs has nothing to drive.
  }

  /** Declares state beyond the registers. `retained` state is on a battery or in flash, and outlives a reset. */
  protected declareState<S extends StateRecord>(initial: () => S, { retained = false } = {}): S {
    const live = initial();
    this.#states.push({ live, initial, retained });
    return live;
  }

  protected declareAlarm(name: string, ring: () => void): Alarm {
    const alarm = this.clock.alarm(ring);
    this.#alarms.set(name, alarm);
    return alarm;
  }

  /** The guest used something real that we do not model. */
  protected unmodelled(what: string): void {
    this.#reports.once('unmodelled', this.name, what);
  }

  /** The guest did something that is wrong on real hardware too. */
  protected guestError(what: string): void {
    this.#reports.once('guest-error', this.name, what);
  }
}
