import { SHARED, SLOT } from '../layout.ts';
import { Code, label, Variable } from '../wasm/code.ts';
import type { Value } from '../wasm/value.ts';

/** No budget is this low: a turn overruns by a page of instructions at most. */
const NO_CHECK = -8192;

/** What all blocks of a compiled region share: its parameters, its budget and its ways out. */
export class Frame {
  /** The block to go to. It starts as the entry number, and steers jumps into the middle of loops. */
  readonly destination = new Variable();
  readonly budget = new Variable();
  /** Carries the location of a checkpoint. */
  readonly exit = label('i32');
  /** Carries a `HANDOVER` word. */
  readonly handover = label('i32');
  readonly #unwind = label();

  constructor() {
    this.destination.local = 1;
  }

  /** The virtual address of the page. Code depends on nothing else about where it is mapped. */
  pageIn(code: Code): Value {
    return code.parameter(0);
  }

  tlbIn(code: Code): Value {
    return code.parameter(2);
  }

  /** Goes on in whatever runs a location. */
  jump(code: Code, location: Value, checkpoint: boolean): void {
    code.tailCall('jump', location, this.tlbIn(code), code.get(this.budget), checkpoint ? 1 : NO_CHECK);
  }

  /** A call is a checkpoint. What follows this runs once the subroutine has come back. */
  callSubroutine(code: Code, location: Value, returnLocation: Value): void {
    const left = code.call('subroutine', 'i32', location, returnLocation, this.tlbIn(code), code.get(this.budget));
    code.set(this.budget, left);
    code.branchIf(left.eq(0), this.#unwind);
  }

  /** The whole function, around a body that always branches away. */
  wrap(body: Code): Code {
    const code = new Code();
    const page = new Variable();
    page.local = 0;
    code.set(page, code.get(page).and(~0xfff));
    code.set(this.budget, code.loadSlot(SHARED.budget));
    code.open('block', this.#unwind);
    code.open('block', this.handover);
    code.open('block', this.exit);
    code.include(body);
    code.unreachable();
    const location = code.end('i32');
    code.storeSlot(SHARED.budget, code.get(this.budget));
    code.return(location);
    code.tailCall('resume', this.pageIn(code), code.end('i32'), code.get(this.budget));
    code.end();
    code.return(code.loadSlot(SLOT.next));
    return code;
  }
}
