import { cyclesIn, durationOf } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits, type Write } from '../../core/registers.ts';
import type { Rate } from '../../core/signal.ts';
import type { TimerFlag } from './timer-interrupts.ts';

export interface TimerPorts extends Context {
  /** What CLK_SRC chooses from; a choice past the end has no clock. */
  readonly sources: readonly Rate[];
  readonly flag: TimerFlag;
  /** Timer 3 has one source, a control register of its own, and no count that can be read. */
  readonly reduced?: boolean;
}

const EN = bit(0);
const FULL_CONTROL = { MODE: bit(7), CLK_PRES: bits(6, 4), CLK_SRC: bits(3, 2), RELOAD: bit(1, 'pulse'), EN };
const ABSENT = { low: 0, mask: 0, access: 'ro' } as const;
const REDUCED_CONTROL = { MODE: bit(4), CLK_PRES: bits(3, 2), CLK_SRC: ABSENT, RELOAD: ABSENT, EN };
const REDUCED_PRESCALE = 16;

/** One of the six down-counters (manual 1.9). It never ticks: its count follows from the time when it is read. */
export class Timer extends Device {
  readonly #ports: TimerPorts;
  /** The count reaches zero `zeroAt` cycles of `hertz` after `since`. A stopped timer has no cycles. */
  readonly #state = this.declareState(() => ({ since: 0, hertz: 0, zeroAt: 0, single: false as boolean }));
  readonly #expiry = this.declareAlarm('expiry', () => {
    this.#flagExpiry();
    this.#arm();
  });
  readonly #registers;

  constructor(name: string, ports: TimerPorts) {
    super(name, ports);
    this.#ports = ports;
    this.#registers = this.declareRegisters({
      TMR_CTRL_REG: {
        offset: 0x0,
        reset: ports.reduced ? 0 : 0x4,
        fields: ports.reduced ? REDUCED_CONTROL : FULL_CONTROL,
        write: (write): void => this.#control(write),
      },
      TMR_INTV_VALUE_REG: { offset: 0x4 },
      TMR_CUR_VALUE_REG: {
        offset: 0x8,
        access: 'pulse',
        read: (): number => (ports.reduced ? 0 : this.#count()),
        write: ({ value }): void => this.#countFrom(value),
      },
    });
    for (const source of ports.sources) {
      source.watch(() => {
        if (this.#hertz() !== this.#state.hertz) this.#countFrom(this.#count());
      });
    }
    ports.flag.pending.watch((pending) => {
      if (pending) return;
      this.#skipPastPeriods();
      this.#arm();
    });
  }

  get #period(): number {
    return Math.max(this.#registers.TMR_INTV_VALUE_REG.value, 1);
  }

  #hertz(): number {
    const control = this.#registers.TMR_CTRL_REG;
    const source = this.#ports.sources.at(control.get('CLK_SRC'))?.value ?? 0;
    return (control.get('EN') * source) / ((this.#ports.reduced ? REDUCED_PRESCALE : 1) << control.get('CLK_PRES'));
  }

  /** Cycles until the count reaches zero; not positive once it has. */
  #remaining(): number {
    const { since, hertz, zeroAt } = this.#state;
    return zeroAt - cyclesIn(this.clock.now - since, hertz);
  }

  #count(): number {
    const remaining = this.#remaining();
    if (remaining > 0) return remaining;
    return this.#state.single || this.#state.hertz === 0 ? 0 : this.#period - (-remaining % this.#period);
  }

  #control({ value, previous }: Write): void {
    const { TMR_CTRL_REG: control, TMR_INTV_VALUE_REG: interval } = this.#registers;
    const count = this.#count();
    // A paused timer resumes, but one that has run out, or that has no RELOAD bit, starts afresh.
    const afresh = control.has('EN') && !control.has('EN', previous) && (count === 0 || this.#ports.reduced);
    this.#countFrom(afresh || control.has('RELOAD', value) ? interval.value : count);
  }

  #countFrom(count: number): void {
    if (this.#expiry.deadline <= this.clock.now) this.#ports.flag.raise();
    const single = this.#registers.TMR_CTRL_REG.has('MODE');
    Object.assign(this.#state, { since: this.clock.now, hertz: this.#hertz(), zeroAt: count, single });
    this.#arm();
  }

  #flagExpiry(): void {
    if (this.#state.single) {
      this.#registers.TMR_CTRL_REG.set('EN', false);
      Object.assign(this.#state, { hertz: 0, zeroAt: 0 });
    }
    this.#skipPastPeriods();
    this.#ports.flag.raise();
  }

  #skipPastPeriods(): void {
    this.#state.zeroAt += this.#state.single ? 0 : this.#count() - this.#remaining();
  }

  /** While the flag is up, further periods change nothing, so even the shortest costs the host no work. */
  #arm(): void {
    const { since, hertz, zeroAt, single } = this.#state;
    this.#expiry.at(single || !this.#ports.flag.pending.value ? since + durationOf(zeroAt, hertz) : Infinity);
  }
}
