/** The interpreter's fetch loop, as WebAssembly. */
import { count, profileOf, stop } from '../dispatcher.ts';
import { THUMB_BREAKPOINT_PREFIX } from '../isa/decoder.ts';
import { CONDITION_TABLE, PROFILE, SHARED, SLOT } from '../layout.ts';
import { Code, Variable } from '../wasm/code.ts';
import type { Value } from '../wasm/value.ts';
import { OUTCOME } from './handler-builder.ts';
import { DECODE_CACHE, HANDLER } from './handlers.ts';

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

function fetchThumb(code: Code, location: Value, host: Value): Value {
  const first = code.load('u16', host);
  const second = (): Value =>
    code.choose(
      location.and(0xfff).eq(0xfff),
      'i32',
      () => {
        const halfword = code.call('fetchAcross', 'i32', location.add(1));
        code.when(halfword.ltS(0), () => stop(code, code.loadSlot(SLOT.next)));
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
    count(code, SHARED.budget, -1);
    count(code, SHARED.interpreted, 1);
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
        code.when(outcome.eq(OUTCOME.system), () => stop(code, code.loadSlot(SLOT.next)));
        if (thumb) code.storeSlot(SLOT.itState, 0);
        code.when(outcome.eq(OUTCOME.localBranch), () => code.tailCall('enter', code.loadSlot(SLOT.next)));
        code.return(code.loadSlot(SLOT.next));
      });
    });
    code.when(itState, () =>
      code.storeSlot(SLOT.itState, itState.and(7).select(itState.and(0xe0).or(itState.shl(1).and(0x1f)), 0)),
    );
    code.set(cursor, next);
    code.branchIf(next.xor(start).shrU(12).or(code.loadSlot(SHARED.reachedDevice)).eq(0), again);
    code.when(code.loadSlot(SLOT.itState), () => stop(code, next));
    code.return(next);
  });
}

/** (location) runs to the next branch or checkpoint. */
export function interpreter(decodeCache: number): Code {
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
