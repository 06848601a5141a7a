import { defineConfig } from "vitest/config";

// These tests need Chromium, on PATH or named by the variable CHROMIUM, which `npm test` does without.
export default defineConfig({
  test: {
    include: ["test/browser/*.browser.ts"],
    globalSetup: "test/package/pack.ts",
    testTimeout: 120_000,
    hookTimeout: 300_000,
    fileParallelism: false,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
