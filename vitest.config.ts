import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'unit', include: ['test/{unit,differential}/**/*.test.ts'], testTimeout: 120_000 } },
      {
        test: {
          name: 'system',
          include: ['test/{cli,guest,browser}/**/*.test.ts'],
          testTimeout: 600_000,
          hookTimeout: 900_000,
          // A guest at real-time pace needs a host core to itself.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
