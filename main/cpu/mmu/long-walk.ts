/** The long-descriptor (LPAE) format: for PL1 and PL0, for Hyp mode, and for the second stage. */
import { SCTLR, type Bank, type Common } from '../system/control-state.ts';
import { Fault } from './fault.ts';
import { EXECUTE, READ, withExecute, WRITE, type Mapping, type TableReader } from './mapping.ts';

/** Bits of a descriptor's low word. */
const LOW = { nonSecure: 1 << 5, user: 1 << 6, readOnly: 1 << 7, accessed: 1 << 10, notGlobal: 1 << 11 };
/** Bits of its high word; the last five are a table's limits on all below it. */
const HIGH = {
  privilegedNever: 1 << 21,
  never: 1 << 22,
  tablePrivilegedNever: 1 << 27,
  tableNever: 1 << 28,
  tableNoUser: 1 << 29,
  tableReadOnly: 1 << 30,
  tableNonSecure: 1 << 31,
};

interface Start {
  readonly low: number;
  readonly high: number;
  /** How many bits of address the tables cover. */
  readonly bits: number;
  readonly level: number;
  readonly sctlr: number;
}

/** The last descriptor of a walk, with the tables' limits merged into `high`. */
interface Leaf {
  readonly low: number;
  readonly high: number;
  readonly level: number;
  readonly size: number;
  readonly physical: number;
}

function alignedAddress(low: number, high: number, alignment: number): number {
  return (high & 0xff) * 2 ** 32 + ((low & -alignment) >>> 0);
}

function walk(start: Start, address: number, tables: TableReader): Leaf | Fault {
  const littleEndian = !(start.sctlr & SCTLR.bigEndianExceptions);
  let entries = 2 ** (start.bits - (39 - 9 * start.level));
  let table = alignedAddress(start.low, start.high, 8 * entries);
  let limits = 0;
  for (let level = start.level; ; level++, entries = 512) {
    const size = 1 << (39 - 9 * level);
    const at = tables.find(table + 8 * (Math.floor(address / size) % entries), level);
    if (at instanceof Fault) return at;
    const low = tables.view.getInt32(littleEndian ? at : at + 4, littleEndian);
    const high = tables.view.getInt32(littleEndian ? at + 4 : at, littleEndian);
    if (!(low & 1) || (level === 3 && !(low & 2))) return new Fault('translation', level);
    if (level === 3 || !(low & 2)) {
      if (!(low & LOW.accessed)) return new Fault('accessFlag', level);
      return {
        low,
        high: (high & 0x007fffff) | limits,
        level,
        size,
        physical: alignedAddress(low, high, size) + (address % size),
      };
    }
    limits |= high & 0xf8000000;
    table = alignedAddress(low, high, 4096);
  }
}

function firstStage(low: number, high: number, shrink: number, sctlr: number): Start {
  return { low, high, bits: 32 - shrink, level: shrink < 2 ? 1 : 2, sctlr };
}

function mappingOf({ low, high, level, size, physical }: Leaf, permissions: number, attributes: number): Mapping {
  const nonSecure = (low & LOW.nonSecure) !== 0 || (high & HIGH.tableNonSecure) !== 0;
  return {
    physical,
    permissions,
    size,
    level,
    domain: 0,
    global: !(low & LOW.notGlobal),
    nonSecure,
    attributes,
    shareability: (low >> 8) & 3,
  };
}

function attributeByte({ low }: Leaf, mair0: number, mair1: number): number {
  return ((low & 0x10 ? mair1 : mair0) >>> (8 * ((low >> 2) & 3))) & 0xff;
}

function dataAccess({ low, high }: Leaf): number {
  return low & LOW.readOnly || high & HIGH.tableReadOnly ? READ : READ | WRITE;
}

export function walkLong(bank: Bank, privileged: boolean, address: number, tables: TableReader): Mapping | Fault {
  const { ttbcr, sctlr } = bank;
  const [lowerShrink, upperShrink] = [ttbcr & 7, (ttbcr >> 16) & 7];
  const inLower = lowerShrink === 0 || address >>> (32 - lowerShrink) === 0;
  const upper = upperShrink === 0 ? !inLower : ~address >>> (32 - upperShrink) === 0;
  if ((!upper && !inLower) || ttbcr & (upper ? 1 << 23 : 1 << 7)) return new Fault('translation', 1);
  const start = upper
    ? firstStage(bank.ttbr1, bank.ttbr1High, upperShrink, sctlr)
    : firstStage(bank.ttbr0, bank.ttbr0High, lowerShrink, sctlr);
  const leaf = walk(start, address, tables);
  if (leaf instanceof Fault) return leaf;

  const access = dataAccess(leaf);
  const userAccess = leaf.low & LOW.user && !(leaf.high & HIGH.tableNoUser) ? access : 0;
  const privilegedNever =
    (leaf.high & (HIGH.privilegedNever | HIGH.tablePrivilegedNever)) !== 0 ||
    ((sctlr & SCTLR.userWriteExecuteNever) !== 0 && (userAccess & WRITE) !== 0);
  const never = (leaf.high & (HIGH.never | HIGH.tableNever)) !== 0 || (privileged && privilegedNever);
  const permissions = withExecute(privileged ? access : userAccess, never, (sctlr & SCTLR.writeExecuteNever) !== 0);
  return mappingOf(leaf, permissions, attributeByte(leaf, bank.prrr, bank.nmrr));
}

export function walkHyp(common: Common, address: number, tables: TableReader): Mapping | Fault {
  const start = firstStage(common.httbr, common.httbrHigh, common.htcr & 7, common.hsctlr);
  const leaf = address >= 2 ** start.bits ? new Fault('translation', 1) : walk(start, address, tables);
  if (leaf instanceof Fault) return leaf;
  const never = (leaf.high & (HIGH.never | HIGH.tableNever)) !== 0;
  const permissions = withExecute(dataAccess(leaf), never, (common.hsctlr & SCTLR.writeExecuteNever) !== 0);
  return { ...mappingOf(leaf, permissions, attributeByte(leaf, common.hmair0, common.hmair1)), global: true };
}

export function walkSecondStage(common: Common, address: number, tables: TableReader): Mapping | Fault {
  const bits = 32 - ((common.vtcr << 28) >> 28);
  const level = common.vtcr & 0x40 ? 1 : 2;
  // At most sixteen tables can stand side by side at the first level.
  const consistent = level === 1 ? bits > 30 : bits <= 34;
  if (!consistent || address >= 2 ** bits) return new Fault('translation', 1);
  const leaf = walk({ low: common.vttbr, high: common.vttbrHigh, bits, level, sctlr: common.hsctlr }, address, tables);
  if (leaf instanceof Fault) return leaf;
  const access = (leaf.low >> 6) & (READ | WRITE);
  const type = (leaf.low >> 2) & 15;
  const attributes = type < 4 ? type << 2 : ((type & 12) << 4) | ((type & 3) << 2);
  return mappingOf(leaf, access & READ && !(leaf.high & HIGH.never) ? access | EXECUTE : access, attributes);
}
