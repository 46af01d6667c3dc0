import type { Fault } from './fault.ts';

export const READ = 1;
export const WRITE = 2;
export const EXECUTE = 4;
export type Permission = typeof READ | typeof WRITE | typeof EXECUTE;

/** What a table walk found for one address. */
export interface Mapping {
  /** Up to 40 bits. */
  physical: number;
  /** What the privilege that was asked about may do. */
  permissions: number;
  /** The size of the page, section or block. */
  size: number;
  level: number;
  domain: number;
  global: boolean;
  nonSecure: boolean;
  /** The memory type as MAIR encodes it. A top half of zero is Device or Strongly-ordered. */
  attributes: number;
  /** As a long descriptor's SH field. */
  shareability: number;
}

export const OUTER_SHAREABLE = 2;

export const STRONGLY_ORDERED = 0x00;
export const DEVICE = 0x04;
export const UNCACHED = 0x44;
export const WRITE_BACK = 0xff;

export function isDevice({ attributes }: Mapping): boolean {
  return attributes >> 4 === 0;
}

/** How a walk reads descriptors. */
export interface TableReader {
  /** Gives the arena address of a descriptor. */
  find(address: number, level: number): number | Fault;
  readonly view: DataView;
}

/** What a descriptor's execute-never bits, and the SCTLR bits that add to them, leave of EXECUTE. */
export function withExecute(permissions: number, never: boolean, writeExecuteNever: boolean): number {
  const forbidden = never || !(permissions & READ) || (writeExecuteNever && (permissions & WRITE) !== 0);
  return forbidden ? permissions : permissions | EXECUTE;
}
