import { checkOptions, type Options } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import { checkProblem } from "../problem/validation/validate.js";
import { Solver } from "./solver.js";

/**
 * Finds x in the set, and ξ in F(x), with ⟨ξ, y − x⟩ ≥ 0 for every y in the set.
 * Every outcome is a `status` of the result. Only misuse throws, as a `ProblemError`.
 */
export function solve(problem: Problem, options?: Options): Result {
  const solver = new Solver(checkProblem(problem), checkOptions(options));
  try {
    return solver.solve();
  } finally {
    solver.arena.release();
  }
}
