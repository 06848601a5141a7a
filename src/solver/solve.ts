import { checkInput } from "../model/input.js";
import type { Model, ModelResult, Variable } from "../model/types.js";
import type { CheckedProblem } from "../problem/checked.js";
import { type CheckedOptions, checkOptions, type Options } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import { solverFor } from "./models/model-solver.js";

export function solveChecked(problem: CheckedProblem, options: CheckedOptions): Result {
  const solver = solverFor(problem, options);
  try {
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
  return solveChecked(checkInput(problem), checkOptions(options));
}
