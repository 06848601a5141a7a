// The state of the dual active-set method, and its part that depends only on the matrices: the columns of Â M⁻¹Âᵀ.
import {
  type Address,
  at,
  clear,
  combineRows,
  copy,
  eliminateColumn,
  type Flag,
  gatherColumn,
  type Int,
  intAt,
  isPast,
  multiply,
  put,
  putInt,
  scale,
  sumSquares,
} from "../../algebra.js";
import { SINGULAR_PIVOT } from "../../constants.js";

import { columnStride, type Polyhedron } from "./polyhedron.js";

export interface ActiveSet {
  polyhedron: Polyhedron;
  /** M's eliminations, their places, and the inverses of their pivots. */
  factors: Address;
  factorPlaces: Address;
  inversePivots: Address;
  isFactored: Flag;
  revision: Int;
  /** By place: the inverse of its normal's length, and its column if that is kept and `known` has this revision. */
  inverseNorms: Address;
  responses: Address;
  known: Address;
  /** The basis's eliminations, and their places. */
  eliminations: Address;
  eliminated: Address;
  count: Int;
  capacity: Int;
  /** By place, one after another: what it holds, the two limits of that, its weight, and its unit. */
  basic: Address;
  /** The active places, and for each 1 at its upper bound or −1 at its lower. */
  active: Address;
  sides: Address;
  activeCount: Int;
  column: Address;
}

function factor(a: ActiveSet): boolean {
  const p = a.polyhedron;
  const stride = 8 * p.firstRow;
  for (let j = 0; j < p.size; j++) {
    if ((j & 31) === 31 && isPast(p.vi.deadline)) {
      a.revision = 0;
      return false;
    }
    const column = a.factors + j * stride;
    const diagonal = at(p.matrix, j * p.size + j);
    gatherColumn(p.size, p.matrix + 8 * j, stride, column);
    eliminateColumn(j, a.factorPlaces, a.factors, stride, column);
    const pivot = at(column, j);
    if (!(diagonal > 0 && pivot > SINGULAR_PIVOT * diagonal)) return false;
    scale(p.firstRow, 1 / pivot, column, column);
    put(column, j, 0);
    put(a.inversePivots, j, 1 / pivot);
  }
  return true;
}

function measureNormals(a: ActiveSet): void {
  const p = a.polyhedron;
  const norms = a.inverseNorms + 8 * p.firstRow;
  for (let j = 0; j < p.size; j++) put(a.inverseNorms, j, 1);
  sumSquares(p.size, p.columns, columnStride(p), norms);
  for (let i = 0; i < p.rows; i++) put(norms, i, at(norms, i) > 0 ? 1 / Math.sqrt(at(norms, i)) : 1.0);
}

/** column ← Â M⁻¹f, for the f in its first part. */
export function respond(a: ActiveSet, column: Address): void {
  const p = a.polyhedron;
  eliminateColumn(p.size, a.factorPlaces, a.factors, 8 * p.firstRow, column);
  multiply(p.firstRow, column, a.inversePivots, column);
  combineRows(p.size, column, p.columns, columnStride(p), column + 8 * p.firstRow);
}

/** Puts the column of a place's multiplier into `column`. */
export function fetchColumn(a: ActiveSet, place: Int): void {
  const p = a.polyhedron;
  const column = a.column;
  const kept = a.responses + 8 * place * p.places;
  if (a.responses !== 0 && intAt(a.known, place) === a.revision) {
    copy(p.places, kept, column);
    return;
  }
  clear(p.firstRow, column);
  if (place < p.firstRow) put(column, place, 1);
  else {
    const stride = columnStride(p);
    const top = p.columns + 8 * (place - p.firstRow);
    for (let j = 0; j < p.size; j++) put(column, j, at(top + j * stride, 0));
  }
  respond(a, column);
  if (a.responses === 0) return;
  copy(p.places, column, kept);
  putInt(a.known, place, a.revision);
}

/** Whether M has positive pivots. It is factored once for each revision. */
export function factorActiveSet(a: ActiveSet): boolean {
  if (a.revision !== a.polyhedron.revision) {
    a.revision = a.polyhedron.revision;
    a.isFactored = factor(a);
    if (a.isFactored) measureNormals(a);
  }
  return !!a.isFactored;
}
