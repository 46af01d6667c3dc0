/** The short-descriptor translation table format. */
import { SCTLR, type Bank } from '../system/control-state.ts';
import { Fault } from './fault.ts';
import { DEVICE, EXECUTE, READ, STRONGLY_ORDERED, UNCACHED, withExecute, WRITE, WRITE_BACK } from './mapping.ts';
import { OUTER_SHAREABLE, type Mapping, type TableReader } from './mapping.ts';

const BOTH = READ | WRITE;
/** By AP[2:0]. */
const PRIVILEGED_ACCESS = [0, BOTH, BOTH, BOTH, 0, READ, READ, READ];
const USER_ACCESS = [0, 0, READ, BOTH, 0, 0, READ, READ];
const DOMAIN = { client: 1, manager: 3 };
/** MAIR's nibble for each of the four cache policies. */
const POLICIES = [0x4, 0xf, 0xa, 0xe];

/** `region` is TEX[2:0], C and B. */
function attributesOf(bank: Bank, region: number): number {
  if (bank.sctlr & SCTLR.remap) {
    const shift = 2 * (region & 7);
    const normal = (POLICIES[(bank.nmrr >>> (shift + 16)) & 3] << 4) | POLICIES[(bank.nmrr >>> shift) & 3];
    return [STRONGLY_ORDERED, DEVICE, normal, normal][(bank.prrr >>> shift) & 3];
  }
  if (region & 16) return (POLICIES[(region >> 2) & 3] << 4) | POLICIES[region & 3];
  return [STRONGLY_ORDERED, DEVICE, 0xaa, 0xee, UNCACHED, UNCACHED, UNCACHED, WRITE_BACK][region] ?? DEVICE;
}

export function walkShort(bank: Bank, privileged: boolean, address: number, tables: TableReader): Mapping | Fault {
  const littleEndian = !(bank.sctlr & SCTLR.bigEndianExceptions);
  const split = bank.ttbcr & 7;
  const upper = split !== 0 && address >>> (32 - split) !== 0;
  if (bank.ttbcr & (upper ? 0x20 : 0x10)) return new Fault('translation', 1);
  const table = upper ? bank.ttbr1 & ~0x3fff : bank.ttbr0 & (-1 << (14 - split));
  const firstAt = tables.find((table | ((address >>> 20) << 2)) >>> 0, 1);
  if (firstAt instanceof Fault) return firstAt;
  const first = tables.view.getInt32(firstAt, littleEndian);
  if ((first & 3) === 0) return new Fault('translation', 1);

  const isSection = (first & 2) !== 0;
  const isSupersection = isSection && (first & (1 << 18)) !== 0;
  const domain = isSupersection ? 0 : (first >> 5) & 15;
  const level = isSection ? 1 : 2;
  let descriptor = first;
  let size = isSupersection ? 1 << 24 : 1 << 20;
  // nG, S, AP[2], TEX and AP[1:0], as a small page has them.
  let controls = (first >> 10) & 0xff;
  let executeNever = first & 0x10;
  if (!isSection) {
    const secondAt = tables.find(((first & ~0x3ff) | ((address >>> 10) & 0x3fc)) >>> 0, 2);
    if (secondAt instanceof Fault) return secondAt;
    descriptor = tables.view.getInt32(secondAt, littleEndian);
    if ((descriptor & 3) === 0) return new Fault('translation', 2, domain);
    const isSmall = (descriptor & 2) !== 0;
    size = isSmall ? 1 << 12 : 1 << 16;
    controls = isSmall ? (descriptor >> 4) & 0xff : ((descriptor >> 4) & 0xe3) | ((descriptor >> 10) & 0x1c);
    executeNever = descriptor & (isSmall ? 1 : 0x8000);
  }

  const access = ((controls >> 3) & 4) | (controls & 3);
  if (bank.sctlr & SCTLR.accessFlag && !(access & 1)) return new Fault('accessFlag', level, domain);
  const role = (bank.dacr >>> (2 * domain)) & 3;
  if (role !== DOMAIN.client && role !== DOMAIN.manager) return new Fault('domain', level, domain);
  const userWritable = (bank.sctlr & SCTLR.userWriteExecuteNever) !== 0 && USER_ACCESS[access] === BOTH;
  const never = executeNever !== 0 || (privileged && ((first & (isSection ? 1 : 4)) !== 0 || userWritable));
  const granted = (privileged ? PRIVILEGED_ACCESS : USER_ACCESS)[access];
  const extended = isSupersection ? ((first >> 20) & 15) | ((first >> 1) & 0xf0) : 0;
  return {
    physical: extended * 2 ** 32 + (((descriptor & -size) | (address & (size - 1))) >>> 0),
    permissions:
      role === DOMAIN.manager
        ? BOTH | EXECUTE
        : withExecute(granted, never, (bank.sctlr & SCTLR.writeExecuteNever) !== 0),
    size,
    level,
    domain,
    global: !(controls & 0x80),
    nonSecure: (first & (isSection ? 1 << 19 : 1 << 3)) !== 0,
    attributes: attributesOf(bank, (controls & 0x1c) | ((descriptor >> 2) & 3)),
    shareability: controls & 0x40 ? OUTER_SHAREABLE : 0,
  };
}
