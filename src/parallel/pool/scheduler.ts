// Gives the tasks of the running calls to worker threads, oldest call first, and replaces threads that die.
import { type Spawn, Thread } from "./thread.js";
import type { Task, Work } from "./work.js";

/** A task that has killed this many workers would kill the next one too. */
const MAX_DEATHS = 3;

interface Assignment {
  readonly work: Work;
  readonly task: Task;
  deaths: number;
}

function startFailure(what: string, cause: Error): Error {
  const remedy =
    'If this program is bundled, bundle "varineq/pool/worker" as a script of its own, and give its address to createPool ' +
    "as `workerUrl`. In a page it must have the page's origin, and be allowed by any content security policy";
  return new Error(`${what}. ${remedy}. The cause: ${cause.message}`, { cause });
}

function deathFailure(thread: Thread, { subject }: Task, cause: Error): Error {
  const what = `${MAX_DEATHS} workers in a row died`;
  if (!thread.hasStarted) return startFailure(`${what} before their script had started`, cause);
  const reason = "That may need more memory than a worker has";
  return new Error(`${what} on ${subject}. ${reason}. The last cause: ${cause.message}`, { cause });
}

/** The state of a pool. Threads start when there is work for them. */
export class Scheduler {
  private readonly works = new Set<Work>();
  /** Every live thread, with its assignment if it is busy. */
  private readonly threads = new Map<Thread, Assignment | undefined>();
  private readonly stopping = new Set<Promise<void>>();
  /** Assignments whose thread died. */
  private orphans: Assignment[] = [];
  isClosed = false;

  constructor(
    private readonly spawn: Spawn,
    private readonly size: number,
  ) {}

  /** Starts the call that `make` makes. */
  run<Value>(make: (onSettled: () => void) => Work<Value>): Promise<Value> {
    const work: Work<Value> = make(() => this.forget(work));
    this.works.add(work);
    work.begin();
    this.dispatch();
    return work.promise;
  }

  /** Aborts every call, and resolves once every thread has stopped. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const thread of this.threads.keys()) this.retire(thread);
    for (const work of this.works) work.abort();
    await Promise.all(this.stopping);
  }

  private dispatch(): void {
    while (!this.isClosed) {
      const idle = [...this.threads].find(([, assignment]) => !assignment)?.[0];
      if (!idle && this.threads.size >= this.size) return;
      const assignment = this.orphans.shift() ?? this.nextAssignment();
      if (!assignment) return;
      try {
        this.assign(idle ?? new Thread(this.spawn, (thread, cause) => this.bury(thread, cause)), assignment);
      } catch (error) {
        assignment.work.fail(startFailure("No worker can be started", error as Error));
      }
    }
  }

  private nextAssignment(): Assignment | undefined {
    const waiting = [...this.works].filter(({ remaining }) => remaining > 0);
    if (waiting.length === 0) return undefined;
    // Half of a fair share of all that is left, so the last chunks are small and no thread waits long for another.
    const share = waiting.reduce((sum, { remaining }) => sum + remaining, 0) / (2 * this.size);
    return { work: waiting[0], task: waiting[0].nextTask(share), deaths: 0 };
  }

  private assign(thread: Thread, assignment: Assignment): void {
    this.threads.set(thread, assignment);
    assignment.task.run(thread).then(
      (finish) => {
        if (!this.threads.has(thread)) return;
        this.threads.set(thread, undefined);
        // First, so that the thread works while its last answer is merged.
        this.dispatch();
        finish();
      },
      (error) => assignment.work.fail(error),
    );
  }

  private bury(thread: Thread, cause: Error): void {
    if (!this.threads.has(thread)) return;
    const assignment = this.threads.get(thread);
    this.retire(thread);
    if (assignment && ++assignment.deaths < MAX_DEATHS) this.orphans.push(assignment);
    else assignment?.work.fail(deathFailure(thread, assignment.task, cause));
    this.dispatch();
  }

  /** A solve is synchronous, so the only sure way to stop one is to end its thread. */
  private forget(work: Work): void {
    this.works.delete(work);
    this.orphans = this.orphans.filter((assignment) => assignment.work !== work);
    for (const [thread, assignment] of this.threads) if (assignment?.work === work) this.retire(thread);
    // Later, since one signal may be about to abort the other calls too.
    queueMicrotask(() => this.dispatch());
  }

  private retire(thread: Thread): void {
    this.threads.delete(thread);
    const stopped: Promise<void> = thread.terminate().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
  }
}
