import { compileModel } from "../model/input.js";
import type { Model, ModelResult, Variable } from "../model/types.js";
import { checkModel, isModel } from "../model/validation/validate.js";
import type { CheckedProblem } from "../problem/checked.js";
import { type CheckedOptions, checkOptions, type Options } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import { checkProblem } from "../problem/validation/validate.js";
import { solverFor } from "./models/model-solver.js";
import { deadlineOf, inTime } from "./time-limit.js";
import { unreadModel, unreadProblem } from "./unread.js";

export function solveChecked(problem: CheckedProblem, options: CheckedOptions, deadline = deadlineOf(options)): Result {
  const solver = inTime(deadline, () => solverFor(problem, options));
  if (!solver) return unreadProblem(problem, options);
  try {
    solver.deadline = deadline;
    return solver.solve();
  } finally {
    solver.arena.release();
  }
}

/** Solves a model. Every outcome is a `status` of the result. Only misuse throws, as a `ProblemError`. */
export function solve<const Variables extends Record<string, Variable>, Where extends string = never>(
  model: Model<Variables, Where>,
  options?: Options,
): ModelResult<Variables, Where>;
/**
 * Finds x in the set, and ξ in F(x), with ⟨ξ, y − x⟩ ≥ 0 for every y in the set.
 * Every outcome is a `status` of the result. Only misuse throws, as a `ProblemError`.
 */
export function solve(problem: Problem | Model, options?: Options): Result;
export function solve(problem: Problem | Model, options?: Options): Result {
  const settings = checkOptions(options);
  const deadline = deadlineOf(settings);
  if (!isModel(problem)) return solveChecked(checkProblem(problem), settings, deadline);
  const model = checkModel(problem);
  const compiled = inTime(deadline, () => compileModel(model));
  return compiled ? solveChecked(compiled, settings, deadline) : unreadModel(model, settings);
}
