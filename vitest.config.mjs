import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: ['test/support/build.mjs'],
    env: { TZ: 'UTC', UV_THREADPOOL_SIZE: '32' },
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 30_000 } },
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: ['test/peers/**'] } },
      {
        extends: true,
        test: {
          name: 'peers',
          include: ['test/peers/**/*.test.ts'],
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          // Whichever test first needs a peer installs it.
          testTimeout: 900_000,
        },
      },
    ],
  },
});
