// A search through the ways in which the pairs can hold, for any M. A branch settles one pair, and ends as soon as the
// linear conditions so far have no common point. Any basis serves every branch, so nothing is copied or undone.
import { at, greater, type Int, intAt, lesser, put } from "../../algebra.js";
import { clamp } from "../blocks.js";
import { reachFeasibility } from "./feasibility.js";
import { Pivoted, publish } from "./polyhedron.js";
import { limit, move, NOISE, presentValue, readPosition, refine, setUp, type Tableau } from "./tableau.js";

/** Enough for every way in which a dozen pairs can hold. More pairs get only a brief look. */
const DOZEN = 12;
const MAX_PIVOTS = 1000000;

/** Gives a variable new limits. One outside the basis moves within them. */
function confine(t: Tableau, variable: Int, low: number, high: number): void {
  limit(t, variable, low, high);
  const column = -1 - intAt(t.slotOf, variable);
  if (column < 0) return;
  const rest = clamp(at(t.resting, column), low, high);
  move(t, column, rest - at(t.resting, column));
  put(t.resting, column, rest);
}

/** Unsettled, a dual may have the sign of each bound that its primal has. */
function open(t: Tableau, primal: Int, low: number, high: number): void {
  limit(t, primal, low, high);
  limit(t, primal + 1, high < Infinity ? -Infinity : 0.0, low > -Infinity ? Infinity : 0.0);
}

function noiseOf(t: Tableau, variable: Int): number {
  const row = intAt(t.slotOf, variable);
  return row < 0 ? 0.0 : NOISE * at(t.sizes, row);
}

/** The primal of the pair that is furthest from holding, or −1. */
function worstPair(t: Tableau): Int {
  let worst = -1;
  let greatest = 0.0;
  for (let primal = 0; primal < 2 * t.pairs; primal += 2) {
    if (at(t.low, primal) === at(t.high, primal) || at(t.low, primal + 1) === at(t.high, primal + 1)) continue;
    const dual = presentValue(t, primal + 1);
    const distance = Math.abs(presentValue(t, primal) - at(dual > 0 ? t.low : t.high, primal));
    const miss = lesser(distance - noiseOf(t, primal), Math.abs(dual) - noiseOf(t, primal + 1));
    if (miss > greatest) worst = primal;
    greatest = greater(greatest, miss);
  }
  return worst;
}

function isAnswer(t: Tableau): boolean {
  readPosition(t);
  refine(t);
  readPosition(t);
  return publish(t.polyhedron);
}

function branch(t: Tableau): boolean {
  if (t.pivotsLeft-- <= 0 || reachFeasibility(t, false) !== Pivoted.atPoint) return false;
  const primal = worstPair(t);
  if (primal < 0) return isAnswer(t);
  const low = at(t.low, primal);
  const high = at(t.high, primal);
  for (let way = 0; way < 3; way++) {
    const bound = way === 0 ? low : high;
    if (way < 2 && Math.abs(bound) === Infinity) continue;
    confine(t, primal, way < 2 ? bound : low, way < 2 ? bound : high);
    confine(t, primal + 1, way === 1 ? -Infinity : 0.0, way === 0 ? Infinity : 0.0);
    if (branch(t)) return true;
  }
  open(t, primal, low, high);
  // Thousands of pivots would let the values drift.
  if ((t.pivotsLeft & 15) === 0) {
    readPosition(t);
    refine(t);
    for (let row = 0; row < t.pairs; row++) put(t.sizes, row, lesser(at(t.sizes, row), 1 + Math.abs(at(t.basic, row))));
  }
  return false;
}

export function solveBySearch(t: Tableau): Pivoted {
  setUp(t, false);
  t.pivotsLeft = t.pairs <= DOZEN ? MAX_PIVOTS : MAX_PIVOTS >> 6;
  for (let k = 0; k < t.pairs; k++) open(t, 2 * k, at(t.low, 2 * k), at(t.high, 2 * k));
  return branch(t) ? Pivoted.atPoint : Pivoted.failed;
}
