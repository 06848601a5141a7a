// The entry varineq/pool in Node.
import { availableParallelism } from "node:os";
import { spawn } from "./node-spawn.js";
import { openPool, type Pool, type PoolOptions } from "./pool.js";

export type { ParallelOptions, ParallelSolver } from "../types.js";
export type { Pool, PoolOptions } from "./pool.js";

/** A pool of worker threads. They start on first use, and an idle pool does not keep Node alive. */
export function createPool(options: PoolOptions = {}): Pool {
  return openPool(spawn, availableParallelism(), options);
}
