import { SHARED } from '../layout.ts';
import { Code, label, Variable } from '../wasm/code.ts';
import type { Value } from '../wasm/value.ts';

/** What all blocks of a compiled region share: its parameters, its budget and its two ways out. */
export class Frame {
  /** The block to go to. It starts as the entry number, and steers jumps into the middle of loops. */
  readonly destination = new Variable();
  readonly budget = new Variable();
  /** Carries the location of a checkpoint. */
  readonly exit = label('i32');
  /** Carries a `HANDOVER` word. */
  readonly handover = label('i32');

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

  /** The whole function, around a body that always branches away. */
  wrap(body: Code): Code {
    const code = new Code();
    const page = new Variable();
    page.local = 0;
    code.set(page, code.get(page).and(~0xfff));
    code.set(this.budget, code.loadSlot(SHARED.budget));
    code.open('block', this.handover);
    code.open('block', this.exit);
    code.include(body);
    code.unreachable();
    const location = code.end('i32');
    code.storeSlot(SHARED.budget, code.get(this.budget));
    code.return(location);
    code.tailCall('resume', this.pageIn(code), code.end('i32'), code.get(this.budget));
    return code;
  }
}
