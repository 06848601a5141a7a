// An affine map on a polyhedron, as dense arrays: M x + q on lower ≤ (x, A x) ≤ upper.
//
// A has the constraints, and then a row for each simplex and section. A place is an index into (x, A x), whose two
// parts are each padded to a multiple of four.

import {
  type Address,
  add,
  addScaled,
  at,
  clear,
  combineRows,
  copy,
  denseProduct,
  dot,
  exists,
  type Flag,
  type Int,
  intAt,
  project,
  put,
  run,
  transpose,
} from "../../algebra.js";
import type { MatrixRecord } from "../../records.js";
import { blockAt, clamp, greatestLevelOf, isBox, lowerOf, scalarOf, upperOf, weightOf } from "../blocks.js";
import type { JacobianRecord } from "../jacobian.js";
import { writeConstantEntries, writeDense } from "../jacobian.js";
import { evaluate, type Lifted } from "../lifted.js";

/** How a method of pivoting ends. With the last two, `witness` holds what may be a certificate. */
export const enum Pivoted {
  failed,
  atPoint,
  infeasible,
  unbounded,
}

export interface Polyhedron {
  vi: Lifted;
  /** The lengths of x and of A x, the place of the first row, and the number of places. */
  size: Int;
  rows: Int;
  firstRow: Int;
  places: Int;
  /** M, row after row, and q. They are the operator's own, or are derived from a Jacobian. */
  matrix: Address;
  offset: Address;
  isDerived: Flag;
  jacobian: JacobianRecord;
  /** The padded columns of A. */
  columns: Address;
  revision: Int;
  /** By place. `position` is (x, A x), and `multipliers` has y, positive at an upper bound. */
  lower: Address;
  upper: Address;
  position: Address;
  multipliers: Address;
  /** M x + q + Aᵀy */
  reducedCosts: Address;
  witness: Address;
  /** Where an answer goes, as a lifted iterate. */
  point: Address;
  value: Address;
  residual: number;
}

/** In bytes, from one column of A to the next. */
export function columnStride(p: Polyhedron): Int {
  return 8 * (p.places - p.firstRow);
}

function writeConstraintRows(p: Polyhedron, matrix: MatrixRecord): void {
  const stride = columnStride(p);
  const data = matrix.data;
  const indptr = matrix.indptr;
  if (indptr === 0) {
    transpose(p.vi.rows, p.vi.dimension, data, stride, p.columns);
    return;
  }
  clear(p.size * (stride >> 3), p.columns);
  for (let i = 0, k = 0; i < p.vi.rows; i++) {
    for (; k < intAt(indptr, i + 1); k++) add(p.columns + stride * intAt(matrix.indices, k), i, at(data, k));
  }
}

function writeSet(p: Polyhedron, withRows: boolean): void {
  const set = p.vi.primalSet;
  const stride = columnStride(p);
  for (let k = 0, first = 0, row = p.vi.rows; k < set.count; k++) {
    const block = blockAt(set, k);
    const length = block.length;
    for (let i = 0; i < length; i++) {
      put(p.lower, first + i, lowerOf(block, i));
      put(p.upper, first + i, upperOf(block, i));
    }
    if (!isBox(block)) {
      for (let i = 0; i < length && withRows; i++) put(p.columns + (first + i) * stride, row, weightOf(block, i));
      put(p.lower, p.firstRow + row, scalarOf(block));
      put(p.upper, p.firstRow + row, greatestLevelOf(block));
      row++;
    }
    first += length;
  }
}

/** Takes up the problem's present numbers. The matrices are written only if they have changed. */
export function writePolyhedron(p: Polyhedron): void {
  const vi = p.vi;
  const isStale = p.revision !== vi.revision;
  if (p.isDerived) {
    if (isStale) {
      writeConstantEntries(p.jacobian);
      writeDense(p.jacobian, true);
    }
    // q = F(0)
    clear(vi.size, p.point);
    run(vi.body, vi.bodyCount, p.point, vi.spareValue);
    vi.evaluations++;
    copy(p.size, vi.spareValue, p.offset);
  }
  if (vi.rows > 0) {
    if (isStale) writeConstraintRows(p, vi.constraints);
    const levels = blockAt(vi.levelSet, 0);
    copy(vi.rows, levels.lower, p.lower + 8 * p.firstRow);
    copy(vi.rows, levels.upper, p.upper + 8 * p.firstRow);
  }
  writeSet(p, isStale);
  // Only now, since a time limit may cut the writing short.
  p.revision = vi.revision;
}

/** Takes A x and the reduced costs afresh, from x and y. */
export function measure(p: Polyhedron): void {
  const stride = columnStride(p);
  combineRows(p.size, p.position, p.columns, stride, p.position + 8 * p.firstRow);
  denseProduct(p.size, p.size, p.matrix, p.position, p.reducedCosts);
  addScaled(p.size, 1, p.offset, p.reducedCosts);
  for (let j = 0; j < p.size; j++)
    add(p.reducedCosts, j, dot(p.rows, p.columns + j * stride, p.multipliers + 8 * p.firstRow));
  p.vi.evaluations++;
}

/** Turns the position and its multipliers into an evaluated iterate. Tells whether that is within the tolerance. */
export function publish(p: Polyhedron): boolean {
  const vi = p.vi;
  const point = p.point;
  for (let j = 0; j < p.size; j++) put(point, j, clamp(at(p.position, j), at(p.lower, j), at(p.upper, j)) + 0);
  if (p.rows > vi.rows) project(vi.primalSet, point);
  if (exists(vi.confinement)) project(vi.confinement, point);
  if (vi.rows > 0) {
    const levels = point + 8 * (p.size + vi.rows);
    copy(vi.rows, p.multipliers + 8 * p.firstRow, point + 8 * p.size);
    copy(vi.rows, p.position + 8 * p.firstRow, levels);
    project(vi.levelSet, levels);
  }
  p.residual = evaluate(vi, point, p.value);
  return p.residual <= vi.aim;
}
