// Gives the chunks of the running batches to worker threads, oldest batch first, and replaces threads that die.
import type { Range } from "../arrays.js";
import { Pace } from "../pace.js";
import type { Request, Series } from "../request.js";
import { SplitBatch } from "../split-batch.js";
import type { Reply } from "./service.js";
import { type Spawn, Thread } from "./thread.js";

/** Longer chunks spend less on messages; shorter ones report progress sooner, and lose less to an abort. */
const CHUNK_MS = 100;
/** A chunk that has killed this many workers would kill the next one too. */
const MAX_DEATHS = 3;

interface Task {
  readonly batch: SplitBatch;
  readonly range: Range;
  deaths: number;
}

/** The state of a pool. Threads start when there is work for them. */
export class Scheduler {
  readonly #batches = new Map<SplitBatch, Pace>();
  readonly #paces = new WeakMap<Series, Pace>();
  /** Every live thread, with its task if it is busy. */
  readonly #threads = new Map<Thread, Task | undefined>();
  readonly #stopping = new Set<Promise<void>>();
  /** Tasks whose thread died. */
  #orphans: Task[] = [];
  isClosed = false;

  constructor(
    private readonly spawn: Spawn,
    private readonly size: number,
  ) {}

  /** Starts a batch. */
  run(request: Request): SplitBatch["promise"] {
    const batch: SplitBatch = new SplitBatch(request, () => this.#forget(batch));
    const pace = this.#paces.get(request.series) ?? new Pace(CHUNK_MS, batch.instanceBytes);
    this.#paces.set(request.series, pace);
    this.#batches.set(batch, pace);
    batch.begin();
    this.#dispatch();
    return batch.promise;
  }

  /** Aborts every batch, and resolves once every thread has stopped. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const thread of this.#threads.keys()) this.#retire(thread);
    for (const batch of this.#batches.keys()) batch.abort();
    await Promise.all(this.#stopping);
  }

  #dispatch(): void {
    while (!this.isClosed) {
      const idle = [...this.#threads].find(([, task]) => !task)?.[0];
      if (!idle && this.#threads.size >= this.size) return;
      const task = this.#orphans.shift() ?? this.#nextTask();
      if (!task) return;
      try {
        this.#assign(idle ?? new Thread(this.spawn, (thread, cause) => this.#bury(thread, cause)), task);
      } catch (error) {
        task.batch.fail(error);
      }
    }
  }

  #nextTask(): Task | undefined {
    const waiting = [...this.#batches].filter(([batch]) => batch.remaining > 0);
    if (waiting.length === 0) return undefined;
    const [batch, pace] = waiting[0];
    // Half of a fair share of all that is left, so the last chunks are small and no thread waits long for another.
    const share = waiting.reduce((sum, [{ remaining }]) => sum + remaining, 0) / (2 * this.size);
    return { batch, range: batch.take(pace.size(share)), deaths: 0 };
  }

  #assign(thread: Thread, task: Task): void {
    const chunk = task.batch.chunk(task.range);
    this.#threads.set(thread, task);
    thread.solveChunk(chunk).then(
      (reply) => this.#receive(thread, task, reply),
      (error) => task.batch.fail(error),
    );
  }

  #receive(thread: Thread, { batch, range }: Task, { answer, elapsedMs }: Reply): void {
    if (!this.#threads.has(thread)) return;
    this.#threads.set(thread, undefined);
    this.#batches.get(batch)?.record(range.end - range.first, elapsedMs);
    // First, so that the thread works while its last answer is merged.
    this.#dispatch();
    batch.accept(range, answer);
  }

  #bury(thread: Thread, cause: Error): void {
    if (!this.#threads.has(thread)) return;
    const task = this.#threads.get(thread);
    this.#retire(thread);
    if (task && ++task.deaths < MAX_DEATHS) this.#orphans.push(task);
    else if (task) {
      const instances = `instances ${task.range.first} to ${task.range.end - 1}`;
      const remedy = "They may need more memory than a worker has, or the worker's script may not load";
      const message = `${MAX_DEATHS} workers in a row died on ${instances}. ${remedy}. The last cause: ${cause.message}`;
      task.batch.fail(new Error(message, { cause }));
    }
    this.#dispatch();
  }

  /** A solve is synchronous, so the only way to stop one is to end its thread. */
  #forget(batch: SplitBatch): void {
    this.#batches.delete(batch);
    this.#orphans = this.#orphans.filter((task) => task.batch !== batch);
    for (const [thread, task] of this.#threads) if (task?.batch === batch) this.#retire(thread);
    // Later, since one signal may be about to abort the other batches too.
    queueMicrotask(() => this.#dispatch());
  }

  #retire(thread: Thread): void {
    this.#threads.delete(thread);
    const stopped: Promise<void> = thread.terminate().finally(() => this.#stopping.delete(stopped));
    this.#stopping.add(stopped);
  }
}
