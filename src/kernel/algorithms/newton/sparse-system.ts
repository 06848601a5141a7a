// Newton's system by a sparse factorisation in a fixed order, with iterative refinement.
import {
  type Address,
  add,
  addScaled,
  at,
  clear,
  copy,
  dot,
  fill,
  greater,
  type Int,
  intAt,
  lesser,
  multiply,
  put,
  putInt,
} from "../../algebra.js";
import { blockAt, blockCount, lengthOf } from "../blocks.js";
import { countEvaluation, deadlineOf } from "../lifted.js";
import { factorSparse, slotOf, solveSparse } from "../sparse/factors.js";
import { bordersOf } from "./smoothing/smooth.js";
import type { System } from "./system.js";

/** Refinement stops at this error, relative to the right side, or when a round no longer halves it. */
const ACCURACY = 1e-9;
const MAX_REFINEMENTS = 6;

/** With no ρ, an equation of a set is still this soft, so that it has a pivot in any order. */
const SOFTEST_EQUATION = 1e-10;

/** weight · b bᵀ is what is left when the unknown of the border [ weight·b ; −bᵀ 1 ] is eliminated. */
export function writeBorders(s: System, regularisation: number): void {
  const jacobian = s.jacobian;
  const set = s.vi.set;
  const extras = s.size - s.vi.size;
  fill(extras, 1, s.left + 8 * s.vi.size);
  fill(extras, 1, s.right + 8 * s.vi.size);
  fill(extras, -1, s.diagonal + 8 * s.vi.size);
  for (
    let index = 0, start = 0, border = jacobian.size, k = jacobian.count;
    border < s.size && index < blockCount(set);
    index++
  ) {
    const block = blockAt(set, index);
    for (let which = 0; which < bordersOf(block); which++, border++) {
      const source = which === 0 ? s.smoothed.border : s.smoothed.secondBorder;
      // A large weight goes into the corner, as its inverse. An infinite one, an equation, is regularised as J is.
      const weight = at(s.smoothed.weights, border - jacobian.size);
      put(
        s.diagonal,
        border,
        weight > 1 ? greater(1 / weight, regularisation > 0 ? regularisation : SOFTEST_EQUATION) : 1.0,
      );
      for (let i = start; i < start + lengthOf(block); i++, k += 2) {
        const isKept = at(s.roots, i) > 0;
        putInt(jacobian.rows, k, i);
        putInt(jacobian.columns, k, border);
        put(jacobian.values, k, isKept ? (lesser(weight, 1) * at(source, i)) / at(s.left, i) : 0.0);
        putInt(jacobian.rows, k + 1, border);
        putInt(jacobian.columns, k + 1, i);
        put(jacobian.values, k + 1, isKept ? -at(source, i) / at(s.right, i) : 0.0);
      }
    }
    start += lengthOf(block);
  }
}

/** Finds the slots of the entries, but for those of the diagonal that are −1 already. */
export function placeEntries(s: System): void {
  for (let k = 0; k < s.entryCount; k++) {
    putInt(s.slots, k, slotOf(s.factors, intAt(s.jacobian.rows, k), intAt(s.jacobian.columns, k)));
  }
  for (let i = 0, k = s.entryCount; i < s.size; i++, k++)
    if (intAt(s.slots, k) >= 0) putInt(s.slots, k, slotOf(s.factors, i, i));
}

/** False if time ran out. */
export function factorSparseSystem(s: System): boolean {
  const rows = s.jacobian.rows;
  const columns = s.jacobian.columns;
  const values = s.jacobian.values;
  const matrix = s.factors.upper;
  clear(s.factors.length, matrix);
  for (let k = 0, count = s.entryCount; k < count; k++) {
    const slot = intAt(s.slots, k);
    if (slot >= 0) add(matrix, slot, at(s.left, intAt(rows, k)) * at(values, k) * at(s.right, intAt(columns, k)));
  }
  for (let i = 0; i < s.size; i++) {
    const slot = intAt(s.slots, s.entryCount + i);
    if (slot >= 0) add(matrix, slot, at(s.diagonal, i));
  }
  return factorSparse(s.factors, deadlineOf(s.vi));
}

/** Adds the product of the entries from `from` up to `to` with `move`. They mostly come row by row. */
function addProduct(s: System, from: Int, to: Int, out: Address): void {
  const rows = s.jacobian.rows;
  const columns = s.jacobian.columns;
  const values = s.jacobian.values;
  const move = s.move;
  for (let k = from; k < to; k++) add(out, intAt(rows, k), at(values, k) * at(move, intAt(columns, k)));
}

/** Fills in `move` and `response`, in the user's units, and `error`. It overwrites `force`. */
export function solveSparseSystem(s: System, force: Address): void {
  const size = s.vi.size;
  const remainder = s.remainder;
  multiply(size, force, s.roots, force);
  clear(s.size, s.solution);
  clear(s.size, remainder);
  copy(size, force, remainder);
  const initial = dot(size, force, force);
  s.error = Infinity;
  for (let round = 0; round <= MAX_REFINEMENTS; round++) {
    solveSparse(s.factors, remainder, remainder);
    addScaled(s.size, 1, remainder, s.solution);
    multiply(s.size, s.right, s.solution, s.move);
    clear(s.size, s.response);
    addProduct(s, 0, s.jacobian.count, s.response);
    countEvaluation(s.vi);

    copy(s.size, s.response, remainder);
    addProduct(s, s.jacobian.count, s.entryCount, remainder);
    for (let i = 0; i < s.size; i++) {
      put(
        remainder,
        i,
        (i < size ? at(force, i) : 0.0) - at(s.left, i) * at(remainder, i) - at(s.diagonal, i) * at(s.solution, i),
      );
    }
    const previous = s.error;
    s.error = initial > 0 ? Math.sqrt(dot(s.size, remainder, remainder) / initial) : 0;
    if (!(s.error > ACCURACY && s.error < previous / 2)) break;
  }
}
