// The dual simplex method, with made-up costs: it brings every variable of a tableau within its limits.
import { add, at, clear, greater, type Int, intAt, isPast, put } from "../../algebra.js";
import { jitter } from "../blocks.js";

import { Pivoted } from "./polyhedron.js";
import { columnOf, LEAST_PIVOT, limit, move, NOISE, swap, type Tableau } from "./tableau.js";

/** Added to each cost in the ratio test, so that of two near ties the larger pivot wins. */
const COST_SLACK = 1e-7;

export function isSpent(t: Tableau): boolean {
  return t.pivotsLeft <= 0 || ((t.pivotsLeft & 31) === 0 && isPast(t.polyhedron.vi.deadline));
}

/** The row that is furthest outside its limits, by more than noise, or −1. */
function worstRow(t: Tableau): Int {
  let worst = -1;
  let greatest = 0.0;
  for (let row = 0; row < t.pairs; row++) {
    const excess = greater(at(t.rowLow, row) - at(t.basic, row), at(t.basic, row) - at(t.rowHigh, row));
    if (excess > greatest && excess > NOISE * at(t.sizes, row)) {
      greatest = excess;
      worst = row;
    }
  }
  return worst;
}

/** The column that moves a row in this direction at the least cost, or −1. */
function cheapestColumn(t: Tableau, row: Int, direction: number): Int {
  let cheapest = -1;
  let least: number = Infinity;
  for (let column = 0; column < t.pairs; column++) {
    const rate = direction * at(columnOf(t, column), row);
    const bound = at(rate > 0 ? t.high : t.low, intAt(t.inColumn, column));
    const cost = Math.abs(at(t.costs, column)) + COST_SLACK;
    if (Math.abs(rate) > LEAST_PIVOT && at(t.resting, column) !== bound && cost < least * Math.abs(rate)) {
      least = cost / Math.abs(rate);
      cheapest = column;
    }
  }
  return cheapest;
}

/** A row that nothing can bring back is a combination of limits that contradict one another. */
function writeWitness(t: Tableau, row: Int, direction: number): void {
  const p = t.polyhedron;
  clear(p.places, p.witness);
  for (let k = p.size; k < p.size + p.rows; k++) {
    const slot = intAt(t.slotOf, 2 * k);
    const weight = slot < 0 ? at(columnOf(t, -1 - slot), row) : slot === row ? -1.0 : 0.0;
    if (Math.abs(weight) > LEAST_PIVOT) put(p.witness, intAt(t.placeOf, k), (direction * weight) / at(t.units, k));
  }
}

/** If `forgives`, a primal that cannot be mended may miss its interval by a part of the tolerance. */
export function reachFeasibility(t: Tableau, forgives: boolean): Pivoted {
  for (let column = 0; column < t.pairs; column++) {
    const variable = intAt(t.inColumn, column);
    const rest = at(t.resting, column);
    put(
      t.costs,
      column,
      rest === at(t.low, variable) ? jitter(column) : rest === at(t.high, variable) ? -jitter(column) : 0.0,
    );
  }
  for (let row = worstRow(t); row >= 0; row = worstRow(t)) {
    if (isSpent(t)) return Pivoted.failed;
    const variable = intAt(t.inRow, row);
    const value = at(t.basic, row);
    const direction = value < at(t.low, variable) ? 1.0 : -1.0;
    const target = at(direction > 0 ? t.low : t.high, variable);
    const column = cheapestColumn(t, row, direction);
    if (column < 0) {
      const isSlight = 4 * Math.abs((target - value) * at(t.units, variable >> 1)) <= t.polyhedron.vi.aim;
      if (!(forgives && isSlight)) {
        writeWitness(t, row, direction);
        return Pivoted.infeasible;
      }
      limit(t, variable, Math.min(at(t.low, variable), value), Math.max(at(t.high, variable), value));
      continue;
    }
    const pivot = at(columnOf(t, column), row);
    const cost = at(t.costs, column) / pivot;
    for (let other = 0; other < t.pairs; other++) add(t.costs, other, -cost * at(columnOf(t, other), row));
    put(t.costs, column, cost);
    move(t, column, (target - value) / pivot);
    swap(t, row, column, target);
  }
  return Pivoted.atPoint;
}
