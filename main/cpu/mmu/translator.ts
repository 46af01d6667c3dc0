import type { Bus } from '../../core/bus.ts';
import { HCR, SCR, SCTLR, TTBCR_LONG, type Bank, type Common } from '../system/control-state.ts';
import { Fault } from './fault.ts';
import { walkHyp, walkLong, walkSecondStage } from './long-walk.ts';
import { EXECUTE, isDevice, OUTER_SHAREABLE, READ, STRONGLY_ORDERED, WRITE, WRITE_BACK } from './mapping.ts';
import type { Mapping, Permission, TableReader } from './mapping.ts';
import { walkShort } from './short-walk.ts';

export type Regime = 'secure' | 'nonSecure' | 'hyp';

export interface ControlState {
  readonly common: Common;
  readonly secure: Bank;
  readonly nonSecure: Bank;
}

function untranslated(address: number, attributes: number): Mapping {
  const permissions = READ | WRITE | EXECUTE;
  return {
    physical: address,
    permissions,
    size: 4096,
    level: 1,
    domain: 0,
    global: true,
    nonSecure: false,
    attributes,
    shareability: OUTER_SHAREABLE,
  };
}

/** Turns virtual addresses into physical ones by walking the tables. It remembers nothing. */
export class Translator {
  readonly #state: ControlState;
  readonly #physicalTables: TableReader;
  /** A guest's tables are at intermediate addresses. */
  readonly #guestTables: TableReader;

  constructor(state: ControlState, bus: Bus) {
    const { view } = bus.arena;
    const find = (address: number, level: number): number | Fault => {
      const offset = bus.ramOffset(address);
      return offset < 0 ? new Fault('walkExternal', level) : offset;
    };
    this.#state = state;
    this.#physicalTables = { view, find };
    this.#guestTables = {
      view,
      find: (address, level) => {
        const mapping = this.#secondStage(address, READ, true);
        return mapping instanceof Fault ? mapping : find(mapping.physical, level);
      },
    };
  }

  usesLongFormat(regime: Regime): boolean {
    return regime === 'hyp' || (this.#state[regime].ttbcr & TTBCR_LONG) !== 0;
  }

  hasSecondStage(regime: Regime): boolean {
    return regime === 'nonSecure' && (this.#state.common.hcr & (HCR.stage2 | HCR.defaultCacheable)) !== 0;
  }

  translate(regime: Regime, privileged: boolean, address: number, wanted: Permission): Mapping | Fault {
    const first = this.firstStage(regime, privileged, address, wanted);
    if (first instanceof Fault || !this.hasSecondStage(regime)) return first;
    const second = this.#secondStage(first.physical, wanted, false);
    if (second instanceof Fault) return second;
    const attributes = isDevice(second) ? Math.min(first.attributes, second.attributes) : first.attributes;
    return { ...first, physical: second.physical, permissions: first.permissions & second.permissions, attributes };
  }

  firstStage(regime: Regime, privileged: boolean, address: number, wanted: Permission): Mapping | Fault {
    const mapping = this.#walk(regime, privileged, address);
    if (mapping instanceof Fault) return mapping;
    if (regime === 'secure' && mapping.nonSecure && this.#state.common.scr & SCR.secureFetchOnly)
      mapping.permissions &= ~EXECUTE;
    return mapping.permissions & wanted ? mapping : new Fault('permission', mapping.level, mapping.domain);
  }

  /** The fault for an unaligned access to Device memory. It belongs to the stage that made the memory so. */
  misalignment(regime: Regime, address: number): Fault {
    const fault = new Fault('alignment');
    const first = this.#walk(regime, true, address);
    if (!(first instanceof Fault) && !isDevice(first))
      fault.secondStage = { address: first.physical, duringWalk: false };
    return fault;
  }

  #walk(regime: Regime, privileged: boolean, address: number): Mapping | Fault {
    const { common } = this.#state;
    if (regime === 'hyp') {
      return common.hsctlr & SCTLR.mmu
        ? walkHyp(common, address, this.#physicalTables)
        : untranslated(address, STRONGLY_ORDERED);
    }
    const bank = this.#state[regime];
    if (!(bank.sctlr & SCTLR.mmu)) {
      return untranslated(
        address,
        regime === 'nonSecure' && common.hcr & HCR.defaultCacheable ? WRITE_BACK : STRONGLY_ORDERED,
      );
    }
    const tables = this.hasSecondStage(regime) ? this.#guestTables : this.#physicalTables;
    return (bank.ttbcr & TTBCR_LONG ? walkLong : walkShort)(bank, privileged, address, tables);
  }

  #secondStage(address: number, wanted: Permission, duringWalk: boolean): Mapping | Fault {
    const { common } = this.#state;
    const mapping = walkSecondStage(common, address, this.#physicalTables);
    const refusesDevice = duringWalk && (common.hcr & HCR.protectedWalk) !== 0;
    if (!(mapping instanceof Fault) && mapping.permissions & wanted && !(refusesDevice && isDevice(mapping)))
      return mapping;
    const fault = mapping instanceof Fault ? mapping : new Fault('permission', mapping.level);
    fault.secondStage = { address, duringWalk };
    return fault;
  }
}
