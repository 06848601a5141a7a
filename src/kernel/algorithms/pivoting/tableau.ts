// A tableau of the conditions on a polyhedron, in units that balance it.
//
// A pair is a primal variable between bounds, and its dual: at least 0 at the lower bound, at most 0 at the upper, and
// 0 between. There is one for each xⱼ with its reduced cost, and for each row's level with −y. Pair k has the variables 2k and
// 2k + 1. The basic variables have a row each, and change with the others by the columns.
import {
  type Address,
  add,
  addScaled,
  at,
  clear,
  copy,
  exchange,
  fill,
  greater,
  type Int,
  intAt,
  largest,
  lesser,
  moveAndMeasure,
  multiply,
  put,
  putInt,
  scale,
  transpose,
} from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { columnStride, measure, type Polyhedron } from "./polyhedron.js";

/** An interval that reaches this far to both sides of 0 has no bound to start from. */
const FAR = 1e6;

/** Scaling ends once the largest entry of every column is within this factor of 1. Each pass halves its logarithm. */
const BALANCE = 8.0;
const SCALING_PASSES = 12;

/** A value is known to this share of the largest that has passed through it. */
export const NOISE = 1e-12;

/** An entry below this, in balanced units, is not pivoted on. */
export const LEAST_PIVOT = 1e-10;

export interface Tableau {
  polyhedron: Polyhedron;
  pairs: Int;
  /** `pairs` columns, then Lemke's two, each `stride` bytes. */
  entries: Address;
  stride: Int;
  /** By pair: its place, and the unit of its primal. That is negative for the part below 0 of a split variable. */
  placeOf: Address;
  units: Address;
  /** The unit of a row's dual is this over that of its level. By pair, what a reduced cost is multiplied by. */
  dualUnit: number;
  dualFactors: Address;
  /** By variable: its limits, and its row, or else −1 − its column. */
  low: Address;
  high: Address;
  slotOf: Address;
  /** By row: its variable, the limits of that again, its value, and the largest size that has passed through it. */
  inRow: Address;
  rowLow: Address;
  rowHigh: Address;
  basic: Address;
  sizes: Address;
  /** By column: its variable, its value, and room for a number. */
  inColumn: Address;
  resting: Address;
  costs: Address;
  pivotsLeft: Int;
}

export function columnOf(t: Tableau, column: Int): Address {
  return t.entries + column * t.stride;
}

export function presentValue(t: Tableau, variable: Int): number {
  const slot = intAt(t.slotOf, variable);
  return slot >= 0 ? at(t.basic, slot) : at(t.resting, -1 - slot);
}

export function limit(t: Tableau, variable: Int, low: number, high: number): void {
  put(t.low, variable, low);
  put(t.high, variable, high);
  const row = intAt(t.slotOf, variable);
  if (row < 0) return;
  put(t.rowLow, row, low);
  put(t.rowHigh, row, high);
}

/** Moves the variable of a column. */
export function move(t: Tableau, column: Int, amount: number): void {
  moveAndMeasure(t.stride, amount, columnOf(t, column), t.basic, t.sizes);
  add(t.resting, column, amount);
}

/** Exchanges the variable of a row, which comes to rest at `rest`, with that of a column. */
export function swap(t: Tableau, row: Int, column: Int, rest: number): void {
  const leaving = intAt(t.inRow, row);
  const entering = intAt(t.inColumn, column);
  put(t.sizes, row, Math.abs(at(t.resting, column)) + at(t.sizes, row) / Math.abs(at(columnOf(t, column), row)));
  exchange(t.pairs + 2, t.stride, t.entries, row, column);
  put(t.basic, row, at(t.resting, column));
  put(t.resting, column, rest);
  putInt(t.inRow, row, entering);
  putInt(t.inColumn, column, leaving);
  putInt(t.slotOf, entering, row);
  putInt(t.slotOf, leaving, -1 - column);
  put(t.rowLow, row, at(t.low, entering));
  put(t.rowHigh, row, at(t.high, entering));
  t.pivotsLeft--;
}

/** The rates of (reduced costs, A x) in (x, −y), with M in the unit of its largest entry. */
function writeEntries(t: Tableau): void {
  const p = t.polyhedron;
  const n = p.size;
  const size = largest(n * n, p.matrix);
  t.dualUnit = size > 0 ? size : 1.0;
  clear((t.pairs + 2) * (t.stride >> 3), t.entries);
  transpose(n, n, p.matrix, t.stride, t.entries);
  for (let j = 0; j < n; j++) {
    const normals = p.columns + j * columnStride(p);
    scale(n, 1 / t.dualUnit, columnOf(t, j), columnOf(t, j));
    copy(p.rows, normals, columnOf(t, j) + 8 * n);
    for (let i = 0; i < p.rows; i++) put(columnOf(t, n + i), j, -at(normals, i));
  }
}

/** Scaling would blow up what rounding has left of a 0 in M, and give it an answer 1e16 away. True if there was any. */
function dropNoise(t: Tableau): boolean {
  let hasNoise = false;
  for (let j = 0, n = t.polyhedron.size; j < n; j++) {
    const column = columnOf(t, j);
    for (let i = 0; i < n; i++) {
      if (at(column, i) === 0 || Math.abs(at(column, i)) > 16 * EPSILON) continue;
      put(column, i, 0);
      hasNoise = true;
    }
  }
  return hasNoise;
}

/** Ruiz's equilibration (2001), alike for a pair's row and its column. */
function balance(t: Tableau, count: Int): void {
  const factors = t.costs;
  fill(count, 1, t.units);
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    let isBalanced = true;
    for (let k = 0; k < count; k++) {
      const size = largest(count, columnOf(t, k));
      if (size > BALANCE || (size > 0 && size * BALANCE < 1)) isBalanced = false;
      put(factors, k, size > 0 ? 1 / Math.sqrt(size) : 1.0);
    }
    if (isBalanced) break;
    if (pass === 0 && dropNoise(t)) {
      balance(t, count);
      return;
    }
    multiply(count, t.units, factors, t.units);
    for (let k = 0; k < count; k++) {
      multiply(count, columnOf(t, k), factors, columnOf(t, k));
      scale(count, at(factors, k), columnOf(t, k), columnOf(t, k));
    }
  }
  for (let k = t.polyhedron.size; k < count; k++) put(t.units, k, 1 / at(t.units, k));
}

/**
 * Unless M is monotone, the units of an x and of its reduced cost need not belong together. So each is scaled by itself, to
 * make 1 the geometric mean of its greatest and its least entry, with q among those of a reduced cost.
 */
function balanceApart(t: Tableau, count: Int): void {
  const p = t.polyhedron;
  for (let step = 0; step < 4 * SCALING_PASSES * p.size; step++) {
    const j = (step >> 1) % p.size;
    const isDual = (step & 1) === 0;
    const first = isDual ? t.entries + 8 * j : columnOf(t, j);
    const apart = isDual ? t.stride >> 3 : 1;
    const units = isDual ? t.dualFactors : t.units;
    let greatest = isDual ? Math.abs(at(p.offset, j) * at(units, j)) : 0.0;
    let least: number = greatest > 0 ? greatest : Infinity;
    for (let k = 0; k < count; k++) {
      const size = Math.abs(at(first, k * apart));
      greatest = greater(greatest, size);
      if (size > 0) least = lesser(least, size);
    }
    const factor = greatest > 0 ? 1 / Math.sqrt(greatest * greater(least, LEAST_PIVOT * greatest)) : 1.0;
    for (let k = 0; k < count; k++) put(first, k * apart, factor * at(first, k * apart));
    put(units, j, factor * at(units, j));
  }
}

function isFarFromBounds(p: Polyhedron, j: Int): boolean {
  return lesser(-at(p.lower, j), at(p.upper, j)) > FAR;
}

/** Writes xⱼ as x⁺ − x⁻, so that it starts from a bound at 0. The new pair is for x⁻. */
function split(t: Tableau, j: Int, pair: Int): void {
  scale(pair, -1, columnOf(t, j), columnOf(t, pair));
  for (let k = 0; k <= pair; k++) put(columnOf(t, k), pair, -at(columnOf(t, k), j));
  putInt(t.placeOf, pair, j);
  put(t.units, pair, -at(t.units, j));
  put(t.dualFactors, pair, -at(t.dualFactors, j));
  put(t.low, 2 * pair, 0);
  put(t.high, 2 * pair, -at(t.low, 2 * j));
  put(t.low, 2 * j, 0);
}

/** Begins with x and y outside the basis, x at its bounds nearest 0. Duals are free in the basis, and 0 outside it. */
export function setUp(t: Tableau, splits: boolean): void {
  const p = t.polyhedron;
  const count = p.size + p.rows;
  t.pairs = count;
  for (let j = 0; j < p.size && splits; j++) if (isFarFromBounds(p, j)) t.pairs++;
  t.stride = 8 * ((t.pairs + 3) & ~3);
  writeEntries(t);
  balance(t, count);
  scale(p.size, 1 / t.dualUnit, t.units, t.dualFactors);
  if (!splits) balanceApart(t, count);
  for (let k = 0; k < count; k++) {
    const place = k < p.size ? k : p.firstRow + k - p.size;
    putInt(t.placeOf, k, place);
    put(t.low, 2 * k, at(p.lower, place) / at(t.units, k));
    put(t.high, 2 * k, at(p.upper, place) / at(t.units, k));
  }
  for (let j = 0, pair = count; j < p.size && splits; j++) if (isFarFromBounds(p, j)) split(t, j, pair++);

  for (let k = 0; k <= t.pairs; k++) {
    const isRow = k >= p.size && k < count;
    const resting = isRow ? 2 * k + 1 : 2 * k;
    putInt(t.inColumn, k, resting);
    putInt(t.slotOf, resting, -1 - k);
    put(t.resting, k, 0);
    if (k === t.pairs) break;
    putInt(t.inRow, k, resting ^ 1);
    putInt(t.slotOf, resting ^ 1, k);
    limit(t, 2 * k, at(t.low, 2 * k), at(t.high, 2 * k));
    limit(t, 2 * k + 1, isRow ? 0.0 : -Infinity, isRow ? 0.0 : Infinity);
    put(t.basic, k, isRow ? 0.0 : at(p.offset, intAt(t.placeOf, k)) * at(t.dualFactors, k));
    put(t.sizes, k, Math.abs(at(t.basic, k)));
  }
  for (let j = 0; j < p.size; j++) {
    const low = at(t.low, 2 * j);
    const high = at(t.high, 2 * j);
    const rest = Math.abs(low) <= Math.abs(high) ? low : high;
    if (rest !== 0 && Math.abs(rest) < Infinity) move(t, j, rest);
  }
}

/** Writes the polyhedron's position and multipliers. */
export function readPosition(t: Tableau): void {
  const p = t.polyhedron;
  clear(p.places, p.position);
  clear(p.places, p.multipliers);
  for (let k = 0; k < t.pairs; k++) {
    const place = intAt(t.placeOf, k);
    const unit = at(t.units, k);
    const value = presentValue(t, 2 * k);
    // A bound comes back as it was given.
    if (value === at(p.lower, place) / unit) add(p.position, place, at(p.lower, place));
    else add(p.position, place, value === at(p.upper, place) / unit ? at(p.upper, place) : unit * value);
    if (place >= p.firstRow) put(p.multipliers, place, 0 - (presentValue(t, 2 * k + 1) * t.dualUnit) / unit);
  }
}

/** One step of iterative refinement, after `readPosition`: each reduced cost and level is given the value that it has afresh. */
export function refine(t: Tableau): void {
  const p = t.polyhedron;
  const errors = t.costs;
  measure(p);
  for (let k = 0; k < t.pairs; k++) {
    const place = intAt(t.placeOf, k);
    const unit = at(t.units, k);
    if (place >= p.firstRow) put(errors, k, at(p.position, place) / unit - presentValue(t, 2 * k));
    else put(errors, k, at(p.reducedCosts, place) * at(t.dualFactors, k) - presentValue(t, 2 * k + 1));
  }
  for (let k = 0; k < t.pairs; k++) {
    const slot = intAt(t.slotOf, intAt(t.placeOf, k) >= p.firstRow ? 2 * k : 2 * k + 1);
    if (slot >= 0) add(t.basic, slot, at(errors, k));
    else addScaled(t.pairs, -at(errors, k), columnOf(t, -1 - slot), t.basic);
  }
}
