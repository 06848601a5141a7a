// A direct search for a certificate, for when the drift of the iterates gives none: it solves another problem.

import { Inequality } from "../inequality/inequality.js";
import { Arena } from "../kernel/arena.js";
import type { CheckedProblem } from "../problem/checked.js";
import { ProblemError } from "../problem/error.js";
import type { Backend, CheckedOptions } from "../problem/options.js";
import { Iteration } from "./iteration.js";
import { leastViolation, steepestEscape } from "./proofs/auxiliary.js";
import { findInfeasibility, findNoSolution, type Proof } from "./proofs/certificates.js";

/** Tight enough for a certificate's sums to vanish. Newton's method needs far fewer iterations, or there is no Newton. */
const SEARCH = { method: "auto", tolerance: 1e-12, maxIterations: 200, timeoutMs: Infinity } as const;

/** The best lifted point met, or undefined if the second problem has no memory or no start. */
function bestPointOf(problem: CheckedProblem, backend: Backend, deadline: number): Float64Array | undefined {
  const arena = new Arena(backend);
  try {
    const iteration = new Iteration(new Inequality(problem, arena), { ...SEARCH, backend });
    if (iteration.run(deadline) instanceof ProblemError) return undefined;
    return iteration.trajectory.best.point.values.slice();
  } catch (error) {
    if (error instanceof ProblemError && error.path === "problem") return undefined;
    throw error;
  } finally {
    arena.release();
  }
}

export function searchForProof(vi: Inequality, { backend, tolerance }: CheckedOptions): Proof | undefined {
  const { problem, deadline } = vi;
  const { dimension, rows } = vi.lifting;
  const point = problem.constraints && bestPointOf(leastViolation(problem, problem.constraints), backend, deadline);
  const y = point?.subarray(dimension, dimension + rows).map((entry, i) => entry - point[dimension + rows + i]);
  const proof = y && findInfeasibility(vi, y, tolerance);
  if (proof) return proof;

  const escaping = steepestEscape(problem);
  const d = escaping && bestPointOf(escaping, backend, deadline);
  return d && findNoSolution(vi, d.subarray(0, dimension), tolerance);
}
