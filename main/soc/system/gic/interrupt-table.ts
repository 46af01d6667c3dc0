import { Component } from '../../../core/component.ts';
import { Signal, type Line } from '../../../core/signal.ts';
import { candidate, idOf, lowestBit, NO_CANDIDATE, priorityOf, senderOf, type Candidate } from './candidate.ts';

export const CORES = 2;
export const INTERRUPT_IDS = 160;
export const ID_WORDS = INTERRUPT_IDS / 32;
export const SGI_COUNT = 16;
export const SGI_BITS = 0xffff;
export const FIRST_SPI = 32;

/** The first 32 IDs exist once for each core, so state is kept by slot: core 0's, core 1's, then the shared ones. */
const SLOTS = INTERRUPT_IDS + FIRST_SPI * (CORES - 1);

export function slotOf(core: number, id: number): number {
  return id + FIRST_SPI * (id < FIRST_SPI ? core : CORES - 1);
}

/** One bit for each slot. */
function bitmap(privateBits = 0): Int32Array {
  return new Int32Array(SLOTS / 32).fill(privateBits, 0, CORES);
}

function assign(map: Int32Array, slot: number, value: boolean): void {
  if (value) map[slot >>> 5] |= 1 << slot;
  else map[slot >>> 5] &= ~(1 << slot);
}

export function isSet(map: Int32Array, slot: number): boolean {
  return (map[slot >>> 5] & (1 << slot)) !== 0;
}

/** The state of every interrupt, and the choice of the most urgent one for each core. */
export class InterruptTable extends Component {
  readonly offers = Array.from({ length: CORES }, () => new Signal<Candidate>(NO_CANDIDATE));
  /** The distributor's registers are views of this. Call `arbitrate` after changing it. */
  readonly state = this.declareState(() => ({
    /** Bit 0 forwards group 0 and bit 1 group 1. */
    forwardedGroups: 0,
    group1: bitmap(),
    enabled: bitmap(SGI_BITS),
    edgeTriggered: bitmap(SGI_BITS),
    /** Made pending by an edge or by software, rather than by the level of a line. */
    latched: bitmap(),
    active: bitmap(),
    priorities: new Uint8Array(SLOTS),
    targets: new Uint8Array(SLOTS),
    /** For each SGI's slot, the cores from which it is pending. */
    senders: new Uint8Array(SLOTS),
  }));
  /** The lines are not ours to reset. */
  readonly inputs = this.declareState(() => ({ levels: bitmap() }), { retained: true });
  readonly #drivers = new Map<number, Line[]>();

  /** Lines that share an ID are joined. `core` matters only below ID 32. */
  connect(line: Line, id: number, core = 0): void {
    const slot = slotOf(core, id);
    const drivers = this.#drivers.get(slot) ?? [];
    this.#drivers.set(slot, drivers);
    drivers.push(line);
    line.watch((level) => this.#setLevel(slot, level || drivers.some((driver) => driver.value)));
  }

  pendingWord(word: number): number {
    return this.state.latched[word] | (this.inputs.levels[word] & ~this.state.edgeTriggered[word]);
  }

  setSenders(slot: number, senders: number): void {
    this.state.senders[slot] = senders;
    assign(this.state.latched, slot, senders !== 0);
  }

  activate(core: number, offer: Candidate): void {
    const slot = slotOf(core, idOf(offer));
    this.setSenders(slot, this.state.senders[slot] & ~(1 << senderOf(offer)));
    assign(this.state.active, slot, true);
    this.arbitrate();
  }

  deactivate(core: number, id: number): void {
    assign(this.state.active, slotOf(core, id), false);
    this.arbitrate();
  }

  arbitrate(): void {
    for (let core = 0; core < CORES; core++) this.offers[core].set(this.#mostUrgent(core));
  }

  protected override update(): void {
    this.arbitrate();
  }

  #setLevel(slot: number, level: boolean): void {
    const { levels } = this.inputs;
    if (level === isSet(levels, slot)) return;
    assign(levels, slot, level);
    if (level && isSet(this.state.edgeTriggered, slot)) assign(this.state.latched, slot, true);
    if (isSet(this.state.enabled, slot)) this.arbitrate();
  }

  /** Looks only at interrupts that are pending, which are seldom more than one or two. The lowest ID wins a tie. */
  #mostUrgent(core: number): Candidate {
    const { forwardedGroups, group1, enabled, active, priorities, targets, senders } = this.state;
    let best = NO_CANDIDATE;
    for (let firstId = 0; firstId < INTERRUPT_IDS; firstId += 32) {
      const word = slotOf(core, firstId) >>> 5;
      for (let ready = this.pendingWord(word) & enabled[word] & ~active[word]; ready !== 0; ready &= ready - 1) {
        const position = lowestBit(ready);
        const slot = 32 * word + position;
        const group = (group1[word] >>> position) & 1;
        if (priorities[slot] >= priorityOf(best) || (forwardedGroups & (1 << group)) === 0) continue;
        if (firstId >= FIRST_SPI && (targets[slot] & (1 << core)) === 0) continue;
        best = candidate(firstId + position, Math.max(lowestBit(senders[slot]), 0), group, priorities[slot]);
      }
    }
    return best;
  }
}
