// Proofs that there is no answer. The iterates then drift off, and the direction of the drift tends to a certificate.
//
// The checks are stricter than docs/statuses.md promises. A sum vanishes against the size of its own terms, so that a row or a
// column in small units is not taken for 0. Beyond that, only a few roundings of a larger sum or entry are forgiven.

import { isPast } from "../../base/deadline.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { largestSize, norm, productWithSizes, withoutRepeats } from "../../base/sums.js";
import type { Inequality } from "../../inequality/inequality.js";
import {
  baseOf,
  blocksOf,
  type CheckedConstraints,
  type CheckedProblem,
  type CheckedSet,
} from "../../problem/checked.js";
import { recede, staysWithin, support, VANISHING } from "./support.js";

export interface Proof {
  readonly status: "infeasible" | "no-solution";
  readonly certificate: Float64Array;
}

/** A drift has noise in the entries that should be 0. Those below each of these sizes in turn are taken for it. */
const NOISE_LEVELS = [0, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2];

/** A certificate's vanishing term may be 1e-8 of the largest entry of its matrix. This leaves room for a checker's rounding. */
const GREATEST_SLACK = 5e-9;
/** A drift of this length has gone far. */
const FAR = 1e11;

/** A v or Aᵀv, and by how much each entry may miss 0. */
function timesWithSlack(
  given: CheckedMatrix,
  transposed: boolean,
  vector: Float64Array,
  isFar = false,
): [Float64Array, Float64Array] {
  const matrix = withoutRepeats(given);
  const sums = new Float64Array(transposed ? matrix.columns : matrix.rows);
  const sizes = sums.slice();
  productWithSizes(matrix, transposed, vector, 0, sums, sizes);
  const largest = largestSize(matrix.data);
  // An entry may itself be what rounding left of a 0. Far out, that is a likelier story than a solution still further.
  const residue = 4 * Number.EPSILON * (isFar ? largest : largestSize(sizes));
  return [sums, sizes.map((size) => Math.min(VANISHING * size + residue, GREATEST_SLACK * largest))];
}

/** Whether the terms add up to less than 0 by a margin: more than rounding, and more than a solution may be off. */
function isNegative(terms: readonly number[], certificate: Float64Array, tolerance: number): boolean {
  const sum = terms.reduce((a, b) => a + b, 0);
  const size = terms.reduce((a, b) => a + Math.abs(b), 0);
  return sum < -VANISHING * size - tolerance * norm(certificate);
}

/** Over the set, the least ⟨Aᵀy, x⟩ exceeds the greatest ⟨y, s⟩ for s between the rows' bounds. */
function provesInfeasible(
  set: CheckedSet,
  constraints: CheckedConstraints,
  y: Float64Array,
  tolerance: number,
): boolean {
  const [pull, slack] = timesWithSlack(
    constraints.matrix,
    true,
    y.map((entry) => -entry),
  );
  const terms: number[] = [];
  for (let i = 0; i < y.length; i++)
    if (y[i] !== 0) terms.push(y[i] * (y[i] > 0 ? constraints.upper : constraints.lower)[i]);
  terms.push(support(blocksOf(set), pull, slack));
  return isNegative(terms, y, tolerance);
}

/** The rows allow the direction d, and ⟨ξ, d⟩ < 0 for every x in the set and every ξ in F(x). */
function provesNoSolution(
  { operator, set, constraints }: CheckedProblem,
  d: Float64Array,
  tolerance: number,
  isFar: boolean,
): boolean {
  const base = baseOf(operator);
  if (base.type !== "affine") return false;
  if (constraints) {
    const [rates, slack] = timesWithSlack(constraints.matrix, false, d, isFar);
    if (!rates.every((rate, i) => staysWithin(rate, constraints.lower[i], constraints.upper[i], slack[i])))
      return false;
  }
  const terms = Array.from(d, (entry, i) => entry * base.offset[i]);
  terms.push(support(blocksOf(set), ...timesWithSlack(base.matrix, true, d, isFar)));
  if (operator.type === "family" || operator.type === "subdifferential") {
    terms.push(support(blocksOf(operator.over), ...timesWithSlack(operator.matrix, operator.type === "family", d)));
  }
  return isNegative(terms, d, tolerance);
}

/** Each different way to clean a drift, with a largest entry of size 1. `allow` removes what a certificate cannot have. */
function* candidates(drift: Float64Array, allow: (candidate: Float64Array) => void): Generator<Float64Array> {
  allow(drift);
  const size = largestSize(drift);
  if (!(size > 0 && size < Infinity)) return;
  let previousCount = -1;
  for (const noise of NOISE_LEVELS) {
    const candidate = drift.slice();
    let count = 0;
    for (let i = 0; i < drift.length; i++) {
      if (Math.abs(drift[i]) > noise * size) count++;
      else candidate[i] = 0;
    }
    if (count === previousCount) continue;
    previousCount = count;
    allow(candidate);
    const unit = largestSize(candidate);
    for (let i = 0; i < drift.length; i++) candidate[i] /= unit;
    if (unit > 0) yield candidate;
  }
}

/** Looks for a certificate near `drift`, which has an entry for each row and is overwritten. */
export function findInfeasibility(
  { problem, deadline }: Inequality,
  drift: Float64Array,
  tolerance: number,
): Proof | undefined {
  const { set, constraints } = problem;
  if (!constraints) return undefined;
  // A multiplier can press only against a bound that is there.
  const allow = (y: Float64Array): void => {
    for (let i = 0; i < y.length; i++) if (staysWithin(y[i], constraints.lower[i], constraints.upper[i], 0)) y[i] = 0;
  };
  for (const y of candidates(drift, allow)) {
    if (isPast(deadline)) break;
    if (provesInfeasible(set, constraints, y, tolerance)) return { status: "infeasible", certificate: y };
  }
  return undefined;
}

/** Looks for a certificate near `drift`, which has an entry for each variable and is overwritten. `problem` is in affine form. */
export function findNoSolution(
  vi: Inequality,
  problem: CheckedProblem,
  drift: Float64Array,
  tolerance: number,
): Proof | undefined {
  if (baseOf(problem.operator).type !== "affine") return undefined;
  const blocks = blocksOf(problem.set);
  const isFar = largestSize(drift) > FAR;
  for (const d of candidates(drift, (candidate) => recede(blocks, candidate))) {
    if (isPast(vi.deadline)) break;
    vi.evaluations++;
    if (provesNoSolution(problem, d, tolerance, isFar)) return { status: "no-solution", certificate: d };
  }
  return undefined;
}
