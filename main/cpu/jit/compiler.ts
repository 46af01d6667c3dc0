import { hex } from '../../core/reports.ts';
import { REGION, RUNTIME_SIGNATURES } from '../dispatcher.ts';
import { ModuleBuilder, type CompiledModule } from '../wasm/module.ts';
import type { PageImage } from './page-image.ts';
import { translateRegion, type Region } from './region.ts';

/** One module, with a function for each region. `page` is an index into the pages that were asked for. */
export interface Batch {
  readonly module: CompiledModule;
  readonly regions: readonly (Region & { readonly page: number })[];
  readonly nanoseconds: number;
}

/** Something that runs `compileBatch`, perhaps on another thread. It is given one batch at a time. */
export interface Compiler {
  submit(pages: readonly PageImage[]): void;
  /** The batch, once it is ready. */
  collect(): Batch | undefined;
}

export function compileBatch(pages: readonly PageImage[], stopwatch: () => number): Batch {
  const began = stopwatch();
  const module = new ModuleBuilder(RUNTIME_SIGNATURES);
  const regions: Batch['regions'][number][] = [];
  pages.forEach((image, page) => {
    const taken = new Set<number>();
    for (const root of image.roots) {
      if (taken.has(root)) continue;
      const { region, code } = translateRegion(image, root);
      module.add({ name: `region ${hex(image.address + root)}`, signature: REGION, code });
      for (const { start } of region.blocks) taken.add(start);
      regions.push({ ...region, page });
    }
  });
  return { module: module.compile(), regions, nanoseconds: stopwatch() - began };
}

/** Compiles on the spot, while the guest waits. */
export class ImmediateCompiler implements Compiler {
  #ready: Batch | undefined;

  submit(pages: readonly PageImage[]): void {
    this.#ready = compileBatch(pages, () => 0);
  }

  collect(): Batch | undefined {
    const ready = this.#ready;
    this.#ready = undefined;
    return ready;
  }
}
