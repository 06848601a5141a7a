// The one linear system below the stages: factor, solve, solve with the transpose, and the inertia.
//
// A dense system is a matrix that its owner writes, and gets an LU with partial pivoting. A sparse one is
//
//     diag(left) E diag(right) + diag(diagonal),
//
// for a list of entries E. It is factored in a fixed order, and each solve is refined. Of a symmetric one, E counts by
// its symmetric part, so an entry may be listed once at twice its value.

import type { Address, Flag, Int } from "../../algebra.js";
import {
  add,
  addScaled,
  at,
  clear,
  combine,
  copy,
  distance,
  dot,
  exists,
  factorDense,
  intAt,
  multiply,
  product,
  put,
  putInt,
  scale,
  solveDense,
} from "../../algebra.js";
import type { MatrixRecord } from "../../records.js";
import { OVERHANG } from "../../records.js";
import type { Factors } from "./factors.js";
import { factorSparse, slotOf, solveSparse } from "./factors.js";

/** Refinement also stops when a round no longer halves the error. */
const MAX_REFINEMENTS = 8;
/** Further rounds follow if the error is then this many times the accuracy, and count if they cut it to the second share. */
const KRYLOV_FROM = 100.0;
const KRYLOV_GAIN = 0.01;
export const KRYLOV_ROUNDS = 8;

export interface LinearSystem {
  size: Int;
  isDense: Flag;
  isSymmetric: Flag;
  /** Dense: the matrix, whose rows are `size + OVERHANG` apart, and then its LU. */
  matrix: Address;
  swaps: Address;
  /** Sparse: E, whose entries are summed where they meet, and the same by rows if that exists. */
  count: Int;
  rows: Address;
  columns: Address;
  values: Address;
  byRows: MatrixRecord;
  /** Both 0 for ones. */
  left: Address;
  right: Address;
  diagonal: Address;
  /** If not 0, what the factors alone have on their diagonal besides. Refinement takes it out again. */
  padding: Address;
  /** Where each entry, and then each of the diagonal, goes in the factors, or −1. */
  slots: Address;
  factors: Factors;
  /** The error at which refinement stops, and that of the last solve, as shares of the right side. */
  accuracy: number;
  error: number;
  remainder: Address;
  correction: Address;
  scaled: Address;
  /** If not 0, room for two vectors in each of `KRYLOV_ROUNDS`. */
  basis: Address;
}

/** Finds each slot that is not −1. */
export function placeEntries(s: LinearSystem): void {
  for (let k = 0; k < s.count + s.size; k++) {
    if (intAt(s.slots, k) < 0) continue;
    const row = k < s.count ? intAt(s.rows, k) : k - s.count;
    putInt(s.slots, k, slotOf(s.factors, row, k < s.count ? intAt(s.columns, k) : row));
  }
}

function assemble(s: LinearSystem): void {
  const f = s.factors;
  const matrix = f.upper;
  const slots = s.slots;
  const share = s.isSymmetric ? 0.5 : 1.0;
  clear(f.length, matrix);
  for (let k = 0, count = s.count, rows = s.rows, columns = s.columns, left = s.left; k < count; k++) {
    const slot = intAt(slots, k);
    if (slot < 0) continue;
    const i = intAt(rows, k);
    const j = intAt(columns, k);
    const entry = left === 0 ? at(s.values, k) : at(left, i) * at(s.values, k) * at(s.right, j);
    add(matrix, slot, i === j ? entry : share * entry);
  }
  for (let i = 0; i < s.size; i++) {
    const entry = at(s.diagonal, i) + (s.padding === 0 ? 0.0 : at(s.padding, i));
    if (intAt(slots, s.count + i) >= 0) add(matrix, intAt(slots, s.count + i), entry);
    if (f.leastPivots !== 0) put(f.leastPivots, intAt(f.rowPosition, i), entry);
  }
}

/** False if time ran out. */
export function factor(s: LinearSystem, deadline: number): boolean {
  if (s.isDense) return factorDense(s.size, s.matrix, s.swaps, deadline);
  assemble(s);
  return factorSparse(s.factors, deadline);
}

/** How many eigenvalues of a factored symmetric system are negative: as many as its pivots, by Sylvester's law. */
export function negativeEigenvalues(s: LinearSystem): Int {
  let count = 0;
  for (let i = 0; i < s.size; i++) if (!(at(s.factors.inversePivots, i) > 0)) count++;
  return count;
}

/** out[rows[k]] += values[k] · vector[columns[k]] */
export function addEntries(
  count: Int,
  rows: Address,
  columns: Address,
  values: Address,
  vector: Address,
  out: Address,
): void {
  for (let k = 0; k < count; k++) add(out, intAt(rows, k), at(values, k) * at(vector, intAt(columns, k)));
}

/** out ← A · vector, or the same with Aᵀ, for a sparse system. */
export function applySystem(s: LinearSystem, isTransposed: boolean, vector: Address, out: Address): void {
  const scaled = s.left === 0 ? vector : s.scaled;
  if (s.left !== 0) multiply(s.size, isTransposed ? s.left : s.right, vector, scaled);
  if (exists(s.byRows) && !isTransposed) product(s.byRows, scaled, out);
  else {
    clear(s.size, out);
    if (s.isSymmetric || !isTransposed) addEntries(s.count, s.rows, s.columns, s.values, scaled, out);
    if (s.isSymmetric || isTransposed) addEntries(s.count, s.columns, s.rows, s.values, scaled, out);
    if (s.isSymmetric) scale(s.size, 0.5, out, out);
  }
  if (s.left !== 0) multiply(s.size, isTransposed ? s.right : s.left, out, out);
  for (let i = 0, size = s.size, diagonal = s.diagonal; i < size; i++) add(out, i, at(diagonal, i) * at(vector, i));
}

/**
 * Refinement is slow where a pivot is smaller than its padding. There are few such, and conjugate residuals (Eisenstat,
 * Elman and Schultz 1983) take about one round for each. `out` stays as it is unless they gain.
 */
function refineByKrylov(s: LinearSystem, right: Address, out: Address, initial: number): void {
  const size = s.size;
  const remainder = s.remainder;
  applySystem(s, false, out, remainder);
  combine(size, 1, right, -1, remainder, remainder);
  copy(size, out, s.correction);
  for (
    let round = 0;
    round < KRYLOV_ROUNDS && dot(size, remainder, remainder) > s.accuracy * s.accuracy * initial;
    round++
  ) {
    const move = s.basis + 16 * size * round;
    const image = move + 8 * size;
    solveSparse(s.factors, false, remainder, move);
    applySystem(s, false, move, image);
    for (let k = 0, earlier = s.basis; k < round; k++, earlier += 16 * size)
      addScaled(2 * size, -dot(size, image, earlier + 8 * size), earlier, move);
    scale(2 * size, 1 / Math.sqrt(dot(size, image, image)), move, move);
    const length = dot(size, remainder, image);
    addScaled(size, length, move, s.correction);
    addScaled(size, -length, image, remainder);
  }
  applySystem(s, false, s.correction, remainder);
  const error = distance(size, right, remainder) / Math.sqrt(initial);
  if (!(error < KRYLOV_GAIN * s.error)) return;
  s.error = error;
  copy(size, s.correction, out);
}

function solveAndRefine(s: LinearSystem, isTransposed: boolean, right: Address, out: Address): void {
  const initial = dot(s.size, right, right);
  solveSparse(s.factors, isTransposed, right, out);
  s.error = Infinity;
  for (let round = 0; ; round++) {
    applySystem(s, isTransposed, out, s.remainder);
    combine(s.size, 1, right, -1, s.remainder, s.remainder);
    const previous = s.error;
    s.error = initial > 0 ? Math.sqrt(dot(s.size, s.remainder, s.remainder) / initial) : 0;
    if (s.error > previous) {
      addScaled(s.size, -1, s.correction, out);
      s.error = previous;
      return;
    }
    if (!(s.error > s.accuracy && s.error < previous / 2) || round === MAX_REFINEMENTS) return;
    solveSparse(s.factors, isTransposed, s.remainder, s.correction);
    addScaled(s.size, 1, s.correction, out);
  }
}

/** out ← A⁻¹ right. For a dense system the two may be one vector. */
export function solve(s: LinearSystem, right: Address, out: Address): void {
  if (!s.isDense) {
    solveAndRefine(s, false, right, out);
    if (s.basis !== 0 && s.error > KRYLOV_FROM * s.accuracy) refineByKrylov(s, right, out, dot(s.size, right, right));
  } else {
    if (right !== out) copy(s.size, right, out);
    solveDense(s.size, s.matrix, s.swaps, out);
  }
}

/** out ← A⁻ᵀ right, likewise. */
export function solveTransposed(s: LinearSystem, right: Address, out: Address): void {
  if (!s.isDense) {
    solveAndRefine(s, true, right, out);
    return;
  }
  const stride = 8 * (s.size + OVERHANG);
  copy(s.size, right, out);
  for (let k = 0, diagonal = s.matrix; k < s.size; k++, diagonal += stride + 8) {
    put(out, k, at(out, k) / at(diagonal, 0));
    addScaled(s.size - k - 1, -at(out, k), diagonal + 8, out + 8 * (k + 1));
  }
  for (let k = s.size - 1; k > 0; k--) addScaled(k, -at(out, k), s.matrix + k * stride, out);
  for (let k = s.size - 1; k >= 0; k--) {
    const entry = at(out, k);
    put(out, k, at(out, intAt(s.swaps, k)));
    put(out, intAt(s.swaps, k), entry);
  }
}
