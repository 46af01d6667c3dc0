import { MODES_AND_FLAGS } from '../float/fpscr.ts';
import { CORE_STATE_BYTES, LR, MODE, MONITOR_OPEN, PSR, SLOT, SP } from '../layout.ts';

const BANKS = ['user', 'fiq', 'irq', 'supervisor', 'monitor', 'abort', 'hyp', 'undefined'] as const;
/** -1 where there is no such mode. */
const BANK_OF_MODE = Int8Array.from({ length: 32 }, (_, mode) =>
  mode === MODE.system ? 0 : BANKS.findIndex((name) => MODE[name] === mode),
);
const [USER_BANK, FIQ_BANK, HYP_BANK] = [0, 1, BANKS.indexOf('hyp')];

/** A bank has room for r8 to r14 and an SPSR. */
const BANK_WORDS = 8;
const FIRST_BANKED = 8;
const SPSR_PLACE = 7;

const CONTROL_BITS = PSR.mode | PSR.fiq | PSR.irq | PSR.abort | PSR.bigEndian;

export function isMode(mode: number): boolean {
  return BANK_OF_MODE[mode] >= 0;
}

/** Where a mode's r8 to r14 rest while another mode has taken their place. */
function restingPlace(mode: number, register: number): number {
  const bank = BANK_OF_MODE[mode];
  const own = register === SP || (register === LR ? bank !== HYP_BANK : bank === FIQ_BANK);
  return (own ? bank : USER_BANK) * BANK_WORDS + register - FIRST_BANKED;
}

/** A core's registers. Those of the core whose turn it is lie at the start of the arena, for generated code to use. */
export class RegisterFile {
  /** Laid out as `SLOT` says. */
  words: Int32Array = new Int32Array(CORE_STATE_BYTES / 4);
  readonly banked = new Int32Array(BANKS.length * BANK_WORDS);
  readonly #parked = this.words;

  moveInto(live: Int32Array): void {
    live.set(this.#parked);
    this.words = live;
  }

  park(): void {
    this.#parked.set(this.words);
    this.words = this.#parked;
    this.set(SLOT.exclusive, MONITOR_OPEN);
  }

  reset(): void {
    this.words.fill(0);
    this.banked.fill(0);
    this.set(SLOT.exclusive, MONITOR_OPEN);
    this.set(SLOT.nonZero, 1);
    this.set(SLOT.control, MODE.supervisor | PSR.abort | PSR.irq | PSR.fiq);
  }

  get(slot: number): number {
    return this.words[slot >> 2];
  }

  set(slot: number, value: number): void {
    this.words[slot >> 2] = value;
  }

  get mode(): number {
    return this.get(SLOT.control) & PSR.mode;
  }

  get thumb(): boolean {
    return (this.get(SLOT.next) & 1) === 1;
  }

  /** The address of the next instruction to run. */
  get pc(): number {
    return (this.get(SLOT.next) & (this.thumb ? ~1 : ~3)) >>> 0;
  }

  /** The address of the instruction that the interpreter is running. */
  get instructionAddress(): number {
    return (this.get(SLOT.current) & ~1) >>> 0;
  }

  get cpsr(): number {
    const itState = this.get(SLOT.itState);
    const flags =
      (this.get(SLOT.negative) & 0x80000000) |
      (Number(this.get(SLOT.nonZero) === 0) << 30) |
      (this.get(SLOT.carry) << 29) |
      ((this.get(SLOT.overflow) >>> 31) << 28) |
      (this.get(SLOT.saturated) << 27) |
      (this.get(SLOT.greaterOrEqual) << 16);
    return (
      flags | ((itState & 3) << 25) | ((itState >> 2) << 10) | (this.thumb ? PSR.thumb : 0) | this.get(SLOT.control)
    );
  }

  /** Takes all of a CPSR, whose mode must exist, and goes on at `address`. */
  jump(address: number, cpsr: number): void {
    const thumb = (cpsr & PSR.thumb) !== 0;
    this.set(SLOT.negative, cpsr);
    this.set(SLOT.nonZero, ~cpsr & (1 << 30));
    this.set(SLOT.carry, (cpsr >> 29) & 1);
    this.set(SLOT.overflow, cpsr << 3);
    this.set(SLOT.saturated, (cpsr >> 27) & 1);
    this.set(SLOT.greaterOrEqual, (cpsr >> 16) & 15);
    this.set(SLOT.itState, thumb ? ((cpsr >> 25) & 3) | ((cpsr >> 8) & 0xfc) : 0);
    this.set(SLOT.next, thumb ? address | 1 : address & ~3);
    this.#changeBanks(this.mode, cpsr & PSR.mode);
    this.set(SLOT.control, cpsr & CONTROL_BITS);
  }

  get fpscr(): number {
    return (
      (this.get(SLOT.floatFlags) & 0xf0000000) |
      (Number(this.get(SLOT.vectorSaturated) !== 0) << 27) |
      this.get(SLOT.fpscr)
    );
  }

  set fpscr(value: number) {
    this.set(SLOT.floatFlags, value & 0xf0000000);
    this.set(SLOT.vectorSaturated, (value >> 27) & 1);
    this.set(SLOT.fpscr, value & MODES_AND_FLAGS);
  }

  /** A register as some mode sees it. */
  inMode(mode: number, register: number): number {
    return this.#isLive(mode, register) ? this.words[register] : this.banked[restingPlace(mode, register)];
  }

  setInMode(mode: number, register: number, value: number): void {
    if (this.#isLive(mode, register)) this.words[register] = value;
    else this.banked[restingPlace(mode, register)] = value;
  }

  spsr(mode = this.mode): number {
    return this.banked[BANK_OF_MODE[mode] * BANK_WORDS + SPSR_PLACE];
  }

  setSpsr(mode: number, value: number): void {
    this.banked[BANK_OF_MODE[mode] * BANK_WORDS + SPSR_PLACE] = value;
  }

  #isLive(mode: number, register: number): boolean {
    return (
      register < FIRST_BANKED || register > LR || restingPlace(mode, register) === restingPlace(this.mode, register)
    );
  }

  #changeBanks(from: number, to: number): void {
    if (from === to) return;
    for (let register = from === MODE.fiq || to === MODE.fiq ? FIRST_BANKED : SP; register <= LR; register++) {
      this.banked[restingPlace(from, register)] = this.words[register];
      this.words[register] = this.banked[restingPlace(to, register)];
    }
  }
}
