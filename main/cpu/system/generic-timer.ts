import { cyclesIn, durationOf, type Alarm } from '../../core/clock.ts';
import { Component, type Context } from '../../core/component.ts';
import { line, type Line } from '../../core/signal.ts';
import type { Core } from '../core.ts';
import { SCR } from './control-state.ts';
import {
  cp15,
  storedIn,
  wide,
  type Guarding,
  type Level,
  type SystemRegister,
  type WideRegister,
} from './system-register.ts';

/** The system counter runs from the 24 MHz crystal, whatever CNTFRQ is told. */
const HERTZ = 24_000_000;
/** A read of the counter crosses clock domains, and takes about one of its ticks. */
const READ_NANOSECONDS = 40;
/** A deadline further off than this, about a year, never comes. */
const HORIZON = 2n ** 50n;

const TIMERS = ['securePhysical', 'physical', 'virtual', 'hyp'] as const;
type TimerName = (typeof TIMERS)[number];
const CONTROL = { enable: 1, mask: 2, status: 4 };
/** In CNTKCTL and CNTHCTL. */
const EVENT_STREAM = { enable: 1 << 2, fallingEdge: 1 << 3 };

const timerState = (): { control: number; compare: bigint } => ({ control: 0, compare: 0n });

/** A core's four generic timers. */
export class GenericTimer extends Component {
  readonly lines: Record<TimerName, Line> = { securePhysical: line(), physical: line(), virtual: line(), hyp: line() };
  readonly state = this.declareState(() => ({
    securePhysical: timerState(),
    physical: timerState(),
    virtual: timerState(),
    hyp: timerState(),
    cntfrq: 0,
    cntkctl: 0,
    cnthctl: 3,
    virtualOffset: 0n,
  }));
  /** When the system counter started. It belongs to the chip, so a core's reset leaves it. */
  readonly counter = this.declareState(() => ({ epoch: 0 }), { retained: true });
  readonly #alarms = TIMERS.map((name) => this.declareAlarm(name, () => this.#drive(name)));
  readonly #event: Alarm;

  constructor(name: string, context: Context, signalEvent: () => void) {
    super(name, context);
    this.#event = this.declareAlarm('event', signalEvent);
  }

  count(timer: TimerName): bigint {
    const physical = BigInt(this.#ticks);
    return timer === 'virtual' ? BigInt.asUintN(64, physical - this.state.virtualOffset) : physical;
  }

  readCount(timer: TimerName): bigint {
    this.clock.spend(READ_NANOSECONDS);
    return this.count(timer);
  }

  control(timer: TimerName): number {
    const { control, compare } = this.state[timer];
    return control & CONTROL.enable && this.readCount(timer) >= compare ? control | CONTROL.status : control;
  }

  change(timer: TimerName, values: Partial<ReturnType<typeof timerState>>): void {
    Object.assign(this.state[timer], values);
    this.#drive(timer);
  }

  setVirtualOffset(offset: bigint): void {
    this.state.virtualOffset = offset;
    this.#drive('virtual');
  }

  /** The event streams matter only to a core in WFE, so one is scheduled when it starts to wait. */
  armEventStream(): void {
    const { cntkctl, cnthctl } = this.state;
    const ticks = Math.min(this.#ticksToEvent(cntkctl, 'virtual'), this.#ticksToEvent(cnthctl, 'physical'));
    if (ticks !== Infinity) this.#event.at(this.#timeOf(this.#ticks + ticks));
  }

  protected override update(): void {
    for (const timer of TIMERS) this.#drive(timer);
  }

  get #ticks(): number {
    return cyclesIn(this.clock.now - this.counter.epoch, HERTZ);
  }

  /** An event is an edge of one bit of the count. */
  #ticksToEvent(control: number, timer: TimerName): number {
    if (!(control & EVENT_STREAM.enable)) return Infinity;
    const period = 2 << ((control >> 4) & 15);
    const edge = control & EVENT_STREAM.fallingEdge ? 0 : period / 2;
    return period - ((Number(this.count(timer) & 0xffffn) - edge) & (period - 1));
  }

  #timeOf(ticks: number): number {
    return this.counter.epoch + durationOf(ticks, HERTZ);
  }

  #drive(timer: TimerName): void {
    const { control, compare } = this.state[timer];
    const left = compare - this.count(timer);
    const armed = control === CONTROL.enable;
    this.#alarms[TIMERS.indexOf(timer)].at(
      armed && left > 0n && left < HORIZON ? this.#timeOf(this.#ticks + Number(left)) : Infinity,
    );
    this.lines[timer].set(armed && left <= 0n);
  }
}

/** CNTKCTL has a bit that opens each group to User mode; CNTHCTL has one that keeps the physical ones from trapping. */
function guard(userBits: number, guestBit = 0): Guarding {
  return {
    level: (core): Level => (core.timer.state.cntkctl & userBits ? 'user' : 'pl1'),
    trap: (core) => (~core.timer.state.cnthctl & guestBit) !== 0,
  };
}

const KINDS = [
  {
    prefix: 'CNTP',
    opc1: 0,
    crm: 2,
    wideOpc1: 2,
    guarding: guard(1 << 9, 2),
    pick: (core: Core): TimerName => (core.common.scr & SCR.nonSecure ? 'physical' : 'securePhysical'),
  },
  { prefix: 'CNTV', opc1: 0, crm: 3, wideOpc1: 3, guarding: guard(1 << 8), pick: (): TimerName => 'virtual' },
  {
    prefix: 'CNTHP',
    opc1: 4,
    crm: 2,
    wideOpc1: 6,
    guarding: { level: 'hyp' } as Guarding,
    pick: (): TimerName => 'hyp',
  },
];

const timerOf = (core: Core): Record<'cntfrq' | 'cntkctl' | 'cnthctl', number> => core.timer.state;

export const TIMER_REGISTERS: readonly SystemRegister[] = [
  cp15('CNTFRQ', 0, 14, 0, 0, {
    ...storedIn(timerOf, 'cntfrq'),
    level: (core, reads) => (!reads ? 'secure' : core.timer.state.cntkctl & 3 ? 'user' : 'pl1'),
  }),
  cp15('CNTKCTL', 0, 14, 1, 0, storedIn(timerOf, 'cntkctl', { mask: 0x3ff })),
  cp15('CNTHCTL', 4, 14, 1, 0, { ...storedIn(timerOf, 'cnthctl', { mask: 0xff }), level: 'hyp' }),
  ...KINDS.flatMap(({ prefix, opc1, crm, guarding, pick }) => [
    cp15(`${prefix}_TVAL`, opc1, 14, crm, 0, {
      ...guarding,
      read: (core) =>
        Number(BigInt.asIntN(32, core.timer.state[pick(core)].compare - core.timer.readCount(pick(core)))),
      write: (core, value) =>
        core.timer.change(pick(core), { compare: BigInt.asUintN(64, core.timer.count(pick(core)) + BigInt(value)) }),
    }),
    cp15(`${prefix}_CTL`, opc1, 14, crm, 1, {
      ...guarding,
      read: (core) => core.timer.control(pick(core)),
      write: (core, value) => core.timer.change(pick(core), { control: value & (CONTROL.enable | CONTROL.mask) }),
    }),
  ]),
];

export const WIDE_TIMER_REGISTERS: readonly WideRegister[] = [
  wide('CNTPCT', 15, 0, 14, { read: (core) => core.timer.readCount('physical'), ...guard(1, 1) }),
  wide('CNTVCT', 15, 1, 14, { read: (core) => core.timer.readCount('virtual'), ...guard(2) }),
  wide('CNTVOFF', 15, 4, 14, {
    read: (core) => core.timer.state.virtualOffset,
    write: (core, value) => core.timer.setVirtualOffset(value),
    level: 'hyp',
  }),
  ...KINDS.map(({ prefix, wideOpc1, guarding, pick }) =>
    wide(`${prefix}_CVAL`, 15, wideOpc1, 14, {
      ...guarding,
      read: (core) => core.timer.state[pick(core)].compare,
      write: (core, compare) => core.timer.change(pick(core), { compare }),
    }),
  ),
];
