import { defineConfig } from "vitest/config";

/** Tests that start a server, a browser or an install take turns, and wait longer. */
const slow = { testTimeout: 300_000, hookTimeout: 600_000, fileParallelism: false };
const patient = { poll: { timeout: 60_000, interval: 20 } };
const globalSetup = "test/package/pack.ts";

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], testTimeout: 120_000 } },
      // It needs redis-server.
      { test: { name: "queue", include: ["test/**/*.redis.ts"], ...slow, expect: patient } },
      // It needs Chromium, on PATH or named by the variable CHROMIUM.
      { test: { name: "browser", include: ["test/browser/*.browser.ts"], globalSetup, ...slow, expect: patient } },
      // It needs git and the npm registry.
      { test: { name: "package", include: ["test/package/*.package.ts"], globalSetup, ...slow } },
    ],
  },
});
