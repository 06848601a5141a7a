// Where the interior-point method starts.

import {
  type Address,
  add,
  addScaled,
  at,
  clear,
  divide,
  dot,
  fill,
  greater,
  type Int,
  intAt,
  largest,
  lesser,
  multiply,
  put,
} from "../../algebra.js";
import { residualOf } from "../lifted.js";
import { type InteriorPoint, Role } from "./state.js";
import { factorSystem, findSteps, measure } from "./system.js";

const LEAST_COLD_MU = 1e-10;
const LEAST_WARM_MU = 1e-30;
/** A warm μ is this many times the mean square of what is missed. Less saves steps, unless many bounds must change. */
const WARM_ROOM = 10.0;

/** A start is warm if its residual is at most this share of the size of q and A x. */
const WARM_SHARE = 0.05;

/** Makes each inequality's y that of its duals. */
function matchMultipliers(m: InteriorPoint): void {
  const p = m.program;
  for (let i = p.firstRow; i < p.size; i++) if (intAt(m.roles, i) === Role.inequality) put(m.unknowns, i, 0);
  for (let k = 0; k < m.boundCount; k++) {
    if (intAt(m.owners, k) >= p.firstRow) add(m.unknowns, intAt(m.owners, k), -at(m.signs, k) * at(m.duals, k));
  }
}

/** Makes g and z positive with g·z = μ, and keeps g − z. */
export function centre(m: InteriorPoint, mu: number): void {
  for (let k = 0; k < m.boundCount; k++) {
    const difference = at(m.gaps, k) - at(m.duals, k);
    const larger = (Math.abs(difference) + Math.sqrt(difference * difference + 4 * mu)) / 2;
    put(m.gaps, k, difference > 0 ? larger : mu / larger);
    put(m.duals, k, mu / at(m.gaps, k));
  }
  matchMultipliers(m);
}

/** One step with each bound as a spring. μ is that of the gaps and duals once they are shifted to be positive. */
export function startCold(m: InteriorPoint): boolean {
  const count = m.boundCount;
  fill(count, 1, m.gaps);
  fill(count, 1, m.duals);
  fill(count, -1, m.targets);
  matchMultipliers(m);
  measure(m);
  if (!factorSystem(m)) return false;
  findSteps(m);
  addScaled(m.program.size, 1, m.step, m.unknowns);
  addScaled(count, 1, m.gapSteps, m.gaps);
  addScaled(count, 1, m.dualSteps, m.duals);
  let gapShift = 0.0;
  let dualShift = 0.0;
  for (let k = 0; k < count; k++) {
    gapShift = greater(gapShift, -1.5 * at(m.gaps, k));
    dualShift = greater(dualShift, -1.5 * at(m.duals, k));
  }
  let products = 0.0;
  for (let k = 0; k < count; k++) products += (at(m.gaps, k) + gapShift) * (at(m.duals, k) + dualShift);
  centre(m, greater(products / count, LEAST_COLD_MU));
  return true;
}

/** Gives a row of the set the multiplier that best cancels the reduced costs of its variables that no bound holds. */
function guessMultiplier(m: InteriorPoint, row: Int, reducedCosts: Address): void {
  const p = m.program;
  let pull = 0.0;
  let squares = 0.0;
  for (let k = intAt(p.indptr, row); k < intAt(p.indptr, row + 1); k++) {
    const j = intAt(p.indices, k);
    if (!(at(m.unknowns, j) > at(p.lower, j) && at(m.unknowns, j) < at(p.upper, j))) continue;
    pull += at(p.data, k) * at(reducedCosts, j);
    squares += at(p.data, k) * at(p.data, k);
  }
  const y = squares > 0 ? -pull / squares : 0.0;
  put(m.unknowns, row, y);
  for (let k = intAt(p.indptr, row); k < intAt(p.indptr, row + 1); k++)
    add(reducedCosts, intAt(p.indices, k), y * at(p.data, k));
}

/** Whether the point is much nearer to an answer than 0 is. */
export function isWarm(m: InteriorPoint): boolean {
  const p = m.program;
  const n = p.jacobian.dimension;
  if (!(largest(n + p.vi.rows, m.point) > 0)) return false;
  divide(n, p.offset, p.units, m.step);
  let squares = dot(n, m.step, m.step);
  squares += dot(p.vi.rows, m.value + 8 * p.vi.levelsStart, m.value + 8 * p.vi.levelsStart);
  return residualOf(p.vi, m.point, m.value) <= WARM_SHARE * Math.sqrt(squares);
}

/** From the point and its value. μ is about what their gaps and duals miss. */
export function startWarm(m: InteriorPoint): void {
  const p = m.program;
  const n = p.jacobian.dimension;
  const reducedCosts = m.step;
  multiply(n, m.value, p.units, reducedCosts);
  for (let i = 0; i < p.size; i++) {
    const isGiven = i < n || (i >= p.firstRow && i < p.firstRow + p.vi.rows);
    if (isGiven && intAt(m.roles, i) !== Role.absent)
      put(m.unknowns, i, at(m.point, i < n ? i : n + i - p.firstRow) / at(p.units, i));
  }
  for (let row = p.firstRow + p.vi.rows; row < p.size; row++)
    if (intAt(m.roles, row) !== Role.absent) guessMultiplier(m, row, reducedCosts);
  clear(m.boundCount, m.gaps);
  measure(m);
  let squares = 0.0;
  for (let k = 0; k < m.boundCount; k++) {
    const i = intAt(m.owners, k);
    put(m.gaps, k, at(m.misses, k));
    put(m.duals, k, at(m.signs, k) * (i < n ? at(reducedCosts, i) : -at(m.unknowns, i)));
    // A reduced cost toward the other bound is that bound's affair.
    if (at(m.duals, k) < 0 && at(p.upper, i) - at(p.lower, i) < Infinity) put(m.duals, k, 0);
    const miss = lesser(at(m.gaps, k), at(m.duals, k));
    squares += miss * miss;
  }
  centre(m, greater((WARM_ROOM * squares) / m.boundCount, p.vi.aim * p.vi.aim + LEAST_WARM_MU));
}
