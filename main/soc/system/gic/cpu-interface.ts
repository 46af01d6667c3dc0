import type { Initiator } from '../../../core/bus.ts';
import type { Context } from '../../../core/component.ts';
import { Device } from '../../../core/device.ts';
import { bit, bits, type RegisterSpec } from '../../../core/registers.ts';
import type { Line } from '../../../core/signal.ts';
import {
  acknowledgementOf,
  fromNonSecure,
  groupOf,
  IDLE_PRIORITY,
  idOf,
  lowestBit,
  NO_CANDIDATE,
  PRIORITY_BITS,
  priorityOf,
  SPURIOUS_ID,
  toNonSecure,
  type Candidate,
} from './candidate.ts';
import { INTERRUPT_IDS, isSet, slotOf, type InterruptTable } from './interrupt-table.ts';

export interface CpuInterfacePorts extends Context {
  readonly core: number;
  readonly initiator: Readonly<Initiator>;
  readonly table: InterruptTable;
  readonly irq: Line;
  readonly fiq: Line;
}

/** Tells secure software that the next interrupt belongs to the non-secure side. */
const NON_SECURE_PENDING_ID = 1022;
const LEAST_BINARY_POINT = { secure: 2, nonSecure: 3 };
const NON_SECURE_HALF = 0x80;
/** Where the bits of the non-secure GICC_CTLR lie in the secure one. */
const NON_SECURE_CONTROL = [
  ['EnableGrp1', 0],
  ['FIQBypDisGrp1', 5],
  ['IRQBypDisGrp1', 6],
  ['EOImodeNS', 9],
] as const;

/**
 * One core's side of the GIC-400 (GICv2 architecture, 4.4). The registers hold the secure view. An aliased register
 * gives secure software the non-secure view, and is hidden from the other side.
 */
export class CpuInterface extends Device {
  readonly #ports: CpuInterfacePorts;
  /** For each group, a bit for each priority level that is being handled. */
  readonly #state = this.declareState(() => ({ activeLevels: [0, 0] }));

  readonly #registers = this.declareRegisters({
    GICC_CTLR: {
      offset: 0x00,
      fields: {
        EOImodeNS: bit(10),
        EOImodeS: bit(9),
        IRQBypDisGrp1: bit(8),
        FIQBypDisGrp1: bit(7),
        IRQBypDisGrp0: bit(6),
        FIQBypDisGrp0: bit(5),
        CBPR: bit(4),
        FIQEn: bit(3),
        AckCtl: bit(2),
        EnableGrp1: bit(1),
        EnableGrp0: bit(0),
      },
      read: (): number => {
        const control = this.#registers.GICC_CTLR;
        if (this.#secure) return control.value;
        return NON_SECURE_CONTROL.reduce((word, [field, position]) => word | (control.get(field) << position), 0);
      },
      write: ({ value, previous }): void => {
        if (this.#secure) return;
        const control = this.#registers.GICC_CTLR;
        control.value = previous;
        for (const [field, position] of NON_SECURE_CONTROL) control.set(field, (value >>> position) & 1);
      },
    },
    GICC_PMR: {
      offset: 0x04,
      access: 'ro',
      read: (): number => this.#priorityAsSeen(this.#registers.GICC_PMR.value),
      write: ({ value }): void => {
        const mask = this.#registers.GICC_PMR;
        if (this.#secure) mask.value = value & PRIORITY_BITS;
        else if (mask.value >= NON_SECURE_HALF) mask.value = fromNonSecure(value & 0xff) & PRIORITY_BITS;
      },
    },
    GICC_BPR: {
      offset: 0x08,
      reset: LEAST_BINARY_POINT.secure,
      access: 'ro',
      read: (): number => (this.#secure ? this.#registers.GICC_BPR.value : Math.min(this.#subpriorityBits(1), 7)),
      write: ({ value }): void => {
        const { GICC_BPR, GICC_CTLR } = this.#registers;
        if (this.#secure) GICC_BPR.value = Math.max(value & 7, LEAST_BINARY_POINT.secure);
        else if (!GICC_CTLR.has('CBPR')) this.#setNonSecureBinaryPoint(value);
      },
    },
    GICC_IAR: {
      offset: 0x0c,
      fields: { CPUID: bits(12, 10, 'ro'), InterruptID: bits(9, 0, 'ro') },
      read: (): number => this.#identify(this.#signalled(), this.#secure),
      afterRead: (): void => this.#acknowledge(this.#secure),
    },
    GICC_EOIR: { offset: 0x10, access: 'pulse', write: ({ value }): void => this.#end(idOf(value), this.#secure) },
    GICC_RPR: {
      offset: 0x14,
      access: 'ro',
      read: (): number => {
        const running = this.#runningPriority();
        return running === IDLE_PRIORITY ? 0xff : this.#priorityAsSeen(running);
      },
    },
    GICC_HPPIR: { offset: 0x18, access: 'ro', read: (): number => this.#identify(this.#offer, this.#secure) },
    GICC_ABPR: this.#secureOnly({
      offset: 0x1c,
      reset: LEAST_BINARY_POINT.nonSecure,
      read: (): number => this.#registers.GICC_ABPR.value,
      write: ({ value }): void => this.#setNonSecureBinaryPoint(value),
    }),
    GICC_AIAR: this.#secureOnly({
      offset: 0x20,
      read: (): number => this.#identify(this.#signalled(), false),
      afterRead: (): void => this.#acknowledge(false),
    }),
    GICC_AEOIR: this.#secureOnly({ offset: 0x24, write: ({ value }): void => this.#end(idOf(value), false) }),
    GICC_AHPPIR: this.#secureOnly({ offset: 0x28, read: (): number => this.#identify(this.#offer, false) }),
    GICC_APR0: {
      offset: 0xd0,
      access: 'ro',
      read: (): number => (this.#secure ? this.#state.activeLevels[0] : this.#state.activeLevels[1] >>> 16),
      write: ({ value }): void => {
        const { activeLevels } = this.#state;
        if (this.#secure) activeLevels[0] = value | 0;
        else activeLevels[1] = (activeLevels[1] & 0xffff) | (value << 16);
      },
    },
    GICC_NSAPR0: this.#secureOnly({
      offset: 0xe0,
      read: (): number => this.#state.activeLevels[1],
      write: ({ value }): void => {
        this.#state.activeLevels[1] = value | 0;
      },
    }),
    // With 32 levels these hold nothing, but drivers clear all four.
    GICC_APR_UNUSED: { offset: 0xd4, count: 3, access: 'ro' },
    GICC_NSAPR_UNUSED: { offset: 0xe4, count: 3, access: 'ro' },
    GICC_IIDR: { offset: 0xfc, access: 'ro', reset: 0x0202143b },
    GICC_DIR: {
      offset: 0x1000,
      access: 'pulse',
      write: ({ value }): void => {
        const { table, core } = this.#ports;
        if (this.#splitsEnd(this.#secure) && this.#mayEnd(idOf(value), this.#secure))
          table.deactivate(core, idOf(value));
      },
    },
  });

  constructor(name: string, ports: CpuInterfacePorts) {
    super(name, ports);
    this.#ports = ports;
    ports.table.offers[ports.core].watch(() => this.update());
  }

  protected override update(): void {
    const offer = this.#signalled();
    const asserted = offer !== NO_CANDIDATE;
    const fast = groupOf(offer) === 0 && this.#registers.GICC_CTLR.has('FIQEn');
    this.#ports.irq.set(asserted && !fast);
    this.#ports.fiq.set(asserted && fast);
  }

  get #secure(): boolean {
    return this.#ports.initiator.secure;
  }

  get #offer(): Candidate {
    return this.#ports.table.offers[this.#ports.core].value;
  }

  #secureOnly({ read, afterRead, write, ...spec }: Omit<RegisterSpec, 'count'>): Omit<RegisterSpec, 'count'> {
    return {
      ...spec,
      access: 'ro',
      read: (index) => (this.#secure && read ? read(index) : 0),
      afterRead: (index, size) => (this.#secure ? afterRead?.(index, size) : undefined),
      write: (access) => (this.#secure ? write?.(access) : undefined),
    };
  }

  #priorityAsSeen(priority: number): number {
    if (this.#secure) return priority;
    return priority < NON_SECURE_HALF ? 0 : toNonSecure(priority);
  }

  #setNonSecureBinaryPoint(value: number): void {
    this.#registers.GICC_ABPR.value = Math.max(value & 7, LEAST_BINARY_POINT.nonSecure);
  }

  /** How many low bits of a priority have no say in preemption. */
  #subpriorityBits(group: number): number {
    const { GICC_CTLR, GICC_BPR, GICC_ABPR } = this.#registers;
    return group === 0 || GICC_CTLR.has('CBPR') ? GICC_BPR.value + 1 : GICC_ABPR.value;
  }

  #groupPriority(offer: Candidate): number {
    return priorityOf(offer) & (-1 << this.#subpriorityBits(groupOf(offer)));
  }

  #runningPriority(): number {
    const levels = this.#state.activeLevels[0] | this.#state.activeLevels[1];
    return levels === 0 ? IDLE_PRIORITY : lowestBit(levels) << 3;
  }

  /** The offer, if it is urgent enough to interrupt the core now. */
  #signalled(): Candidate {
    const { GICC_CTLR, GICC_PMR } = this.#registers;
    const offer = this.#offer;
    if (priorityOf(offer) >= GICC_PMR.value) return NO_CANDIDATE;
    if (!GICC_CTLR.has(groupOf(offer) === 0 ? 'EnableGrp0' : 'EnableGrp1')) return NO_CANDIDATE;
    return this.#groupPriority(offer) < this.#runningPriority() ? offer : NO_CANDIDATE;
  }

  #identify(offer: Candidate, secure: boolean): number {
    if (groupOf(offer) === 0) return secure ? acknowledgementOf(offer) : SPURIOUS_ID;
    return secure && !this.#registers.GICC_CTLR.has('AckCtl') ? NON_SECURE_PENDING_ID : acknowledgementOf(offer);
  }

  #acknowledge(secure: boolean): void {
    const offer = this.#signalled();
    if (idOf(this.#identify(offer, secure)) >= INTERRUPT_IDS) return;
    this.#state.activeLevels[groupOf(offer)] |= 1 << (this.#groupPriority(offer) >>> 3);
    this.#ports.table.activate(this.#ports.core, offer);
  }

  #groupOfId(id: number): number {
    return Number(isSet(this.#ports.table.state.group1, slotOf(this.#ports.core, id)));
  }

  #mayEnd(id: number, secure: boolean): boolean {
    return id < INTERRUPT_IDS && (secure || this.#groupOfId(id) === 1);
  }

  /** Whether GICC_EOIR only drops the priority, leaving deactivation to GICC_DIR. */
  #splitsEnd(secure: boolean): boolean {
    return this.#registers.GICC_CTLR.has(secure ? 'EOImodeS' : 'EOImodeNS');
  }

  #end(id: number, secure: boolean): void {
    if (!this.#mayEnd(id, secure)) return;
    const { activeLevels } = this.#state;
    const group = this.#groupOfId(id);
    activeLevels[group] &= activeLevels[group] - 1;
    if (!this.#splitsEnd(secure)) this.#ports.table.deactivate(this.#ports.core, id);
  }
}
