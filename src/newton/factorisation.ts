/** An LU factorisation of U A U + diag(diagonal), where A is a list of triplets and U = diag(units). */
export interface Factorisation {
  /** Whether it pivots, so that its solutions need no refinement. */
  readonly isStable: boolean;
  /** False if time ran out. */
  factor(units: Float64Array, diagonal: Float64Array): boolean;
  solve(vector: Float64Array): void;
}
