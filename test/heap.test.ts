import { afterEach, expect, test, vi } from "vitest";
import { MIB, oldGenerationBytes } from "../src/base/heap.js";

afterEach(() => vi.unstubAllGlobals());

// The limits are those that Node 20 and Node 24 report.
test.each([
  ["--max-old-space-size=64", [], 112, 64],
  ["--max-old-space-size=64", [], 256, 64],
  ["--max-old-space-size=64", ["--max_old_space_size=512"], 704, 512],
  ["", ["--max-semi-space-size=128"], 4480, 4096],
  [undefined, [], 4288, 4096],
])("with the options %j and %j, a heap of %i MiB keeps %i", (NODE_OPTIONS, execArgv, limit, old) => {
  vi.stubGlobal("process", { ...process, env: { NODE_OPTIONS }, execArgv });
  expect(oldGenerationBytes(limit * MIB) / MIB).toBe(old);
});
