/** Finds what runs each location, as WebAssembly: a compiled region, or else the interpreter. */
import { PROFILE, SHARED, SLOT, TLB } from './layout.ts';
import { Code, Variable } from './wasm/code.ts';
import type { Definition } from './wasm/module.ts';
import type { Signature } from './wasm/opcodes.ts';
import type { Value } from './wasm/value.ts';

/** (location, entry number, TLB) runs to the next checkpoint, or past several, and gives the location there. */
export const REGION: Signature = { parameters: ['i32', 'i32', 'i32'], result: 'i32' };
const STEP: Signature = { parameters: ['i32'], result: 'i32' };

/** What compiled code calls. */
export const REGION_IMPORTS = {
  /** (page, `HANDOVER` word, budget) takes over in the middle of a block. */
  resume: { parameters: ['i32', 'i32', 'i32'], result: 'i32' },
  /**
   * (location, return location, TLB) runs a subroutine, and gives the budget that is left when it has returned. Zero
   * means that it has not, and that the caller must leave for `SLOT.next`.
   */
  subroutine: { parameters: ['i32', 'i32', 'i32'], result: 'i32' },
} as const satisfies Record<string, Signature>;

/** After the location within the page: instructions not yet taken off the budget, a flag, and the IT state. */
export const HANDOVER = { countShift: 12, countMask: 0x7ff, atBlockStart: 1 << 23, itShift: 24 } as const;

export const DISPATCHER_IMPORTS = {
  /** (location) makes the execute entry and gives 1, or takes an abort and gives 0. */
  fetchPage: { parameters: ['i32'], result: 'i32' },
  /** (address) gives the halfword at the start of a page, or takes an abort and gives -1. */
  fetchAcross: { parameters: ['i32'], result: 'i32' },
  /** (cache entry, word, whether Thumb). */
  decode: { parameters: ['i32', 'i32', 'i32'], result: 'void' },
  /** (profile, location) has been started often enough to be worth compiling. */
  hot: { parameters: ['i32', 'i32'], result: 'void' },
} as const satisfies Record<string, Signature>;

/** Guest calls nest on the host's stack, whose returns the host predicts. Deeper than this, it is unwound. */
const DEEPEST_CALL = 128;

export function profileOf(code: Code, location: Value, tlb = code.loadSlot(SLOT.tlb)): Value {
  return code.load('i32', tlb.add(location.shrU(12).shl(2)), TLB.execute);
}

export function count(code: Code, slot: number, amount: number): void {
  code.storeSlot(slot, code.loadSlot(slot).add(amount));
}

/** Goes back to the outermost loop, which alone copes with a new mode, a new mapping or an open IT block. */
export function stop(code: Code, location: Value): void {
  code.storeSlot(SHARED.unwinding, 1);
  code.return(location);
}

function profileWord(profile: Value, location: Value): Value {
  return profile.add(location.and(0xfff).shl(2));
}

/** The operands that call whatever runs a location. Compiled code never starts inside an IT block. */
function dispatch(code: Code, location: Value, tlb = code.loadSlot(SLOT.tlb), itState = code.int(0)): Value[] {
  const word = itState.select(
    0,
    code.load('i32', profileWord(profileOf(code, location, tlb), location), PROFILE.absent),
  );
  return [location, word.shrU(16), tlb, word.and(0xffff)];
}

/** Runs until the budget is spent. */
function run(): Code {
  const code = new Code();
  const location = new Variable();
  code.set(location, code.loadSlot(SLOT.next));
  code.loop((again) => {
    code.storeSlot(SHARED.unwinding, 0);
    code.set(
      location,
      code.callIndirect(REGION, ...dispatch(code, code.get(location), undefined, code.loadSlot(SLOT.itState))),
    );
    code.branchIf(code.loadSlot(SHARED.budget).gtS(0), again);
  });
  code.storeSlot(SLOT.next, code.get(location));
  return code;
}

function subroutine(): Code {
  const code = new Code();
  const location = new Variable();
  const depth = code.loadSlot(SHARED.callDepth);
  code.set(location, code.parameter(0));
  code.storeSlot(SHARED.callDepth, depth.add(1));
  code.when(depth.ltU(DEEPEST_CALL), () =>
    code.loop((again) => {
      const reached = code.callIndirect(REGION, ...dispatch(code, code.get(location), code.parameter(2)));
      const budget = code.loadSlot(SHARED.budget);
      code.set(location, reached);
      code.when(budget.gtS(0), () =>
        code.when(code.loadSlot(SHARED.unwinding).eq(0), () => {
          code.branchIf(reached.ne(code.parameter(1)), again);
          code.storeSlot(SHARED.callDepth, depth);
          code.return(budget);
        }),
      );
    }),
  );
  code.storeSlot(SHARED.callDepth, depth);
  code.storeSlot(SLOT.next, code.get(location));
  stop(code, code.int(0));
  return code;
}

function enter(): Code {
  const code = new Code();
  code.tailCallIndirect(REGION, ...dispatch(code, code.parameter(0), undefined, code.loadSlot(SLOT.itState)));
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
    count(code, SHARED.budget, -1);
    stop(code, code.loadSlot(SLOT.next));
  });
  if (threshold !== Infinity) {
    code.when(code.loadSlot(SLOT.itState).eq(0), () => {
      const starts = code.parameter(1).add(1);
      code.store('u16', profileWord(profile, location), PROFILE.absent + 2, starts);
      count(code, SHARED.coldEntries, 1);
      code.when(starts.eq(threshold), () => code.call('hot', 'void', profile.add(PROFILE.absent), location));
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
  count(code, SHARED.handovers, 1);
  code.tailCall('interpret', location);
  return code;
}

/** A location is hot once the interpreter has started there `threshold` times. */
export function dispatcherDefinitions(interpreter: Code, threshold: number): Definition[] {
  return [
    { name: 'run', signature: { parameters: [], result: 'void' }, code: run() },
    { name: 'subroutine', signature: REGION_IMPORTS.subroutine, code: subroutine() },
    { name: 'resume', signature: REGION_IMPORTS.resume, code: resume() },
    { name: 'cold', signature: REGION, code: cold(threshold) },
    { name: 'enter', signature: STEP, code: enter() },
    { name: 'interpret', signature: STEP, code: interpreter },
  ];
}
