// Solves with A Aᵀ + δI for a sparse A, by the factors of [I Aᵀ; A −δI], which a full row or column does not fill.
import { lookAtClock } from "../../base/deadline.js";
import { factorSparse, slotOf, solveSparse } from "../../kernel/algorithms/linear/factors.js";
import type { Arena } from "../../kernel/arena.js";
import { layOutFactors } from "../../linear/factors.js";
import { analyse } from "../../sparse/analysis.js";
import type { Normal } from "./tangent.js";

/** For rows of length 1. A smaller δ is nearer to A Aᵀ, but as a pivot it costs more digits. */
const DELTA = 1e-10;
/** Factors beyond these would cost more than the iterations that they save. */
const LIMITS = { work: 1e9, entries: 1e7, expired: () => false };
/** A solve visits each entry of the factors twice, and through a list of indices. */
const WORK_PER_ENTRY = 16;

export interface Gram {
  /** What one solve costs, in multiply-adds of a plain loop. */
  readonly work: number;
  solve(right: Float64Array): Float64Array;
}

/** The arena is the reference backend's, whose records these functions take. Undefined if the factors are too large. */
export function factorGram(arena: Arena, rows: readonly Normal[], width: number): Gram | undefined {
  const size = width + rows.length;
  const rowOfEntry = Int32Array.from(rows.flatMap(({ columns }, k) => columns.map(() => width + k)));
  const columnOfEntry = Int32Array.from(rows.flatMap(({ columns }) => columns));
  const analysis = analyse(size, rowOfEntry, columnOfEntry, LIMITS);
  if (!analysis) return undefined;
  const factors = layOutFactors(arena, analysis, true).handle;
  const vector = arena.region(size);
  // Of an entry and its mirror image, only one has a slot.
  const enter = (i: number, j: number, value: number): void =>
    arena.heap.setNumber(factors.upper + 8 * Math.max(slotOf(factors, i, j), slotOf(factors, j, i)), value);
  for (let i = 0; i < size; i++) enter(i, i, i < width ? 1 : -DELTA);
  for (const [k, value] of rows.flatMap(({ values }) => values).entries())
    enter(rowOfEntry[k], columnOfEntry[k], value);
  factorSparse(factors, Infinity);
  lookAtClock();
  return {
    work: WORK_PER_ENTRY * factors.length,
    solve(right) {
      vector.values.fill(0).set(right, width);
      solveSparse(factors, false, vector.address, vector.address);
      return vector.values.subarray(width).map((entry) => -entry);
    },
  };
}
