// Who serves the queue, as far as Redis will tell. A hosted one may deny CLIENT LIST, CLIENT SETNAME or both.
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { threadsOf } from "./keys.js";

/** Taken for the workers' threads where they cannot be counted. */
export const ASSUMED_THREADS = 16;
/** The active jobs whose locks are looked at. A dead worker's stay active, but are not locked. */
const SAMPLED_JOBS = 16;

/** The fields of each connection to this database, unless Redis will not list them. */
async function listConnections(redis: Redis): Promise<Record<string, string>[] | undefined> {
  const list = await redis.client("LIST").catch(() => undefined);
  if (typeof list !== "string") return undefined;
  const fieldsOf = (line: string) => Object.fromEntries(line.split(" ").map((field) => field.split(/=(.*)/, 2)));
  return list
    .split(/\r?\n/)
    .map(fieldsOf)
    .filter(({ db }) => db === String(redis.options.db));
}

async function isAnyJobLocked(redis: Redis, queue: Queue): Promise<boolean> {
  const ids = await redis.lrange(queue.toKey("active"), 0, SAMPLED_JOBS - 1);
  return ids.length > 0 && (await redis.exists(ids.map((id) => `${queue.toKey(id)}:lock`))) > 0;
}

/** How many jobs all the workers together take at once; nothing if none is at work and idle ones cannot be seen. */
export async function countThreads(redis: Redis, queue: Queue): Promise<number | undefined> {
  const connections = await listConnections(redis);
  const workers = connections?.filter(({ name }) => name?.startsWith(`bull:${btoa(queue.name)}:w:`)) ?? [];
  if (workers.length > 0) return workers.reduce((sum, { name }) => sum + threadsOf(name), 0);
  // An idle worker waits in this command, whether or not it may give its name.
  const hasNameless = connections?.some(({ name, cmd }) => !name && cmd === "bzpopmin");
  if (hasNameless || (await isAnyJobLocked(redis, queue))) return ASSUMED_THREADS;
  return connections && 0;
}
