// Units for the unknowns and for F, in which the largest entries of the Jacobian are near 1.

import { type Address, at, clear, copy, fill, greater, type Int, intAt, largest, lesser, put } from "../../algebra.js";
import type { SetRecord } from "../../records.js";
import { BlockKind } from "../../records.js";
import { blockAt, isBox } from "../blocks.js";
import { isMultiplier } from "../lifted.js";
import { rightAngleUnits } from "./smoothing/cone.js";
import type { NewtonSystem } from "./system.js";

/** Each pass halves the logarithm of the imbalance. */
const MAX_PASSES = 8;
/** Rows whose largest entries are all within this factor of 1 are balanced enough. */
const BALANCE = 2.0;
/** Enough to tell a singular system from one in poor units. */
const ROUGH_BALANCE = 16.0;
/** A row that nearly vanishes at one point says little about its unit, which is at most this. */
export const GREATEST_UNIT = 1e8;
/** Nor does a row count as flatter than this share of its value. */
const FLATTEST_ROW = 1e-2;
/** How deep to follow a formula's extra unknowns that depend on one another. */
const MAX_DEPTH = 4;

function measureDense(s: NewtonSystem, columnSizes: Address): void {
  const size = s.vi.size;
  const sizes = s.diagonal;
  const units = s.smoothed.scale;
  for (let i = 0; i < size; i++) {
    const row = s.jacobian.dense + 8 * i * size;
    const unit = at(s.rowScale, i);
    if (unit === 0) continue;
    let greatest = 0.0;
    for (let j = 0; j < size; j++) {
      if (at(units, j) === 0) continue;
      const entry = unit * Math.abs(at(row, j)) * at(units, j);
      greatest = greater(greatest, entry);
      if (columnSizes !== 0) put(columnSizes, j, greater(at(columnSizes, j), entry));
    }
    put(sizes, i, greater(at(sizes, i), greatest));
  }
}

function measureSparse(s: NewtonSystem, columnSizes: Address): void {
  const size = s.vi.size;
  const jacobian = s.jacobian;
  const sizes = s.diagonal;
  // For an extra unknown, the largest product of entries along a path to it from x, and from it to F.
  const reach = s.right;
  const influence = s.left;
  clear(s.size, reach);
  clear(s.size, influence);
  copy(size, s.smoothed.scale, reach);
  copy(size, s.rowScale, influence);
  for (let depth = 0; depth < MAX_DEPTH && jacobian.size > size; depth++) {
    for (let k = 0; k < jacobian.count; k++) {
      const row = intAt(jacobian.rows, k);
      const column = intAt(jacobian.columns, k);
      const entry = Math.abs(at(jacobian.values, k));
      if (row >= size) put(reach, row, greater(at(reach, row), entry * at(reach, column)));
      if (column >= size) put(influence, column, greater(at(influence, column), entry * at(influence, row)));
    }
  }
  for (let k = 0; k < jacobian.count; k++) {
    const row = intAt(jacobian.rows, k);
    const column = intAt(jacobian.columns, k);
    const entry = at(influence, row) * Math.abs(at(jacobian.values, k)) * at(reach, column);
    put(sizes, row, greater(at(sizes, row), entry));
    if (columnSizes !== 0) put(columnSizes, column, greater(at(columnSizes, column), entry));
  }
}

function measure(s: NewtonSystem, columnSizes: Address): void {
  clear(s.size, s.diagonal);
  if (s.linear.isDense) measureDense(s, columnSizes);
  else measureSparse(s, columnSizes);
}

/** The largest scaled entry of each row, or of each row and column, goes into the system's diagonal. */
export function measureEntries(s: NewtonSystem, withColumns: boolean): void {
  measure(s, withColumns ? s.diagonal : 0);
}

/** One number for a block that is not a box keeps its projection, and its conditions, what they were. */
export function shareWithinBlocks(set: SetRecord, sizes: Address): void {
  for (let index = 0, own = sizes; index < set.count; index++) {
    const block = blockAt(set, index);
    if (!isBox(block)) fill(block.length, largest(block.length, own), own);
    own += 8 * block.length;
  }
}

/** The factor by which the largest scaled entry of a row and its column is furthest from 1. They are left in the diagonal. */
export function imbalanceOf(s: NewtonSystem): number {
  measureEntries(s, true);
  shareWithinBlocks(s.vi.set, s.diagonal);
  let imbalance = 1.0;
  for (let i = 0; i < s.vi.size - s.vi.rows; i++) {
    const size = at(s.diagonal, i);
    if (size > 0 && size < Infinity) imbalance = greater(imbalance, greater(size, 1 / size));
  }
  return imbalance;
}

/** Rows and columns share their units (Ruiz 2001), which keeps a monotone map monotone. */
export function scaleAlike(s: NewtonSystem): void {
  const vi = s.vi;
  const units = s.smoothed.scale;
  const levels: Int = vi.size - vi.rows;
  // The levels s are in the units of A x, which are the inverse of their multipliers'. They get no say.
  fill(levels, 1, units);
  clear(vi.rows, units + 8 * levels);
  for (let pass = 0, imbalance: number = Infinity; pass < MAX_PASSES && imbalance > BALANCE; pass++) {
    copy(vi.size, units, s.rowScale);
    imbalance = imbalanceOf(s);
    for (let i = 0; i < levels; i++) {
      const size = at(s.diagonal, i);
      if (size > 0 && size < Infinity) put(units, i, lesser(at(units, i) / Math.sqrt(size), GREATEST_UNIT));
    }
  }
  for (let i = levels; i < vi.size; i++) put(units, i, 1 / at(units, i - vi.rows));
  copy(vi.size, units, s.rowScale);
}

/** Half a step towards a largest entry of 1. Returns the factor by which the sizes were furthest from that. */
function divideByRoots(s: NewtonSystem, units: Address, sizes: Address): number {
  shareWithinBlocks(s.vi.set, sizes);
  let imbalance = 1.0;
  for (let i = 0; i < s.vi.size; i++) {
    const size = at(sizes, i);
    if (!(size > 0 && size < Infinity)) continue;
    put(units, i, at(units, i) / Math.sqrt(size));
    imbalance = greater(imbalance, greater(size, 1 / size));
  }
  return imbalance;
}

/** From the present units, balances the rows and the columns each by themselves. A unit of 0 has no say, and stays. */
export function scaleApart(s: NewtonSystem): void {
  for (let pass = 0, imbalance: number = Infinity; pass < MAX_PASSES && imbalance > ROUGH_BALANCE; pass++) {
    clear(s.size, s.target);
    measure(s, s.target);
    imbalance = greater(divideByRoots(s, s.rowScale, s.diagonal), divideByRoots(s, s.smoothed.scale, s.target));
  }
}

/** An unknown's unit is its size, or `least`, and each row has a unit of its own, so that the sign and unit it came in do not matter. */
export function scaleRows(s: NewtonSystem, point: Address, value: Address, least: number): void {
  for (let i = 0; i < s.vi.size; i++) put(s.smoothed.scale, i, greater(Math.abs(at(point, i)), least));
  fitRows(s, value);
}

/** The same, but a multiplier's unit is at least that in which it weighs as much as the other terms of the rows that it is in. */
export function scaleWithMultipliers(s: NewtonSystem, point: Address, value: Address, least: number): void {
  const vi = s.vi;
  const units = s.smoothed.scale;
  for (let i = 0; i < vi.size; i++) put(units, i, greater(Math.abs(at(point, i)), isMultiplier(vi, i) ? 0.0 : least));
  fitRows(s, value);
  if (vi.multipliers === 0) return;
  for (let i = 0; i < vi.size; i++) {
    if (isMultiplier(vi, i)) put(units, i, 1);
    if (isMultiplier(vi, i) || i >= vi.size - vi.rows) put(s.rowScale, i, 0);
  }
  measureEntries(s, true);
  for (let i = 0; i < vi.size; i++)
    if (isMultiplier(vi, i))
      put(units, i, greater(Math.abs(at(point, i)), at(s.diagonal, i) > 0 ? 1 / at(s.diagonal, i) : least));
  fitRows(s, value);
}

function fitRows(s: NewtonSystem, value: Address): void {
  const vi = s.vi;
  shareWithinBlocks(vi.set, s.smoothed.scale);
  fill(vi.size, 1, s.rowScale);
  measureEntries(s, false);
  for (let i = 0; i < vi.size; i++)
    put(s.diagonal, i, greater(at(s.diagonal, i), FLATTEST_ROW * Math.abs(at(value, i))));
  shareWithinBlocks(vi.set, s.diagonal);
  for (let i = 0; i < vi.size; i++) {
    const unit = 1 / at(s.diagonal, i);
    put(s.rowScale, i, unit > 0 && unit < Infinity ? unit : 1.0);
  }
}

/** Gives each cone the units that its smoothing needs. */
export function squareCones(s: NewtonSystem): void {
  const set = s.vi.set;
  for (let index = 0, first = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    if (block.kind === BlockKind.secondOrderCone) {
      rightAngleUnits(s.smoothed.scale + first, block);
      rightAngleUnits(s.rowScale + first, block);
    }
    first += 8 * block.length;
  }
}
