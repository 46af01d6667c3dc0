/**
 * The interrupt that the distributor offers a core, packed into one number so that offering it allocates nothing.
 * Its low 13 bits are what GICC_IAR gives: the ID and, for an SGI, the core that sent it.
 */
export type Candidate = number;

export const SPURIOUS_ID = 1023;
/** Below every priority that can be programmed. */
export const IDLE_PRIORITY = 0x100;
/** The GIC-400 has 32 levels. */
export const PRIORITY_BITS = 0xf8;

export function candidate(id: number, sender: number, group: number, priority: number): Candidate {
  return id | (sender << 10) | (group << 13) | (priority << 14);
}

export const NO_CANDIDATE = candidate(SPURIOUS_ID, 0, 0, IDLE_PRIORITY);

export const idOf = (offer: Candidate): number => offer & 0x3ff;
export const senderOf = (offer: Candidate): number => (offer >>> 10) & 7;
export const acknowledgementOf = (offer: Candidate): number => offer & 0x1fff;
export const groupOf = (offer: Candidate): number => (offer >>> 13) & 1;
export const priorityOf = (offer: Candidate): number => offer >>> 14;

/** Non-secure software sees the less urgent half of the priorities, stretched over the whole range. */
export const toNonSecure = (priority: number): number => (priority << 1) & 0xff;
export const fromNonSecure = (priority: number): number => 0x80 | (priority >>> 1);

export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);
