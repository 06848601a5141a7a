// What the pool and the queue have in common, as their users see it.
import type { Model } from "../model/types.js";
import type { Options } from "../problem/options.js";
import type { BatchChanges, BatchResult } from "../problem/result.js";
import type { Problem } from "../problem/types.js";

/** The solver's options, without those that hold functions, which cannot be sent to a worker. */
export interface ParallelOptions<Path extends string = string>
  extends Omit<Options<Path>, "method" | "onIteration" | "signal"> {
  /** The name of a built-in method; "auto" if absent. */
  method?: Extract<Options["method"], string>;
  /** Ends the call early. It then resolves with what is finished, and with the rest as "aborted". */
  signal?: AbortSignal;
  /** Called whenever more instances are finished: `done` of `count`. If it throws, the call rejects. */
  onProgress?: (progress: { done: number; count: number }) => void;
}

/** Solves batches away from the caller's thread. */
export interface ParallelSolver {
  /** As the main entry's `solveBatch`, bit for bit. The inputs are copied at once, and calls may overlap. */
  solveBatch(problem: Problem | Model, changes: BatchChanges, options?: ParallelOptions): Promise<BatchResult>;
  /** Aborts the calls that are still running, and frees everything. It may be called again. */
  close(): Promise<void>;
}
