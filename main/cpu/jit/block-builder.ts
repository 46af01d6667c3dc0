import { HANDOVER } from '../dispatcher.ts';
import { Builder, type Span } from '../isa/builder.ts';
import { SYSTEM_CALLS, type SystemCall } from '../isa/calls.ts';
import { advanceIt, decode, THUMB_BREAKPOINT_PREFIX } from '../isa/decoder.ts';
import { fieldsOf } from '../isa/encoding.ts';
import { LR, PC, SHARED, SLOT, SP } from '../layout.ts';
import { Code } from '../wasm/code.ts';
import { INTEGER } from '../wasm/opcodes.ts';
import { constantOf, type Int, type Value } from '../wasm/value.ts';
import type { PageImage } from './page-image.ts';
import type { Frame } from './frame.ts';
import { SlotCache } from './slot-cache.ts';

/** A way from one block to another in the page. Its code is filled in once the region's shape is known. */
export interface Edge {
  /** A location within the page. */
  readonly target: number;
  /** Whether a turn may end here. */
  readonly checkpoint: boolean;
  readonly code: Code;
}

/** The last comparison, from which a condition can be had without going through the flags. */
interface Comparison {
  readonly left: Value;
  readonly right: Value;
  readonly flags: readonly (Value | undefined)[];
}

const FLAG_SLOTS = [SLOT.negative, SLOT.nonZero, SLOT.carry, SLOT.overflow];
const DIRECT_COMPARISONS = [
  'eq',
  'ne',
  'geU',
  'ltU',
  null,
  null,
  null,
  null,
  'gtU',
  'leU',
  'geS',
  'ltS',
  'gtS',
  'leS',
] as const;

/**
 * Translates a block: instructions from one location up to the next that is branched to, passing over conditional
 * branches. Registers are stored before anything that can leave, so leaving costs a single branch.
 */
export class BlockBuilder extends Builder {
  readonly edges: Edge[] = [];
  makesCalls = false;
  /** The slots that it loads. */
  readonly loads = new Set<number>();
  /** The location, within the page, of the instruction being translated; in the end, of the one after the block. */
  location: number;
  instructions = 0;
  /** The path being translated has left the block. */
  ended = false;

  readonly #page: PageImage;
  readonly #frame: Frame;
  readonly #pageAddress: Value;
  #cache = new SlotCache(this.code);
  /** What the innermost conditional stretch has set. */
  #written: number[] = [];
  #comparison: Comparison | undefined;
  #unitsChecked = 0;
  #size = 0;
  #movedStack = false;
  #itState = 0;
  #nextItState = 0;

  constructor(page: PageImage, location: number, frame: Frame) {
    super((location & 1) === 1);
    this.#page = page;
    this.#frame = frame;
    this.#pageAddress = frame.pageIn(this.code);
    this.location = location;
  }

  get insideItBlock(): boolean {
    return this.#itState !== 0;
  }

  /** Translates the instruction at `location`, and moves past it. */
  step(word: number, size: number): void {
    this.#size = size;
    this.#movedStack = false;
    this.#nextItState = advanceIt(this.#itState);
    const skippable = this.#itState !== 0 && word >>> 8 !== THUMB_BREAKPOINT_PREFIX;
    const condition = !this.thumb ? word >>> 28 : skippable ? this.#itState >> 4 : 14;
    const row = decode(word, this.thumb);
    const fields = fieldsOf(row, this.code, word);
    if (condition >= 14) this.run(row, fields);
    else this.when(this.passes(condition), () => this.run(row, fields));
    this.#itState = this.#nextItState;
    this.location += size;
    this.instructions++;
  }

  /** Ends the block by running on into `location`. */
  fallThrough(): void {
    if (this.location < 4096) return this.#takeEdge(this.location, false, this.instructions);
    const location = this.#pageAddress.add(this.location);
    if (this.#itState) this.set(SLOT.itState, this.#itState);
    this.#finish(this.instructions);
    if (!this.#itState) return this.#frame.jump(this.code, location, true);
    this.code.storeSlot(SHARED.unwinding, 1);
    this.code.branch(this.#frame.exit, location);
  }

  get pc(): Value {
    return this.#pageAddress.add(this.#pcOffset);
  }

  get alignedPc(): Value {
    return this.#pageAddress.add(this.#pcOffset & ~3);
  }

  get returnLocation(): Value {
    return this.#pageAddress.add(this.location + this.#size);
  }

  get inItBlock(): Value {
    return this.int(this.#itState);
  }

  get(slot: number): Value {
    if (!this.#cache.peek(slot)) this.loads.add(slot);
    return this.#cache.get(slot);
  }

  set(slot: number, value: Int): void {
    this.#cache.set(slot, this.int(value));
    if (!this.#written.includes(slot)) this.#written.push(slot);
  }

  reg(number: Int): Value {
    const known = constantOf(number) as number;
    return known === PC ? this.pc : this.get(4 * known);
  }

  setReg(number: Int, value: Int): void {
    const known = constantOf(number) as number;
    if (known !== PC) this.set(4 * known, value);
    if (known === SP) this.#movedStack = true;
  }

  override setSubtractionFlags(left: Value, right: Value, difference: Value): void {
    super.setSubtractionFlags(left, right, difference);
    this.#comparison = { left, right, flags: FLAG_SLOTS.map((slot) => this.#cache.peek(slot)) };
  }

  override passes(condition: number): Value {
    const [comparison, operator] = [this.#comparison, DIRECT_COMPARISONS[condition]];
    const current = operator && comparison?.flags.every((flag, index) => flag === this.#cache.peek(FLAG_SLOTS[index]));
    return comparison && current ? comparison.left[operator](comparison.right) : super.passes(condition);
  }

  when(condition: Value, then: () => void, otherwise?: () => void): void {
    if (condition.constant !== undefined) return (condition.constant ? then : otherwise)?.();
    if (this.ended) return;
    this.#onlyIf(condition, then);
    if (otherwise) this.#onlyIf(condition.eq(0), otherwise);
  }

  reading(span: Span): Value {
    return this.#literal(span) ?? this.#locate(span, false);
  }

  writing(span: Span, fill: (pointer: Value) => void): void {
    fill(this.#locate(span, true));
  }

  guarded(valid: Value, fast: Value): Value {
    this.#interpretIf(valid.eq(0));
    return fast;
  }

  system(call: SystemCall, a: Int = 0, b: Int = 0, c: Int = 0): void {
    const { code } = this;
    this.#cache.save();
    const handover = this.#handoverWord | (this.#size === 4 ? HANDOVER.wide : 0);
    code.tailCall(
      'resume in system',
      this.#pageAddress,
      handover,
      code.get(this.#frame.budget),
      SYSTEM_CALLS.indexOf(call),
      a,
      b,
      c,
    );
    this.ended = true;
  }

  /** Ends the block by handing the instruction at `location` to the interpreter. */
  handOver(): void {
    this.#interpretIf(this.int(1));
    this.ended = true;
  }

  branchBy(offset: Value, options?: { call: boolean }): void {
    const target = this.#pcOffset + (offset.constant as number) + Number(this.thumb);
    if (options?.call || target < 0 || target >= 4096) return this.branchTo(this.#pageAddress.add(target), options);
    this.#takeEdge(target, target <= this.location, this.instructions + 1);
  }

  branchTo(location: Value, options?: { call: boolean }): void {
    const returnSite = this.location + this.#size;
    // Only a guess is needed: the wrong way out is slower, but as right.
    const returns = !options?.call && (this.#movedStack || location === this.#cache.peek(4 * LR));
    this.#finish(this.instructions + 1);
    if (returns) return this.code.branch(this.#frame.exit, location);
    if (!options?.call || !this.#page.starts.has(returnSite)) return this.#frame.jump(this.code, location, true);
    this.makesCalls = true;
    this.#frame.callSubroutine(this.code, location, this.returnLocation);
    this.#addEdge(returnSite, false);
  }

  startItBlock(state: Value): void {
    if (this.#itState) this.system('undefined');
    else this.#nextItState = state.constant as number;
  }

  /** Only a system call can disable a unit, and that ends the block. */
  protected override requireUnit(unit: number): void {
    if (!(this.#unitsChecked & unit)) this.#interpretIf(this.get(SLOT.allowed).and(unit).eq(0));
    this.#unitsChecked |= unit;
  }

  get #pcOffset(): number {
    return this.location + (this.thumb ? 3 : 8);
  }

  get #handoverWord(): number {
    return this.location | (this.instructions << HANDOVER.countShift) | (this.#itState << HANDOVER.itShift);
  }

  #onlyIf(condition: Value, body: () => void): void {
    const { code } = this;
    const outside = this.#cache;
    const writtenOutside = this.#written;
    const unitsChecked = this.#unitsChecked;
    const inside = (this.#cache = outside.fork());
    const written: number[] = (this.#written = []);
    const position = code.openIf(condition);
    const effects = code.effects;
    body();
    this.#cache = outside;
    this.#written = writtenOutside;
    this.#unitsChecked = unitsChecked;
    if (this.ended) {
      code.end();
      this.ended = false;
    } else if (code.effects === effects) {
      code.dropIf(position);
      for (const slot of written) this.set(slot, condition.select(inside.get(slot), this.get(slot)));
    } else {
      inside.save(written);
      code.else();
      outside.save(written);
      code.end();
      outside.forget(written);
      writtenOutside.push(...written);
    }
  }

  #interpretIf(condition: Value): void {
    this.#cache.save();
    this.code.branchIf(condition, this.#frame.handover, this.#handoverWord);
  }

  #locate(span: Span, write: boolean): Value {
    const { beyond, misaligned, pointer } = this.probe(
      this.#frame.tlbIn(this.code),
      span,
      write,
      this.int(this.#page.strict ? -1 : 0),
    );
    this.#interpretIf(span.unprivileged ? this.int(1) : beyond);
    if (misaligned.constant !== 0) this.#interpretIf(misaligned);
    return pointer();
  }

  #offsetFromPage({ opcode, operands }: Value): number | undefined {
    return opcode === INTEGER.add[0] && operands[0] === this.#pageAddress ? operands[1].constant : undefined;
  }

  /** A constant in the page that is running needs no look-up: what may be executed may be read. */
  #literal({ address, length, element, alignment, unprivileged }: Span): Value | undefined {
    const [offset, bytes] = [this.#offsetFromPage(address), constantOf(length)];
    if (unprivileged || offset === undefined || bytes === undefined || offset < 0 || offset + bytes > 4096)
      return undefined;
    const aligned =
      offset % Math.max(Math.min(element, this.#page.strict ? 8 : 4), constantOf(alignment ?? 1) as number) === 0;
    return aligned ? this.int(this.#page.address + offset) : undefined;
  }

  #takeEdge(target: number, checkpoint: boolean, instructions: number): void {
    this.#finish(instructions);
    this.#addEdge(target, checkpoint);
  }

  #addEdge(target: number, checkpoint: boolean): void {
    const edge = { target, checkpoint, code: new Code() };
    this.code.include(edge.code);
    this.edges.push(edge);
  }

  #finish(instructions: number): void {
    const { budget } = this.#frame;
    this.#cache.save();
    this.code.set(budget, this.code.get(budget).sub(instructions));
    this.ended = true;
  }
}
