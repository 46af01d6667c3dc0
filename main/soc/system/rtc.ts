import { MICROSECOND, SECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits, type Write } from '../../core/registers.ts';

export interface RtcPorts extends Context {
  /** What the clock reads at guest time zero, in seconds since 1970. */
  readonly initialSeconds: number;
}

/** `year` counts from 1970, as Linux has it, and `weekday` from Monday. */
type Calendar = Record<'year' | 'month' | 'day' | 'weekday' | 'secondOfDay', number>;

const EPOCH: Calendar = { year: 0, month: 1, day: 1, weekday: 3, secondOfDay: 0 };
const EPOCH_YEAR = 1970;
const YEARS = 256;
const DAY_SECONDS = 86_400;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LOSC_KEY = 0x16aa;
/** A write takes about three cycles to cross into the 32 kHz domain. */
const WRITE_TIME = 90 * MICROSECOND;

function isLeap(year: number): boolean {
  const full = EPOCH_YEAR + year;
  return full % 4 === 0 && (full % 100 !== 0 || full % 400 === 0);
}

function later(from: Calendar, seconds: number): Calendar {
  const total = from.secondOfDay + seconds;
  const days = Math.floor(total / DAY_SECONDS);
  let { year, month, day } = from;
  // A date that the guest wrote need not exist; it stands until the day ends.
  for (let step = 0; step < days; step++) {
    if (++day <= (month === 2 && isLeap(year) ? 29 : (MONTH_DAYS[month - 1] ?? 31))) continue;
    day = 1;
    if (++month <= 12) continue;
    month = 1;
    year = (year + 1) % YEARS;
  }
  return { year, month, day, weekday: (from.weekday + days) % 7, secondOfDay: total % DAY_SECONDS };
}

/** The calendar and the general-purpose registers, all on the backup battery (manual 1.9). */
export class Rtc extends Device {
  /** What the calendar read at `since`. */
  readonly #kept: { calendar: Calendar; since: number };
  readonly #state = this.declareState(() => ({ writeEnds: 0 }));

  readonly #registers = this.declareRegisters({
    LOSC_CTRL_REG: {
      offset: 0x00,
      reset: 0x4000,
      retained: true,
      fields: {
        KEY_FIELD: bits(31, 16, 'pulse'),
        CLK32K_AUTO_SWT_EN: bit(14),
        RTC_HHMMSS_ACCE: bit(8, 'ro'),
        RTC_YYMMDD_ACCE: bit(7, 'ro'),
        EXT_LOSC_GSM: bits(3, 2),
        OSC32K_SRC_SEL: bit(0, 'pulse'),
      },
      afterRead: (): void => this.#endWrites(),
      write: ({ value }): void => {
        const control = this.#registers.LOSC_CTRL_REG;
        if (control.get('KEY_FIELD', value) === LOSC_KEY)
          control.set('OSC32K_SRC_SEL', control.get('OSC32K_SRC_SEL', value));
      },
    },
    RTC_YY_MM_DD_REG: {
      offset: 0x04,
      fields: { LEAP: bit(24, 'ro'), YEAR: bits(23, 16), MONTH: bits(11, 8), DAY: bits(4, 0) },
      read: (): number => {
        const { year, month, day } = this.#now();
        return this.#registers.RTC_YY_MM_DD_REG.with({ LEAP: isLeap(year), YEAR: year, MONTH: month, DAY: day });
      },
      write: (write): void => this.#setDate(write),
    },
    RTC_HH_MM_SS_REG: {
      offset: 0x08,
      fields: { WK_NO: bits(31, 29), HOUR: bits(20, 16), MINUTE: bits(13, 8), SECOND: bits(5, 0) },
      read: (): number => {
        const { weekday, secondOfDay } = this.#now();
        return this.#registers.RTC_HH_MM_SS_REG.with({
          WK_NO: weekday,
          HOUR: Math.floor(secondOfDay / 3600),
          MINUTE: Math.floor(secondOfDay / 60) % 60,
          SECOND: secondOfDay % 60,
        });
      },
      write: (write): void => this.#setTime(write),
    },
    DD_HH_MM_SS_REG: { offset: 0x0c, retained: true },
    ALARM_WK_HH_MM_SS: { offset: 0x10, retained: true },
    ALARM_EN_REG: {
      offset: 0x14,
      fields: { ALM_CNT_EN: bit(8), WK_ALM_EN: bits(6, 0) },
      write: (): void => {
        if (this.#registers.ALARM_EN_REG.value !== 0) this.unmodelled('the alarms');
      },
    },
    ALARM_IRQ_EN: { offset: 0x18, fields: { ALARM_WK_IRQ_EN: bit(1), ALARM_CNT_IRQ_EN: bit(0) } },
    ALARM_IRQ_STA_REG: { offset: 0x1c, fields: { WEEK_IRQ_PEND: bit(1, 'w1c'), CNT_IRQ_PEND: bit(0, 'w1c') } },
    TMR_GP_DATA_REG: { offset: 0x20, count: 16, retained: true },
    ALARM_CONFIG_REG: { offset: 0x70, retained: true, fields: { ALARM_WAKEUP: bit(0) } },
  });

  constructor(name: string, ports: RtcPorts) {
    super(name, ports);
    const seconds = Math.min(Math.max(Math.floor(ports.initialSeconds), 0), YEARS * 365 * DAY_SECONDS);
    this.#kept = this.declareState(() => ({ calendar: later(EPOCH, seconds), since: 0 }), { retained: true });
  }

  #elapsedSeconds(): number {
    return Math.floor((this.clock.now - this.#kept.since) / SECOND);
  }

  #now(): Calendar {
    return later(this.#kept.calendar, this.#elapsedSeconds());
  }

  #setDate({ value }: Write): void {
    const date = this.#registers.RTC_YY_MM_DD_REG;
    const [year, month, day] = [date.get('YEAR', value), date.get('MONTH', value), date.get('DAY', value)];
    this.#kept.calendar = { ...this.#now(), year, month, day };
    this.#kept.since += this.#elapsedSeconds() * SECOND;
    this.#beginWrite('RTC_YYMMDD_ACCE');
  }

  #setTime({ value }: Write): void {
    const time = this.#registers.RTC_HH_MM_SS_REG;
    const secondOfDay = 3600 * time.get('HOUR', value) + 60 * time.get('MINUTE', value) + time.get('SECOND', value);
    this.#kept.calendar = { ...this.#now(), weekday: time.get('WK_NO', value), secondOfDay: secondOfDay % DAY_SECONDS };
    this.#kept.since = this.clock.now;
    this.#beginWrite('RTC_HHMMSS_ACCE');
  }

  #beginWrite(flag: 'RTC_YYMMDD_ACCE' | 'RTC_HHMMSS_ACCE'): void {
    this.#registers.LOSC_CTRL_REG.set(flag, true);
    this.#state.writeEnds = this.clock.now + WRITE_TIME;
  }

  /** Some drivers wait to see a write in progress, so the flags fall only after a read, however time has jumped. */
  #endWrites(): void {
    if (this.clock.now < this.#state.writeEnds) return;
    this.#registers.LOSC_CTRL_REG.set('RTC_YYMMDD_ACCE', false);
    this.#registers.LOSC_CTRL_REG.set('RTC_HHMMSS_ACCE', false);
  }
}
