import { ProblemError } from "../base/error.js";
import type { Arena } from "../kernel/arena.js";
import { planSingleChange } from "../problem/changes/changes.js";
import type { Target } from "../problem/changes/targets.js";
import type { Changes, Result } from "../problem/result.js";
import type { Engine } from "./solver.js";

/** A problem that is validated and laid out once, and solved many times. */
export interface PreparedSolver<Answer extends Result = Result> {
  /** Solves the prepared problem with only these changes. */
  solve(changes?: Changes): Answer;
  /** Frees its memory. Calling it again does nothing. */
  dispose(): void;
}

/** A solver that is dropped without `dispose` gives its memory back when it is collected. */
const abandoned = new FinalizationRegistry<Arena>((arena) => arena.release());

export function preparedOn(engine: Engine): PreparedSolver {
  let solver: Engine | undefined = engine;
  let isBusy = false;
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

  return {
    solve(changes?: Changes): Result {
      if (!solver)
        throw new ProblemError("solver", "found that it was disposed of, expected a live one: call prepare again");
      refuseIfBusy("solve");
      const columns = planSingleChange(solver.problem, changes, targets);
      for (const { target } of columns) originalOf(target);
      isBusy = true;
      try {
        for (const { target, values } of columns) solver.write(target, values, 0);
        for (const { target } of columns) target.check();
        return solver.solve();
      } finally {
        isBusy = false;
        for (const { target } of columns) solver.write(target, originalOf(target), 0);
      }
    },
    dispose(): void {
      refuseIfBusy("dispose");
      if (!solver) return;
      abandoned.unregister(solver);
      solver.arena.release();
      solver = undefined;
      targets.clear();
      originals.clear();
    },
  };
}
