// What chunks share, and how their answers are joined, with no thread or server.
import { affine, orthant, solveBatch } from "varineq";
import { expect, test } from "vitest";
import { solutionsOf } from "../../build/js/parallel/chunk.js";
import { equalsCopy, plainCopy } from "../../build/js/parallel/plain-copy.js";
import { decodeReply, encodeReply } from "../../build/js/parallel/queue/wire.js";
import { Intake } from "../../build/js/parallel/request.js";
import { SetUp } from "../../build/js/parallel/set-up.js";
import { SplitBatch } from "../../build/js/parallel/split-batch.js";
import { elasticities, expectSameBits, market, mixed, mixedChanges, series } from "./batches.js";

const complementarity = {
  operator: affine(
    [
      [2, 1],
      [-1, 2],
    ],
    [0, 0],
  ),
  set: orthant(2),
};

test.each([
  [
    "complementarity problems",
    complementarity,
    (count) => ({ "operator.offset": series(2 * count, (i) => Math.sin(i + count)) }),
  ],
  ["markets", market, elasticities],
  ["solved, infeasible and invalid instances", mixed, mixedChanges],
])("a kept set-up gives a fresh one's bits on %s, chunk after chunk", (_, problem, changesFor) => {
  const setUp = new SetUp({ problem });
  for (const count of [1, 50, 0, 3, 4000, 50]) {
    const changes = changesFor(count);
    expectSameBits(setUp.solveBatch(changes), solveBatch(problem, changes));
  }
  setUp.release();
});

test("batches with an equal problem, options and paths are one series", () => {
  const intake = new Intake("sent");
  const { series } = intake.check(mixed, mixedChanges(3), { tolerance: 1e-8 });
  expect(intake.check(structuredClone(mixed), mixedChanges(7), { onProgress() {} }).series).toBe(series);
});

test.each([
  [[0], [-0]],
  [[1], [1, 2]],
  [[1], { 0: 1, length: 1 }],
  [[1], null],
  [Float64Array.of(1, NaN), Float64Array.of(1, 2)],
  [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  ],
  [{ a: 1 }, { a: 1, b: 2 }],
  [{}, new Map()],
])("a copy of %o is told from %o", (data, other) => {
  expect([data, other].map((value) => equalsCopy(value, plainCopy(data)))).toEqual([true, false]);
});

/** A result whose arrays have names, depths, widths and types that the transport has never heard of. */
const resultFor = (...ids: number[]) => ({
  count: ids.length,
  status: ids.map(() => "solved"),
  slopes: { "a.b": { named: { constructor: Float64Array.from(ids.flatMap((id) => [id, NaN, -0])) }, prices: {} } },
  none: new Float64Array(0),
  bytes: Uint8Array.from(ids),
  flags: ids.map((id) => id > 0),
  unsolved: [],
});

function batchOf(count: number) {
  const batch = new SplitBatch({ series: { sample: resultFor(9) }, count, changes: {} }, () => {});
  const answer = (range, result) =>
    batch.accept(range, decodeReply(encodeReply({ id: "1", elapsedMs: 1, answer: solutionsOf(result) })).answer);
  return { batch, answer };
}

test("any nested arrays pass through a queue's text, and are joined in order", async () => {
  const { batch, answer } = batchOf(3);
  const [first, second] = [batch.take(1), batch.take(2)];
  answer(second, resultFor(1, 2));
  answer(first, resultFor(0));
  expect(await batch.promise).toEqual(resultFor(0, 1, 2));
});

test("an answer that lacks an array is an error", async () => {
  const { batch, answer } = batchOf(1);
  answer(batch.take(1), { ...resultFor(0), slopes: {} });
  await expect(batch.promise).rejects.toThrow(/wrong length.*same version/);
});
