// The entry varineq/pool in a page.
import type { ParallelSolver } from "../types.js";
import { watchLifeLock } from "./life-lock.js";
import { openPool, type PoolOptions } from "./pool.js";
import type { Spawn } from "./thread.js";

export type { ParallelOptions, ParallelSolver } from "../types.js";
export type { PoolOptions } from "./pool.js";

const spawn: Spawn = (onDeath) => {
  // Bundlers find the worker's script by this very form, so it must stay one expression of literals.
  const worker = new Worker(new URL("./page-worker.js", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => onDeath(new Error(event.message || "the worker's script did not load")));
  worker.addEventListener("messageerror", () => onDeath(new Error("the worker's answer could not be read")));
  watchLifeLock(worker, () => onDeath(new Error("the browser ended the worker")));
  return { endpoint: worker, terminate: () => worker.terminate() };
};

/** A pool of Web Workers for batches. They start on first use. */
export function createPool(options: PoolOptions = {}): ParallelSolver {
  return openPool(spawn, navigator.hardwareConcurrency || 1, options);
}
