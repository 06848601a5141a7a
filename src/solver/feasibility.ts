// A direct search for a proof that the constraints cannot be met, for when the drift of the multipliers gives none.
//
// The least total violation, min over the set of Σ max(Ax − upper, 0) + max(lower − Ax, 0), is a `subdifferential`
// problem that always has an answer. If that violation is positive, its selection (t⁺, t⁻) gives y = t⁺ − t⁻.
import { Arena } from "../kernel/arena.js";
import { Model } from "../model/model.js";
import type { CheckedConstraints, CheckedMatrix, CheckedProblem } from "../problem/checked.js";
import type { CheckedOptions } from "../problem/options.js";
import { findInfeasibility, type Proof } from "./certificates.js";
import { Iteration } from "./iteration.js";

/** Tight enough for a certificate's sums to vanish. Newton's method needs far fewer iterations, or there is no Newton. */
const SEARCH = { method: "auto", tolerance: 1e-12, maxIterations: 200, timeoutMs: Infinity } as const;

/** The rows of A, then those of −A. */
function withNegation({ rows, columns, data, indices, indptr }: CheckedMatrix): CheckedMatrix {
  const twice = (length: number, at: (k: number) => number): Int32Array => new Int32Array(length).map((_, k) => at(k));
  return {
    rows: 2 * rows,
    columns,
    data: new Float64Array(2 * data.length).map((_, k) => (k < data.length ? data[k] : -data[k - data.length])),
    indices: indices && twice(2 * data.length, (k) => indices[k % data.length]),
    indptr: indptr && twice(2 * rows + 1, (i) => (i <= rows ? indptr[i] : data.length + indptr[i - rows])),
  };
}

function leastViolation({ set, start }: CheckedProblem, { matrix, lower, upper }: CheckedConstraints): CheckedProblem {
  const n = set.dimension;
  const offset = new Float64Array(2 * matrix.rows).map((_, i) =>
    i < matrix.rows ? -upper[i] : lower[i - matrix.rows],
  );
  const zero = {
    rows: n,
    columns: n,
    data: new Float64Array(0),
    indices: new Int32Array(0),
    indptr: new Int32Array(n + 1),
  };
  return {
    operator: {
      type: "subdifferential",
      base: { type: "affine", matrix: zero, offset: new Float64Array(n) },
      matrix: withNegation(matrix),
      offset: offset.map((entry) => (entry > -Infinity ? entry : 0)),
      over: {
        type: "box",
        dimension: offset.length,
        lower: new Float64Array(offset.length),
        upper: offset.map((entry) => (entry > -Infinity ? 1 : 0)),
      },
    },
    set,
    start,
  };
}

export function searchInfeasibility(
  problem: CheckedProblem,
  { backend, tolerance }: CheckedOptions,
  deadline: number,
): Proof | undefined {
  const { constraints, set } = problem;
  if (!constraints) return undefined;
  const arena = new Arena(backend);
  try {
    const iteration = new Iteration(new Model(leastViolation(problem, constraints), arena), { ...SEARCH, backend });
    iteration.run(deadline);
    const t = iteration.trajectory.best.point.values.subarray(set.dimension);
    const { rows } = constraints.matrix;
    return findInfeasibility(
      problem,
      t.slice(0, rows).map((entry, i) => entry - t[rows + i]),
      tolerance,
    );
  } finally {
    arena.release();
  }
}
