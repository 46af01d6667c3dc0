/** A copy of what the compiler needs of a page of RAM, as plain data that can go to another thread. */
export interface PageImage {
  /** In the arena. */
  readonly address: number;
  /** Whether its accesses must be aligned. */
  readonly strict: boolean;
  readonly bytes: Uint8Array;
  /** The locations, within the page, at which execution has arrived other than from the instruction before. */
  readonly starts: ReadonlySet<number>;
  /** Those of them that are hot. */
  readonly roots: readonly number[];
}

export function halfwordAt({ bytes }: PageImage, location: number): number {
  return bytes[location & ~1] | (bytes[location | 1] << 8);
}
