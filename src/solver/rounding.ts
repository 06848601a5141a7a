// Whether a point of an affine problem is an answer but for rounding, so that no further step can do better.

import type { CheckedMatrix } from "../base/matrix.js";
import { largestSize, norm, productWithSizes } from "../base/sums.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { baseOf, type CheckedProblem } from "../problem/checked.js";

/** A sum is right to this many roundings of its terms. */
const ROUNDINGS = 4;
/**
 * A residual above this share of the problem's own numbers is no answer, however large the point that explains it.
 * Iterates may have drifted to a large point among many answers, so they are trusted less than a basis is.
 */
const EXACT_SHARE = 1e-6;
const ITERATED_SHARE = 1e-14;

/** Multipliers whose terms cancel by more than this come from nearly dependent rows. Far smaller ones may do as well. */
const MOST_CANCELLED = 1e4;

function termSizes(matrix: CheckedMatrix, transposed: boolean, point: Float64Array, first: number): number {
  const sizes = new Float64Array(transposed ? matrix.columns : matrix.rows);
  productWithSizes(matrix, transposed, point, first, sizes.slice(), sizes);
  return norm(sizes);
}

function largestFinite(bounds: Float64Array, levels: Float64Array): number {
  // A bound counts only as far as the point reaches toward it.
  return bounds.reduce(
    (most, bound, i) => (Math.abs(bound) <= 2 * Math.abs(levels[i]) ? Math.max(most, Math.abs(bound)) : most),
    0,
  );
}

/** `problem` is the inequality's, in affine form if it has one. */
export function isAtRounding(
  vi: Inequality,
  problem: CheckedProblem,
  iterate: Iterate,
  tolerance: number,
  isExact: boolean,
): boolean {
  const { operator, constraints } = problem;
  const base = baseOf(operator);
  if (base.type !== "affine" || tolerance === 0) return false;
  const { dimension, selections, rows, levelsStart } = vi.lifting;
  const variables = dimension + selections;
  const [point, gap] = [iterate.point.values, vi.gap.values];
  const reached = iterate.value.values.subarray(levelsStart, levelsStart + rows);
  const bounds = constraints ? [constraints.lower, constraints.upper].map((side) => largestFinite(side, reached)) : [];
  const scale = Math.max(largestSize(base.offset), vi.shared.get("firstResidual"), ...bounds);
  if (!(iterate.residual <= (isExact ? EXACT_SHARE : ITERATED_SHARE) * scale)) return false;

  let terms = termSizes(base.matrix, false, point, 0) + norm(base.offset);
  if (!vi.structure.isBox) terms += norm(point.subarray(0, variables));
  if (operator.type === "subdifferential") {
    terms += termSizes(operator.matrix, true, point, dimension) + termSizes(operator.matrix, false, point, 0);
  }
  if (constraints) terms += Math.min(termSizes(constraints.matrix, true, point, variables), MOST_CANCELLED * terms);
  const levels = constraints ? termSizes(constraints.matrix, false, point, 0) : 0;
  const allows = (part: Float64Array, terms: number): boolean =>
    norm(part) <= Math.max(ROUNDINGS * Number.EPSILON * terms, tolerance);
  vi.residualOf(iterate);
  return allows(gap.subarray(0, variables), terms) && allows(gap.subarray(variables, variables + rows), levels);
}
