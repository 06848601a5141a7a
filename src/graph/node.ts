// The checked form of a formula: a graph of operations on vectors, in which equal parts are one node.
import type { CheckedMatrix } from "../base/matrix.js";
import type { BINARY, UNARY } from "./arithmetic.js";

export type UnaryOperation = keyof typeof UNARY;
export type BinaryOperation = keyof typeof BINARY;

export type Node = {
  /** Greater than the id of each operand, so that sorting by id gives an order of evaluation. */
  readonly id: number;
  /** A scalar has length 1. It spreads over the other operand of a binary operation. */
  readonly length: number;
  /** Whether it depends on the point. What does not is computed once a solve. */
  readonly varies: boolean;
  readonly operands: readonly Node[];
} & (
  | { readonly operation: "number"; readonly value: number }
  /** A vector of the problem. Its values may change between solves, so nothing is folded into it. */
  | { readonly operation: "data"; readonly values: Float64Array }
  /** The coordinates of the point from `start` on. */
  | { readonly operation: "point"; readonly start: number }
  | { readonly operation: UnaryOperation | BinaryOperation | "sum" }
  | { readonly operation: "product"; readonly matrix: CheckedMatrix; readonly transposed: boolean }
  /** Entry k is entry indices[k] of the operand. */
  | { readonly operation: "gather"; readonly indices: Int32Array }
  /** Entry k of the operand is added to entry indices[k]. */
  | { readonly operation: "scatter"; readonly indices: Int32Array }
  /** 1 at the first greatest entry in each run of `width` entries, and 0 at the others. A NaN stays one. */
  | { readonly operation: "argmax"; readonly width: number }
  /** The operands one after another, each from its place in `starts` on. */
  | { readonly operation: "join"; readonly starts: readonly number[] }
);

export type NodeOf<Operation extends Node["operation"]> = Extract<Node, { operation: Operation }>;

/** A map is a sum of pieces, each of which adds its node's values to the coordinates from `start` on. */
export interface Piece {
  readonly start: number;
  readonly node: Node;
}

/**
 * Entries of a Jacobian. Entries that meet are summed, and a coefficient of length 1 spreads.
 *
 * - `diagonal`: for i < count, the entry (row + i·rowStep, column + i·columnStep) is coefficient[i].
 * - `entries`: for k < rows.length, the entry (row + rows[k], column + columns[k]) is coefficient[k].
 * - `matrix`: with A the matrix or its transpose, the entry (row + i, column + j·columnStep) is left[i]·Aᵢⱼ·right[j].
 */
export type Term = { readonly row: number; readonly column: number } & (
  | {
      readonly kind: "diagonal";
      readonly count: number;
      readonly rowStep: 0 | 1;
      readonly columnStep: 0 | 1;
      readonly coefficient: Node;
    }
  | { readonly kind: "entries"; readonly rows: Int32Array; readonly columns: Int32Array; readonly coefficient: Node }
  | {
      readonly kind: "matrix";
      readonly columnStep: 0 | 1;
      readonly matrix: CheckedMatrix;
      readonly transposed: boolean;
      readonly left: Node;
      readonly right: Node;
    }
);

/**
 * The Jacobian of a map on Rⁿ, kept sparse by extra unknowns w, numbered from n on, for its sums and inner products.
 * The terms make up the matrix T of (dF, w) = T (dx, w). The rows of w refer only to dx and to other parts of w, with
 * no cycle. So `sum(x)` costs one row and one column, where the plain Jacobian would be dense.
 */
export interface Derivative {
  readonly extraUnknowns: number;
  readonly terms: readonly Term[];
}
