import { defineConfig } from "vitest/config";

// These tests start redis-server, which `npm test` does without.
export default defineConfig({
  test: {
    include: ["test/**/*.redis.ts"],
    testTimeout: 120_000,
    hookTimeout: 60_000,
    fileParallelism: false,
    expect: { poll: { timeout: 60_000, interval: 20 } },
  },
});
