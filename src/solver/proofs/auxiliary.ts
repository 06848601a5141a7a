// For each kind of certificate, a convex problem whose answer is one if any exists.

import type { CheckedMatrix } from "../../base/matrix.js";
import { type EachEntry, toCsr } from "../../base/matrix.js";
import {
  type Block,
  baseOf,
  blocksOf,
  type CheckedConstraints,
  type CheckedProblem,
  type CheckedSet,
} from "../../problem/checked.js";

interface Part {
  readonly matrix: CheckedMatrix;
  readonly transposed?: boolean;
  readonly sign?: number;
}

/** The parts one above another, as CSR. */
function stack(columns: number, parts: readonly Part[]): CheckedMatrix {
  const eachEntry: EachEntry = (visit) => {
    let top = 0;
    for (const { matrix, transposed, sign = 1 } of parts) {
      for (let i = 0, k = 0; i < matrix.rows; i++) {
        for (const end = matrix.indptr?.[i + 1] ?? k + matrix.columns; k < end; k++) {
          const j = matrix.indices?.[k] ?? k - i * matrix.columns;
          visit(top + (transposed ? j : i), transposed ? i : j, sign * matrix.data[k]);
        }
      }
      top += transposed ? matrix.columns : matrix.rows;
    }
  };
  const rows = parts.reduce((sum, { matrix, transposed }) => sum + (transposed ? matrix.columns : matrix.rows), 0);
  return { rows, columns, ...toCsr(rows, eachEntry) };
}

function multipleOfIdentity(size: number, factor: number): CheckedMatrix {
  const indptr = new Int32Array(size + 1).map((_, i) => i);
  return {
    rows: size,
    columns: size,
    data: new Float64Array(size).fill(factor),
    indices: indptr.subarray(0, size),
    indptr,
  };
}

function productOf(sets: CheckedSet[]): CheckedSet {
  return { type: "product", sets, dimension: sets.reduce((sum, { dimension }) => sum + dimension, 0) };
}

/**
 * Minimises Σ max(A x − upper, 0) + max(lower − A x, 0) over the set. If that is positive, the selection (t⁺, t⁻) gives
 * the certificate y = t⁺ − t⁻.
 */
export function leastViolation(
  { set, start }: CheckedProblem,
  { matrix, lower, upper }: CheckedConstraints,
): CheckedProblem {
  const n = set.dimension;
  const dimension = 2 * matrix.rows;
  const offset = new Float64Array(dimension).map((_, i) => (i < matrix.rows ? -upper[i] : lower[i - matrix.rows]));
  return {
    operator: {
      type: "subdifferential",
      base: { type: "affine", matrix: multipleOfIdentity(n, 0), offset: new Float64Array(n) },
      matrix: stack(n, [{ matrix }, { matrix, sign: -1 }]),
      offset: offset.map((entry) => (entry > -Infinity ? entry : 0)),
      over: {
        type: "box",
        dimension,
        lower: new Float64Array(dimension),
        upper: offset.map((entry) => Number(entry > -Infinity)),
      },
    },
    set,
    start,
  };
}

/** The bound on a direction that a bound on a point implies. */
function receded(bound: number): number {
  return Number.isFinite(bound) ? 0 : bound;
}

function isAlwaysBounded({ type }: Block): boolean {
  return type === "simplex" || type === "ball" || type === "l1Ball";
}

/** The directions in which a block is unbounded. */
function recessionCone(block: Block): Block {
  const { type, dimension } = block;
  if (type === "reals" || type === "orthant" || type === "secondOrderCone") return block;
  if (type === "box") return { ...block, lower: block.lower.map(receded), upper: block.upper.map(receded) };
  if (type !== "boxSection")
    return { type: "box", dimension, lower: new Float64Array(dimension), upper: new Float64Array(dimension) };
  return {
    ...block,
    lower: block.lower.map(receded),
    upper: block.upper.map(receded),
    min: receded(block.min),
    max: receded(block.max),
  };
}

/**
 * Minimises ½‖d‖² plus the greatest ⟨ξ, d⟩, over the directions d in which C is unbounded. That greatest value is a
 * support function of the set, so here the set plays the part of `over`. Any answer but d = 0 is a certificate.
 */
export function steepestEscape({ operator, set, constraints }: CheckedProblem): CheckedProblem | undefined {
  const base = baseOf(operator);
  const blocks = blocksOf(set);
  if (base.type !== "affine" || blocks.some(({ type }) => type === "custom") || blocks.every(isAlwaysBounded))
    return undefined;
  const n = set.dimension;
  const parts: Part[] = [{ matrix: base.matrix, transposed: true }];
  const over = [set];
  if ("over" in operator) {
    parts.push({ matrix: operator.matrix, transposed: operator.type === "family" });
    over.push(operator.over);
  }
  const matrix = stack(n, parts);
  return {
    operator: {
      type: "subdifferential",
      base: { type: "affine", matrix: multipleOfIdentity(n, 1), offset: base.offset },
      matrix,
      offset: new Float64Array(matrix.rows),
      over: productOf(over),
    },
    set: productOf(blocks.map(recessionCone)),
    constraints: constraints && {
      ...constraints,
      lower: constraints.lower.map(receded),
      upper: constraints.upper.map(receded),
    },
    start: new Float64Array(n),
  };
}
