// A Redis and worker processes of a test's own, which end with that test.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, onTestFinished } from "vitest";
import { freePort } from "./loopback.js";

export const PASSWORD = "hunter2";

export interface Running {
  readonly child: ChildProcess;
  readonly output: { stdout: string; stderr: string };
  /** The exit code, or null after a signal. */
  readonly ended: Promise<number | null>;
}

function start(command: string, flags: string[]): Running {
  const child = spawn(command, flags);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, "close").then(([code]) => code);
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await ended;
  });
  return { child, output, ended };
}

/** Resolves once the process has said `words`, and fails with its output if it ends first. */
async function hear({ output, ended }: Running, words: string): Promise<void> {
  const text = () => output.stdout + output.stderr;
  await Promise.race([expect.poll(text).toContain(words), ended]);
  expect(text()).toContain(words);
}

export const varineq = (...flags: string[]): Running => start(process.execPath, ["dist/cli/main.js", ...flags]);

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "varineq-redis-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty Redis with a password, and a connection with which to look into it. */
export async function startRedis(
  givenPort?: number,
  ...settings: string[]
): Promise<Running & { url: string; port: number; redis: Redis }> {
  const port = givenPort ?? (await freePort());
  const flags = [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--requirepass",
    PASSWORD,
    "--save",
    "",
    "--dir",
    scratchFolder(),
    ...settings,
  ];
  const server = start("redis-server", flags);
  await hear(server, "Ready to accept connections");
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const redis = new Redis(url).on("error", () => {});
  onTestFinished(() => redis.disconnect());
  return { ...server, url, port, redis };
}

/** `varineq worker` with one thread, and by default a lock so short that its death is soon noticed. */
export async function startWorkerProcess(url: string, lockMs = 2000): Promise<Running> {
  const worker = varineq("worker", "--queue", url, "--workers", "1", "--lock-ms", `${lockMs}`);
  await hear(worker, "serving the queue");
  return worker;
}

export const countJobs = (redis: Redis, state: "wait" | "active"): Promise<number> =>
  redis.llen(`bull:varineq:${state}`);

/** The keys in Redis other than those that BullMQ has for an empty queue. */
export async function leftovers(redis: Redis): Promise<string[]> {
  return (await redis.keys("*")).filter((key) => !/^bull:varineq:(id|meta|events|marker|stalled(-check)?)$/.test(key));
}
