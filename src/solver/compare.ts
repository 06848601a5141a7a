// Several methods on one problem, side by side.

import { unexpected } from "../base/messages.js";
import type { CheckedOptions, IterationReport, Method, Options, OwnMethod } from "../problem/options.js";
import { checkMethods, checkOptions, nameOfMethod } from "../problem/options.js";
import type { Result } from "../problem/result.js";

/** A solve this long is timed by its first run: beside it, compiling code and recording the history cost little. */
const LONG_MS = 1000;
/** A shorter one is repeated as often as its best time fits into this long, and at most this often. */
const REPEATS = { milliseconds: 200, count: 20 };

type Outcome = Pick<Result, "status" | "message" | "residual" | "iterations" | "evaluations">;

/** How one method did. */
export interface Comparison extends Outcome {
  /** Its name. */
  method: string;
  /** The least time of a whole solve, set-up included. */
  milliseconds: number;
  /** At the start and after each iteration. Infinity where F was not finite, or not yet known. */
  residuals: Float64Array;
}

export type Methods = readonly (Method | OwnMethod)[];
export type CompareOptions = Omit<Options, "method" | "outputs">;
export type SolveWith = (options: CheckedOptions) => Outcome;

/** The first run of a method, and the only one that the caller's `onIteration` sees. That one's time is left out. */
function record(solveWith: SolveWith, options: CheckedOptions): Comparison {
  const history: number[] = [];
  let began = performance.now();
  function onIteration(report: IterationReport): unknown {
    history[report.iteration] = report.residual;
    if (!options.onIteration) return true;
    const paused = performance.now();
    const goesOn = options.onIteration(report);
    began += performance.now() - paused;
    return goesOn;
  }
  const { status, iterations, evaluations, residual, message } = solveWith({ ...options, onIteration });
  const milliseconds = performance.now() - began;
  const residuals = new Float64Array(iterations + 1).map((_, iteration) => history[iteration] ?? Infinity);
  const method = nameOfMethod(options.method);
  return { method, status, iterations, evaluations, milliseconds, residual, message, residuals };
}

/** The methods take turns, so that the first does not pay for warming the code that all of them share. */
function timeAgain(solveWith: SolveWith, rows: Comparison[], settings: CheckedOptions[]): void {
  for (let round = 0; round < REPEATS.count; round++) {
    for (const [k, row] of rows.entries()) {
      const wasCut = row.status === "aborted" || row.status === "time-limit";
      if (wasCut || row.milliseconds > LONG_MS || round * row.milliseconds > REPEATS.milliseconds) continue;
      const began = performance.now();
      const { status } = solveWith({ ...settings[k], onIteration: undefined });
      const milliseconds = performance.now() - began;
      if (status === "aborted") return;
      row.milliseconds = Math.min(row.milliseconds, milliseconds);
    }
  }
}

/** `compare`, for any way to solve one problem. */
export function compareBy(solveWith: SolveWith, methods?: Methods, options?: CompareOptions): Comparison[] {
  const chosen = checkMethods(methods);
  const shared = checkOptions(options);
  const { method } = (options ?? {}) as Options;
  if (method) throw unexpected("options.method", method, "none: list the methods as the second argument");
  const settings = chosen.map((method) => ({ ...shared, method }));
  const rows = settings.map((each) => record(solveWith, each));
  timeAgain(solveWith, rows, settings);
  return rows;
}
