import { defineConfig } from 'vite';

/** A sandboxed preload script must be one CommonJS file, which may require Electron and nothing of ours. */
export default defineConfig({
  build: {
    lib: { entry: 'preload.ts', formats: ['cjs'], fileName: () => 'preload.cjs' },
    rolldownOptions: { external: ['electron'], checks: { bundlerTimings: false } },
    outDir: '../dist/electron',
    emptyOutDir: false,
    minify: false,
  },
});
