// The entry varineq/pool in a page.
import { watchLifeLock } from "./life-lock.js";
import { openPool, type Pool, type PoolOptions } from "./pool.js";
import type { Spawn } from "./thread.js";

export type { ParallelOptions, ParallelSolver } from "../types.js";
export type { Pool, PoolOptions } from "./pool.js";

const spawn: Spawn = (onDeath, workerUrl) => {
  // Vite and webpack find the worker's script by the second form, so it must stay one expression of literals.
  const worker = workerUrl
    ? new Worker(workerUrl, { type: "module" })
    : new Worker(new URL("./page-worker.js", import.meta.url), { type: "module" });
  const unloaded = `${workerUrl ?? "page-worker.js"} did not load`;
  worker.addEventListener("error", (event) => onDeath(new Error(event.message || unloaded)));
  worker.addEventListener("messageerror", () => onDeath(new Error("the worker's answer could not be read")));
  watchLifeLock(worker, () => onDeath(new Error("the browser ended the worker")));
  return { endpoint: worker, terminate: () => worker.terminate() };
};

/** A pool of Web Workers. They start on first use. */
export function createPool(options: PoolOptions = {}): Pool {
  return openPool(spawn, navigator.hardwareConcurrency || 1, options);
}
