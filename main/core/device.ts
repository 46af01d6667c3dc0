import type { AccessSize, BusTarget } from './bus.ts';
import { Component, type SavedComponent } from './component.ts';
import { Register, type Registers, type RegisterSpec } from './registers.ts';
import { hex } from './reports.ts';

/** The low `bytes` bytes of a word. */
function laneMask(bytes: number): number {
  return -1 >>> (32 - 8 * bytes);
}

/** A component on the bus, whose registers are declared as data. `update` runs after every write. */
export abstract class Device extends Component implements BusTarget {
  /** Every register, in order of declaration. */
  readonly allRegisters: Register[] = [];
  readonly #byByte: (Register | undefined)[] = [];

  read(offset: number, size: AccessSize): number {
    let value = 0;
    for (let done = 0; done < size;) {
      const register = this.#find(offset + done);
      if (!register) break;
      const skipped = offset + done - register.offset;
      const taken = Math.min(size - done, register.width - skipped);
      value |= ((register.guestRead(size) >>> (8 * skipped)) & laneMask(taken)) << (8 * done);
      done += taken;
    }
    return value >>> 0;
  }

  write(offset: number, size: AccessSize, value: number): void {
    for (let done = 0; done < size;) {
      const register = this.#find(offset + done);
      if (!register) break;
      const skipped = offset + done - register.offset;
      const taken = Math.min(size - done, register.width - skipped);
      const lanes = laneMask(taken) << (8 * skipped);
      register.guestWrite((((value >>> (8 * done)) << (8 * skipped)) & lanes) >>> 0, lanes >>> 0, size);
      done += taken;
    }
    this.update();
  }

  override reset(): void {
    for (const register of this.allRegisters) register.reset();
    super.reset();
  }

  override save(): SavedComponent {
    return {
      ...super.save(),
      registers: Object.fromEntries(this.allRegisters.map(({ name, value }) => [name, value])),
    };
  }

  protected override restore(saved: SavedComponent): void {
    for (const register of this.allRegisters)
      register.value = saved.registers?.[register.name] ?? register.spec.reset ?? 0;
    super.restore(saved);
  }

  /** Hooks that mention `this` need an explicit return type, or the table's type would depend on itself. */
  protected declareRegisters<T extends Record<string, RegisterSpec>>(specs: T): Registers<T> {
    const entries = Object.entries(specs).map(([name, spec]) => [
      name,
      spec.count === undefined
        ? this.#add(new Register(name, spec))
        : Array.from({ length: spec.count }, (_, index) => this.#add(new Register(`${name}[${index}]`, spec, index))),
    ]);
    return Object.fromEntries(entries) as Registers<T>;
  }

  #add(register: Register): Register {
    for (let byte = register.offset; byte < register.offset + register.width; byte++) {
      const other = this.#byByte[byte];
      if (other) throw new RangeError(`${this.name}: ${register.name} overlaps ${other.name}`);
      this.#byByte[byte] = register;
    }
    this.allRegisters.push(register);
    return register;
  }

  #find(offset: number): Register | undefined {
    const register = this.#byByte[offset];
    if (!register) this.unmodelled(`register at +${hex(offset & ~3, 3)}`);
    return register;
  }
}

/** A block that is in the memory map but has no model: it reads as zero, and each register used is reported. */
export class UnmodelledBlock extends Device {}
