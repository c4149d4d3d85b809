import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,js}'],
    globalSetup: 'test/build-once.ts',
    // These only catch a hang: no test measures time, and CI machines are slow and shared.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
