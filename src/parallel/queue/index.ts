// The entry varineq/queue: batches over BullMQ, for workers on any number of machines.
import { Intake } from "../request.js";
import type { ParallelSolver } from "../types.js";
import { CALLBACK, readSettings } from "./address.js";
import { Dispatcher } from "./dispatcher.js";

export type { ParallelOptions, ParallelSolver } from "../types.js";
export { type QueueWorker, startWorker, type WorkerOptions } from "./worker.js";

/** What `createQueue` takes. */
export interface QueueOptions {
  /** Such as `redis://localhost:6379`. */
  url: string;
  /** Called when a batch waits and no worker is connected; not again until one has come and gone. */
  onWaiting?: () => void;
}

/** A client of the queue at `url`. It connects on first use, and keeps Node alive from then until it is closed. */
export function createQueue(options: QueueOptions): ParallelSolver {
  const [address, { onWaiting }] = readSettings({ onWaiting: CALLBACK }, options);
  const dispatcher = new Dispatcher(address, onWaiting);
  const intake = new Intake("sent to a queue");
  let closing: Promise<void> | undefined;
  return {
    async solveBatch(problem, changes, batchOptions) {
      if (dispatcher.isClosed) throw new Error("This queue is closed. Make another with createQueue.");
      return dispatcher.run(intake.check(problem, changes, batchOptions));
    },
    close() {
      closing ??= dispatcher.close();
      return closing;
    },
  };
}
