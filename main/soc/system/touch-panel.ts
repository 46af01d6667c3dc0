import { durationOf, SECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line, Rate } from '../../core/signal.ts';

export interface TouchPanelPorts extends Context {
  /** The 24 MHz oscillator. */
  readonly oscillator: Rate;
  /** PLL2, which the converter may use instead. */
  readonly audioPll: Rate;
  /** SPI 29. */
  readonly interrupt: Line;
}

const FULL_SCALE = 4095;
const FIFO_WORDS = 32;
const CLOCK_DIVIDERS = [2, 3, 6, 1];
const CONVERSION_CYCLES = 13;
/** Degrees Celsius are a tenth of this, less 144.7. */
const TEMPERATURE_READING = 1850;
/** The two pressure readings of a firm touch. */
const PRESSURE = [1024, 2048];

/** A press lasts until it has filled the FIFO to its trigger level this often: drivers distrust the first sample. */
const LEAST_REPORTS = 3;
/** How long the pen waits for a guest that has asked for interrupts and does not serve them. */
const PATIENCE = SECOND;
const MOST_STROKES = 64;

/** From a press to its release. */
type Stroke = { x: number; y: number; released: boolean };

function toReading(fraction: number): number {
  return Math.round(Math.min(Math.max(fraction || 0, 0), 1) * FULL_SCALE);
}

/**
 * The resistive touch panel's controller, with the chip's thermometer (manual 1.15), at 0x01C25000.
 * The host can click faster than any finger, so strokes queue up and each lasts until the guest has seen it.
 */
export class TouchPanel extends Device {
  readonly #ports: TouchPanelPorts;
  readonly #registers = this.declareRegisters({
    TP_CTRL0: {
      offset: 0x00,
      reset: 0x0f800000,
      fields: {
        TACQ: bits(15, 0),
        FS_DIV: bits(19, 16),
        ADC_CLK_DIVIDER: bits(21, 20),
        ADC_CLK_SELECT: bit(22),
        ADC_FIRST_DLY_MODE: bit(23),
        ADC_FIRST_DLY: bits(31, 24),
      },
    },
    TP_CTRL1: {
      offset: 0x04,
      reset: 0x88,
      fields: {
        ADC_CHAN_SELECT: bits(2, 0),
        TP_ADC_SELECT: bit(3),
        TP_MODE_EN: bit(4),
        TP_DUAL_EN: bit(5),
        TOUCH_PAN_CALI_EN: bit(6, 'pulse'),
        CHOP_TEMP_EN: bit(7),
        STYLUS_UP_DEBOUNCE_EN: bit(9),
        STYLUS_UP_DEBOUNCE: bits(19, 12),
      },
    },
    TP_CTRL2: {
      offset: 0x08,
      reset: 0x80000fff,
      fields: {
        PRE_MEA_THRE_CNT: bits(23, 0),
        PRE_MEA_EN: bit(24),
        TP_FIFO_MODE_SELECT: bits(27, 26),
        TP_SENSITIVE_ADJUST: bits(31, 28),
      },
    },
    TP_CTRL3: { offset: 0x0c, reset: 1, fields: { FILTER_TYPE: bits(1, 0), FILTER_EN: bit(2) } },
    TP_INT_FIFOC: {
      offset: 0x10,
      reset: 0xf00,
      fields: {
        DOWN: bit(0),
        UP: bit(1),
        FIFO_FLUSH: bit(4, 'pulse'),
        DATA_DRQ_EN: bit(7),
        FIFO_TRIG_LEVEL: bits(12, 8),
        DATA_XY_CHANGE: bit(13),
        DATA: bit(16),
        OVERRUN: bit(17),
        TEMP: bit(18),
      },
      write: ({ value }): void => {
        if (this.#registers.TP_INT_FIFOC.has('FIFO_FLUSH', value)) this.#state.fifo = [];
      },
    },
    TP_INT_FIFOS: {
      offset: 0x14,
      fields: {
        DOWN: bit(0, 'w1c'),
        UP: bit(1, 'w1c'),
        NOT_IDLE: bit(2, 'ro'),
        RXA_CNT: bits(12, 8, 'ro'),
        DATA: bit(16, 'w1c'),
        OVERRUN: bit(17, 'w1c'),
        TEMP: bit(18, 'w1c'),
      },
    },
    TP_TPR: {
      offset: 0x18,
      fields: { TEMP_PER: bits(15, 0), TEMP_EN: bit(16) },
      write: (): void => this.#thermometer.cancel(),
    },
    TP_CDAT: { offset: 0x1c, reset: 0x800, fields: { TP_CDAT: bits(11, 0) } },
    TEMP_DATA: { offset: 0x20, access: 'ro' },
    TP_DATA: {
      offset: 0x24,
      access: 'ro',
      read: (): number => this.#state.fifo.at(0) ?? 0,
      afterRead: (): void => {
        this.#state.fifo.shift();
        this.update();
      },
    },
    TP_IO_CONFIG: {
      offset: 0x28,
      reset: 0x2222,
      fields: { TX_P: bits(2, 0), TX_N: bits(6, 4), TY_P: bits(10, 8), TY_N: bits(14, 12) },
    },
    TP_PORT_DATA: { offset: 0x2c, fields: { DATA: bits(3, 0) } },
  });
  /** A finger stays where it is through a reset. */
  readonly #hand = this.declareState(() => ({ strokes: [] as Stroke[] }), { retained: true });
  readonly #state = this.declareState(() => ({
    fifo: [] as number[],
    /** Of the first stroke. */
    pen: 'up' as 'up' | 'down' | 'lifting',
    /** Words still to be sampled before the pen may lift. */
    wordsOwed: 0,
    /** When the pen last did anything. */
    lastMoved: 0,
  }));
  readonly #scanner = this.declareAlarm('scan', () => {
    this.#scan();
    this.update();
  });
  readonly #thermometer = this.declareAlarm('temperature', () => {
    this.#registers.TEMP_DATA.value = TEMPERATURE_READING;
    this.#registers.TP_INT_FIFOS.set('TEMP', true);
    this.update();
  });

  constructor(name: string, ports: TouchPanelPorts) {
    super(name, ports);
    this.#ports = ports;
    for (const rate of [ports.oscillator, ports.audioPll]) rate.watch(() => this.update());
  }

  /** Presses the panel or moves the pen, edge to edge being 0 to 1 on each axis. Null lets go. */
  touch(point: { x: number; y: number } | null): void {
    const { strokes } = this.#hand;
    const held = strokes.find(({ released }) => !released);
    if (point) {
      const position = { x: toReading(point.x), y: toReading(point.y) };
      if (held) Object.assign(held, position);
      else if (strokes.length < MOST_STROKES) strokes.push({ ...position, released: false });
      if (held === strokes[0]) this.#state.wordsOwed = Math.max(this.#state.wordsOwed, this.#triggerLevel());
    } else if (held) {
      held.released = true;
    }
    this.update();
  }

  protected override update(): void {
    const { TP_CTRL1, TP_INT_FIFOC, TP_INT_FIFOS, TP_TPR } = this.#registers;
    const state = this.#state;
    if (TP_CTRL1.has('TP_MODE_EN') && TP_CTRL1.has('TP_ADC_SELECT')) this.unmodelled('the auxiliary inputs');
    if (TP_INT_FIFOC.has('DATA_DRQ_EN')) this.unmodelled('DMA requests');

    if (!TP_CTRL1.has('TP_MODE_EN') || TP_CTRL1.has('TP_ADC_SELECT')) {
      this.#hand.strokes = this.#hand.strokes.filter(({ released }) => !released);
      state.pen = 'up';
      this.#scanner.cancel();
    } else if (this.#hand.strokes.length > 0 && !this.#scanner.pending) {
      this.#scanner.after(this.#durationOf(this.#scanCycles()));
    }
    if (TP_TPR.has('TEMP_EN') && !this.#thermometer.pending) {
      this.#thermometer.after(this.#durationOf(4096 * Math.max(TP_TPR.get('TEMP_PER'), 1)));
    }

    TP_INT_FIFOS.value = TP_INT_FIFOS.with({
      NOT_IDLE: state.pen !== 'up',
      RXA_CNT: Math.min(state.fifo.length, FIFO_WORDS - 1),
      DATA: state.fifo.length >= this.#triggerLevel(),
    });
    this.#ports.interrupt.set(
      (['DOWN', 'UP', 'DATA', 'OVERRUN', 'TEMP'] as const).some((cause) => this.#raises(cause)),
    );
  }

  #raises(cause: 'DOWN' | 'UP' | 'DATA' | 'OVERRUN' | 'TEMP'): boolean {
    return this.#registers.TP_INT_FIFOS.has(cause) && this.#registers.TP_INT_FIFOC.has(cause);
  }

  #triggerLevel(): number {
    return this.#registers.TP_INT_FIFOC.get('FIFO_TRIG_LEVEL') + 1;
  }

  #durationOf(cycles: number): number {
    const { TP_CTRL0 } = this.#registers;
    const source = TP_CTRL0.has('ADC_CLK_SELECT') ? this.#ports.audioPll : this.#ports.oscillator;
    return durationOf(cycles * CLOCK_DIVIDERS[TP_CTRL0.get('ADC_CLK_DIVIDER')], source.value);
  }

  /** A scan cannot be shorter than its conversions. */
  #scanCycles(): number {
    const { TP_CTRL0 } = this.#registers;
    const conversions = this.#readings(0, 0).length * (16 * (TP_CTRL0.get('TACQ') + 1) + CONVERSION_CYCLES);
    return Math.max(2 ** (20 - TP_CTRL0.get('FS_DIV')), conversions);
  }

  /** There is one pen, so a second point is the first again and their distance is zero. */
  #readings(x: number, y: number): number[] {
    const { TP_CTRL2, TP_INT_FIFOC } = this.#registers;
    const point = TP_INT_FIFOC.has('DATA_XY_CHANGE') ? [y, x] : [x, y];
    const rest = [[], [0, 0], point, [...point, ...PRESSURE]];
    return [...point, ...rest[TP_CTRL2.get('TP_FIFO_MODE_SELECT')]];
  }

  #scan(): void {
    const state = this.#state;
    const [stroke] = this.#hand.strokes;
    const guestIsBehind = this.#raises('DATA') || this.#raises('UP');
    const following = state.pen === 'down' && !stroke.released;
    if (!following && guestIsBehind && this.clock.now - state.lastMoved < PATIENCE) return;
    state.lastMoved = this.clock.now;
    if (state.pen === 'up') this.#land();
    else if (state.pen === 'lifting') this.#leave();
    else if (following || state.wordsOwed > 0) this.#sample(stroke);
    else this.#lift();
  }

  #land(): void {
    const { TP_CTRL0, TP_INT_FIFOS } = this.#registers;
    this.#state.pen = 'down';
    this.#state.wordsOwed = LEAST_REPORTS * Math.max(this.#triggerLevel(), this.#readings(0, 0).length);
    TP_INT_FIFOS.set('DOWN', true);
    const delay = TP_CTRL0.get('ADC_FIRST_DLY') * (TP_CTRL0.has('ADC_FIRST_DLY_MODE') ? 4096 : 16);
    this.#scanner.after(this.#durationOf(delay + this.#scanCycles()));
  }

  #sample({ x, y }: Stroke): void {
    const state = this.#state;
    const readings = this.#readings(x, y);
    state.wordsOwed = Math.max(0, state.wordsOwed - readings.length);
    if (state.fifo.length + readings.length <= FIFO_WORDS) {
      state.fifo.push(...readings);
    } else {
      this.#registers.TP_INT_FIFOS.set('OVERRUN', true);
      // A guest that is only late is still owed the pen's last position.
      if (this.#raises('DATA') && !this.#hand.strokes[0].released) state.wordsOwed ||= this.#triggerLevel();
    }
  }

  #lift(): void {
    const { TP_CTRL1 } = this.#registers;
    this.#state.pen = 'lifting';
    const debounce = TP_CTRL1.has('STYLUS_UP_DEBOUNCE_EN') ? 8192 * TP_CTRL1.get('STYLUS_UP_DEBOUNCE') : 0;
    this.#scanner.after(this.#durationOf(debounce));
  }

  #leave(): void {
    this.#state.pen = 'up';
    this.#hand.strokes.shift();
    this.#registers.TP_INT_FIFOS.set('UP', true);
  }
}
