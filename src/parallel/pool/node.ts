// The entry varineq/pool in Node.
import { availableParallelism } from "node:os";
import type { ParallelSolver } from "../types.js";
import { spawn } from "./node-spawn.js";
import { openPool, type PoolOptions } from "./pool.js";

export type { ParallelOptions, ParallelSolver } from "../types.js";
export type { PoolOptions } from "./pool.js";

/** A pool of worker threads for batches. They start on first use, and an idle pool does not keep Node alive. */
export function createPool(options: PoolOptions = {}): ParallelSolver {
  return openPool(spawn, availableParallelism(), options);
}
