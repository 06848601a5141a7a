// `varineq batch --queue` and `varineq worker`, run as a user runs them.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Queue } from "bullmq";
import { stringifyProblem } from "varineq/formats";
import { afterAll, expect, test } from "vitest";
import { mixed, rotation } from "./batches.js";
import { freePort } from "./loopback.js";
import { countJobs, leftovers, PASSWORD, startRedis, startWorkerProcess, varineq } from "./servers.js";

const folder = mkdtempSync(join(tmpdir(), "varineq-queue-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const ROWS = 20_000;
const rows = Array.from({ length: ROWS }, (_, k) => `row${k},${["inf", 0.5, -1][k % 3]},${-4 - k / ROWS}`);
const table = ["id,constraints.upper[0],operator.base.offset[0]", ...rows].join("\n");
const batch = ["batch", file("mixed.json", stringifyProblem(mixed)), file("mixed.csv", table)];

test("it waits for workers, outlives a killed one, and prints what a local run prints", async () => {
  const { url, redis } = await startRedis();
  const queued = varineq(...batch, "--queue", url);
  await expect.poll(() => queued.output.stderr).toContain("waiting for a worker");
  // Paused, so that the first worker cannot finish the table before the second has started.
  const control = new Queue("varineq", { connection: redis });
  await control.pause();
  const [victim] = await Promise.all([startWorkerProcess(url), startWorkerProcess(url)]);
  await control.resume();
  await control.close();
  await expect.poll(() => countJobs(redis, "active")).toBe(2);
  victim.child.kill("SIGKILL");
  expect(await queued.ended).toBe(1);
  const local = varineq(...batch);
  expect(await local.ended).toBe(1);

  const lines = queued.output.stdout.trim().split(/\r?\n/).slice(1);
  const expected = rows.map((_, k) => `row${k},${k % 3 === 2 ? "infeasible" : "solved"}`);
  expect(lines.map((line) => line.split(",", 2).join())).toEqual(expected);
  expect(queued.output.stdout).toBe(local.output.stdout);
  expect(queued.output.stderr).not.toContain(PASSWORD);
  await expect.poll(() => leftovers(redis)).toEqual([]);
});

test("an interrupt takes the jobs back", async () => {
  const { url, redis } = await startRedis();
  const files = [file("rotation.json", stringifyProblem(rotation)), file("starts.csv", "start[0]\n1\n0.5\n")];
  const queued = varineq("batch", ...files, "--queue", url);
  await expect.poll(() => countJobs(redis, "wait")).toBe(2);
  queued.child.kill("SIGINT");
  expect(await queued.ended).not.toBe(0);
  expect(await leftovers(redis)).toEqual([]);
});

test("a closed port is bad input, reported without the password", async () => {
  const queued = varineq(...batch, "--queue", `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`);
  expect(await queued.ended).toBe(2);
  expect(queued.output.stderr).toMatch(/Cannot reach Redis at redis:\/\/127.0.0.1:\d+: connect ECONNREFUSED/);
  expect(queued.output.stderr).not.toContain(PASSWORD);
});
