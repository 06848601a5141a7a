// Turns the running batches into a bounded number of jobs, oldest batch first, and sends a lost job again.
import { writeProblem } from "../../formats/stringify-problem.js";
import type { Range } from "../arrays.js";
import { HeapRoom } from "../heap-room.js";
import { Pace } from "../pace.js";
import type { Request, Series } from "../request.js";
import { SplitBatch } from "../split-batch.js";
import type { Address } from "./address.js";
import { ASSUMED_THREADS } from "./census.js";
import { ignore } from "./connect.js";
import { QueueError } from "./error.js";
import { Link } from "./link.js";
import { encodeJob, type JobReply, TEXT_COPIES, TOO_LARGE } from "./wire.js";

/** Longer jobs spend less on Redis; shorter ones report progress sooner, and lose less with a worker. */
const JOB_MS = 250;
/** A job in hand and one waiting for each thread, so that none waits for the client. */
const JOBS_PER_THREAD = 2;
/** Jobs that may be in Redis whatever the workers and the sizes; and the limits beyond those few. */
const MIN_JOBS = 4;
const MAX_JOBS = 1024;
const MAX_BYTES = 2 ** 28;
/** A job that has been lost this often would kill the next worker too. */
const MAX_LOSSES = 3;
const POLL_MS = 1000;

/** What the jobs of a series of batches have in common. */
interface Work {
  readonly problem: string;
  readonly pace: Pace;
}

interface Job {
  readonly id: string;
  readonly batch: SplitBatch;
  readonly work: Work;
  readonly range: Range;
  readonly bytes: number;
  /** The last write about it. */
  written: Promise<void>;
  /** Whether the last poll found it gone. Its reply may still be on the way, so one poll proves nothing. */
  wasMissing: boolean;
  losses: number;
}

/** The state of a queue's client. It connects when there is work, and again after a failure. */
export class Dispatcher {
  isClosed = false;
  private readonly batches = new Map<SplitBatch, Work>();
  private readonly works = new WeakMap<Series, Work>();
  /** Every job that may be in Redis, of all the batches. */
  private readonly jobs = new Map<string, Job>();
  private connecting?: Promise<void>;
  private link?: Link;
  private poll?: NodeJS.Timeout;
  private threads = 0;
  private hasSaidWaiting = false;
  /** Whether the last poll could not tell if there are workers, and no reply has come since. */
  private wasQuiet = false;
  private serial = 0;

  constructor(
    private readonly address: Address,
    private readonly onWaiting?: () => unknown,
  ) {}

  /** Starts a batch. */
  run(request: Request): SplitBatch["promise"] {
    const room = new HeapRoom();
    const reserve = (characters: number) => room.reserve(MIN_JOBS * TEXT_COPIES * characters, TOO_LARGE);
    const { series } = request;
    const batch: SplitBatch = new SplitBatch(request, () => this.forget(batch));
    room.reserve(TEXT_COPIES * batch.instanceBytes, TOO_LARGE);
    const work = this.works.get(series) ?? {
      problem: writeProblem(series.statement.problem, reserve),
      pace: new Pace(JOB_MS, batch.instanceBytes),
    };
    this.works.set(series, work);
    this.batches.set(batch, work);
    batch.begin();
    if (!batch.isSettled) this.connecting ??= this.connect();
    this.dispatch();
    return batch.promise;
  }

  /** Aborts every batch, takes its jobs back, and disconnects. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const batch of this.batches.keys()) batch.abort();
    await this.connecting;
    clearTimeout(this.poll);
    await this.link?.close(Promise.all([...this.jobs.values()].map(({ written }) => written)));
  }

  private async connect(): Promise<void> {
    try {
      this.link = await Link.open(this.address, {
        onReply: (reply) => this.receive(reply),
        onFailure: (error) => this.disconnect(error),
      });
      void this.keepPolling(this.link);
    } catch (error) {
      this.disconnect(error);
    }
  }

  private disconnect(error: unknown): void {
    clearTimeout(this.poll);
    this.link = undefined;
    this.connecting = undefined;
    this.jobs.clear();
    this.failAll(error);
  }

  private failAll(error: unknown): void {
    for (const batch of this.batches.keys()) batch.fail(error);
  }

  private hasRoom(): boolean {
    const { size } = this.jobs;
    if (size < MIN_JOBS) return true;
    if (size >= Math.min(JOBS_PER_THREAD * this.threads, MAX_JOBS)) return false;
    return [...this.jobs.values()].reduce((sum, { bytes }) => sum + bytes, 0) < MAX_BYTES;
  }

  private dispatch(): void {
    while (this.link && !this.isClosed && this.hasRoom()) {
      const waiting = [...this.batches].filter(([batch]) => batch.remaining > 0);
      if (waiting.length === 0) return;
      const [batch, work] = waiting[0];
      const share = waiting.reduce((sum, [{ remaining }]) => sum + remaining, 0) / (2 * Math.max(this.threads, 1));
      const range = batch.take(work.pace.size(share));
      const id = `${this.link.client}-${this.serial++}`;
      const bytes = work.problem.length + (range.end - range.first) * batch.instanceBytes;
      const job = { id, batch, work, range, bytes, written: Promise.resolve(), wasMissing: false, losses: 0 };
      this.jobs.set(id, job);
      this.submit(this.link, job);
    }
  }

  private submit(link: Link, job: Job): void {
    job.wasMissing = false;
    try {
      job.written = link.submit(job.id, encodeJob(link.client, job.work.problem, job.batch.chunk(job.range)));
    } catch (error) {
      job.batch.fail(error);
    }
  }

  private receive({ id, answer, elapsedMs }: JobReply): void {
    this.wasQuiet = this.hasSaidWaiting = false;
    const job = this.jobs.get(id);
    if (!job || job.batch.isSettled) return;
    this.jobs.delete(id);
    job.work.pace.record(job.range.end - job.range.first, elapsedMs);
    this.dispatch();
    job.batch.accept(job.range, answer);
  }

  /** A job keeps its place in the bound until it has left Redis. */
  private forget(batch: SplitBatch): void {
    const { link } = this;
    this.batches.delete(batch);
    if (this.batches.size === 0) this.wasQuiet = false;
    for (const job of this.jobs.values()) {
      if (job.batch !== batch) continue;
      job.written = job.written.then(async () => {
        await link?.withdraw(job.id);
        this.jobs.delete(job.id);
        this.dispatch();
      });
    }
  }

  private async keepPolling(link: Link): Promise<void> {
    if (this.batches.size > 0) {
      const threads = await link.countThreads();
      if (link !== this.link) return;
      this.noteThreads(threads);
      await this.lookForJobs(link);
      this.dispatch();
    }
    if (link !== this.link || this.isClosed) return;
    this.poll = setTimeout(() => this.keepPolling(link).catch(ignore), POLL_MS);
  }

  private noteThreads(threads: number | undefined): void {
    // Workers that cannot be seen show themselves by taking the jobs, so they are given until the next poll.
    const isDeserted = threads === 0 || (threads === undefined && this.wasQuiet);
    this.wasQuiet = threads === undefined;
    this.threads = isDeserted ? 0 : (threads ?? ASSUMED_THREADS);
    if (threads) this.hasSaidWaiting = false;
    if (!isDeserted || this.hasSaidWaiting || this.batches.size === 0) return;
    this.hasSaidWaiting = true;
    try {
      this.onWaiting?.();
    } catch (error) {
      this.failAll(error);
    }
  }

  /** A job goes with no reply when its worker dies, when Redis restarts, or when a connection drops at a bad time. */
  private async lookForJobs(link: Link): Promise<void> {
    const jobs = [...this.jobs.values()];
    await Promise.all(jobs.map(({ written }) => written));
    const held = await link.listJobs();
    if (held) await Promise.all(jobs.filter(({ id }) => !held.has(id)).map((job) => this.miss(link, job)));
  }

  private async miss(link: Link, job: Job): Promise<void> {
    const isAwaited = (): boolean => this.jobs.has(job.id) && !job.batch.isSettled;
    if (!isAwaited()) return;
    if (!job.wasMissing) job.wasMissing = true;
    else if (++job.losses < MAX_LOSSES) {
      // BullMQ adds no job while anything is left of one with its id.
      await link.withdraw(job.id);
      if (isAwaited()) this.submit(link, job);
    } else {
      const instances = `instances ${job.range.first} to ${job.range.end - 1}`;
      const remedy = "They may need more memory than a worker has; the workers' messages may say more";
      job.batch.fail(new QueueError(`The job for ${instances} was lost ${MAX_LOSSES} times in a row. ${remedy}.`));
    }
  }
}
