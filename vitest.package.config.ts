import { defineConfig } from "vitest/config";

// These tests install the package, so they need git and the npm registry, which `npm test` does without.
export default defineConfig({
  test: {
    include: ["test/package/*.package.ts"],
    globalSetup: "test/package/pack.ts",
    testTimeout: 300_000,
    hookTimeout: 600_000,
    fileParallelism: false,
  },
});
