// The final check. The residual was taken at this very point already; here rounding has its say.
//
// At a huge x, the terms of F can swallow one another, and its computed value can be 0 by accident. A product with a
// matrix is therefore taken again in twice the precision. Of another F, only the size of its rounding can be probed.

import { type Address, add, at, copy, exists, greater, type Int, intAt, largest, product, put } from "../algebra.js";
import { NEAR_OVERFLOW, UNIT_ROUNDOFF } from "../constants.js";
import type { MatrixRecord } from "../records.js";
import { jitter } from "./blocks.js";
import { evaluate, type Lifted, projectInside, residualOf } from "./lifted.js";
import { roundingFloor } from "./rounding.js";

/** A residual below this share of the size of its point is checked before it counts as the best. */
const NEAR_ROUNDING = 1e-14;

/** Rounding below this share of the tolerance is not worked out. */
const NEGLIGIBLE = 0.01;

/** Multiplying by 2²⁷ + 1 splits a double into halves whose products are exact (Dekker 1971). */
const SPLITTER = 134217729.0;

/** F is probed at points beyond this size, by moving each coordinate by about this share of itself, 2⁻²⁶. */
const HUGE = 1e10;
const PROBE = 1.0 / 67108864;
/** Rounding below this share of the first residual, or of 1, has not swallowed F. */
const SWALLOWING_SHARE = 1e-4;

function upperHalf(value: number): number {
  const unit = Math.abs(value) > NEAR_OVERFLOW ? 268435456.0 : 1.0;
  const spread = SPLITTER * (value / unit);
  return unit * (spread - (spread - value / unit));
}

/** (A x)ᵢ − computed, by the compensated dot product of Ogita, Rump and Oishi (2005). NaN if it overflows. */
function errorOfRow(matrix: MatrixRecord, row: Int, x: Address, computed: number): number {
  const columns = matrix.columns;
  const indptr = matrix.indptr;
  const first = indptr === 0 ? row * columns : intAt(indptr, row);
  let sum = -computed;
  let lost = 0.0;
  for (let k = first, end = indptr === 0 ? first + columns : intAt(indptr, row + 1); k < end; k++) {
    const a = at(matrix.data, k);
    const b = at(x, indptr === 0 ? k - first : intAt(matrix.indices, k));
    const aHigh = upperHalf(a);
    const bHigh = upperHalf(b);
    const term = a * b;
    const total = sum + term;
    const added = total - sum;
    lost += aHigh * bHigh - term + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
    lost += sum - (total - added) + (term - added);
    sum = total;
  }
  return sum + lost;
}

/** Mends a product with x that stands in the spare value from `first` on, with this sign. */
function mendProduct(vi: Lifted, matrix: MatrixRecord, x: Address, first: Int, sign: number): void {
  if (!exists(matrix)) return;
  product(matrix, x, vi.gap);
  for (let i = 0; i < matrix.rows; i++) {
    add(vi.spareValue, first + i, sign * errorOfRow(matrix, i, x, at(vi.gap, i)));
  }
}

function accurateResidual(vi: Lifted, point: Address, value: Address): number {
  copy(vi.valueSize, value, vi.spareValue);
  mendProduct(vi, vi.matrix, point, 0, 1);
  mendProduct(vi, vi.kinks, point, vi.dimension, -1);
  mendProduct(vi, vi.constraints, point, vi.levelsStart, 1);
  const accurate = residualOf(vi, point, vi.spareValue);
  return accurate >= 0 ? accurate : Infinity;
}

/** About how far the residual moves when each coordinate moves by one rounding. */
function probe(vi: Lifted, point: Address): number {
  copy(vi.size, point, vi.sparePoint);
  // Unrelated factors, so that the moves of two coordinates do not cancel as their values did.
  for (let i = 0; i < vi.dimension; i++) put(vi.sparePoint, i, at(point, i) * (1 + PROBE * (2 * jitter(i * 37) - 3)));
  projectInside(vi, vi.sparePoint);
  if (!(evaluate(vi, vi.sparePoint, vi.spareValue) >= 0)) return 0;
  return (residualOf(vi, point, vi.spareValue) * UNIT_ROUNDOFF) / PROBE;
}

/** max|A| · √rows, which bounds ‖A x‖ for each unit of ‖x‖₁. */
function sizeOf(matrix: MatrixRecord): number {
  if (!exists(matrix)) return 0;
  const rows = matrix.rows;
  const indptr = matrix.indptr;
  const entries = indptr === 0 ? rows * matrix.columns : intAt(indptr, rows);
  return largest(entries, matrix.data) * Math.sqrt(rows);
}

/** Whether a crude bound on all that follows is a small share of the tolerance, as it mostly is. */
function isFarAboveRounding(vi: Lifted, point: Address, value: Address): boolean {
  if (!vi.hasPlainRounding) return false;
  const reach = vi.size * largest(vi.size, point);
  const terms = reach * (1 + 2 * vi.matrixSize) + vi.size * largest(vi.size, value);
  return reach < HUGE && UNIT_ROUNDOFF * terms < NEGLIGIBLE * vi.tolerance;
}

/** The residual of an evaluated point, or what it may be without the luck of rounding. */
export function check(vi: Lifted, point: Address, value: Address, residual: number): number {
  if (residual > vi.tolerance && residual > NEAR_ROUNDING * largest(vi.size, point)) return residual;
  if (vi.measuredAt !== vi.revision) {
    vi.measuredAt = vi.revision;
    vi.matrixSize = sizeOf(vi.matrix) + sizeOf(vi.kinks) + sizeOf(vi.constraints);
  }
  if (isFarAboveRounding(vi, point, value)) return residual;
  let sizes = 0.0;
  for (let i = 0; i < vi.dimension; i++) sizes += Math.abs(at(point, i));
  let checked = Math.max(residual, roundingFloor(vi, point, value));

  if (UNIT_ROUNDOFF * vi.matrixSize * sizes > vi.tolerance)
    checked = Math.max(checked, accurateResidual(vi, point, value));
  const noise = !exists(vi.matrix) && sizes > HUGE ? probe(vi, point) : 0.0;
  return noise > SWALLOWING_SHARE * greater(vi.firstResidual, 1) ? Math.max(checked, noise) : checked;
}
