// The queue on a real Redis, with workers in processes of their own.
import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import { solveBatch } from "varineq";
import { createQueue, type ParallelSolver, startWorker } from "varineq/queue";
import { expect, onTestFinished, test, vi } from "vitest";
import { repliesKey, wantedKey } from "../../build/js/parallel/queue/keys.js";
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
import { countJobs, leftovers, PASSWORD, startRedis, startWorkerProcess } from "./servers.js";

function openQueue(url: string, onWaiting?: () => void): ParallelSolver {
  const queue = createQueue({ url, onWaiting });
  onTestFinished(() => queue.close());
  return queue;
}

test("two workers give a local run's bits, and leave nothing in Redis", async () => {
  const { url, redis } = await startRedis();
  await Promise.all([startWorkerProcess(url), startWorkerProcess(url)]);
  const onWaiting = vi.fn();
  const queue = openQueue(url, onWaiting);
  const [markets, others, none] = await Promise.all([
    queue.solveBatch(market, elasticities(20_000)),
    openQueue(url).solveBatch(mixed, mixedChanges(403)),
    queue.solveBatch(market, elasticities(0)),
  ]);
  expectSameBits(markets, solveBatch(market, elasticities(20_000)));
  expectSameBits(others, solveBatch(mixed, mixedChanges(403)));
  expect(others.status.slice(0, 4)).toEqual(["solved", "solved", "infeasible", "invalid"]);
  expect(none.count).toBe(0);
  expect(onWaiting).not.toHaveBeenCalled();
  await expect.poll(() => leftovers(redis)).toEqual([]);
  expect(await redis.memory("USAGE", "bull:varineq:events", "SAMPLES", 0)).toBeLessThan(50_000);
});

test("a model gives its results by name", async () => {
  const { url } = await startRedis();
  await startWorkerProcess(url);
  await expectSameModelResults(openQueue(url));
});

test("a killed worker loses no row and repeats none", async () => {
  const { url, redis } = await startRedis();
  const [victim, survivor] = await Promise.all([startWorkerProcess(url), startWorkerProcess(url)]);
  const changes = { start: Array.from({ length: 60 }, (_, i) => 1 + i / 60) };
  const options = { ...crawling, maxIterations: 100_000 };
  let done = 0;
  const onProgress = (progress: { done: number }) => ({ done } = progress);
  const pending = openQueue(url).solveBatch(rotation, changes, { ...options, onProgress });
  await expect.poll(() => countJobs(redis, "active")).toBe(2);
  victim.child.kill("SIGKILL");
  expectSameBits(await pending, solveBatch(rotation, changes, options));
  expect(done).toBe(30);
  expect(survivor.output.stderr).toContain("stalled");
  await expect.poll(() => leftovers(redis)).toEqual([]);
});

test("a solve that outlasts the lock keeps it", async () => {
  const { url, redis } = await startRedis();
  const workers = await Promise.all([startWorkerProcess(url), startWorkerProcess(url)]);
  const result = await openQueue(url).solveBatch(rotation, starts(0, 1), { ...crawling, timeoutMs: 5000 });
  expect(result.status).toEqual(["time-limit"]);
  const events = (await redis.xrange("bull:varineq:events", "-", "+")).map(([, fields]) => fields[1]);
  expect(events.filter((event) => event === "active" || event === "stalled")).toEqual(["active"]);
  for (const { output } of workers)
    expect(output.stderr).toMatch(/^varineq: serving the queue at redis:\/\/[\d.:]+\n$/);
});

test("with no worker it says so once, keeps few jobs waiting for all its calls, and goes on when one comes", async () => {
  const { url, redis } = await startRedis();
  const onWaiting = vi.fn();
  const queue = openQueue(url, onWaiting);
  const pending = Array.from({ length: 20 }, (_, k) => queue.solveBatch(market, elasticities(100 + k)));
  await expect.poll(() => countJobs(redis, "wait")).toBe(4);
  let most = 0;
  const watch = setInterval(async () => {
    most = Math.max(most, await countJobs(redis, "wait").catch(() => 0));
  }, 1);
  onTestFinished(() => clearInterval(watch));
  const worker = await startWorker({ url, workers: 2 });
  for (const [k, result] of (await Promise.all(pending)).entries()) {
    expectSameBits(result, solveBatch(market, elasticities(100 + k)));
  }
  await worker.close();
  expect(most).toBeLessThanOrEqual(4);
  expect(onWaiting).toHaveBeenCalledTimes(1);
});

test("an abort keeps what is finished, empties Redis and frees the worker", async () => {
  const { url, redis } = await startRedis();
  await startWorkerProcess(url);
  const queue = openQueue(url);
  const controller = new AbortController();
  const onProgress = vi.fn();
  const pending = queue.solveBatch(rotation, starts(1, 9), { ...crawling, signal: controller.signal, onProgress });
  await expect.poll(async () => onProgress.mock.calls.length && countJobs(redis, "active")).toBe(1);
  controller.abort();
  expect((await pending).status).toEqual(["solved", ...new Array(9).fill("aborted")]);
  expectSameBits(await queue.solveBatch(market, elasticities(9)), solveBatch(market, elasticities(9)));
  await expect.poll(() => leftovers(redis)).toEqual([]);
});

test("closing takes the waiting jobs back, and refuses more", async () => {
  const { url, redis } = await startRedis();
  const queue = openQueue(url);
  const pending = queue.solveBatch(market, elasticities(2));
  await expect.poll(() => countJobs(redis, "wait")).toBe(2);
  await queue.close();
  expect((await pending).status).toEqual(["aborted", "aborted"]);
  expect(await leftovers(redis)).toEqual([]);
  await expect(queue.solveBatch(market, elasticities(1))).rejects.toThrow("This queue is closed");
});

test("an interrupted worker hands its job back at once", async () => {
  const { url, redis } = await startRedis();
  const worker = await startWorkerProcess(url, 3_600_000);
  void openQueue(url).solveBatch(rotation, starts(0, 1), crawling);
  await expect.poll(() => countJobs(redis, "active")).toBe(1);
  worker.child.kill("SIGTERM");
  expect(await worker.ended).toBe(0);
  expect([await countJobs(redis, "active"), await countJobs(redis, "wait")]).toEqual([0, 1]);
});

test("a job that kills thread after thread is an error", async () => {
  const { url } = await startRedis();
  process.on("worker", (thread) => thread.terminate());
  onTestFinished(() => void process.removeAllListeners("worker"));
  const onError = vi.fn();
  const worker = await startWorker({ url, workers: 1, onError });
  onTestFinished(() => worker.close());
  await expect(openQueue(url).solveBatch(rotation, starts(0, 1), crawling)).rejects.toThrow(/lost 3 times in a row/);
  expect(onError).toHaveBeenCalledTimes(3);
});

test("a worker refuses bad jobs and goes on", async () => {
  const { url, redis } = await startRedis();
  const worker = await startWorkerProcess(url);
  const raw = new Queue("varineq", { connection: redis });
  const client = randomUUID();
  await redis.sadd(wantedKey(client), "bad");
  await raw.add("chunk", "no job at all");
  const problem = JSON.stringify({ ...market, set: { type: "cube" } });
  await raw.add("chunk", { format: 1, client, problem, changes: {}, options: {} }, { jobId: "bad" });
  await raw.close();
  const [, reply] = (await redis.blpop(repliesKey(client), 60)) ?? [];
  expect(JSON.parse(`${reply}`).answer.path).toBe("set.type");
  expect((await openQueue(url).solveBatch(market, elasticities(1))).status).toEqual(["solved"]);
  expect(worker.output.stderr).toContain("it was not sent by varineq");
  await expect.poll(() => leftovers(redis)).toEqual([]);
});

test("a wrong password and a missing database are clear errors", async () => {
  const { url } = await startRedis();
  const attempt = (wrong: string) => openQueue(wrong).solveBatch(market, elasticities(1));
  await expect(attempt(url.replace(PASSWORD, "guess"))).rejects.toThrow(/^Cannot reach [^@]*WRONGPASS/);
  await expect(attempt(`${url}/99`)).rejects.toThrow(/DB index is out of range/);
});

test("a Redis that goes away fails the batch; client and worker both take up its successor", async () => {
  const first = await startRedis();
  const worker = await startWorkerProcess(first.url);
  const queue = openQueue(first.url);
  const pending = queue.solveBatch(rotation, starts(0, 1), crawling);
  await expect.poll(() => countJobs(first.redis, "active")).toBe(1);
  first.child.kill("SIGKILL");
  await expect(pending).rejects.toThrow(/^Cannot go on with Redis at redis:\/\/127.*no answer/);
  const second = await startRedis(first.port);
  expectSameBits(await queue.solveBatch(market, elasticities(50)), solveBatch(market, elasticities(50)));
  second.child.kill("SIGKILL");
  await second.ended;
  worker.child.kill("SIGINT");
  expect(await worker.ended).toBe(0);
  expect(worker.output.stderr).toContain("ECONNREFUSED");
  expect(worker.output.stderr).not.toContain(PASSWORD);
});
