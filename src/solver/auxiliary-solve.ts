// Solves a second problem, whose answer is a certificate or a start for the first.

import { ProblemError } from "../base/error.js";
import { Inequality } from "../inequality/inequality.js";
import { Arena } from "../kernel/arena.js";
import { Iteration } from "./iteration.js";
import type { SolveAuxiliary } from "./proofs/prover.js";

/** Tight enough for a certificate's sums to vanish. The direct stages need far fewer iterations, or none suits. */
const SEARCH = { method: "auto", tolerance: 1e-12, maxIterations: 200, timeoutMs: Infinity } as const;

export const solveAuxiliary: SolveAuxiliary = (problem, { arena: { backend }, deadline }, mustSolve = false) => {
  const arena = new Arena(backend);
  try {
    const iteration = new Iteration(new Inequality(problem, arena), { ...SEARCH, backend: backend.name });
    const ending = iteration.run(deadline);
    if (ending instanceof ProblemError || (mustSolve && ending !== "solved" && ending !== "rounding")) return undefined;
    return iteration.trajectory.best.point.values.slice();
  } catch (error) {
    if (error instanceof ProblemError && error.path === "problem") return undefined;
    throw error;
  } finally {
    arena.release();
  }
};
