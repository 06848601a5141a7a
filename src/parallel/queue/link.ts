// A client's line to Redis: it sends jobs, reads replies, and notices when Redis falls silent.
import { randomUUID } from "node:crypto";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Address } from "./address.js";
import { connect, ignore, inTime, loadPackages, PATIENCE_MS } from "./connect.js";
import { KEY_SECONDS, QUEUE_NAME, repliesKey, threadsOf, wantedKey } from "./keys.js";
import { decodeReply, type JobData, type JobReply } from "./wire.js";

const PULSE_MS = 500;
/** Taken for the workers' threads where a hosted Redis will not list its connections. */
const ASSUMED_THREADS = 16;
/** Nothing of ours reads BullMQ's events, so few are kept. */
const MAX_EVENTS = 100;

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
    const writer = await connect(address);
    const [reader, pinger] = [writer.duplicate().on("error", ignore), writer.duplicate().on("error", ignore)];
    const queue = new Queue(QUEUE_NAME, {
      connection: writer,
      streams: { events: { maxLen: MAX_EVENTS } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    }).on("error", ignore);
    return new Link(address, queue, { writer, reader, pinger }, listener);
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

  /** Whether Redis still has the job. */
  async holds(id: string): Promise<boolean> {
    const count = await this.connections.writer.exists(this.queue.toKey(id)).catch((error) => this.fail(error));
    return count !== 0;
  }

  /** How many jobs all the workers together take at once. */
  async countThreads(): Promise<number> {
    const database = String(this.connections.writer.options.db);
    const workers = await this.queue.getWorkers().catch(() => undefined);
    // BullMQ stands one entry with no database for a list that it could not get.
    if (!workers || workers.some(({ db }) => db === undefined)) return ASSUMED_THREADS;
    return workers.reduce((sum, { db, rawname }) => sum + (db === database ? threadsOf(rawname) : 0), 0);
  }

  /** Disconnects. If `lastWrites` is given, it first waits for them and deletes this client's keys. */
  async close(lastWrites?: Promise<unknown>): Promise<void> {
    const { writer } = this.connections;
    this.isClosed = true;
    clearInterval(this.pulse);
    if (lastWrites && writer.status === "ready") {
      await inTime(lastWrites.then(() => writer.del(wantedKey(this.client), repliesKey(this.client)))).catch(ignore);
    }
    for (const connection of Object.values(this.connections)) connection.disconnect();
    await this.queue.close().catch(ignore);
  }

  private async read(): Promise<void> {
    while (!this.isClosed) {
      const entry = await this.connections.reader.blpop(repliesKey(this.client), KEY_SECONDS);
      if (entry && !this.isClosed) this.listener.onReply(decodeReply(entry[1]));
    }
  }

  private takePulse(): void {
    if (++this.silentTicks * PULSE_MS > PATIENCE_MS) this.fail(`no answer in ${PATIENCE_MS / 1000} seconds`);
    else {
      this.connections.pinger.expire(wantedKey(this.client), KEY_SECONDS).then(
        () => {
          this.silentTicks = 0;
        },
        (error) => this.fail(error),
      );
    }
  }

  private fail(cause: unknown): void {
    if (this.isClosed) return;
    void this.close();
    this.listener.onFailure(this.address.error("Cannot go on with", cause));
  }
}
