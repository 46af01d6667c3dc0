/** Arranges a region's blocks, in address order, as WebAssembly's nested blocks and loops. */

import { Code, label, Variable, type Label } from '../wasm/code.ts';
import type { Value } from '../wasm/value.ts';
import type { BlockBuilder, Edge } from './block-builder.ts';
import type { Frame } from './frame.ts';

export interface Block {
  /** A location within the page. */
  readonly start: number;
  readonly builder: BlockBuilder;
}

/** A block, or a loop from its header block to the last block that branches back to it. */
interface Item {
  readonly first: number;
  readonly last: number;
  /** Branching here arrives just before the item. */
  readonly before: Label;
  readonly loop?: { readonly again: Label; readonly items: readonly Item[] };
}

const holds = (item: Item, index: number): boolean => item.first <= index && index <= item.last;

class Structure {
  readonly code = new Code();
  readonly #blocks: readonly Block[];
  readonly #frame: Frame;
  readonly #indexOf: ReadonlyMap<number, number>;
  /** For each loop header, the last block of its loop. */
  readonly #loopEnds: (number | undefined)[] = [];
  readonly #top: readonly Item[];
  readonly #mirrors = new Map<number, Variable>();

  constructor(blocks: readonly Block[], frame: Frame) {
    this.#blocks = blocks;
    this.#frame = frame;
    this.#indexOf = new Map(blocks.map(({ start }, index) => [start, index]));
    this.#findLoops();
    this.#top = this.#itemsBetween(0, blocks.length - 1, false);
    blocks.forEach(({ builder }, index) => builder.edges.forEach((edge) => this.#connect(index, edge)));
    this.#emit(this.#top);
  }

  #findLoops(): void {
    const ends = this.#loopEnds;
    this.#blocks.forEach(({ builder }, source) => {
      for (const { target } of builder.edges) {
        const header = this.#indexOf.get(target);
        if (header !== undefined && header <= source) ends[header] = source;
      }
    });
    // Loops that overlap are stretched until they nest.
    for (let header = ends.length - 1; header >= 0; header--) {
      for (let inner = header + 1; inner <= (ends[header] ?? -1); inner++) {
        ends[header] = Math.max(ends[header] as number, ends[inner] ?? -1);
      }
    }
  }

  #itemsBetween(first: number, last: number, insideLoop: boolean): Item[] {
    const items: Item[] = [];
    for (let index = first; index <= last; index = items[items.length - 1].last + 1) {
      const end = insideLoop && index === first ? undefined : this.#loopEnds[index];
      const loop = end === undefined ? undefined : { again: label(), items: this.#itemsBetween(index, end, true) };
      items.push({ first: index, last: end ?? index, before: label(), loop });
    }
    return items;
  }

  #connect(source: number, { target, checkpoint, code }: Edge): void {
    const { budget, destination, exit } = this.#frame;
    const index = this.#indexOf.get(target);
    const location = (): Value => this.#frame.pageIn(code).add(target);
    if (index === undefined) return this.#frame.jump(code, location(), checkpoint);
    if (checkpoint) code.branchIf(code.get(budget).leS(0), exit, location());
    for (let items = this.#top; ;) {
      const item = items.find((candidate) => holds(candidate, index)) as Item;
      if (!item.loop || !holds(item, source)) {
        if (item.first !== index) code.set(destination, index);
        return code.branch(item.before);
      }
      if (item.first === index) {
        if (item.last > index) code.set(destination, 0);
        return code.branch(item.loop.again);
      }
      items = item.loop.items;
    }
  }

  /** `destination` is never ahead of the running block unless a jump is under way, so it need not be cleared after one. */
  #emit(items: readonly Item[], mirrored?: ReadonlyMap<number, Variable>): void {
    const { code } = this;
    for (const item of items.toReversed()) code.open('block', item.before);
    if (items.length > 1) {
      code.branchIf(code.get(this.#frame.destination).leU(items[0].last), items[0].before);
      this.#search(items.slice(1));
    }
    for (const item of items) {
      code.end();
      if (!item.loop) {
        code.include(this.#blocks[item.first].builder.code, mirrored);
        continue;
      }
      const inLocals = mirrored ?? this.#mirror(item);
      code.open('loop', item.loop.again);
      this.#emit(item.loop.items, inLocals);
      code.end();
    }
  }

  /** Goes to the item that holds `destination`. Hosts predict comparisons better than a jump through a table. */
  #search(items: readonly Item[]): void {
    const { code } = this;
    if (items.length === 1) return code.branch(items[0].before);
    const half = items.length >> 1;
    code.when(code.get(this.#frame.destination).ltU(items[half].first), () => this.#search(items.slice(0, half)));
    this.#search(items.slice(half));
  }

  /** A loop that makes no calls keeps the registers that it reads in locals. */
  #mirror({ first, last }: Item): ReadonlyMap<number, Variable> | undefined {
    const builders = this.#blocks.slice(first, last + 1).map(({ builder }) => builder);
    if (builders.some(({ makesCalls }) => makesCalls)) return undefined;
    const inLocals = new Map<number, Variable>();
    for (const slot of new Set(builders.flatMap(({ loads }) => [...loads]))) {
      const variable = this.#mirrors.get(slot) ?? new Variable();
      this.#mirrors.set(slot, variable);
      inLocals.set(slot, variable);
      this.code.set(variable, this.code.loadSlot(slot));
    }
    return inLocals;
  }
}

/** A block's entry number is its place in `blocks`, which must be in address order. */
export function structure(blocks: readonly Block[], frame: Frame): Code {
  return frame.wrap(new Structure(blocks, frame).code);
}
