// The built pool, since a worker thread needs a script that Node can run.
import { spawnSync } from "node:child_process";
import { getEventListeners, once } from "node:events";
import type { Worker } from "node:worker_threads";
import { type BatchChanges, type Problem, ProblemError, solveBatch } from "varineq";
import { createPool, type ParallelSolver } from "varineq/pool";
import { afterEach, beforeEach, expect, test } from "vitest";
import {
  crawling,
  elasticities,
  expectSameBits,
  expectSameModelResults,
  market,
  mixed,
  mixedChanges,
  rotation,
  starts,
} from "./batches.js";

let pool: ParallelSolver;
let threads: Worker[];

beforeEach(() => {
  pool = createPool({ workers: 2 });
  threads = [];
  process.on("worker", (thread) => threads.push(thread));
});

afterEach(async () => {
  await pool.close();
  process.removeAllListeners("worker");
});

test.each([0, 1, 2, 3, 5001])("%i markets have one thread's bits", async (count) => {
  const result = await pool.solveBatch(market, elasticities(count));
  expect(result.status).toEqual(new Array(count).fill("solved"));
  expectSameBits(result, solveBatch(market, elasticities(count)));
});

test("multipliers, selections, certificates and invalid instances keep their places", async () => {
  const result = await pool.solveBatch(mixed, mixedChanges(403));
  expect(result.status.slice(396, 400)).toEqual(["solved", "solved", "infeasible", "invalid"]);
  expectSameBits(result, solveBatch(mixed, mixedChanges(403)));
});

test("a model gives its results by name", () => expectSameModelResults(pool));

test("the solver's options reach the workers", async () => {
  const options = { ...crawling, maxIterations: 7, backend: "reference" } as const;
  const result = await pool.solveBatch(rotation, starts(1, 2), options);
  expect([...result.iterations]).toEqual([0, 7, 7]);
  expectSameBits(result, solveBatch(rotation, starts(1, 2), options));
});

test("the inputs stay the caller's, who may change them at once", async () => {
  const problem = structuredClone(market);
  const changes = elasticities(500);
  const pending = pool.solveBatch(new Proxy(problem, {}), changes);
  problem.start?.fill(99);
  changes["operator.parameters.g"]?.fill(7);
  expectSameBits(await pending, solveBatch(market, elasticities(500)));
  expect(changes["operator.parameters.g"]).toEqual(new Float64Array(500).fill(7));
});

test("a call sees nothing of the last one's values, paths, problem or options", async () => {
  const problem = structuredClone(market);
  const expectOwnResult = async (changes, options?) =>
    expectSameBits(await pool.solveBatch(problem, changes, options), solveBatch(problem, changes, options));
  await expectOwnResult(elasticities(0));
  await expectOwnResult({ "operator.parameters.g": [NaN, 1.3, NaN] });
  await expectOwnResult(elasticities(50));
  await expectOwnResult(elasticities(0));
  await expectOwnResult({ "start[0]": [1, 2, 3] });
  problem.operator.parameters.cost[4] = 3;
  await expectOwnResult({ "start[0]": [1, 2, 3] });
  await expectOwnResult({ "start[0]": [1, 2, 3] }, { maxIterations: 1 });
});

test("overlapping calls share the two threads", async () => {
  const counts = [900, 1, 2000, 37];
  const results = await Promise.all(counts.map((count) => pool.solveBatch(market, elasticities(count))));
  for (const result of results) expectSameBits(result, solveBatch(market, elasticities(result.count)));
  expect(results.map(({ count }) => count)).toEqual(counts);
  expect(threads).toHaveLength(2);
});

test("progress rises to the count, and the signal is let go", async () => {
  const { signal } = new AbortController();
  const seen: { done: number; count: number }[] = [];
  await pool.solveBatch(market, elasticities(3000), { signal, onProgress: (progress) => seen.push(progress) });
  expect(seen.length).toBeGreaterThan(2);
  expect(seen.every(({ done }, k) => done > (seen[k - 1]?.done ?? 0))).toBe(true);
  expect(seen.at(-1)).toEqual({ done: 3000, count: 3000 });
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("an error in onProgress rejects that call alone", async () => {
  const onProgress = () => {
    throw new Error("mine");
  };
  const failing = pool.solveBatch(market, elasticities(99), { onProgress });
  const other = pool.solveBatch(market, elasticities(99));
  await expect(failing).rejects.toThrow("mine");
  expectSameBits(await other, solveBatch(market, elasticities(99)));
});

test.each<[string, Problem, unknown, unknown]>([
  ["a bad set", { ...market, set: { type: "orthant", dimension: -1 } }, elasticities(2), undefined],
  ["a bad formula", { ...rotation, operator: { type: "formula", expressions: ["x +"] } }, starts(1, 1), undefined],
  ["a bad path", market, { "set.radius": [1] }, undefined],
  ["a bad count", market, { start: [1, 2] }, undefined],
  ["a bad option", market, elasticities(2), { sigma: 2 }],
  ["options that are no object", market, elasticities(2), 5],
])("%s is solveBatch's own error", async (_, problem, changes, options) => {
  const call = [problem, changes as BatchChanges, options as undefined] as const;
  const expected = await (async () => solveBatch(...call))().catch((error) => error);
  const found = await pool.solveBatch(...call).catch((error) => error);
  expect(found).toBeInstanceOf(ProblemError);
  expect([found.path, found.message]).toEqual([expected.path, expected.message]);
});

test("functions and senseless settings are refused by name", async () => {
  const custom: Problem = { ...rotation, operator: { type: "custom", evaluate() {} } };
  await expect(pool.solveBatch(custom, starts(1, 0))).rejects.toThrow(/^operator: .*sent to a worker.*"formula"/);
  const refusal = (options: object) => expect(pool.solveBatch(market, elasticities(1), options)).rejects;
  await refusal({ onIteration() {} }).toThrow(/^options.onIteration: .*onProgress/);
  await refusal({ method: { name: "still", make: () => (x) => x } }).toThrow(/^options.method: .*sent to a worker/);
  await refusal({ onProgress: 1 }).toThrow(/^options.onProgress: /);
  for (const workers of [0, 1.5, NaN]) expect(() => createPool({ workers })).toThrow(/^options.workers: /);
});

test("an abort stops endless solves, keeps what is finished, and leaves the pool usable", async () => {
  const controller = new AbortController();
  const onProgress = () => setImmediate(() => controller.abort());
  const result = await pool.solveBatch(rotation, starts(1, 3), { ...crawling, signal: controller.signal, onProgress });
  expect(result.status).toEqual(["solved", "aborted", "aborted", "aborted"]);
  expect([...result.x]).toEqual([0, 0, 1, 0.5, 1, 0.5, 1, 0.5]);
  expect(result.unsolved.map(({ index }) => index)).toEqual([1, 2, 3]);
  await Promise.all(threads.map((thread) => thread.threadId === -1 || once(thread, "exit")));
  expectSameBits(await pool.solveBatch(market, elasticities(50)), solveBatch(market, elasticities(50)));
});

test("an abort keeps the answers that cost work", async () => {
  const controller = new AbortController();
  const onProgress = ({ done }: { done: number }) => done > 2 && controller.abort();
  const result = await pool.solveBatch(market, elasticities(5000), { signal: controller.signal, onProgress });
  const whole = solveBatch(market, elasticities(5000));
  expect(new Set(result.status)).toEqual(new Set(["solved", "aborted"]));
  expect(result.x).toEqual(whole.x.map((x, i) => (result.status[Math.floor(i / 5)] === "solved" ? x : 10)));
});

test("a signal that has fired already starts no thread", async () => {
  const [changes, options] = [{ start: [5, -1, NaN, 0] }, { signal: AbortSignal.abort() }];
  const result = await pool.solveBatch(rotation, changes, options);
  expect(result.status).toEqual(["aborted", "invalid"]);
  expect([...result.x]).toEqual([2, -1, NaN, NaN]);
  expect(threads).toEqual([]);
});

test("a thread that dies, busy or idle, loses nothing", async () => {
  const expected = solveBatch(market, elasticities(20_000));
  const onProgress = ({ done }: { done: number }) => done > 2 && threads[0].terminate();
  expectSameBits(await pool.solveBatch(market, elasticities(20_000), { onProgress }), expected);
  await Promise.all(threads.map((thread) => thread.terminate()));
  expectSameBits(await pool.solveBatch(market, elasticities(20_000)), expected);
});

test("a chunk that kills every thread is an error, and the pool goes on", async () => {
  const kill = (thread: Worker) => thread.terminate();
  process.on("worker", kill);
  await expect(pool.solveBatch(rotation, starts(0, 1), crawling)).rejects.toThrow(/3 workers in a row died/);
  expect(threads).toHaveLength(3);
  process.off("worker", kill);
  expect((await pool.solveBatch(market, elasticities(1))).status).toEqual(["solved"]);
});

test("closing aborts what runs, and refuses more", async () => {
  const pending = pool.solveBatch(rotation, starts(0, 2), crawling);
  await pool.close();
  expect((await pending).status).toEqual(["aborted", "aborted"]);
  expect(threads.map(({ threadId }) => threadId)).toEqual([-1, -1]);
  await expect(pool.solveBatch(market, elasticities(1))).rejects.toThrow("This pool is closed");
});

test.each(["", "await pool.close();"])("Node lives while the pool works and no longer, with %j", (ending) => {
  const script = `
    import { createPool } from "varineq/pool";
    const pool = createPool({ workers: 2 });
    const problem = { operator: { type: "affine", matrix: [[2]], offset: [0] }, set: { type: "orthant", dimension: 1 } };
    const { x } = await pool.solveBatch(problem, { "operator.offset": [-2, 3, -8] });
    ${ending}
    console.log(x.join());`;
  const run = spawnSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8", timeout: 60_000 });
  expect([run.status, run.stdout, run.stderr]).toEqual([0, "1,0,4\n", ""]);
});
