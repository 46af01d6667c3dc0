import { setFlagsFromString } from 'node:v8';

/**
 * V8's defaults suit a few large modules. Ours are many and small, and its optimiser would spend more time on them than
 * it saves: so it starts later , does less, and leaves the other host cores to the guest.
 */
const FLAGS = [
  '--wasm-tiering-budget=30000000',
  '--no-wasm-loop-unrolling',
  '--no-wasm-loop-peeling',
  '--wasm-num-compilation-tasks=1',
];

/** The flags apply to the whole process. Electron's is Chromium's to configure, and is left alone. */
export function tuneV8(): void {
  if (process.versions.electron === undefined) setFlagsFromString(FLAGS.join(' '));
}

/** For our worker threads. What they allocate dies young, and by default each would keep 48 MB for it. */
export const SMALL_HEAP = { maxYoungGenerationSizeMb: 12 };
