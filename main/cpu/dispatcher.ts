/** Finds what runs each location, as WebAssembly: a compiled region, or else the interpreter. */
import { IMPORTS } from './isa/calls.ts';
import { PROFILE, SHARED, SLOT, TLB } from './layout.ts';
import { Code, label, Variable } from './wasm/code.ts';
import type { Definition } from './wasm/module.ts';
import type { Signature } from './wasm/opcodes.ts';
import type { Value } from './wasm/value.ts';

export interface Tuning {
  /** How often the interpreter starts at a location before it is compiled. Infinity never compiles. */
  readonly hotAfter: number;
  /** The compiler is served after this many interpreted blocks, so that hot ones share the fixed cost of a module. */
  readonly batchAfter: number;
}

/** (location, entry number, TLB) runs to the next checkpoint, or past several, and gives the location there. */
export const REGION = words(3);

function words(count: number): Signature {
  return { parameters: Array<'i32'>(count).fill('i32'), result: 'i32' };
}

/** After the location within the page: instructions not yet taken off the budget, whether 32 bits long, the IT state. */
export const HANDOVER = { countShift: 12, countMask: 0x7ff, wide: 1 << 23, itShift: 24 } as const;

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

/** Runs until the budget is spent, or the compiler is to be served. */
function run({ hotAfter, batchAfter }: Tuning): Code {
  const code = new Code();
  const location = new Variable();
  code.set(location, code.loadSlot(SLOT.next));
  code.loop((again) => {
    code.storeSlot(SHARED.unwinding, 0);
    code.storeSlot(SHARED.callDepth, 0);
    code.set(
      location,
      code.callIndirect(REGION, ...dispatch(code, code.get(location), undefined, code.loadSlot(SLOT.itState))),
    );
    const undisturbed = hotAfter === Infinity ? 1 : code.loadSlot(SHARED.coldEntries).leU(batchAfter);
    code.branchIf(code.loadSlot(SHARED.budget).gtS(0).and(undisturbed), again);
  });
  code.storeSlot(SLOT.next, code.get(location));
  return code;
}

/** (location, TLB, budget, least budget) goes on in another region. A least budget of 1 makes it a checkpoint. */
function jump(): Code {
  const code = new Code();
  const [location, tlb, budget, least] = [0, 1, 2, 3].map((index) => code.parameter(index));
  code.storeSlot(SHARED.budget, budget);
  code.when(budget.ltS(least), () => code.return(location));
  code.tailCallIndirect(REGION, ...dispatch(code, location, tlb));
  return code;
}

/**
 * (location, return location, TLB, budget) runs a subroutine, and gives the budget that is left when it has returned.
 * Zero means that it has not, and that the caller must leave for `SLOT.next`.
 */
function subroutine(): Code {
  const code = new Code();
  const [target, returnLocation, tlb, budget] = [0, 1, 2, 3].map((index) => code.parameter(index));
  const depth = code.loadSlot(SHARED.callDepth);
  code.storeSlot(SHARED.budget, budget);
  const [refused, unusual] = [label(), label('i32')];
  code.open('block', refused);
  code.branchIf(budget.leS(0), refused);
  code.branchIf(depth.geU(DEEPEST_CALL), refused);
  code.storeSlot(SHARED.callDepth, depth.add(1));
  code.open('block', unusual);
  const reached = code.callIndirect(REGION, ...dispatch(code, target, tlb));
  const left = code.loadSlot(SHARED.budget);
  for (const trouble of [reached.ne(returnLocation), code.loadSlot(SHARED.unwinding), left.leS(0)]) {
    code.branchIf(trouble, unusual, reached);
  }
  count(code, SHARED.callDepth, -1);
  code.return(left);
  code.tailCall('await', code.end('i32'), returnLocation);
  code.end();
  code.tailCall('abandon', target);
  return code;
}

/** (location, return location) carries on with a subroutine that came back to a checkpoint on its way. */
function awaitReturn(): Code {
  const code = new Code();
  const location = new Variable();
  code.set(location, code.parameter(0));
  code.loop((again) => {
    const [reached, left] = [code.get(location), code.loadSlot(SHARED.budget)];
    code.when(code.loadSlot(SHARED.unwinding).or(left.leS(0)), () => code.tailCall('abandon', reached));
    code.when(reached.eq(code.parameter(1)), () => {
      count(code, SHARED.callDepth, -1);
      code.return(left);
    });
    code.set(location, code.callIndirect(REGION, ...dispatch(code, reached)));
    code.branch(again);
  });
  return code;
}

/** (location) gives up waiting for a subroutine. */
function abandon(): Code {
  const code = new Code();
  code.storeSlot(SLOT.next, code.parameter(0));
  stop(code, code.int(0));
  return code;
}

function enter(): Code {
  const code = new Code();
  code.tailCallIndirect(REGION, ...dispatch(code, code.parameter(0), undefined, code.loadSlot(SLOT.itState)));
  return code;
}

/** Stands in for the region of a location that has none. */
function cold({ hotAfter, batchAfter }: Tuning): Code {
  const code = new Code();
  const location = code.parameter(0);
  code.when(location.and(3).eq(2), () => code.tailCall('enter', location.sub(2)));
  const profile = profileOf(code, location);
  code.when(profile.eq(0), () => {
    code.when(code.call('fetchPage', 'i32', location), () => code.tailCall('enter', location));
    count(code, SHARED.budget, -1);
    stop(code, code.loadSlot(SLOT.next));
  });
  if (hotAfter !== Infinity) {
    // With budget left the turn goes on afterwards, so the guest cannot tell that it was broken off.
    code.when(code.loadSlot(SHARED.coldEntries).gtU(batchAfter).and(code.loadSlot(SHARED.budget).gtS(0)), () =>
      stop(code, location),
    );
    code.when(code.loadSlot(SLOT.itState).eq(0), () => {
      const starts = code.parameter(1).add(1);
      code.store('u16', profileWord(profile, location), PROFILE.absent + 2, starts);
      count(code, SHARED.coldEntries, 1);
      code.when(starts.eq(hotAfter), () => code.call('hot', 'void', profile.add(PROFILE.absent), location));
    });
  }
  code.tailCall('interpret', location);
  return code;
}

/** Takes over from compiled code, whose first three operands are its page, a `HANDOVER` word and its budget. */
function takeOver(code: Code, counting: number): Value {
  const handover = code.parameter(1);
  const uncounted = handover.shrU(HANDOVER.countShift).and(HANDOVER.countMask);
  code.storeSlot(SHARED.budget, code.parameter(2).sub(uncounted.add(counting)));
  code.storeSlot(SLOT.itState, handover.shrU(HANDOVER.itShift));
  return code.parameter(0).or(handover.and(0xfff));
}

/** Has the interpreter run an instruction afresh. */
function resume(): Code {
  const code = new Code();
  count(code, SHARED.handovers, 1);
  code.tailCall('interpret', takeOver(code, 0));
  return code;
}

/** Has the system model finish an instruction. The last four operands are those of `system`. */
function resumeInSystem(): Code {
  const code = new Code();
  const location = takeOver(code, 1);
  code.storeSlot(SLOT.current, location);
  code.storeSlot(SLOT.next, location.add(code.parameter(1).and(HANDOVER.wide).select(4, 2)));
  code.call('system', 'void', ...[3, 4, 5, 6].map((index) => code.parameter(index)));
  stop(code, code.loadSlot(SLOT.next));
  return code;
}

/** What handlers and regions may call. */
export const RUNTIME_SIGNATURES = new Map<string, Signature>([
  ...Object.entries(IMPORTS),
  ['resume', REGION],
  ['resume in system', words(7)],
  ['jump', words(4)],
  ['subroutine', words(4)],
]);

export function dispatcherDefinitions(interpreter: Code, tuning: Tuning): Definition[] {
  const called = (name: string, code: Code): Definition => ({
    name,
    signature: RUNTIME_SIGNATURES.get(name) as Signature,
    code,
  });
  return [
    { name: 'run', signature: { parameters: [], result: 'void' }, code: run(tuning) },
    { name: 'cold', signature: REGION, code: cold(tuning) },
    { name: 'enter', signature: words(1), code: enter() },
    { name: 'interpret', signature: words(1), code: interpreter },
    { name: 'await', signature: words(2), code: awaitReturn() },
    { name: 'abandon', signature: words(1), code: abandon() },
    called('resume', resume()),
    called('resume in system', resumeInSystem()),
    called('jump', jump()),
    called('subroutine', subroutine()),
  ];
}
