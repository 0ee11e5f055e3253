import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: ['test/support/build.mjs'],
    env: { TZ: 'UTC', UV_THREADPOOL_SIZE: '32' },
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 600_000,
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: ['test/peers/**'] } },
      { extends: true, test: { name: 'peers', include: ['test/peers/**/*.test.ts'], fileParallelism: false } },
    ],
  },
});
