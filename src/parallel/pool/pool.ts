// The pool's public face, for either platform.
import * as v from "valibot";
import { readFields } from "../../problem/validation/fields.js";
import { Intake } from "../request.js";
import type { ParallelSolver } from "../types.js";
import { Scheduler } from "./scheduler.js";
import type { Spawn } from "./thread.js";

/** What `createPool` takes. */
export interface PoolOptions {
  /** The most threads to run. The number of processors if absent. */
  workers?: number;
}

/** Far beyond any use; it turns a slip such as `workers: count` into an error. */
const MAX_WORKERS = 1024;

/** The rule for a number of threads. */
export const WORKER_COUNT = v.custom<number>(
  (value) => typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MAX_WORKERS,
  `a whole number from 1 to ${MAX_WORKERS}`,
);

const POOL_SHAPE = v.object({ workers: v.optional(WORKER_COUNT) });

/** A pool whose threads come from `spawn`. */
export function openPool(spawn: Spawn, processors: number, settings: PoolOptions): ParallelSolver {
  const scheduler = new Scheduler(spawn, readFields(POOL_SHAPE, settings, "options").workers ?? processors);
  const intake = new Intake("sent to a worker");
  return {
    async solveBatch(problem, changes, options) {
      if (scheduler.isClosed) throw new Error("This pool is closed. Make another with createPool.");
      return scheduler.run(intake.check(problem, changes, options));
    },
    close: () => scheduler.close(),
  };
}
