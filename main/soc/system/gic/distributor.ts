import type { Initiator } from '../../../core/bus.ts';
import type { Context } from '../../../core/component.ts';
import { Device } from '../../../core/device.ts';
import { bit, bits, type RegisterSpec } from '../../../core/registers.ts';
import { fromNonSecure, PRIORITY_BITS, toNonSecure } from './candidate.ts';
import {
  CORES,
  FIRST_SPI,
  ID_WORDS,
  INTERRUPT_IDS,
  isSet,
  SGI_BITS,
  SGI_COUNT,
  slotOf,
  type InterruptTable,
} from './interrupt-table.ts';

export interface DistributorPorts extends Context {
  readonly initiator: Readonly<Initiator>;
  readonly table: InterruptTable;
}

type ArraySpec = RegisterSpec & { count: number };
type Bitmap = 'enabled' | 'latched' | 'active';

const ALL_CORES = (1 << CORES) - 1;
/** The SGIs and IDs 25 to 31; a GIC-400 has no other PPIs. */
const PRIVATE_IDS = 0xfe00ffff;
const HAS_SECURITY = 1 << 10;
const LOCKABLE_SPIS = 31 << 11;
const IDENTIFICATION = [0x04, 0, 0, 0, 0x90, 0xb4, 0x2b, 0x00, 0x0d, 0xf0, 0x05, 0xb1];
const CONFIG = { oneOfMany: 1, edge: 2 };

/**
 * The GIC-400's distributor (GICv2 architecture, 4.3). Each register is a view of the interrupt table: banked by the
 * core that looks, and blind to group 0 unless that core is secure.
 */
export class Distributor extends Device {
  readonly #initiator: Readonly<Initiator>;
  readonly #table: InterruptTable;

  readonly #registers = this.declareRegisters({
    GICD_CTLR: {
      offset: 0x000,
      access: 'ro',
      read: (): number => this.#table.state.forwardedGroups >>> (this.#initiator.secure ? 0 : 1),
      write: ({ value }): void => {
        const { state } = this.#table;
        state.forwardedGroups = this.#initiator.secure ? value & 3 : (state.forwardedGroups & 1) | ((value & 1) << 1);
      },
    },
    GICD_TYPER: {
      offset: 0x004,
      access: 'ro',
      reset: LOCKABLE_SPIS | HAS_SECURITY | ((CORES - 1) << 5) | (ID_WORDS - 1),
    },
    GICD_IIDR: { offset: 0x008, access: 'ro', reset: 0x0200143b },
    GICD_IGROUPR: {
      offset: 0x080,
      count: ID_WORDS,
      access: 'ro',
      read: (index): number => (this.#initiator.secure ? this.#table.state.group1[this.#word(index)] : 0),
      write: ({ index, value, lanes }): void => {
        if (!this.#initiator.secure) return;
        const { group1 } = this.#table.state;
        const word = this.#word(index);
        group1[word] = (group1[word] & ~lanes) | (value & this.#visible(index));
      },
    },
    GICD_ISENABLER: this.#bitPerId(0x100, 'enabled', true),
    GICD_ICENABLER: this.#bitPerId(0x180, 'enabled', false),
    GICD_ISPENDR: this.#bitPerId(0x200, 'latched', true),
    GICD_ICPENDR: this.#bitPerId(0x280, 'latched', false),
    GICD_ISACTIVER: this.#bitPerId(0x300, 'active', true),
    GICD_ICACTIVER: this.#bitPerId(0x380, 'active', false),
    GICD_IPRIORITYR: this.#fieldPerId(0x400, INTERRUPT_IDS, 8, {
      get: (slot): number => {
        const priority = this.#table.state.priorities[slot];
        return this.#initiator.secure ? priority : toNonSecure(priority);
      },
      set: (slot, priority): void => {
        this.#table.state.priorities[slot] =
          (this.#initiator.secure ? priority : fromNonSecure(priority)) & PRIORITY_BITS;
      },
    }),
    GICD_ITARGETSR: this.#fieldPerId(0x800, INTERRUPT_IDS, 8, {
      get: (slot, id): number => (id < FIRST_SPI ? 1 << this.#initiator.core : this.#table.state.targets[slot]),
      set: (slot, cores): void => {
        this.#table.state.targets[slot] = cores & ALL_CORES;
      },
    }),
    GICD_ICFGR: this.#fieldPerId(0xc00, INTERRUPT_IDS, 2, {
      get: (slot, id): number =>
        (isSet(this.#table.state.edgeTriggered, slot) ? CONFIG.edge : 0) | (id < SGI_COUNT ? 0 : CONFIG.oneOfMany),
      set: (slot, config, id): void => {
        const { edgeTriggered } = this.#table.state;
        const changed = isSet(edgeTriggered, slot) !== ((config & CONFIG.edge) !== 0);
        if (changed && id >= FIRST_SPI) edgeTriggered[slot >>> 5] ^= 1 << slot;
      },
    }),
    GICD_PPISR: { offset: 0xd00, access: 'ro', read: (): number => this.#lineLevels(0) >>> SGI_COUNT },
    GICD_SPISR: {
      offset: 0xd04,
      count: ID_WORDS - 1,
      access: 'ro',
      read: (index): number => this.#lineLevels(index + 1),
    },
    GICD_SGIR: {
      offset: 0xf00,
      fields: {
        TargetListFilter: bits(25, 24, 'pulse'),
        CPUTargetList: bits(23, 16, 'pulse'),
        NSATT: bit(15, 'pulse'),
        SGIINTID: bits(3, 0, 'pulse'),
      },
      write: ({ value }): void => this.#sendSgi(value),
    },
    GICD_CPENDSGIR: this.#sgiSenders(0xf10, (senders, written) => senders & ~written),
    GICD_SPENDSGIR: this.#sgiSenders(0xf20, (senders, written) => senders | written),
    GICD_ID: {
      offset: 0xfd0,
      count: IDENTIFICATION.length,
      access: 'ro',
      read: (index): number => IDENTIFICATION[index],
    },
  });

  constructor(name: string, ports: DistributorPorts) {
    super(name, ports);
    this.#initiator = ports.initiator;
    this.#table = ports.table;
  }

  protected override update(): void {
    this.#table.arbitrate();
  }

  #word(index: number): number {
    return slotOf(this.#initiator.core, 32 * index) >>> 5;
  }

  /** The interrupts, of one word, that exist and that this access may touch. */
  #visible(index: number): number {
    const existing = index === 0 ? PRIVATE_IDS : -1;
    return this.#initiator.secure ? existing : existing & this.#table.state.group1[this.#word(index)];
  }

  #lineLevels(index: number): number {
    return this.#table.inputs.levels[this.#word(index)] & this.#visible(index);
  }

  /** Half of a pair of registers that set and clear one bitmap. */
  #bitPerId(offset: number, bitmap: Bitmap, setting: boolean): ArraySpec {
    return {
      offset,
      count: ID_WORDS,
      access: 'ro',
      read: (index) => {
        const word = this.#word(index);
        return (
          (bitmap === 'latched' ? this.#table.pendingWord(word) : this.#table.state[bitmap][word]) &
          this.#visible(index)
        );
      },
      write: ({ index, value }) => {
        // SGIs are always enabled, and have registers of their own for being pending.
        const fixed = index === 0 && bitmap !== 'active' ? SGI_BITS : 0;
        const chosen = value & this.#visible(index) & ~fixed;
        if (setting) this.#table.state[bitmap][this.#word(index)] |= chosen;
        else this.#table.state[bitmap][this.#word(index)] &= ~chosen;
      },
    };
  }

  /** Registers that give `width` bits to each of the first `ids` interrupts. */
  #fieldPerId(
    offset: number,
    ids: number,
    width: number,
    field: { get(slot: number, id: number): number; set(slot: number, value: number, id: number): void },
  ): ArraySpec {
    const perRegister = 32 / width;
    const eachVisible = (index: number, visit: (slot: number, id: number, shift: number) => void): void => {
      for (let id = index * perRegister, shift = 0; shift < 32; id++, shift += width) {
        if (this.#visible(id >>> 5) & (1 << id)) visit(slotOf(this.#initiator.core, id), id, shift);
      }
    };
    return {
      offset,
      count: ids / perRegister,
      access: 'ro',
      read: (index) => {
        let value = 0;
        eachVisible(index, (slot, id, shift) => (value |= field.get(slot, id) << shift));
        return value;
      },
      write: ({ index, value, lanes }) =>
        eachVisible(index, (slot, id, shift) => {
          if (lanes & (1 << shift)) field.set(slot, (value >>> shift) & ((1 << width) - 1), id);
        }),
    };
  }

  #sgiSenders(offset: number, combine: (senders: number, written: number) => number): ArraySpec {
    return this.#fieldPerId(offset, SGI_COUNT, 8, {
      get: (slot) => this.#table.state.senders[slot],
      set: (slot, written) =>
        this.#table.setSenders(slot, combine(this.#table.state.senders[slot], written & ALL_CORES)),
    });
  }

  /** An SGI reaches only the cores that have it in the sender's group; a secure sender picks the group by NSATT. */
  #sendSgi(request: number): void {
    const { GICD_SGIR } = this.#registers;
    const { group1, senders } = this.#table.state;
    const self = 1 << this.#initiator.core;
    const targets = [GICD_SGIR.get('CPUTargetList', request), ~self, self, 0][
      GICD_SGIR.get('TargetListFilter', request)
    ];
    const forGroup1 = !this.#initiator.secure || GICD_SGIR.has('NSATT', request);
    for (let core = 0; core < CORES; core++) {
      const slot = slotOf(core, GICD_SGIR.get('SGIINTID', request));
      if (targets & (1 << core) && isSet(group1, slot) === forGroup1)
        this.#table.setSenders(slot, senders[slot] | self);
    }
  }
}
