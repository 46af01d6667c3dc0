/** The dispatcher and the interpreter's fetch loop, as WebAssembly. */
import { THUMB_BREAKPOINT_PREFIX } from '../isa/decoder.ts';
import { CONDITION_TABLE, PROFILE, SHARED, SLOT, TLB } from '../layout.ts';
import { Code, Variable } from '../wasm/code.ts';
import type { Definition } from '../wasm/module.ts';
import type { Signature } from '../wasm/opcodes.ts';
import type { Value } from '../wasm/value.ts';
import { OUTCOME } from './handler-builder.ts';
import { DECODE_CACHE, HANDLER } from './handlers.ts';

/** (location, entry number, TLB) runs to the next checkpoint, or past several, and gives the location there. */
export const REGION: Signature = { parameters: ['i32', 'i32', 'i32'], result: 'i32' };
/** (page, `HANDOVER` word, budget) is how compiled code hands over in the middle of a block. */
export const RESUME: Signature = { parameters: ['i32', 'i32', 'i32'], result: 'i32' };
const STEP: Signature = { parameters: ['i32'], result: 'i32' };

/** After the location within the page: instructions not yet taken off the budget, a flag, and the IT state. */
export const HANDOVER = { countShift: 12, countMask: 0x7ff, atBlockStart: 1 << 23, itShift: 24 } as const;

export const LOOP_IMPORTS = {
  /** (location) makes the execute entry and gives 1, or takes an abort and gives 0. */
  fetchPage: { parameters: ['i32'], result: 'i32' },
  /** (address) gives the halfword at the start of a page, or takes an abort and gives -1. */
  fetchAcross: { parameters: ['i32'], result: 'i32' },
  /** (cache entry, word, whether Thumb). */
  decode: { parameters: ['i32', 'i32', 'i32'], result: 'void' },
  /** (profile, location) has been started often enough to be worth compiling. */
  hot: { parameters: ['i32', 'i32'], result: 'void' },
} as const satisfies Record<string, Signature>;

/** The table that `conditionHolds` reads. */
export function conditionTable(): Uint16Array {
  const [n, z, c, v] = [0xff00, 0xf0f0, 0xcccc, 0xaaaa];
  const even = [z, c, n, v, c & ~z, ~(n ^ v), ~(n ^ v) & ~z];
  return Uint16Array.from([...even.flatMap((passing) => [passing, ~passing]), 0xffff, 0xffff]);
}

function conditionHolds(code: Code, condition: Value): Value {
  const flags = [
    code.loadSlot(SLOT.negative).bit(31),
    code.loadSlot(SLOT.nonZero).eq(0),
    code.loadSlot(SLOT.carry),
    code.loadSlot(SLOT.overflow).bit(31),
  ].reduce((nibble, flag) => nibble.shl(1).or(flag));
  return code.load('u16', condition.shl(1), CONDITION_TABLE).bit(flags);
}

function profileOf(code: Code, location: Value, tlb = code.loadSlot(SLOT.tlb)): Value {
  return code.load('i32', tlb.add(location.shrU(12).shl(2)), TLB.execute);
}

function profileWord(profile: Value, location: Value): Value {
  return profile.add(location.and(0xfff).shl(2));
}

/** The operands that call whatever runs a location. Compiled code never starts inside an IT block. */
function dispatch(code: Code, location: Value): Value[] {
  const tlb = code.loadSlot(SLOT.tlb);
  const found = code.load('i32', profileWord(profileOf(code, location, tlb), location), PROFILE.absent);
  const word = code.loadSlot(SLOT.itState).select(0, found);
  return [location, word.shrU(16), tlb, word.and(0xffff)];
}

function add(code: Code, slot: number, amount: number): void {
  code.storeSlot(slot, code.loadSlot(slot).add(amount));
}

/** Runs until the budget is spent. */
function run(): Code {
  const code = new Code();
  const location = new Variable();
  code.set(location, code.loadSlot(SLOT.next));
  code.loop((again) => {
    code.set(location, code.callIndirect(REGION, ...dispatch(code, code.get(location))));
    code.branchIf(code.loadSlot(SHARED.budget).gtS(0), again);
  });
  code.storeSlot(SLOT.next, code.get(location));
  return code;
}

function enter(): Code {
  const code = new Code();
  code.tailCallIndirect(REGION, ...dispatch(code, code.parameter(0)));
  return code;
}

/** Stands in for the region of a location that has none. */
function cold(threshold: number): Code {
  const code = new Code();
  const location = code.parameter(0);
  code.when(location.and(3).eq(2), () => code.tailCall('enter', location.sub(2)));
  const profile = profileOf(code, location);
  code.when(profile.eq(0), () => {
    code.when(code.call('fetchPage', 'i32', location), () => code.tailCall('enter', location));
    add(code, SHARED.budget, -1);
    code.return(code.loadSlot(SLOT.next));
  });
  if (threshold !== Infinity) {
    code.when(code.loadSlot(SLOT.itState).eq(0), () => {
      const count = code.parameter(1).add(1);
      code.store('u16', profileWord(profile, location), PROFILE.absent + 2, count);
      add(code, SHARED.coldEntries, 1);
      code.when(count.eq(threshold), () => code.call('hot', 'void', profile.add(PROFILE.absent), location));
    });
  }
  code.tailCall('interpret', location);
  return code;
}

function resume(): Code {
  const code = new Code();
  const handover = code.parameter(1);
  const location = code.parameter(0).or(handover.and(0xfff));
  code.storeSlot(SHARED.budget, code.parameter(2).sub(handover.shrU(HANDOVER.countShift).and(HANDOVER.countMask)));
  code.storeSlot(SLOT.itState, handover.shrU(HANDOVER.itShift));
  code.when(handover.and(HANDOVER.atBlockStart), () => code.tailCall('enter', location));
  add(code, SHARED.handovers, 1);
  code.tailCall('interpret', location);
  return code;
}

function fetchThumb(code: Code, location: Value, host: Value): Value {
  const first = code.load('u16', host);
  const second = (): Value =>
    code.choose(
      location.and(0xfff).eq(0xfff),
      'i32',
      () => {
        const halfword = code.call('fetchAcross', 'i32', location.add(1));
        code.when(halfword.ltS(0), () => code.return(code.loadSlot(SLOT.next)));
        return halfword;
      },
      () => code.load('u16', host, 2),
    );
  return code.choose(
    first.geU(0xe800),
    'i32',
    () => first.shl(16).or(second()),
    () => first,
  );
}

/** Runs instructions of one set from a location until one of them branches. */
function interpretSet(code: Code, thumb: boolean, page: Value, decodeCache: number): void {
  const start = code.parameter(0);
  const cursor = new Variable();
  code.set(cursor, start);
  code.loop((again) => {
    const location = code.get(cursor);
    const host = page.add(location.and(0xffe));
    code.storeSlot(SLOT.current, location);
    add(code, SHARED.budget, -1);
    add(code, SHARED.interpreted, 1);
    const word = thumb ? fetchThumb(code, location, host) : code.load('i32', host);
    const next = location.add(thumb ? word.shrU(16).select(4, 2) : 4);
    const itState = thumb ? code.loadSlot(SLOT.itState) : code.int(0);
    const conditional = thumb ? itState.select(word.shrU(8).ne(THUMB_BREAKPOINT_PREFIX), 0) : word.ltU(0xe0000000);
    const passes = code.choose(
      conditional,
      'i32',
      () => conditionHolds(code, thumb ? itState.shrU(4) : word.shrU(28)),
      () => code.int(1),
    );
    code.when(passes, () => {
      const entry = word
        .mul(DECODE_CACHE.hashFactor)
        .shrU(32 - DECODE_CACHE.indexBits)
        .shl(3)
        .add(decodeCache);
      code.when(code.load('i32', entry).ne(word), () => code.call('decode', 'void', entry, word, Number(thumb)));
      code.storeSlot(SLOT.next, next);
      code.storeSlot(SLOT.pcOperand, location.add(thumb ? 3 : 8));
      const outcome = code.callIndirect(HANDLER, word, code.load('i32', entry, 4));
      code.when(outcome, () => {
        if (thumb) code.when(outcome.ne(OUTCOME.system), () => code.storeSlot(SLOT.itState, 0));
        code.when(outcome.eq(OUTCOME.localBranch), () => code.tailCall('enter', code.loadSlot(SLOT.next)));
        code.return(code.loadSlot(SLOT.next));
      });
    });
    code.when(itState, () =>
      code.storeSlot(SLOT.itState, itState.and(7).select(itState.and(0xe0).or(itState.shl(1).and(0x1f)), 0)),
    );
    code.set(cursor, next);
    code.branchIf(next.xor(start).shrU(12).or(code.loadSlot(SHARED.reachedDevice)).eq(0), again);
    code.return(next);
  });
}

function interpret(decodeCache: number): Code {
  const code = new Code();
  const start = code.parameter(0);
  code.storeSlot(SHARED.reachedDevice, 0);
  const page = code.load('i32', profileOf(code, start), PROFILE.absent + PROFILE.pageAddress);
  code.when(
    start.and(1),
    () => interpretSet(code, true, page, decodeCache + DECODE_CACHE.bytesPerSet),
    () => interpretSet(code, false, page, decodeCache),
  );
  return code;
}

/** A location is hot once the interpreter has started there `threshold` times. */
export function loopDefinitions(decodeCache: number, threshold: number): Definition[] {
  return [
    { name: 'run', signature: { parameters: [], result: 'void' }, code: run() },
    { name: 'cold', signature: REGION, code: cold(threshold) },
    { name: 'resume', signature: RESUME, code: resume() },
    { name: 'enter', signature: STEP, code: enter() },
    { name: 'interpret', signature: STEP, code: interpret(decodeCache) },
  ];
}
