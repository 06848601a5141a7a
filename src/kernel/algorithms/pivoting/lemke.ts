// Lemke's method on a polyhedron (Cao and Ferris 1996). It finds a vertex, adds to F a multiple t of a vector that makes
// that vertex the answer, and follows the answer as t falls to 0. It ends at one for any M on a bounded polyhedron, and
// for a monotone M whenever there is one.
//
// Variable 2·pairs is t, and starts in column `pairs`. The next column is an endlessly small change of the values, which breaks every tie: the
// lexicographic rule (Cottle, Pang and Stone 1992) in one column.
import { add, at, clear, greater, type Int, intAt, largest, lesser, put, reachOfColumn, toInt } from "../../algebra.js";
import { jitter } from "../blocks.js";
import { isSpent, reachFeasibility } from "./feasibility.js";
import { Pivoted, publish } from "./polyhedron.js";
import {
  columnOf,
  LEAST_PIVOT,
  limit,
  move,
  NOISE,
  presentValue,
  readPosition,
  refine,
  setUp,
  swap,
  type Tableau,
} from "./tableau.js";

/** Paths take one or two pivots for each pair, but those of a game can be far longer. */
const PIVOTS_PER_PAIR = 20;
/** So they get as many more as the tableau has entries, until this many entries have been updated. */
const SPARE_WORK = 2e10;

/** A point that misses the tolerance is refined, and followed on from, this often. */
const REFINEMENTS = 3;

/** At the path's end t ties with the dual of each split variable's idle half. Rounding may part them by this share. */
const LAST_TIE = 1e-7;

/** What the ratio test returns in place of a row. */
const OWN_BOUND = -1;
const RAY = -2;

/** Limits a dual by where its primal rests. */
function limitDual(t: Tableau, primal: Int): void {
  const rest = presentValue(t, primal);
  limit(t, primal + 1, rest === at(t.high, primal) ? -Infinity : 0.0, rest === at(t.low, primal) ? Infinity : 0.0);
}

/** Of the columns of a primal that can move, or of a dual whose primal rests too, the largest in a row, or −1. */
function largestInRow(t: Tableau, row: Int, ofDuals: boolean): Int {
  let best = -1;
  let greatest = ofDuals ? 0.0 : LEAST_PIVOT;
  for (let column = 0; column < t.pairs; column++) {
    const variable = intAt(t.inColumn, column);
    const size = Math.abs(at(columnOf(t, column), row));
    if (!(size > greatest) || ((variable & 1) === 1) !== ofDuals) continue;
    if (ofDuals ? intAt(t.slotOf, variable - 1) >= 0 : at(t.low, variable) === at(t.high, variable)) continue;
    greatest = size;
    best = column;
  }
  return best;
}

/** From a feasible point to a vertex's basis, with one variable of each pair in it and no equation. */
function completeVertex(t: Tableau): boolean {
  for (let row = 0; row < t.pairs; row++) {
    const variable = intAt(t.inRow, row);
    if ((variable & 1) === 1 || at(t.low, variable) < at(t.high, variable)) continue;
    const column = largestInRow(t, row, false);
    if (column >= 0) swap(t, row, column, at(t.low, variable));
    // It follows from the other equations.
    else limit(t, variable, -Infinity, Infinity);
  }
  for (let row = 0; row < t.pairs; row++) {
    const variable = intAt(t.inRow, row);
    if ((variable & 1) === 0 || intAt(t.slotOf, variable - 1) < 0) continue;
    const column = largestInRow(t, row, true);
    if (column < 0) return false;
    move(t, column, -at(t.basic, row) / at(columnOf(t, column), row));
    swap(t, row, column, 0);
  }
  for (let k = 0; k < t.pairs; k++) if (intAt(t.slotOf, 2 * k) < 0) limitDual(t, 2 * k);
  return true;
}

/** Writes the columns of t and of the ties, and returns the least t that makes the basis an answer. */
function cover(t: Tableau, isVertex: boolean): number {
  const column = columnOf(t, -1 - intAt(t.slotOf, 2 * t.pairs));
  let least = 0.0;
  for (let row = 0; row < t.pairs; row++) {
    const variable = intAt(t.inRow, row);
    const below = at(t.rowLow, row) - at(t.basic, row);
    const above = at(t.basic, row) - at(t.rowHigh, row);
    const inward = below > above ? 1.0 : below < above ? -1.0 : 0.0;
    const isCovered = !isVertex || (variable & 1) === 1;
    put(column, row, isCovered ? inward : 0.0);
    put(columnOf(t, t.pairs + 1), row, inward * jitter(row));
    if (isCovered && greater(below, above) > NOISE * at(t.sizes, row)) least = greater(least, greater(below, above));
  }
  return least;
}

/** The row that first reaches a limit as the variable of a column moves, by the two passes of Harris (1973). */
function ratioTest(t: Tableau, column: Int, direction: number): Int {
  const rates = columnOf(t, column);
  const ties = columnOf(t, t.pairs + 1);
  const lengths = t.costs;
  const leastRate = LEAST_PIVOT * greater(largest(t.pairs, rates), 1);
  const entering = intAt(t.inColumn, column);
  const span = direction * (at(direction > 0 ? t.high : t.low, entering) - at(t.resting, column));
  const reach = lesser(
    span,
    reachOfColumn(t.stride, direction, rates, leastRate, t.basic, t.rowLow, t.rowHigh, t.sizes, NOISE, lengths),
  );
  if (!(reach < Infinity)) return RAY;
  if (span <= reach && entering === 2 * t.pairs) return OWN_BOUND;

  const last = intAt(t.slotOf, 2 * t.pairs);
  if (last >= 0 && at(lengths, last) <= (1 + LAST_TIE) * reach) return last;

  let blocking = OWN_BOUND;
  let least: number = span <= reach ? 0.0 : Infinity;
  for (let row = 0, pairs = t.pairs; row < pairs; row++) {
    if (at(lengths, row) > reach) continue;

    const tie = -at(ties, row) / (direction * at(rates, row));
    if (tie < least) {
      least = tie;
      blocking = row;
    }
  }
  return blocking;
}

function writeRay(t: Tableau, column: Int, direction: number): void {
  const p = t.polyhedron;
  clear(p.places, p.witness);
  for (let k = 0; k < t.pairs; k++) {
    const slot = intAt(t.slotOf, 2 * k);
    const rate = slot >= 0 ? at(columnOf(t, column), slot) : slot === -1 - column ? 1.0 : 0.0;
    add(p.witness, intAt(t.placeOf, k), direction * rate * at(t.units, k));
  }
}

/** Follows the path from a complementary basis until t is 0. */
function follow(t: Tableau, isVertex: boolean): Pivoted {
  const parameter = 2 * t.pairs;
  const first = cover(t, isVertex);
  if (first === 0) return Pivoted.atPoint;
  limit(t, parameter, 0, Infinity);
  move(t, -1 - intAt(t.slotOf, parameter), 2 * first);
  let direction = -1.0;
  for (let entering = parameter; !isSpent(t); ) {
    const column = -1 - intAt(t.slotOf, entering);
    const row = ratioTest(t, column, direction);
    if (row === RAY) {
      writeRay(t, column, direction);
      return Pivoted.unbounded;
    }
    const leaving = row === OWN_BOUND ? entering : intAt(t.inRow, row);
    const rate = row === OWN_BOUND ? 1.0 : at(columnOf(t, column), row);
    const rest = at(direction * rate > 0 ? t.high : t.low, leaving);
    move(t, column, direction * greater((rest - presentValue(t, leaving)) / (direction * rate), 0));
    if (row !== OWN_BOUND) swap(t, row, column, rest);
    else {
      put(t.resting, column, rest);
      t.pivotsLeft--;
    }
    if (leaving === parameter) return Pivoted.atPoint;

    // The partner of the variable that has come to rest moves next, in the one direction that is open to it.
    if ((leaving & 1) === 0) limitDual(t, leaving);
    entering = leaving ^ 1;
    direction = presentValue(t, leaving & ~1) === at(t.low, leaving & ~1) ? 1.0 : -1.0;
  }
  return Pivoted.failed;
}

export function solveByLemke(t: Tableau): Pivoted {
  const p = t.polyhedron;
  setUp(t, true);
  const entries: number = t.pairs * t.pairs;
  t.pivotsLeft = PIVOTS_PER_PAIR * t.pairs + toInt(Math.min(entries, SPARE_WORK / entries));
  const feasibility = reachFeasibility(t, true);
  if (feasibility !== Pivoted.atPoint) return feasibility;
  if (!completeVertex(t)) return Pivoted.failed;
  const outcome = follow(t, true);
  if (outcome !== Pivoted.atPoint) return outcome;
  readPosition(t);
  for (let round = 0; round < REFINEMENTS && !publish(p); round++) {
    refine(t);
    if (round > 0) {
      for (let row = 0; row < t.pairs; row++) put(t.sizes, row, Math.abs(at(t.basic, row)));
      if (follow(t, false) !== Pivoted.atPoint) break;
    }
    readPosition(t);
    if (round === REFINEMENTS - 1) publish(p);
  }
  return p.residual >= 0 ? Pivoted.atPoint : Pivoted.failed;
}
