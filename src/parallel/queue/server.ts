// What kind of Redis is at an address, and so how the queue must be kept there.
import { setTimeout as delay } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { Address } from "./address.js";
import { connect, inTime } from "./connect.js";
import { CLUSTER_QUEUE_NAME, QUEUE_NAME, repliesKey, stateKey, wantedKey } from "./keys.js";

const LOADING_MS = 100;
/** The client named in the keys of a trial, which writes nothing. */
const NOBODY = "00000000-0000-0000-0000-000000000000";

export interface Server {
  /** Ready for use. Its duplicates have its settings. */
  readonly redis: Redis;
  readonly queueName: string;
  /** BullMQ asks INFO for the version, and that counts among the dangerous commands that a user may be denied. */
  readonly skipVersionCheck: boolean;
}

/** Runs an empty script on `keys`, as BullMQ will run its own. Returns whether they may be used together. */
async function allowsTogether(redis: Redis, keys: string[]): Promise<boolean> {
  for (;;) {
    try {
      await redis.eval("return 1", keys.length, ...keys);
      return true;
    } catch (error) {
      const { message } = error as Error;
      if (message.startsWith("CROSSSLOT")) return false;
      if (!message.startsWith("LOADING")) throw error;
      await delay(LOADING_MS);
    }
  }
}

/** If the cluster will not tell, a key that lies on another shard shows it. */
async function refuseShards(redis: Redis): Promise<void> {
  const ranges = await redis.cluster("SLOTS").catch(() => []);
  const shards = new Set(ranges.map(([, , primary]) => `${primary[0]}:${primary[1]}`)).size;
  if (shards > 1)
    throw new Error(`found a cluster of ${shards} shards, expected one shard or a Redis without cluster mode`);
}

async function examine(redis: Redis): Promise<Omit<Server, "redis">> {
  const keysOf = (name: string): string[] => [stateKey(name, "wait"), stateKey(name, "active")];
  const isCluster = !(await allowsTogether(redis, keysOf(QUEUE_NAME)));
  if (isCluster) {
    await refuseShards(redis);
    await allowsTogether(redis, keysOf(CLUSTER_QUEUE_NAME));
  }
  await allowsTogether(redis, [wantedKey(NOBODY), repliesKey(NOBODY)]);
  const info = await redis.info("server").catch(() => undefined);
  return { queueName: isCluster ? CLUSTER_QUEUE_NAME : QUEUE_NAME, skipVersionCheck: info === undefined };
}

/** Connects, or throws a QueueError within seconds if this Redis cannot hold the queue. */
export async function openServer(address: Address): Promise<Server> {
  // The driver's check that Redis is ready needs INFO too, so the first connection does without it.
  const scout = await connect(address, false);
  const facts = await inTime(examine(scout))
    .catch((error) => {
      throw address.error("Cannot use", error);
    })
    .finally(() => scout.disconnect());
  return { ...facts, redis: await connect(address, !facts.skipVersionCheck) };
}
