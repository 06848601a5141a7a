// The dual active-set method of Goldfarb and Idnani (1983), for an M with positive pivots that need not be symmetric.
//
// With Â the bounds and the rows together, the position is v = Â M⁻¹(−q − Âᵀy). From y = 0, the method takes the place
// that is furthest outside its interval and raises its multiplier until it holds, dropping each active place whose
// multiplier reaches 0 on the way. A column of Â M⁻¹Âᵀ is worked out only when its place comes up.
//
// Both M⁻¹ and the inverse of the basis are products of Gauss-Jordan eliminations. No row is normalised: a place holds
// its level or its multiplier times a unit, the pivot that brought that in.
import {
  type Address,
  add,
  addScaled,
  at,
  clear,
  copy,
  divide,
  eliminateColumn,
  fill,
  type Int,
  intAt,
  isPast,
  largest,
  moveAndFindWorst,
  put,
  putInt,
  scale,
  widenBounds,
} from "../../algebra.js";
import { EPSILON, SINGULAR_PIVOT } from "../../constants.js";

import { measure, Pivoted, type Polyhedron, publish } from "./polyhedron.js";
import { type ActiveSet, factorActiveSet, fetchColumn, respond } from "./responses.js";

/** A level may miss its interval by this share of the tolerance, and by this share of its bound. */
const SLACK = 1e-3;
const RELATIVE_SLACK = 16 * EPSILON;

/** Multipliers this many times the size of q come from a pivot that is mere rounding, and may be a certificate. */
const ENDLESS = 1e10;

/** A guess is not worth a pivot below this share of its diagonal. */
const ASSUMED_PIVOT = 1e-6;

/** A point that misses the tolerance is refined this often. */
const REFINEMENTS = 3;

function unitsOf(a: ActiveSet): Address {
  return a.basic + 32 * a.polyhedron.places;
}

/** Lets a place hold its level, in this unit. */
function release(a: ActiveSet, place: Int, unit: number): void {
  const p = a.polyhedron;
  const lower = at(p.lower, place);
  const upper = at(p.upper, place);
  const slack = SLACK * p.vi.aim;
  put(a.basic, p.places + place, unit * (lower - slack - RELATIVE_SLACK * Math.abs(lower)));
  put(a.basic, 2 * p.places + place, unit * (upper + slack + RELATIVE_SLACK * Math.abs(upper)));
  put(a.basic, 3 * p.places + place, at(a.inverseNorms, place) / unit);
  put(a.basic, 4 * p.places + place, unit);
}

/** Takes a place out of the search for the worst one. */
function ignore(a: ActiveSet, place: Int): void {
  put(a.basic, a.polyhedron.places + place, -Infinity);
  put(a.basic, 2 * a.polyhedron.places + place, Infinity);
}

/** Stores the elimination that a column makes at a place. */
function eliminate(a: ActiveSet, place: Int, column: Address): void {
  const places = a.polyhedron.places;
  const elimination = a.eliminations + 8 * a.count * places;
  scale(places, 1 / at(column, place), column, elimination);
  put(elimination, place, 0);
  putInt(a.eliminated, a.count++, 8 * place);
}

function boundOf(p: Polyhedron, place: Int, side: number): number {
  return at(side > 0 ? p.upper : p.lower, place);
}

/** Exchanges the multiplier of active place k, which is 0, for its level. */
function drop(a: ActiveSet, k: Int): boolean {
  const p = a.polyhedron;
  const place = intAt(a.active, k);
  const column = a.eliminations + 8 * a.count * p.places;
  clear(p.places, column);
  put(column, place, 1);
  eliminateColumn(a.count, a.eliminated, a.eliminations, 8 * p.places, column);
  const unit = at(column, place);
  if (!(unit > 0)) return false;
  eliminate(a, place, column);
  eliminateColumn(1, a.eliminated + 4 * (a.count - 1), column, 8 * p.places, a.column);
  put(a.basic, place, unit * boundOf(p, place, at(a.sides, k)));
  release(a, place, unit);
  a.activeCount--;
  putInt(a.active, k, intAt(a.active, a.activeCount));
  put(a.sides, k, at(a.sides, a.activeCount));
  return true;
}

/** Exchanges the level of a place, whose eliminated column is at hand, for this multiplier. */
function activate(a: ActiveSet, place: Int, side: number, multiplier: number): void {
  const rate = at(a.column, place);
  eliminate(a, place, a.column);
  put(a.basic, place, rate * multiplier);
  put(unitsOf(a), place, rate);
  putInt(a.active, a.activeCount, place);
  put(a.sides, a.activeCount++, side);
}

/** Holds a place on one side, whatever that does to the multipliers, unless its normal depends on the active ones. */
function assume(a: ActiveSet, place: Int, side: number): void {
  const p = a.polyhedron;
  const bound = boundOf(p, place, side);
  if (!(Math.abs(bound) < Infinity) || a.activeCount === p.size) return;
  fetchColumn(a, place);
  const leastPivot = ASSUMED_PIVOT * Math.abs(at(a.column, place));
  eliminateColumn(a.count, a.eliminated, a.eliminations, 8 * p.places, a.column);
  if (!(at(a.column, place) > leastPivot)) return;
  const multiplier = (at(a.basic, place) - bound) / at(a.column, place);
  ignore(a, place);
  addScaled(p.places, -multiplier, a.column, a.basic);
  activate(a, place, side, multiplier);
}

/**
 * Begins with the rows that the guess at y says are active, and then with the bounds that the start is on. Each multiplier
 * that has the wrong sign is let go, which leaves a basis that the method might have reached by itself.
 */
function takeUpGuess(a: ActiveSet): boolean {
  const p = a.polyhedron;
  const vi = p.vi;
  if (!(largest(vi.rows, vi.startMultipliers) > 0)) return true;
  for (let i = 0; i < vi.rows; i++)
    if (at(vi.startMultipliers, i) !== 0) assume(a, p.firstRow + i, Math.sign(at(vi.startMultipliers, i)));
  for (let j = 0; j < vi.dimension; j++)
    if (at(vi.start, j) === at(p.lower, j) || at(vi.start, j) === at(p.upper, j))
      assume(a, j, at(vi.start, j) === at(p.lower, j) ? -1 : 1);
  for (let k = a.activeCount - 1; k >= 0; k--) {
    const place = intAt(a.active, k);
    const held = at(a.basic, place);
    if (!(at(a.sides, k) * held < 0 && at(p.lower, place) < at(p.upper, place))) continue;
    clear(p.places, a.column);
    put(a.column, place, held);
    if (!drop(a, k)) return false;
    addScaled(p.places, 1, a.column, a.basic);
    k = a.activeCount;
  }
  return true;
}

/** The multipliers can grow for ever along the column, and nothing moves. */
function writeWitness(a: ActiveSet, place: Int, side: number): void {
  const p = a.polyhedron;
  clear(p.places, p.witness);
  put(p.witness, place, side);
  for (let k = 0; k < a.activeCount; k++) {
    const other = intAt(a.active, k);
    put(p.witness, other, (-side * at(a.column, other)) / at(unitsOf(a), other));
  }
}

/** Pivots until every place is within its limits. */
function pivot(a: ActiveSet): Pivoted {
  const p = a.polyhedron;
  const basic = a.basic;
  const column = a.column;
  const stride = 8 * p.places;
  const units = unitsOf(a);
  let place = moveAndFindWorst(basic, stride, 0, basic);
  while (true) {
    const side = at(basic, place) > at(basic + 2 * stride, place) ? 1.0 : -1.0;
    if (side < 0 && !(at(basic, place) < at(basic + stride, place))) return Pivoted.atPoint;
    if ((a.count & 31) === 31 && isPast(p.vi.deadline)) return Pivoted.failed;
    const unit = at(units, place);
    const target = unit * boundOf(p, place, side);
    fetchColumn(a, place);
    // Below this, the normal is a combination of the active ones.
    const leastPivot = SINGULAR_PIVOT * unit * Math.abs(at(column, place));
    eliminateColumn(a.count, a.eliminated, a.eliminations, stride, column);

    for (let raised = 0.0; ; ) {
      if (a.count === a.capacity) return Pivoted.failed;
      // So is any normal, once as many are active as there are variables.
      const rate = a.activeCount < p.size ? at(column, place) : 0.0;
      const excess = side * (at(basic, place) - target);
      let length = rate > leastPivot ? excess / rate : Infinity;
      let blocking = -1;
      for (let k = 0; k < a.activeCount; k++) {
        const other = intAt(a.active, k);
        const fall = at(a.sides, k) * side * at(column, other);
        const room = at(a.sides, k) * at(basic, other);
        if (room < length * fall && fall > 0 && at(p.lower, other) < at(p.upper, other)) {
          length = room > 0 ? room / fall : 0;
          blocking = k;
        }
      }
      if (!(rate > leastPivot) && raised === 0 && 4 * excess <= unit * p.vi.aim) {
        ignore(a, place);
        place = moveAndFindWorst(basic, stride, 0, basic);
        break;
      }
      if (length === Infinity) {
        writeWitness(a, place, side);
        return Pivoted.infeasible;
      }
      raised += length;
      if (blocking < 0) ignore(a, place);
      const worst = moveAndFindWorst(basic, stride, side * length, column);
      if (blocking >= 0) {
        if (drop(a, blocking)) continue;
        return Pivoted.failed;
      }
      activate(a, place, side, side * raised);
      place = worst;
      break;
    }
  }
}

function readPosition(a: ActiveSet): void {
  const p = a.polyhedron;
  const units = unitsOf(a);
  divide(p.places, a.basic, units, p.position);
  clear(p.places, p.multipliers);
  for (let k = 0; k < a.activeCount; k++) {
    const place = intAt(a.active, k);
    put(p.multipliers, place, at(p.position, place));
    put(p.position, place, boundOf(p, place, at(a.sides, k)));
  }
}

/** One step of iterative refinement: what the equations miss, taken afresh, goes through the same eliminations. */
function refine(a: ActiveSet): void {
  const p = a.polyhedron;
  const basic = a.basic;
  measure(p);
  clear(p.firstRow, basic);
  for (let j = 0; j < p.size; j++) put(basic, j, -at(p.reducedCosts, j) - at(p.multipliers, j));
  respond(a, basic);
  // The basis is solved for changes, so that large levels cost the small ones no digits.
  for (let k = 0; k < a.activeCount; k++) {
    const place = intAt(a.active, k);
    add(basic, place, at(p.position, place) - boundOf(p, place, at(a.sides, k)));
    put(p.position, place, at(p.multipliers, place));
  }
  eliminateColumn(a.count, a.eliminated, a.eliminations, 8 * p.places, basic);
  for (let place = 0; place < p.places; place++) add(basic, place, at(unitsOf(a), place) * at(p.position, place));
}

export function solveByActiveSet(a: ActiveSet): Pivoted {
  const p = a.polyhedron;
  if (!factorActiveSet(a)) return Pivoted.failed;
  a.count = a.activeCount = 0;
  widenBounds(p.places, p.lower, p.upper, SLACK * p.vi.aim, RELATIVE_SLACK, a.basic + 8 * p.places);
  copy(p.places, a.inverseNorms, a.basic + 24 * p.places);
  fill(p.places, 1, unitsOf(a));
  clear(p.firstRow, a.basic);
  scale(p.size, -1, p.offset, a.basic);
  respond(a, a.basic);
  if (!takeUpGuess(a)) return Pivoted.failed;
  for (let round = 0; round <= REFINEMENTS; round++) {
    if (round > 0) refine(a);
    const outcome = pivot(a);
    if (outcome !== Pivoted.atPoint) return outcome;
    readPosition(a);
    if (publish(p)) break;
    if (largest(p.places, p.multipliers) > ENDLESS * (1 + largest(p.size, p.offset))) {
      copy(p.places, p.multipliers, p.witness);
      return Pivoted.infeasible;
    }
  }
  return p.residual >= 0 ? Pivoted.atPoint : Pivoted.failed;
}
