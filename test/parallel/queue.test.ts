// What the queue does with no Redis. The tests that need one are the *.redis.ts files.
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { inspect } from "node:util";
import { createQueue, startWorker } from "varineq/queue";
import { expect, onTestFinished, test } from "vitest";
import { encodeJob, JobReader } from "../../build/js/parallel/queue/wire.js";
import { elasticities, market } from "./batches.js";
import { freePort, listen } from "./loopback.js";

const worker = (main: string, ...flags: string[]) =>
  spawnSync(process.execPath, [main, "worker", ...flags], { encoding: "utf8", timeout: 60_000 });

/** The errors of a client and of a worker at a port, neither of which may show the password in any field. */
async function failuresAt(port: number): Promise<string[]> {
  const url = `redis://me:hunter%32@127.0.0.1:${port}`;
  const queue = createQueue({ url });
  const attempts = [queue.solveBatch(market, elasticities(3)), startWorker({ url })];
  const errors = await Promise.all(attempts.map((attempt) => attempt.catch((error) => error)));
  await queue.close();
  expect(inspect([errors, queue], { depth: 9, showHidden: true })).not.toContain("hunter");
  return errors.map(({ message }) => message);
}

test("a closed port is a clear error", async () => {
  const port = await freePort();
  const expected = `Cannot reach Redis at redis://127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}`;
  expect(await failuresAt(port)).toEqual([expected, expected]);
  const run = worker("dist/cli/main.js", "--queue", `redis://:hunter2@127.0.0.1:${port}`);
  expect([run.status, run.stderr]).toEqual([2, `varineq: ${expected}\n`]);
});

test("a server that never answers is a clear error", async () => {
  const { server, port } = await listen((socket) => socket.on("error", () => {}).resume());
  onTestFinished(() => void server.close());
  for (const message of await failuresAt(port)) expect(message).toMatch(/Cannot reach .*no answer in 5 seconds/);
});

test("a password that the server repeats is not passed on", async () => {
  const { server, port } = await listen((socket) =>
    socket.on("error", () => {}).on("data", () => socket.end("-ERR no command with 'hunter2'\r\n")),
  );
  onTestFinished(() => void server.close());
  for (const message of await failuresAt(port)) expect(message).toMatch(/^Cannot reach Redis/);
});

test.each([
  undefined,
  "",
  "http://:hunter2@127.0.0.1",
  ":hunter2@127.0.0.1",
  "redis://me:hunter2/x@127.0.0.1",
  "redis://me:1/hunter2@127.0.0.1",
  "redis://me:1#hunter2@127.0.0.1",
  "redis://me:hunter2%@127.0.0.1",
])("the URL %j is refused, and not quoted", (url) => {
  for (const options of [{ url }, url]) {
    const create = () => createQueue(options as { url: string });
    expect(create).toThrow(/^(url|options): found (nothing|something else), expected/);
    expect(create).not.toThrow(/hunter2/);
  }
});

test("without the optional packages, the command says how to install them", async () => {
  const folder = mkdtempSync(join(tmpdir(), "varineq-queue-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["dist", "package.json"]) cpSync(name, join(folder, name), { recursive: true });
  for (const name of Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies)) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve("node_modules", name), link);
  }
  const run = worker(join(folder, "dist/cli/main.js"), "--queue", `redis://127.0.0.1:${await freePort()}`);
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining("npm install bullmq ioredis")]);
});

const chunk = {
  statement: { problem: market, options: { maxIterations: Infinity, tolerance: 0.1 } },
  changes: { start: Float64Array.of(-0, NaN, Infinity, -Infinity, 5e-324) },
};
const job = encodeJob(randomUUID(), JSON.stringify(market), chunk);

test("a job keeps through JSON what JSON alone would lose", () => {
  expect(new JobReader().read(JSON.parse(JSON.stringify(job)))).toEqual(chunk);
});

test.each([
  [{ changes: { start: "" } }, true],
  [{ changes: { "start[0]": "" } }, false],
  [{ options: { maxIterations: null, tolerance: 0.2 } }, false],
  [{ problem: JSON.stringify({ ...market, start: undefined }) }, false],
])("whether a job with %j shares the last one's set-up: %s", (fields, isShared) => {
  const reader = new JobReader();
  expect(reader.read(job).statement === reader.read({ ...job, ...fields }).statement).toBe(isShared);
});

test("a method of the user's own is refused by name", async () => {
  const queue = createQueue({ url: `redis://127.0.0.1:${await freePort()}` });
  const method = { name: "still", make: () => (x) => x };
  await expect(queue.solveBatch(market, elasticities(1), { method })).rejects.toThrow(/^options.method: .*your own/);
});

test.each([
  [{ format: 2 }, /^job.format: .*same version/],
  [{ problem: "{" }, /^job.problem: /],
  [{ changes: { start: "AAAA" } }, /^job.changes.start: /],
  [{ changes: { start: "AAAAAAAAAAA=????" } }, /^job.changes.start: /],
  [{ options: { signal: {} } }, /^job.options/],
  [{ script: "1" }, /^job.script: /],
])("a job with %j is refused", (fields, message) => {
  expect(() => new JobReader().read({ ...job, ...fields })).toThrow(message);
});
