import { MILLISECOND, SECOND } from '../core/clock.ts';
import type { Context } from '../core/component.ts';
import { Device } from '../core/device.ts';
import type { I2cTarget } from '../core/links.ts';
import { bit, bits, type RegisterSpec } from '../core/registers.ts';
import type { Line } from '../core/signal.ts';

export interface Axp209Ports extends Context {
  readonly address: number;
  /** Asserted while the chip pulls its IRQ pin low. */
  readonly interrupt: Line;
  /** Called between the cores' turns. */
  cutPower(): void;
}

export type Supply = 'acin' | 'vbus';

/** Each event's place among the 40 bits of the five interrupt registers. */
const EVENT = {
  vbus: { removed: 2, plugged: 3 },
  acin: { removed: 5, plugged: 6 },
  key: { long: 16, short: 17, pressed: 37, released: 38 },
};

/** What the ADC finds. The load and the temperature are typical values, not computed ones. */
const SUPPLY_MILLIVOLTS = 5000;
const LOAD_MILLIAMPS = 300;
const DIE_CELSIUS = 40;
/** The rails fall only after the transfer that asked for it has ended. */
const SHUTDOWN_TIME = MILLISECOND;

/** Gives each register the width of a byte. */
function bytes<T extends Record<string, RegisterSpec>>(specs: T): T {
  return Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, { ...spec, width: 1 }])) as T;
}

/** The power management chip, without a battery. Register names are those of Linux's axp20x drivers. */
export class Axp209 extends Device {
  readonly i2c: I2cTarget = {
    start: (address) => {
      this.#state.expectsPointer = true;
      return address === this.#ports.address;
    },
    // A long write is pairs of register and value; only reads step through the registers.
    write: (byte) => {
      if (this.#state.expectsPointer) this.#state.pointer = byte;
      else this.write(this.#state.pointer, 1, byte);
      this.#state.expectsPointer = !this.#state.expectsPointer;
      return true;
    },
    read: () => {
      const { pointer } = this.#state;
      this.#state.pointer = (pointer + 1) & 0xff;
      return this.read(pointer, 1);
    },
    stop: () => undefined,
  };

  readonly #ports: Axp209Ports;
  readonly #outside = this.declareState(
    () => ({ acin: true as boolean, vbus: false as boolean, key: false as boolean }),
    { retained: true },
  );
  readonly #state = this.declareState(() => ({ pointer: 0, expectsPointer: true as boolean }));
  readonly #shutdown = this.declareAlarm('shutdown', () => this.#ports.cutPower());
  readonly #keyHeldDown = this.declareAlarm('keyHeldDown', () => this.#ports.cutPower());
  readonly #longPress = this.declareAlarm('longPress', () => this.#raise(EVENT.key.long));

  readonly #registers = this.declareRegisters(
    bytes({
      PWR_INPUT_STATUS: {
        offset: 0x00,
        reset: 0x01,
        fields: {
          ACIN_PRESENT: bit(7, 'ro'),
          ACIN_AVAILABLE: bit(6, 'ro'),
          VBUS_PRESENT: bit(5, 'ro'),
          VBUS_AVAILABLE: bit(4, 'ro'),
          STARTED_BY_SUPPLY: bit(0, 'ro'),
        },
        read: (): number => {
          const { acin, vbus } = this.#outside;
          const status = this.#registers.PWR_INPUT_STATUS;
          return status.with({ ACIN_PRESENT: acin, ACIN_AVAILABLE: acin, VBUS_PRESENT: vbus, VBUS_AVAILABLE: vbus });
        },
      },
      PWR_OP_MODE: { offset: 0x01, fields: { CHARGING: bit(6, 'ro'), BATTERY_PRESENT: bit(5, 'ro') } },
      USB_OTG_STATUS: {
        offset: 0x02,
        fields: { VBUS_VALID: bit(2, 'ro'), SESSION_VALID: bit(1, 'ro'), SESSION_END: bit(0, 'ro') },
        read: (): number => {
          const { vbus } = this.#outside;
          return this.#registers.USB_OTG_STATUS.with({ VBUS_VALID: vbus, SESSION_VALID: vbus, SESSION_END: !vbus });
        },
      },
      CHIP_VERSION: { offset: 0x03, reset: 0x41, access: 'ro' },
      DATACACHE: { offset: 0x04, count: 12, retained: true },

      PWR_OUT_CTRL: {
        offset: 0x12,
        reset: 0x5f,
        fields: { LDO3: bit(6), DCDC2: bit(4), LDO4: bit(3), LDO2: bit(2), DCDC3: bit(1), EXTEN: bit(0) },
      },
      DCDC2_V_OUT: { offset: 0x23, reset: 0x16, fields: { VOLTAGE: bits(5, 0) } },
      DCDC2_LDO3_V_RAMP: { offset: 0x25 },
      DCDC3_V_OUT: { offset: 0x27, reset: 0x16, fields: { VOLTAGE: bits(6, 0) } },
      LDO24_V_OUT: { offset: 0x28, reset: 0xc5, fields: { LDO2: bits(7, 4), LDO4: bits(3, 0) } },
      LDO3_V_OUT: { offset: 0x29, reset: 0x54, fields: { FROM_LDO3IN: bit(7), VOLTAGE: bits(6, 0) } },

      VBUS_IPSOUT_MGMT: { offset: 0x30, reset: 0x60 },
      V_OFF: { offset: 0x31, reset: 0x03 },
      OFF_CTRL: {
        offset: 0x32,
        reset: 0x46,
        fields: { SHUT_DOWN: bit(7, 'pulse'), SETTINGS: bits(6, 0) },
        write: ({ value }): void => {
          if (this.#registers.OFF_CTRL.has('SHUT_DOWN', value) && !this.#shutdown.pending)
            this.#shutdown.after(SHUTDOWN_TIME);
        },
      },
      CHRG_CTRL1: { offset: 0x33, reset: 0xc8 },
      CHRG_CTRL2: { offset: 0x34, reset: 0x41 },
      CHRG_BAK_CTRL: { offset: 0x35, reset: 0x22 },
      PEK_KEY: {
        offset: 0x36,
        reset: 0x5d,
        fields: {
          ON_TIME: bits(7, 6),
          LONG_TIME: bits(5, 4),
          AUTO_OFF: bit(3),
          PWROK_DELAY: bit(2),
          OFF_TIME: bits(1, 0),
        },
      },
      DCDC_FREQ: { offset: 0x37, reset: 0x08 },
      V_LTF_CHRG: { offset: 0x38, reset: 0xa5 },
      V_HTF_CHRG: { offset: 0x39, reset: 0x1f },
      APS_WARN_L1: { offset: 0x3a, reset: 0x68 },
      APS_WARN_L2: { offset: 0x3b, reset: 0x5f },
      V_LTF_DISCHRG: { offset: 0x3c, reset: 0xfc },
      V_HTF_DISCHRG: { offset: 0x3d, reset: 0x16 },

      IRQ1_EN: { offset: 0x40, reset: 0xd8 },
      IRQ2_EN: { offset: 0x41, reset: 0xff },
      IRQ3_EN: { offset: 0x42, reset: 0x3b },
      IRQ4_EN: { offset: 0x43, reset: 0xc1 },
      IRQ5_EN: { offset: 0x44 },
      IRQ_STATE: { offset: 0x48, count: 5, access: 'w1c' },

      ACIN_V_ADC: this.#channel(0x56, 'ACIN_V', () => (this.#outside.acin ? SUPPLY_MILLIVOLTS / 1.7 : 0)),
      ACIN_I_ADC: this.#channel(0x58, 'ACIN_I', () => (this.#outside.acin ? LOAD_MILLIAMPS / 0.625 : 0)),
      VBUS_V_ADC: this.#channel(0x5a, 'VBUS_V', () => (this.#outside.vbus ? SUPPLY_MILLIVOLTS / 1.7 : 0)),
      VBUS_I_ADC: this.#channel(0x5c, 'VBUS_I', () =>
        this.#outside.vbus && !this.#outside.acin ? LOAD_MILLIAMPS / 0.375 : 0,
      ),
      TEMP_ADC: this.#channel(0x5e, 'TEMPERATURE', () => (DIE_CELSIUS + 144.7) * 10),
      TS_IN: { offset: 0x62, count: 2, access: 'ro' },
      GPIO_V_ADC: { offset: 0x64, count: 4, access: 'ro' },
      PWR_BATT: { offset: 0x70, count: 3, access: 'ro' },
      BATT_V: { offset: 0x78, count: 2, access: 'ro' },
      BATT_CHRG_I: { offset: 0x7a, count: 2, access: 'ro' },
      BATT_DISCHRG_I: { offset: 0x7c, count: 2, access: 'ro' },
      IPSOUT_V: this.#channel(0x7e, 'IPSOUT_V', () => SUPPLY_MILLIVOLTS / 1.4),

      DCDC_MODE: { offset: 0x80, reset: 0xe0 },
      ADC_EN1: {
        offset: 0x82,
        reset: 0x83,
        fields: {
          BATT_V: bit(7),
          BATT_I: bit(6),
          ACIN_V: bit(5),
          ACIN_I: bit(4),
          VBUS_V: bit(3),
          VBUS_I: bit(2),
          IPSOUT_V: bit(1),
          TS: bit(0),
        },
      },
      ADC_EN2: { offset: 0x83, reset: 0x80, fields: { TEMPERATURE: bit(7), GPIO0: bit(3), GPIO1: bit(2) } },
      ADC_RATE: { offset: 0x84, reset: 0x32 },
      GPIO10_IN_RANGE: { offset: 0x85 },
      GPIO1_ADC_IRQ_RIS: { offset: 0x86, reset: 0xff },
      GPIO1_ADC_IRQ_FAL: { offset: 0x87 },
      TIMER_CTRL: {
        offset: 0x8a,
        fields: { EXPIRED: bit(7, 'w1c'), MINUTES: bits(6, 0) },
        write: (): void => {
          if (this.#registers.TIMER_CTRL.has('MINUTES')) this.unmodelled('the timer');
        },
      },
      VBUS_MON: { offset: 0x8b },
      OVER_TMP: { offset: 0x8f, reset: 0x01 },

      GPIO0_CTRL: { offset: 0x90, reset: 0x07 },
      LDO5_V_OUT: { offset: 0x91, reset: 0xa5 },
      GPIO1_CTRL: { offset: 0x92, reset: 0x07 },
      GPIO2_CTRL: { offset: 0x93, reset: 0x07 },
      GPIO20_SS: { offset: 0x94, fields: { INPUTS: bits(6, 4, 'ro'), OUTPUTS: bits(2, 0) } },
      GPIO3_CTRL: { offset: 0x95 },

      CHRG_CC: { offset: 0xb0, count: 4, access: 'ro' },
      DISCHRG_CC: { offset: 0xb4, count: 4, access: 'ro' },
      CC_CTRL: { offset: 0xb8, fields: { ENABLE: bit(7), PAUSE: bit(6, 'pulse'), CLEAR: bit(5, 'pulse') } },
      FG_RES: { offset: 0xb9, reset: 0x7f, fields: { SUSPEND: bit(7), PERCENT: bits(6, 0, 'ro') } },
      RDC: { offset: 0xba, count: 2 },
      OCV: { offset: 0xc0, count: 16 },
    }),
  );

  constructor(name: string, ports: Axp209Ports) {
    super(name, ports);
    this.#ports = ports;
  }

  /** Plugs or unplugs the barrel jack or the OTG cable's power. With neither, the board goes off. */
  setSupply(supply: Supply, present: boolean): void {
    if (present === this.#outside[supply]) return;
    this.#outside[supply] = present;
    this.#raise(present ? EVENT[supply].plugged : EVENT[supply].removed);
    if (!this.#outside.acin && !this.#outside.vbus) this.#shutdown.after(0);
  }

  /** The power key. */
  setKey(pressed: boolean): void {
    if (pressed === this.#outside.key) return;
    this.#outside.key = pressed;
    this.#raise(pressed ? EVENT.key.pressed : EVENT.key.released);
    const { PEK_KEY } = this.#registers;
    if (pressed) {
      this.#longPress.after((1 + PEK_KEY.get('LONG_TIME') / 2) * SECOND);
      if (PEK_KEY.has('AUTO_OFF')) this.#keyHeldDown.after((4 + 2 * PEK_KEY.get('OFF_TIME')) * SECOND);
      return;
    }
    if (this.#longPress.pending) this.#raise(EVENT.key.short);
    this.#longPress.cancel();
    this.#keyHeldDown.cancel();
  }

  protected override update(): void {
    const { IRQ1_EN, IRQ2_EN, IRQ3_EN, IRQ4_EN, IRQ5_EN, IRQ_STATE } = this.#registers;
    const enables = [IRQ1_EN, IRQ2_EN, IRQ3_EN, IRQ4_EN, IRQ5_EN];
    this.#ports.interrupt.set(enables.some((enable, bank) => (enable.value & IRQ_STATE[bank].value) !== 0));
  }

  #raise(event: number): void {
    this.#registers.IRQ_STATE[event >>> 3].value |= 1 << (event & 7);
    this.update();
  }

  /** A 12-bit conversion: its high eight bits, then its low four. It reads zero while it is turned off. */
  #channel(
    offset: number,
    enable: 'ACIN_V' | 'ACIN_I' | 'VBUS_V' | 'VBUS_I' | 'IPSOUT_V' | 'TEMPERATURE',
    steps: () => number,
  ): RegisterSpec & { count: number } {
    const read = (index: number): number => {
      const { ADC_EN1, ADC_EN2 } = this.#registers;
      if (!(enable === 'TEMPERATURE' ? ADC_EN2.has(enable) : ADC_EN1.has(enable))) return 0;
      return index === 0 ? Math.round(steps()) >>> 4 : Math.round(steps()) & 0xf;
    };
    return { offset, count: 2, access: 'ro', read };
  }
}
