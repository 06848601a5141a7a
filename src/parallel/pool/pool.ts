// The pool's public face, for either platform.
import * as v from "valibot";
import type { Model, ResultOf, Variable } from "../../model/types.js";
import type { Differentiated, Result } from "../../problem/result.js";
import type { Problem } from "../../problem/types.js";
import { readFields } from "../../problem/validation/fields.js";
import { checkSolve, Intake } from "../request.js";
import type { ParallelOptions, ParallelSolver } from "../types.js";
import { Scheduler } from "./scheduler.js";
import type { Spawn } from "./thread.js";
import { PooledBatch, PooledSolve } from "./work.js";

type SolveOptions<Path extends string = string> = Omit<ParallelOptions<Path>, "onProgress">;

/** Solves problems and batches away from the caller's thread. */
export interface Pool extends ParallelSolver {
  /** As the main entry's `solve`, on one of the threads. On `signal` it resolves with its best point so far. */
  solve<
    const Variables extends Record<string, Variable>,
    Where extends string = never,
    Objective extends string | undefined = undefined,
    const Path extends string = never,
  >(
    model: Model<Variables, Where, Objective>,
    options?: SolveOptions<Path>,
  ): Promise<ResultOf<Variables, Where, Objective, Path>>;
  /** As the main entry's `solve`, on one of the threads. On `signal` it resolves with its best point so far. */
  solve<const Path extends string = never>(
    problem: Problem | Model,
    options?: SolveOptions<Path>,
  ): Promise<Result & Differentiated<Path>>;
}

/** What `createPool` takes. */
export interface PoolOptions {
  /** The most threads to run. The number of processors if absent. */
  workers?: number;
  /** The address of the script `varineq/pool/worker`, for a bundler that does not find it by itself. */
  workerUrl?: string | URL;
}

/** Far beyond any use; it turns a slip such as `workers: count` into an error. */
const MAX_WORKERS = 1024;

/** The rule for a number of threads. */
export const WORKER_COUNT = v.custom<number>(
  (value) => typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MAX_WORKERS,
  `a whole number from 1 to ${MAX_WORKERS}`,
);

const ADDRESS = v.custom<string | URL>(
  (value) => value instanceof URL || (typeof value === "string" && value !== ""),
  'the address of the script "varineq/pool/worker", as a string or a URL',
);

const POOL_SHAPE = v.object({ workers: v.optional(WORKER_COUNT), workerUrl: v.optional(ADDRESS) });
const ACTION = "sent to a worker";

/** A pool whose threads come from `spawn`. */
export function openPool(spawn: Spawn, processors: number, settings: PoolOptions): Pool {
  const { workers = processors, workerUrl } = readFields(POOL_SHAPE, settings, "options");
  const scheduler = new Scheduler((onDeath) => spawn(onDeath, workerUrl), workers);
  const intake = new Intake(ACTION);
  const refuseIfClosed = (): void => {
    if (scheduler.isClosed) throw new Error("This pool is closed. Make another with createPool.");
  };
  async function solve(problem: Problem | Model, options?: SolveOptions): Promise<Result> {
    refuseIfClosed();
    const { statement, signal } = checkSolve(problem, options, ACTION);
    return scheduler.run((onSettled) => new PooledSolve(statement, signal, onSettled));
  }
  return {
    solve: solve as Pool["solve"],
    async solveBatch(problem, changes, options) {
      refuseIfClosed();
      const request = intake.check(problem, changes, options);
      return scheduler.run((onSettled) => new PooledBatch(request, onSettled));
    },
    close: () => scheduler.close(),
  };
}
