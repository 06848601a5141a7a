// The worker of a queue: it takes jobs, checks and solves them, and replies.
import { availableParallelism } from "node:os";
import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import * as v from "valibot";
import { type Answer, refusalOf } from "../chunk.js";
import { WORKER_COUNT } from "../pool/pool.js";
import { CALLBACK, readSettings } from "./address.js";
import { ignore, inTime, loadPackages } from "./connect.js";
import { Crew } from "./crew.js";
import { QueueError } from "./error.js";
import { KEY_SECONDS, repliesKey, wantedKey, workerName } from "./keys.js";
import { openServer } from "./server.js";
import { checkRoomFor, encodeReply, JobReader, senderOf } from "./wire.js";

/** What `startWorker` takes. */
export interface WorkerOptions {
  /** Such as `redis://localhost:6379`. */
  url: string;
  /** The most jobs to solve at once, each on a thread. The number of processors if absent. */
  workers?: number;
  /** How long this worker may be silent before it counts as dead. It does not limit a solve. 15000 if absent. */
  lockMs?: number;
  /** Told of trouble that the worker outlives: a lost connection, or a job that failed. */
  onError?: (error: Error) => void;
}

/** A running worker. */
export interface QueueWorker {
  /** Stops at once, and hands its unfinished jobs back to the queue. It may be called again. */
  close(): Promise<void>;
}

/** A shorter lock replaces a dead worker sooner; a longer one forgives a longer pause. */
const LOCK_MS = 15_000;
/** How soon a solve stops once nobody waits for it, and how soon BullMQ tries again after a lost connection. */
const POLL_MS = 1000;

const SETTINGS = {
  workers: v.optional(WORKER_COUNT),
  lockMs: v.optional(
    v.custom<number>(
      (value) => typeof value === "number" && Number.isInteger(value) && value >= 1000 && value <= 3_600_000,
      "a whole number of milliseconds from 1000 to 3600000",
    ),
    LOCK_MS,
  ),
  onError: CALLBACK,
};

/** One step, so that of two workers that both finish a job only one replies, and none to a client that has left. */
const REPLY_SCRIPT = `
if redis.call("SREM", KEYS[1], ARGV[1]) == 1 then
  redis.call("RPUSH", KEYS[2], ARGV[2])
  redis.call("EXPIRE", KEYS[2], ARGV[3])
end`;

/** Solves a job and replies, unless its client stops waiting or `stop` fires. */
async function serve(
  redis: Redis,
  crew: Crew,
  reader: JobReader,
  { id = "", data }: Job,
  stop: AbortController,
): Promise<void> {
  const client = senderOf(data);
  if (!client) throw new Error("it was not sent by varineq");
  const isWanted = () => redis.sismember(wantedKey(client), id);
  if (!(await isWanted())) return;
  const watch = setInterval(() => isWanted().then((wanted) => wanted || stop.abort(), ignore), POLL_MS);
  try {
    const start = performance.now();
    let answer: Answer;
    try {
      answer = await crew.solve(reader.read(data), stop.signal);
      checkRoomFor(answer);
    } catch (error) {
      if (stop.signal.aborted) return;
      answer = refusalOf(error);
    }
    const reply = encodeReply({ id, answer, elapsedMs: performance.now() - start });
    await redis.eval(REPLY_SCRIPT, 2, wantedKey(client), repliesKey(client), id, reply, KEY_SECONDS);
  } finally {
    clearInterval(watch);
  }
}

/** Serves the queue at `url` until it is closed. It resolves once connected, and reconnects by itself after that. */
export async function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  const [address, { workers = availableParallelism(), lockMs, onError }] = readSettings(SETTINGS, options);
  const [{ Worker, WaitingError }] = await loadPackages();
  const { redis, queueName, skipVersionCheck } = await openServer(address);
  const crew = new Crew();
  const reader = new JobReader();
  const running = new Set<AbortController>();
  let closing: Promise<void> | undefined;

  async function handle(job: Job, token?: string): Promise<void> {
    const stop = new AbortController();
    running.add(stop);
    if (closing) stop.abort();
    await serve(redis, crew, reader, job, stop).finally(() => running.delete(stop));
    if (!closing || !stop.signal.aborted) return;
    await job.moveToWait(token);
    throw new WaitingError();
  }

  const worker = new Worker(queueName, handle, {
    connection: redis,
    skipVersionCheck,
    name: workerName(workers),
    concurrency: workers,
    lockDuration: lockMs,
    lockRenewTime: Math.ceil(lockMs / 3),
    stalledInterval: Math.ceil(lockMs / 3),
    // A dead worker's job fails and leaves. Its client sends it again, and so counts every kind of loss in one place.
    maxStalledCount: 0,
    runRetryDelay: POLL_MS,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });

  // Every attempt to reconnect fails with the same words, and once is enough.
  const said = new Set<string>();
  redis.on("ready", () => said.clear());
  worker.on("error", (cause) => {
    const error = address.error("Trouble with", cause);
    if (!closing && !said.has(error.message)) onError?.(error);
    said.add(error.message);
  });
  worker.on("failed", (job, { message }) => {
    onError?.(new QueueError(`Dropped the job ${job?.id}: ${message}. A client that waits for it sends it again.`));
  });

  async function shutDown(): Promise<void> {
    const isReachable = redis.status === "ready";
    const closed = worker.close(!isReachable);
    for (const stop of running) stop.abort();
    await inTime(closed).catch(ignore);
    redis.disconnect();
    await crew.close();
  }

  const close = (): Promise<void> => {
    closing ??= shutDown();
    return closing;
  };
  try {
    await inTime(worker.waitUntilReady());
  } catch (error) {
    await close();
    throw address.error("Cannot use", error);
  }
  return { close };
}
