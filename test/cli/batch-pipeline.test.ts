import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { ChunkSize, mostRowsFor, runPipeline } from "../../src/cli/batch/pipeline.js";
import { formatProgress } from "../../src/cli/batch/progress.js";
import { checkProblem } from "../../src/problem/validation/validate.js";

/** Twenty chunks, of which later ones tend to be solved sooner. */
function stagesFailingAt(failing: number) {
  const seen = { read: 0, written: [] as number[], mostHeld: 0, cancels: 0 };
  const stages = {
    async read() {
      if (seen.read === 20) return undefined;
      seen.mostHeld = Math.max(seen.mostHeld, seen.read + 1 - seen.written.length);
      return { count: 1, index: seen.read++ };
    },
    async solve({ index }: { index: number }) {
      for (let i = 0; i < 4 - (index % 4); i++) await turn();
      if (index === failing) throw new Error("lost");
      return index;
    },
    write: async (_: unknown, result: number) => void seen.written.push(result),
    cancel: () => void seen.cancels++,
  };
  return { seen, done: runPipeline(stages, new ChunkSize(1), 4) };
}

test("chunks are written in order, with a bounded number held", async () => {
  const { seen, done } = stagesFailingAt(-1);
  await done;
  expect(seen).toEqual({ read: 20, written: [...Array(20).keys()], mostHeld: 4, cancels: 0 });
});

test("a failure stops the reading, and nothing after it is written", async () => {
  const { seen, done } = stagesFailingAt(4);
  await expect(done).rejects.toThrow("lost");
  expect(seen).toMatchObject({ read: 8, written: [0, 1, 2, 3], cancels: 1 });
});

test("chunks are bounded in bytes", () => {
  const rowsAt = (dimension: number) =>
    mostRowsFor(
      checkProblem({ operator: { type: "formula", expressions: ["x"] }, set: { type: "reals", dimension } }),
      2,
    );
  expect([3, 1022, 2 ** 20].map(rowsAt)).toEqual([4096, 512, 1]);
});

test("chunks grow past a costly set-up, and shrink when the rows turn slow", () => {
  const size = new ChunkSize(4096);
  for (let i = 0; i < 10; i++) size.observe(size.rows, 500 + size.rows);
  expect(size.rows).toBe(4096);
  size.observe(4096, 500 + 4096 * 1000);
  expect(size.rows).toBe(8);
});

test("progress gives the rate, and the time left if the size is known", () => {
  expect(formatProgress(250_000, 30_000, 0.25)).toBe("25%: 250,000 rows, 8,333 rows/s, 1 min 30 s left");
  expect(formatProgress(1, 4000)).toBe("1 row, 0.25 rows/s");
});
