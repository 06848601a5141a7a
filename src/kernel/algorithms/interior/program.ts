// An affine map on a polyhedron as one sparse matrix, K = [M Aᵀ; A 0], in units that balance it.
//
// The unknowns are x, a formula's extra ones, and y. A has the constraints, and then a row for each simplex and section.
// Each unknown has a level between two bounds: x itself, or the A x of its row.

import {
  type Address,
  add,
  at,
  clear,
  type Flag,
  fill,
  greater,
  type Int,
  intAt,
  largest,
  lesser,
  put,
  putInt,
  run,
} from "../../algebra.js";
import type { MatrixRecord } from "../../records.js";
import { blockAt, greatestLevelOf, isBox, jitter, lowerOf, scalarOf, upperOf, weightOf } from "../blocks.js";
import type { JacobianRecord } from "../jacobian.js";
import { writeConstantEntries } from "../jacobian.js";
import type { Lifted } from "../lifted.js";

/** Each pass of Ruiz's equilibration (2001) halves the logarithm of the imbalance, until that is this small. */
const SCALING_PASSES = 10;
const BALANCE = 1.5;

/** In balanced units, this much is rounding. */
const ASYMMETRY = 1e-11;

export interface AffineProgram {
  vi: Lifted;
  jacobian: JacobianRecord;
  /** The number of unknowns, and the first y. */
  size: Int;
  firstRow: Int;
  /** K as a matrix record, its arrays, and the row of each entry. */
  matrix: MatrixRecord;
  entries: Int;
  isSymmetric: Flag;
  indptr: Address;
  indices: Address;
  data: Address;
  rows: Address;
  diagonal: Address;
  /** An unknown is this times its scaled self. An entry of F, and a row's level, is its scaled self over this. */
  units: Address;
  /** Scaled: q, and the bounds. */
  offset: Address;
  lower: Address;
  upper: Address;
  /** Room for a number and for a word for each unknown. */
  sizes: Address;
  cursors: Address;
}

function enter(p: AffineProgram, row: Int, column: Int, value: number, isCounting: boolean): void {
  const k = intAt(p.cursors, row);
  putInt(p.cursors, row, k + 1);
  if (isCounting) return;
  putInt(p.rows, k, row);
  putInt(p.indices, k, column);
  put(p.data, k, value);
}

function enterNormal(p: AffineProgram, row: Int, column: Int, value: number, isCounting: boolean): void {
  enter(p, row, column, value, isCounting);
  enter(p, column, row, value, isCounting);
}

function enterAll(p: AffineProgram, isCounting: boolean): void {
  const vi = p.vi;
  const jacobian = p.jacobian;
  for (let k = 0; k < jacobian.count; k++)
    enter(p, intAt(jacobian.rows, k), intAt(jacobian.columns, k), at(jacobian.values, k), isCounting);
  for (let i = jacobian.dimension; i < p.firstRow; i++) enter(p, i, i, -1, isCounting);
  for (let i = 0, k = 0; i < vi.rows; i++) {
    const indptr = vi.constraints.indptr;
    for (const end = indptr === 0 ? k + vi.dimension : intAt(indptr, i + 1); k < end; k++) {
      const j = indptr === 0 ? k - i * vi.dimension : intAt(vi.constraints.indices, k);
      enterNormal(p, p.firstRow + i, j, at(vi.constraints.data, k), isCounting);
    }
  }
  for (let index = 0, first = 0, row = p.firstRow + vi.rows; row < p.size; index++) {
    const block = blockAt(vi.primalSet, index);
    for (let k = 0; k < block.length && !isBox(block); k++)
      enterNormal(p, row, first + k, weightOf(block, k), isCounting);
    if (!isBox(block)) row++;
    first += block.length;
  }
}

function balance(p: AffineProgram): void {
  const data = p.data;
  const indices = p.indices;
  const sizes = p.sizes;
  fill(p.size, 1, p.units);
  for (let pass = 0, imbalance: number = Infinity; pass < SCALING_PASSES && imbalance > BALANCE; pass++) {
    clear(p.size, sizes);
    for (let i = 0, k = 0; i < p.size; i++) {
      let greatest = 0.0;
      for (const end = intAt(p.indptr, i + 1); k < end; k++) {
        const j = intAt(indices, k);
        const size = Math.abs(at(data, k));
        greatest = greater(greatest, size);
        put(sizes, j, greater(at(sizes, j), size));
      }
      put(sizes, i, greater(at(sizes, i), greatest));
    }
    imbalance = 1;
    for (let i = 0; i < p.size; i++) {
      const size = at(sizes, i) > 0 ? lesser(greater(at(sizes, i), 1e-8), 1e8) : 1.0;
      imbalance = greater(imbalance, greater(size, 1 / size));
      put(sizes, i, 1 / Math.sqrt(size));
      put(p.units, i, at(p.units, i) * at(sizes, i));
    }
    for (let k = 0, end = intAt(p.indptr, p.size); k < end; k++) {
      put(data, k, at(data, k) * (at(sizes, intAt(p.rows, k)) * at(sizes, intAt(indices, k))));
    }
  }
}

/** Whether K v and Kᵀv agree to rounding, for a v with no pattern. Refinement makes up for what this could miss. */
function isSymmetric(p: AffineProgram): boolean {
  clear(p.size, p.sizes);
  for (let k = 0; k < p.entries; k++) {
    const row = intAt(p.rows, k);
    const column = intAt(p.indices, k);
    add(p.sizes, row, at(p.data, k) * jitter(column));
    add(p.sizes, column, -at(p.data, k) * jitter(row));
  }
  return largest(p.size, p.sizes) <= ASYMMETRY;
}

/** Takes up the present matrices. The pattern is the same each time. */
export function writeMatrix(p: AffineProgram): void {
  writeConstantEntries(p.jacobian);
  for (let i = 0; i < p.size; i++) putInt(p.cursors, i, 0);
  enterAll(p, true);
  for (let i = 0; i < p.size; i++) {
    putInt(p.indptr, i + 1, intAt(p.indptr, i) + intAt(p.cursors, i));
    putInt(p.cursors, i, intAt(p.indptr, i));
  }
  enterAll(p, false);
  balance(p);
  p.isSymmetric = isSymmetric(p);
  clear(p.size, p.diagonal);
  for (let k = 0; k < p.entries; k++) {
    if (intAt(p.rows, k) === intAt(p.indices, k)) add(p.diagonal, intAt(p.rows, k), at(p.data, k));
  }
}

function bound(p: AffineProgram, i: Int, lower: number, upper: number): void {
  const factor = i < p.firstRow ? 1 / at(p.units, i) : at(p.units, i);
  put(p.lower, i, factor * lower);
  put(p.upper, i, factor * upper);
}

/** Takes up the present offset, which is F(0), and the bounds. */
export function writeVectors(p: AffineProgram): void {
  const vi = p.vi;
  clear(vi.size, vi.sparePoint);
  run(vi.body, vi.bodyCount, vi.sparePoint, vi.spareValue);
  vi.evaluations++;
  for (let i = 0; i < p.jacobian.dimension; i++) put(p.offset, i, at(vi.spareValue, i) * at(p.units, i));
  for (let i = p.jacobian.dimension; i < p.firstRow; i++) bound(p, i, -Infinity, Infinity);
  for (let i = 0; i < vi.rows; i++)
    bound(p, p.firstRow + i, lowerOf(blockAt(vi.levelSet, 0), i), upperOf(blockAt(vi.levelSet, 0), i));
  for (let index = 0, i = 0, row = p.firstRow + vi.rows; index < vi.primalSet.count; index++) {
    const block = blockAt(vi.primalSet, index);
    for (let k = 0; k < block.length; k++) bound(p, i++, lowerOf(block, k), upperOf(block, k));
    if (!isBox(block)) bound(p, row++, scalarOf(block), greatestLevelOf(block));
  }
}
