// Loads the optional packages, and opens connections that fail early and clearly.
import { isIP } from "node:net";
import type { Redis } from "ioredis";
import type { Address } from "./address.js";
import { QueueError } from "./error.js";

/** How long Redis may stay silent before that is an error. */
export const PATIENCE_MS = 5000;
const RECONNECT_MS = 250;

/** BullMQ and its driver. They are optional, so nothing imports them before a queue is used. */
export async function loadPackages(): Promise<[typeof import("bullmq"), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.endsWith("MODULE_NOT_FOUND")) throw error;
    throw new QueueError("A queue needs two optional packages. Install them with: npm install bullmq ioredis", {
      cause: error,
    });
  }
}

/** As `promise`, but it rejects once Redis has had its time. */
export async function inTime<Value>(promise: Promise<Value>): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${PATIENCE_MS / 1000} seconds`)), PATIENCE_MS);
  });
  try {
    return await Promise.race([promise, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** For an error that is reported some other way, or that leaves nothing to do. */
export function ignore(): void {}

/** A ready connection. The first attempt must succeed; after that it reconnects, and commands wait until it has. */
export async function connect(address: Address, enableReadyCheck: boolean): Promise<Redis> {
  const [, { Redis }] = await loadPackages();
  const redis = new Redis(address.reveal(), {
    lazyConnect: true,
    enableReadyCheck,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    // A silent server never closes its end, and waiting for that would hold the process.
    disconnectTimeout: 100,
  });
  // Node sends no server name unless it is given one, and hosts that share an address route by it. An IP is no name.
  const { tls, host = "" } = redis.options;
  if (tls && !isIP(host)) redis.options.tls = { servername: host, ...(typeof tls === "object" && tls) };
  try {
    // The event has the reason, such as a wrong password; `connect` says only that the connection closed.
    await inTime(new Promise((resolve, reject) => redis.on("error", reject).connect().then(resolve, reject)));
    return redis;
  } catch (error) {
    redis.disconnect();
    throw address.error("Cannot reach", error);
  }
}
