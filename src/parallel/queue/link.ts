// A client's line to Redis: it sends jobs, reads replies, and notices when Redis falls silent.
import { randomUUID } from "node:crypto";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Address } from "./address.js";
import { countThreads } from "./census.js";
import { ignore, inTime, loadPackages, PATIENCE_MS } from "./connect.js";
import { KEY_SECONDS, repliesKey, trialKey, wantedKey } from "./keys.js";
import { openServer } from "./server.js";
import { decodeReply, type JobData, type JobReply } from "./wire.js";

const PULSE_MS = 500;
/** Nothing of ours reads BullMQ's events, so few are kept. */
const MAX_EVENTS = 100;

const isFull = (cause: unknown): boolean => cause instanceof Error && /\bOOM command/.test(cause.message);

/** What a link tells its owner. After `onFailure` it is of no more use. */
export interface LinkListener {
  onReply(reply: JobReply): void;
  onFailure(error: Error): void;
}

/** The connections of one client. */
export class Link {
  readonly client = randomUUID();
  private readonly pulse: NodeJS.Timeout;
  /** Counted in ticks and not by the clock, so that a caller who blocks this thread is not taken for a dead Redis. */
  private silentTicks = 0;
  /** Why the last pulse was refused, while Redis is full. */
  private refusal?: Error;
  private isClosed = false;

  /** Reading blocks its connection, and large jobs delay theirs, so the pulse has a third. */
  private constructor(
    private readonly address: Address,
    private readonly queue: Queue,
    private readonly connections: Record<"writer" | "reader" | "pinger", Redis>,
    private readonly listener: LinkListener,
  ) {
    this.pulse = setInterval(() => this.takePulse(), PULSE_MS);
    this.read().catch((error) => this.fail(error));
  }

  /** Connects, or throws a QueueError within seconds. */
  static async open(address: Address, listener: LinkListener): Promise<Link> {
    const [{ Queue }] = await loadPackages();
    const { redis: writer, queueName, skipVersionCheck } = await openServer(address);
    try {
      const queue = new Queue(queueName, {
        connection: writer,
        skipVersionCheck,
        streams: { events: { maxLen: MAX_EVENTS } },
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      }).on("error", ignore);
      const [reader, pinger] = [writer.duplicate().on("error", ignore), writer.duplicate().on("error", ignore)];
      return new Link(address, queue, { writer, reader, pinger }, listener);
    } catch (error) {
      writer.disconnect();
      throw address.error("Cannot use", error);
    }
  }

  /** Adds a job. Like every command here, it reports a failure to the listener and does not reject. */
  async submit(id: string, data: JobData): Promise<void> {
    const { writer } = this.connections;
    const key = wantedKey(this.client);
    // One connection keeps the order, so the job is wanted before a worker can see it.
    const steps = [writer.sadd(key, id), writer.expire(key, KEY_SECONDS), this.queue.add("chunk", data, { jobId: id })];
    await Promise.all(steps).catch((error) => this.fail(error));
  }

  /** Removes a waiting job. If a worker has it already, that worker drops it. */
  async withdraw(id: string): Promise<void> {
    const steps = [this.connections.writer.srem(wantedKey(this.client), id), this.queue.remove(id)];
    await Promise.all(steps).catch((error) => this.fail(error));
  }

  /** The ids of the jobs that wait or run. A Redis that evicts keys may keep a job and lose its place in the line. */
  async listJobs(): Promise<Set<string> | undefined> {
    const ids = await this.queue.getRanges(["waiting", "active"], 0, -1).catch((error) => this.fail(error));
    return ids ? new Set(ids) : undefined;
  }

  /** How many jobs all the workers together take at once, if that can be told. */
  async countThreads(): Promise<number | undefined> {
    return (await countThreads(this.connections.writer, this.queue).catch((error) => this.fail(error))) ?? undefined;
  }

  /** Disconnects. If `lastWrites` is given, it first waits for them, and deletes this client's jobs and keys. */
  async close(lastWrites?: Promise<unknown>): Promise<void> {
    this.isClosed = true;
    clearInterval(this.pulse);
    if (lastWrites && this.connections.writer.status === "ready") {
      await inTime(lastWrites.then(() => this.tidy())).catch(ignore);
    }
    for (const connection of Object.values(this.connections)) connection.disconnect();
    await this.queue.close().catch(ignore);
  }

  private async tidy(): Promise<void> {
    const { writer } = this.connections;
    const ids = await writer.smembers(wantedKey(this.client));
    await writer.del(wantedKey(this.client), repliesKey(this.client));
    await Promise.all(ids.map((id) => this.queue.remove(id)));
  }

  private async read(): Promise<void> {
    while (!this.isClosed) {
      const entry = await this.connections.reader.blpop(repliesKey(this.client), KEY_SECONDS);
      if (!entry || this.isClosed) continue;
      this.silentTicks = 0;
      this.listener.onReply(decodeReply(entry[1]));
    }
  }

  /** A full Redis still answers, but lets no worker take a job. It has as long to recover as a silent one. */
  private takePulse(): void {
    const { pinger } = this.connections;
    if (++this.silentTicks * PULSE_MS > PATIENCE_MS) {
      this.fail(this.refusal ?? `no answer in ${PATIENCE_MS / 1000} seconds`);
      return;
    }
    const steps = [pinger.expire(wantedKey(this.client), KEY_SECONDS), pinger.set(trialKey(this.client), "", "XX")];
    Promise.all(steps).then(
      () => {
        [this.silentTicks, this.refusal] = [0, undefined];
      },
      (error) => {
        if (isFull(error)) this.refusal = error;
        else this.fail(error);
      },
    );
  }

  private fail(cause: unknown): void {
    if (this.isClosed) return;
    // No worker can take the jobs out of a full Redis, and they may be what fills it.
    void this.close(isFull(cause) ? Promise.resolve() : undefined);
    this.listener.onFailure(this.address.error("Cannot go on with", cause));
  }
}
