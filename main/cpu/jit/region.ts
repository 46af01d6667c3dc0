import { isWide } from '../isa/decoder.ts';
import type { Code } from '../wasm/code.ts';
import { BlockBuilder } from './block-builder.ts';
import { halfwordAt, type PageImage } from './page-image.ts';
import { Frame } from './frame.ts';
import { structure, type Block } from './structure.ts';

/** A region stops growing here. V8's optimiser takes more than linear time, and a larger one gains little. */
const MOST_INSTRUCTIONS = 800;
const MOST_BLOCK_INSTRUCTIONS = 1024;

export interface Region {
  /** The locations that each block starts at and ends before, in the order of their entry numbers. */
  readonly blocks: readonly { start: number; end: number }[];
  readonly instructions: number;
}

function translateBlock(page: PageImage, start: number, frame: Frame): BlockBuilder {
  const builder = new BlockBuilder(page, start, frame);
  while (!builder.ended) {
    const { location, thumb, instructions } = builder;
    const boundary =
      instructions > 0 &&
      !builder.insideItBlock &&
      (page.starts.has(location) || instructions >= MOST_BLOCK_INSTRUCTIONS);
    if (location >= 4096 || boundary) {
      builder.fallThrough();
      break;
    }
    const first = halfwordAt(page, location);
    if (!thumb) builder.step(first | (halfwordAt(page, location + 2) << 16), 4);
    else if (!isWide(first)) builder.step(first, 2);
    else if (location < 0xfff) builder.step((first << 16) | halfwordAt(page, location + 2), 4);
    else builder.handOver(); // Its second half is in another page.
  }
  return builder;
}

/**
 * Translates what a hot location reaches within its page, as far as it has been seen to run. Blocks that are compiled
 * already are taken in again, so that a loop ends up in one function however its paths warmed up.
 */
export function translateRegion(page: PageImage, root: number): { region: Region; code: Code } {
  const frame = new Frame();
  const blocks: Block[] = [];
  const wanted = new Set([root]);
  let instructions = 0;
  for (const start of wanted) {
    if (instructions > MOST_INSTRUCTIONS) break;
    const builder = translateBlock(page, start, frame);
    blocks.push({ start, builder });
    instructions += builder.instructions;
    for (const { target } of builder.edges) if (page.starts.has(target)) wanted.add(target);
  }
  blocks.sort((a, b) => a.start - b.start);
  const extents = blocks.map(({ start, builder }) => ({ start, end: builder.location }));
  return { region: { blocks: extents, instructions }, code: structure(blocks, frame) };
}
