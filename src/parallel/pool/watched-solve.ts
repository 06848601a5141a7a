// A solve on a thread that may be ended at any moment, and the result that is left of it then.
import { prepare, solve } from "../../model/calls.js";
import type { IterationReport } from "../../problem/options.js";
import type { Result } from "../../problem/result.js";
import type { Statement } from "../set-up.js";

/** The least time between two reports: the work that an abort may lose, against the cost of messages. */
const REPORT_MS = 10;

export type BestPoint = Omit<IterationReport, "step">;

/** A solve reads no message, but it can read a word of shared memory, where there is such a thing. 1 means stop. */
export type StopFlag = Int32Array;

/** As `solve`, but it tells of each better point as it goes. `report` must copy the point at once. */
export function solveWatched(
  { problem, options }: Statement,
  report: (best: BestPoint) => void,
  stop?: StopFlag,
): Result {
  let best: BestPoint | undefined;
  let isNews = false;
  let reportedAt = -Infinity;
  const onIteration = ({ x, residual, iteration, evaluations }: IterationReport): boolean => {
    if (residual < (best?.residual ?? Infinity)) {
      best = { x: best?.x ?? new Float64Array(x.length), residual, iteration, evaluations };
      best.x.set(x);
      isNews = true;
    }
    if (best && isNews && performance.now() >= reportedAt + REPORT_MS) {
      report(best);
      [isNews, reportedAt] = [false, performance.now()];
    }
    return !stop || Atomics.load(stop, 0) === 0;
  };
  return solve(problem, { ...options, onIteration });
}

/** The result at a reported point, or else at the start. Its value and residual are taken afresh, on this thread. */
export function resultAt({ problem, options }: Statement, best?: BestPoint): Result {
  const solver = prepare(problem, { ...options, signal: AbortSignal.abort() });
  try {
    if (!best) return solver.solve();
    return { ...solver.solve({ start: best.x }), iterations: best.iteration, evaluations: best.evaluations };
  } finally {
    solver.dispose();
  }
}
