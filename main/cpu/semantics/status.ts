/** CPSR, hints and coprocessors: the forms that kernels run all the time stay inline, and the rest are system calls. */
import type { Builder } from '../isa/builder.ts';
import { ALLOWED, MODE, PC, PSR, SHARED, SLOT } from '../layout.ts';
import { CACHE_OPERATIONS, registerKey } from '../system/register-key.ts';
import type { Value } from '../wasm/value.ts';

/** MRS. */
export function readStatus(b: Builder, f: { d: Value; R: number }): void {
  if (f.R) return b.system('readSavedStatus', f.d);
  const parts = [
    b.get(SLOT.negative).and(0x80000000),
    b.get(SLOT.nonZero).eq(0).shl(30),
    b.carry.shl(29),
    b.get(SLOT.overflow).bit(31).shl(28),
    b.get(SLOT.saturated).shl(27),
    b.get(SLOT.greaterOrEqual).shl(16),
  ];
  b.setReg(
    f.d,
    parts.reduce((word, part) => word.or(part), b.get(SLOT.control)),
  );
}

/** Whether CPSR's control bits can simply become `wanted`, with no change of mode and no interrupt let in. */
function needsSystem(b: Builder, wanted: Value): Value {
  const control = b.get(SLOT.control);
  const changesRegime = control.xor(wanted).and(PSR.mode | PSR.bigEndian);
  return changesRegime.or(control.and(PSR.mode).eq(MODE.user)).or(b.get(SLOT.pending).and(wanted.not()));
}

/** MSR. `M` has a bit for each byte that is written. */
export function writeStatus(b: Builder, f: { R: number; M: number }, value: Value): void {
  if (f.R) return b.system('writeSavedStatus', value, f.M);
  const controlBits = (f.M & 1 ? PSR.mode | PSR.irq | PSR.fiq : 0) | (f.M & 2 ? PSR.abort | PSR.bigEndian : 0);
  if (controlBits) {
    const wanted = b.get(SLOT.control).and(~controlBits).or(value.and(controlBits));
    b.when(needsSystem(b, wanted), () => b.system('writeStatus', value, f.M));
    b.set(SLOT.control, wanted);
  }
  if (f.M & 4) b.set(SLOT.greaterOrEqual, value.bits(19, 16));
  if (f.M & 8) {
    b.set(SLOT.negative, value);
    b.set(SLOT.nonZero, value.not().and(1 << 30));
    b.set(SLOT.carry, value.bit(29));
    b.set(SLOT.overflow, value.shl(3));
    b.set(SLOT.saturated, value.bit(27));
  }
}

/** CPS. `action` is 2 to unmask and 3 to mask the A, I and F bits in `which`. */
export function changeState(b: Builder, action: number, which: Value, mode?: Value): void {
  const masks = which.shl(6);
  const [set, cleared] = [action === 3 ? masks : b.int(0), action === 2 ? masks : b.int(0)];
  if (mode) return b.system('changeState', set, cleared, mode);
  const wanted = b.get(SLOT.control).or(set).and(cleared.not());
  b.when(needsSystem(b, wanted), () => b.system('changeState', set, cleared, -1));
  b.set(SLOT.control, wanted);
}

export function nothing(): void {
  // Barriers and preloads have nothing to do where there are no caches and one core runs at a time.
}

/** The hints, by their number. The rest do nothing. */
export function hint(b: Builder, number: number): void {
  if (number === 1) b.system('yield');
  if (number === 2) b.system('waitForEvent');
  if (number === 3) b.system('waitForInterrupt');
  if (number === 4) b.code.storeSlot(SHARED.events, -1);
}

/** Registers that live in slots, with the permission that lets each be read and written in place. */
const IN_SLOTS = [
  { key: registerKey(15, 0, 13, 0, 2), slot: SLOT.userThreadId, read: ALLOWED.userCp15, write: ALLOWED.userCp15 },
  {
    key: registerKey(15, 0, 13, 0, 3),
    slot: SLOT.readOnlyThreadId,
    read: ALLOWED.userCp15,
    write: ALLOWED.privilegedCp15,
  },
  {
    key: registerKey(15, 0, 13, 0, 4),
    slot: SLOT.privilegedThreadId,
    read: ALLOWED.privilegedCp15,
    write: ALLOWED.privilegedCp15,
  },
  { key: registerKey(15, 0, 3, 0, 0), slot: SLOT.domainAccess, read: ALLOWED.privilegedCp15, write: 0 },
];

/** MCR and MRC: coprocessor 14 + `c`, with opc1 `o`, CRn `x`, CRm `y` and opc2 `p`. */
export function moveCoprocessor(b: Builder, f: Record<'c' | 'o' | 'x' | 'y' | 'p' | 't', Value> & { L: number }): void {
  const key = f.c.shl(14).or(f.o.shl(11)).or(f.x.shl(7)).or(f.y.shl(3)).or(f.p);
  let needed = b.int(0);
  for (const entry of IN_SLOTS) needed = key.eq(entry.key).select(f.L ? entry.read : entry.write, needed);
  if (f.L) needed = f.t.eq(PC).select(0, needed);
  else for (const operation of CACHE_OPERATIONS) needed = key.eq(operation.key).select(ALLOWED.privilegedCp15, needed);
  b.when(b.get(SLOT.allowed).and(needed).eq(0), () => b.system('coprocessor', key, f.t, f.L));
  for (const { key: candidate, slot } of IN_SLOTS) {
    b.when(key.eq(candidate), () => (f.L ? b.setReg(f.t, b.get(slot)) : b.set(slot, b.reg(f.t))));
  }
}
