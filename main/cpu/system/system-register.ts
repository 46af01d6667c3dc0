import type { Core } from '../core.ts';
import type { Bank, Common } from './control-state.ts';
import { registerKey } from './register-key.ts';

/** The least that may reach a register. `hyp` includes Monitor mode while SCR.NS is set; `secure` is Secure PL1. */
export type Level = 'user' | 'pl1' | 'hyp' | 'secure';

/** Who may use a register, and what Hyp mode can trap. */
export interface Guarding {
  /** Default: `pl1`. */
  readonly level?: Level | ((core: Core, reads: boolean) => Level);
  /** Whether a Non-secure PL1 or PL0 access goes to Hyp mode, or the HCR bit that says so. */
  readonly trap?: number | ((core: Core, reads: boolean) => boolean);
}

/** Without `read` or `write`, that access is undefined. */
export interface Behaviour<T> extends Guarding {
  readonly read?: (core: Core) => T;
  readonly write?: (core: Core, value: T) => void;
}

export interface SystemRegister<T = number> extends Behaviour<T> {
  readonly name: string;
  readonly key: number;
}

/** A register of 64 bits, for MCRR and MRRC. */
export type WideRegister = SystemRegister<bigint>;

/** The numbers come in the order of the assembler's operands. */
function registersOf(
  coprocessor: number,
): (
  name: string,
  opc1: number,
  crn: number,
  crm: number,
  opc2: number,
  behaviour: Behaviour<number>,
) => SystemRegister {
  return (name, opc1, crn, crm, opc2, behaviour) => ({
    name,
    key: registerKey(coprocessor, opc1, crn, crm, opc2),
    ...behaviour,
  });
}

export const cp14 = registersOf(14);
export const cp15 = registersOf(15);

export function wide(
  name: string,
  coprocessor: number,
  opc1: number,
  crm: number,
  behaviour: Behaviour<bigint>,
): WideRegister {
  return { name, key: ((coprocessor - 14) << 8) | (opc1 << 4) | crm, ...behaviour };
}

/** Trapped by any of these HDCR bits. */
export function hdcrTrap(bits: number): Guarding {
  return { trap: (core) => (core.common.hdcr & bits) !== 0 };
}

export function ignore(): void {
  // The write has no effect.
}

/** Reads as zero and ignores writes. */
export const EMPTY = { read: (): number => 0, write: ignore };

export interface Storage {
  /** The bits that can be written. */
  readonly mask?: number;
  /** Runs when the value has changed. */
  readonly changed?: (core: Core) => void;
}

export function storedIn<K extends string>(
  home: (core: Core) => Record<K, number>,
  name: K,
  { mask = -1, changed }: Storage = {},
): Required<Pick<Behaviour<number>, 'read' | 'write'>> {
  return {
    read: (core) => home(core)[name],
    write: (core, value) => {
      const record = home(core);
      const previous = record[name];
      record[name] = (previous & ~mask) | (value & mask);
      if (record[name] !== previous) changed?.(core);
    },
  };
}

export function banked(name: keyof Bank, storage?: Storage): ReturnType<typeof storedIn> {
  return storedIn((core) => core.selectedBank, name, storage);
}

export function common(name: keyof Common, storage?: Storage): ReturnType<typeof storedIn> {
  return storedIn((core) => core.common, name, storage);
}

/** Two 32-bit halves as one register. */
export function joined(low: ReturnType<typeof storedIn>, high: ReturnType<typeof storedIn>): Behaviour<bigint> {
  return {
    read: (core) => (BigInt(high.read(core) >>> 0) << 32n) | BigInt(low.read(core) >>> 0),
    write: (core, value) => {
      low.write(core, Number(BigInt.asIntN(32, value)));
      high.write(core, Number(BigInt.asIntN(32, value >> 32n)));
    },
  };
}
