import type * as algorithms from "./algorithms/index.js";
import type { Lifted } from "./algorithms/lifted.js";
import type { MatrixRecord, SetRecord, Test } from "./records.js";

/** A byte offset into a kernel's memory. */
export type Address = number;

type Algorithms = typeof algorithms;

/**
 * The numeric work, on addresses and counts. A vector is a run of doubles aligned to 8 bytes; records.ts lays out the
 * rest. Nothing here allocates or checks its arguments.
 */
export interface Kernel extends Algorithms {
  dot(length: number, left: Address, right: Address): number;
  /** ‖left − right‖ */
  distance(length: number, left: Address, right: Address): number;
  /** The greatest size of an entry, or NaN if one is not finite. */
  largest(length: number, vector: Address): number;
  /** out ← a·left + b·right */
  combine(length: number, a: number, left: Address, b: number, right: Address, out: Address): void;
  /** out ← left ∘ right */
  multiply(length: number, left: Address, right: Address, out: Address): void;

  /** point ← P(point) */
  project(set: SetRecord, point: Address): void;
  /** out ← r_μ = x − P(x − μ·value). Returns ‖r_μ‖². */
  residual(set: SetRecord, x: Address, value: Address, mu: number, out: Address): number;

  /** out ← A x */
  product(matrix: MatrixRecord, x: Address, out: Address): void;
  /** out ← Aᵀx */
  transposedProduct(matrix: MatrixRecord, x: Address, out: Address): void;
  /** Runs `count` instructions. */
  run(program: Address, count: number, point: Address, out: Address): void;

  /**
   * Shortens `step` by `gamma` until some v in F(y) passes `test`, and leaves y, v, r and their measures in the inequality.
   * On a segment, `step` is μ and η starts from 1. Returns η, or a SearchFailure.
   */
  linesearch(
    vi: Lifted,
    x: Address,
    value: Address,
    test: Test,
    step: number,
    sigma: number,
    gamma: number,
    maxTrials: number,
  ): number;
  /** Replaces the inequality's trial value by the element of F at its trial point that maximises ⟨·, gap⟩. */
  selectFurthest(vi: Lifted): void;
  /** out ← P(x − step·D·direction) */
  projectStep(vi: Lifted, x: Address, step: number, direction: Address, out: Address): void;
  /** out ← the projection of x onto the set cut by ⟨normal, x − w⟩ ≥ depth. */
  projectOntoCut(vi: Lifted, x: Address, normal: Address, depth: number, out: Address): void;
}

/** A user's function, as a kernel sees it. It may grow the memory. */
export type Callback = (point: Address, direction: Address, out: Address) => void;
