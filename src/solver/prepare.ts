import { ProblemError } from "../base/error.js";
import { targetsOf } from "../derivatives/tables.js";
import type { Arena } from "../kernel/arena.js";
import { type Column, planSingleChange } from "../problem/changes/changes.js";
import type { Target } from "../problem/changes/targets.js";
import type { Limits } from "../problem/options.js";
import { checkLimits } from "../problem/options.js";
import type { Changes, Result, Weights } from "../problem/result.js";
import { gradientOn } from "./differentiate.js";
import type { Engine } from "./solver.js";

/** A problem that is validated and laid out once, and solved many times. */
export interface PreparedSolver<Answer extends Result = Result> {
  /** Solves the prepared problem with only these changes, and with these limits in place of those of its options. */
  solve(changes?: Changes, limits?: Limits): Answer;
  /** For each path, the gradient of the weighted sum of the last answer, at the numbers of that solve. */
  gradient<const Path extends string>(weights: Weights, paths: readonly Path[]): Record<Path, Float64Array>;
  /** Frees its memory. Calling it again does nothing. */
  dispose(): void;
}

/** A solver that is dropped without `dispose` gives its memory back when it is collected. */
const abandoned = new FinalizationRegistry<Arena>((arena) => arena.release());

export function preparedOn(engine: Engine): PreparedSolver {
  let solver: Engine | undefined = engine;
  let isBusy = false;
  /** The last changes stay in place until the next solve, for `gradient`. */
  let columns: readonly Column[] = [];
  let status: Result["status"] | undefined;
  const { tolerance, maxIterations, timeoutMs } = engine.last.options;
  const usual = { tolerance, maxIterations, timeoutMs };
  let hasOwnLimits = false;
  const targets = new Map<string, Target>();
  const originals = new Map<Target, Float64Array>();
  abandoned.register(solver, solver.arena, solver);

  function originalOf(target: Target): Float64Array {
    let values = originals.get(target);
    if (!values) {
      values = new Float64Array(target.length);
      target.read(values);
      originals.set(target, values);
    }
    return values;
  }

  function refuseIfBusy(call: string): void {
    if (isBusy)
      throw new ProblemError(
        "solver",
        `found a call of ${call} from its own callback, expected it to finish solving first`,
      );
  }

  function ready(call: string): Engine {
    if (!solver)
      throw new ProblemError("solver", "found that it was disposed of, expected a live one: call prepare again");
    refuseIfBusy(call);
    return solver;
  }

  return {
    solve(changes?: Changes, limits?: Limits): Result {
      const solver = ready("solve");
      status = undefined;
      // `map` passes an index, and a program that calls `changes.map(solver.solve)` means no limits by it.
      const own = limits === undefined || typeof limits === "number" ? undefined : checkLimits(limits, usual);
      if (own || hasOwnLimits) solver.limit(own ?? usual);
      hasOwnLimits = own !== undefined;
      const next = planSingleChange(solver.problem, changes, targets);
      if (next.length !== columns.length || next.some(({ target }, k) => target !== columns[k].target)) {
        for (const { target } of columns) solver.write(target, originalOf(target), 0);
        for (const { target } of next) originalOf(target);
      }
      columns = next;
      isBusy = true;
      try {
        for (const { target, values } of columns) solver.write(target, values, 0);
        for (const { target } of columns) target.check();
        const result = solver.solve();
        ({ status } = result);
        return result;
      } finally {
        isBusy = false;
      }
    },
    gradient(weights, paths) {
      const solver = ready("gradient");
      if (status !== "solved") {
        const found = status ? `a last solve that ended as "${status}"` : "no finished solve";
        throw new ProblemError("solver", `found ${found}, expected a solved one to take the gradient of`);
      }
      isBusy = true;
      try {
        return gradientOn(solver, weights, targetsOf(solver.problem, paths, "paths", targets));
      } finally {
        isBusy = false;
      }
    },
    dispose(): void {
      refuseIfBusy("dispose");
      if (!solver) return;
      abandoned.unregister(solver);
      solver.arena.release();
      solver = undefined;
      columns = [];
      targets.clear();
      originals.clear();
    },
  };
}
