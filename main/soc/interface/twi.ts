import { durationOf } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { I2cTarget } from '../../core/links.ts';
import { bit, bits } from '../../core/registers.ts';
import type { Line, Rate } from '../../core/signal.ts';

export interface TwiPorts extends Context {
  readonly moduleClock: Rate;
  readonly interrupt: Line;
  /** The parts on this bus. */
  readonly targets: readonly I2cTarget[];
}

const STATUS = {
  started: 0x08,
  restarted: 0x10,
  writeAddressAcknowledged: 0x18,
  writeAddressRefused: 0x20,
  byteAcknowledged: 0x28,
  byteRefused: 0x30,
  readAddressAcknowledged: 0x40,
  readAddressRefused: 0x48,
  byteReceived: 0x50,
  lastByteReceived: 0x58,
  idle: 0xf8,
};

const CYCLES_PER_BIT = 10;
const BITS_PER_BYTE = 9;
const NOBODY = -1;

/** An I2C master (manual 6.2). It does one step, raises INT_FLAG, and holds the bus until the flag is cleared. */
export class Twi extends Device {
  readonly #ports: TwiPorts;
  readonly #state = this.declareState(() => ({ selected: NOBODY, starting: false as boolean }));
  readonly #step = this.declareAlarm('step', () => this.#finishStep());

  readonly #registers = this.declareRegisters({
    TWI_ADDR: { offset: 0x00, fields: { SLA: bits(7, 1), GCE: bit(0) } },
    TWI_XADDR: { offset: 0x04, fields: { SLAX: bits(7, 0) } },
    TWI_DATA: { offset: 0x08, fields: { DATA: bits(7, 0) } },
    TWI_CNTR: {
      offset: 0x0c,
      fields: {
        INT_EN: bit(7),
        BUS_EN: bit(6),
        M_STA: bit(5, 'pulse'),
        M_STP: bit(4, 'pulse'),
        INT_FLAG: bit(3, 'w0c'),
        A_ACK: bit(2),
      },
      write: ({ value }): void => this.#request(value),
    },
    TWI_STAT: {
      offset: 0x10,
      reset: STATUS.idle,
      access: 'ro',
      read: (): number => (this.#registers.TWI_CNTR.has('INT_FLAG') ? this.#registers.TWI_STAT.value : STATUS.idle),
    },
    TWI_CCR: { offset: 0x14, fields: { CLK_M: bits(6, 3), CLK_N: bits(2, 0) } },
    // Any value resets: the manual asks for 1, and the drivers write 0.
    TWI_SRST: { offset: 0x18, access: 'pulse', write: (): void => this.#softReset() },
    TWI_EFR: { offset: 0x1c, fields: { DBN: bits(1, 0) } },
    TWI_LCR: {
      offset: 0x20,
      reset: 0x3a,
      fields: {
        SCL_STATE: bit(5, 'ro'),
        SDA_STATE: bit(4, 'ro'),
        SCL_CTL: bit(3),
        SCL_CTL_EN: bit(2),
        SDA_CTL: bit(1),
        SDA_CTL_EN: bit(0),
      },
      read: (): number => this.#lineControl(),
    },
  });

  constructor(name: string, ports: TwiPorts) {
    super(name, ports);
    this.#ports = ports;
    ports.moduleClock.watch(() => this.#proceed());
  }

  protected override update(): void {
    const { TWI_CNTR } = this.#registers;
    this.#ports.interrupt.set(TWI_CNTR.has('INT_FLAG') && TWI_CNTR.has('INT_EN'));
  }

  /** M_STA and M_STP stay set until they have been sent; writing 0 does not withdraw them. */
  #request(value: number): void {
    const { TWI_CNTR } = this.#registers;
    if (TWI_CNTR.has('M_STA', value)) TWI_CNTR.set('M_STA', true);
    if (TWI_CNTR.has('M_STP', value)) TWI_CNTR.set('M_STP', true);
    this.#proceed();
  }

  #proceed(): void {
    const { TWI_CNTR, TWI_STAT, TWI_CCR } = this.#registers;
    if (TWI_CNTR.has('INT_FLAG') || this.#step.pending) return;
    if (TWI_CNTR.has('M_STP')) this.#stop();
    const starting = TWI_CNTR.has('M_STA');
    if (!starting && TWI_STAT.value === STATUS.idle) return;
    const hertz = this.#ports.moduleClock.value;
    if (hertz === 0) this.guestError('a transfer waits for a clock that is gated');
    const bitCycles = (CYCLES_PER_BIT * (TWI_CCR.get('CLK_M') + 1)) << TWI_CCR.get('CLK_N');
    this.#state.starting = starting;
    this.#step.after(durationOf(starting ? bitCycles : BITS_PER_BYTE * bitCycles, hertz));
  }

  #finishStep(): void {
    const { TWI_CNTR, TWI_STAT } = this.#registers;
    TWI_STAT.value = this.#transfer(TWI_STAT.value);
    TWI_CNTR.set('INT_FLAG', true);
    this.update();
  }

  /** Does what follows from the last status, and gives the next. */
  #transfer(last: number): number {
    const { TWI_CNTR, TWI_DATA } = this.#registers;
    if (this.#state.starting) {
      TWI_CNTR.set('M_STA', false);
      return last === STATUS.idle ? STATUS.started : STATUS.restarted;
    }
    if (last === STATUS.started || last === STATUS.restarted) return this.#address(TWI_DATA.value);
    const { selected } = this.#state;
    const target = selected === NOBODY ? undefined : this.#ports.targets[selected];
    if (last < STATUS.readAddressAcknowledged) {
      return target?.write(TWI_DATA.value) ? STATUS.byteAcknowledged : STATUS.byteRefused;
    }
    TWI_DATA.set('DATA', target?.read() ?? 0xff);
    return TWI_CNTR.has('A_ACK') ? STATUS.byteReceived : STATUS.lastByteReceived;
  }

  #address(byte: number): number {
    const reading = (byte & 1) === 1;
    this.#state.selected = this.#ports.targets.map((target) => target.start(byte >>> 1, reading)).indexOf(true);
    if (this.#state.selected === NOBODY) return reading ? STATUS.readAddressRefused : STATUS.writeAddressRefused;
    return reading ? STATUS.readAddressAcknowledged : STATUS.writeAddressAcknowledged;
  }

  #stop(): void {
    const { TWI_CNTR, TWI_STAT } = this.#registers;
    for (const target of this.#ports.targets) target.stop();
    this.#state.selected = NOBODY;
    TWI_STAT.reset();
    TWI_CNTR.set('M_STP', false);
  }

  #softReset(): void {
    this.#step.cancel();
    this.#state.selected = NOBODY;
    this.#registers.TWI_CNTR.reset();
    this.#registers.TWI_STAT.reset();
  }

  /** Both lines rest high unless software holds them low, as it does to free a stuck bus. */
  #lineControl(): number {
    const { TWI_LCR } = this.#registers;
    return TWI_LCR.with({
      SCL_STATE: TWI_LCR.has('SCL_CTL') || !TWI_LCR.has('SCL_CTL_EN'),
      SDA_STATE: TWI_LCR.has('SDA_CTL') || !TWI_LCR.has('SDA_CTL_EN'),
    });
  }
}
