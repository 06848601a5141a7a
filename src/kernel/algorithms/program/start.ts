// Where the method for programs begins, and how it enters and leaves the restoration of feasibility.

import type { Int } from "../../algebra.js";
import { add, at, clear, copy, fill, greater, intAt, lesser, product, put } from "../../algebra.js";
import { clamp, jitter, writeBounds } from "../blocks.js";
import { evaluate } from "../lifted.js";
import { linearise } from "../newton/normal-map.js";
import { measureEntries } from "../newton/scaling.js";
import type { Barrier } from "./barrier.js";
import { factorBarrier, findStep, isDual, isFixed, listBounds, targetOf } from "./barrier.js";

const FIRST_MU = 0.1;
/** The first μ is larger in proportion where a variable is worth more than this to the scaled objective. */
const REACH = 100.0;
/** The objective and each constraint are scaled down until no slope at the start is above this. */
const STEEPEST = 100.0;
const LEAST_WEIGHT = 1e-8;
/** A start moves this share of a bound's size inside it. Where F is not finite there, it tries far less. */
const PUSH = 1e-2;
const GENTLEST_PUSH = 1e-9;
/** A start at which a constraint shows no way moves about this share of its size, in no particular direction. */
const NUDGE = 0.1;
/** A first guess at the multipliers is dropped if it is above this, in scaled units. */
const LARGEST_GUESS = 1e3;
/** Multipliers above this come from constraints that were dependent at some step, and spoil the Hessian. */
const WILD = 1e6;
/** Curvature that dwarfs the Hessian, so that a step's multipliers are those of least squares. */
const RIGID = 1e9;
/** While restoring, a violation costs this much in scaled units, and the objective's weight falls by the second factor. */
const PENALTY = 1e3;
const NEGLECT = 1e-14;

function pushedInside(x: number, lower: number, upper: number, unit: number, push: number): number {
  const span = upper - lower;
  const low = lower > -Infinity ? lower + push * lesser(greater(Math.abs(lower), unit), span) : lower;
  return clamp(x, low, upper < Infinity ? upper - push * lesser(greater(Math.abs(upper), unit), span) : upper);
}

function weightFor(slope: number): number {
  return slope > STEEPEST ? greater(STEEPEST / slope, LEAST_WEIGHT) : 1.0;
}

/** At the map's point, whose multipliers are 0. A linear row's level is a variable, and is scaled as the row is. */
function chooseWeights(b: Barrier): void {
  const n = b.map;
  const s = n.system;
  const vi = s.vi;
  let slope = 0.0;
  for (let i = 0; i < vi.size; i++) {
    const moves = !isDual(b, i) && !isFixed(b, i);
    put(s.smoothed.scale, i, moves ? 1 : 0);
    if (moves) slope = greater(slope, Math.abs(at(n.value, i)));
  }
  b.objectiveWeight = weightFor(slope);
  fill(vi.size, 1, s.rowScale);
  measureEntries(s, false);
  for (let i = 0; i < vi.size; i++) {
    const row = i < vi.size - vi.rows ? i : i - vi.rows;
    put(b.weights, i, isDual(b, row) ? weightFor(at(s.diagonal, row)) : 1.0);
  }
}

/** Whether constraints are broken and none of them has a slope, as x·x = 1 at 0, by the sizes that gave the weights. */
function showsNoWay(b: Barrier): boolean {
  let isBroken = false;
  for (let i = 0; i < b.map.system.vi.size; i++) {
    if (!isDual(b, i) || violationAt(b, i) === 0) continue;
    if (at(b.map.system.diagonal, i) > 0) return false;
    isBroken = true;
  }
  return isBroken;
}

/** By how much the constraint of a multiplier is broken at the iterate. */
function violationAt(b: Barrier, i: Int): number {
  const value = at(b.map.centreValue, i);
  return at(value > 0 ? b.lower : b.upper, i) === 0 ? 0.0 : Math.abs(value);
}

/** Evaluates the map's point, and makes it the iterate. */
export function takeIterate(b: Barrier): boolean {
  const n = b.map;
  n.residual = evaluate(n.system.vi, n.point, n.value);
  copy(n.system.vi.size, n.point, n.centre);
  copy(n.system.vi.size, n.value, n.centreValue);
  n.isLinearised = false;
  return n.residual < Infinity;
}

/** Brings the map's point back from a trial. */
export function returnToIterate(b: Barrier): void {
  copy(b.map.system.vi.size, b.map.centre, b.map.point);
  takeIterate(b);
}

/** Puts x inside its bounds, each level inside its own, and the multipliers at 0. */
function placeInside(b: Barrier, push: number): boolean {
  const n = b.map;
  const vi = n.system.vi;
  for (let i = 0; i < vi.size; i++) {
    if (i === vi.size - vi.rows) product(vi.constraints, n.point, b.anchor + 8 * i);
    const inside = pushedInside(at(b.anchor, i), at(b.lower, i), at(b.upper, i), 1 / at(b.weights, i), push);
    put(n.point, i, isDual(b, i) ? 0.0 : inside);
  }
  return takeIterate(b);
}

export function hasWildMultipliers(b: Barrier): boolean {
  for (let i = 0; i < b.map.system.vi.size; i++)
    if (isDual(b, i) && Math.abs(at(b.map.centre, i)) * b.objectiveWeight > WILD * at(b.weights, i)) return true;
  return false;
}

/** Takes the multipliers of least squares at the iterate, or 0 if those are large. */
export function guessMultipliers(b: Barrier): void {
  const n = b.map;
  const size = n.system.vi.size;
  for (let i = 0; i < size; i++) if (isDual(b, i)) put(n.point, i, 0);
  takeIterate(b);
  linearise(n, false);
  if (factorBarrier(b, RIGID, 0) < 0) return;
  // With this μ every gap's barrier has the slope of its dual.
  copy(b.boundCount, b.gaps, b.trialGaps);
  for (let k = 0; k < b.boundCount; k++) put(b.gaps, k, targetOf(b) / at(b.duals, k));
  clear(size, b.trialMisses);
  findStep(b, RIGID, b.trialMisses);
  copy(b.boundCount, b.trialGaps, b.gaps);
  for (let i = 0; i < size; i++)
    if (isDual(b, i) && !(Math.abs(at(b.step, i)) * b.objectiveWeight <= LARGEST_GUESS * at(b.weights, i))) return;
  for (let i = 0; i < size; i++) if (isDual(b, i)) put(n.point, i, at(b.step, i));
  takeIterate(b);
}

export function sizeOfVariables(b: Barrier): number {
  let size = 0.0;
  for (let i = 0; i < b.map.system.vi.dimension; i++)
    if (!isDual(b, i)) size = greater(size, Math.abs(at(b.map.centre, i)));
  return size;
}

/** The mean of |xᵢ · ∂f/∂xᵢ|: what a variable is worth, whatever its units. The multipliers are 0. */
function objectiveReach(b: Barrier): number {
  const n = b.map;
  let total = 0.0;
  for (let i = 0; i < n.system.vi.dimension; i++)
    if (!isFixed(b, i)) total += Math.abs(at(n.point, i) * at(n.value, i));
  return total / n.system.vi.dimension;
}

function nudge(b: Barrier): void {
  for (let i = 0; i < b.map.system.vi.dimension; i++)
    add(b.anchor, i, NUDGE * (jitter(37 * i) - 1.4) * greater(Math.abs(at(b.anchor, i)), 1));
}

/** Begins at the map's point. A gentle start stays nearer to it, and so goes on from an earlier answer. */
export function startBarrier(b: Barrier, isGentle: boolean): boolean {
  const n = b.map;
  const vi = n.system.vi;
  writeBounds(vi.set, b.lower, b.upper);
  copy(vi.size, n.point, b.anchor);
  fill(vi.size, 1, b.weights);
  let push = isGentle ? PUSH * PUSH * PUSH : PUSH;
  // A norm has no slope at its tip.
  if (!placeInside(b, push) && !placeInside(b, GENTLEST_PUSH)) nudge(b);
  while (!placeInside(b, push)) {
    push *= PUSH;
    if (push < GENTLEST_PUSH) return false;
  }
  linearise(n, true);
  chooseWeights(b);
  if (showsNoWay(b)) nudge(b);
  if (!placeInside(b, push)) return false;
  b.mu = FIRST_MU * (isGentle ? push : 1.0) * greater((b.objectiveWeight * objectiveReach(b)) / REACH, 1);
  b.isRestoring = false;
  b.boundCount = 0;
  listBounds(b, false, Infinity);
  listBounds(b, true, Infinity);
  let hasConstraints = false;
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    const weight = at(b.weights, i);
    const slack = greater(at(b.signs, k) * at(n.value, i), push / weight);
    put(b.gaps, k, isDual(b, i) ? slack : at(b.signs, k) * (at(n.point, i) - at(b.bounds, k)));
    put(b.duals, k, isGentle || b.mu > FIRST_MU ? targetOf(b) / at(b.gaps, k) : weight / b.objectiveWeight);
  }
  for (let i = 0; i < vi.size; i++) if (isDual(b, i)) hasConstraints = true;
  if (hasConstraints) guessMultipliers(b);
  return true;
}

/** Drops the multipliers' bounds from the list, and multiplies the variables' duals by a factor, up to a limit. */
function keepVariables(b: Barrier, factor: number, limit: number): void {
  let k = 0;
  for (; k < b.boundCount && !isDual(b, intAt(b.owners, k)); k++)
    put(b.duals, k, lesser(factor * at(b.duals, k), (limit * at(b.weights, intAt(b.owners, k))) / b.objectiveWeight));
  b.boundCount = k;
}

/** Turns to the least violation near the iterate: the objective all but vanishes, and each constraint becomes elastic. */
export function enterRestoration(b: Barrier): void {
  const n = b.map;
  copy(n.system.vi.size, n.centre, n.point);
  copy(n.system.vi.size, n.centre, b.anchor);
  for (let i = 0; i < n.system.vi.size; i++) b.mu = greater(b.mu, at(b.weights, i) * Math.abs(at(b.misses, i)));
  b.objectiveWeight *= NEGLECT;
  b.isRestoring = true;
  keepVariables(b, 1 / NEGLECT, PENALTY);
  const first = b.boundCount;
  listBounds(b, true, PENALTY);
  for (let k = first; k < b.boundCount; k += 2) {
    // The two slacks differ by F, and their duals add up to the multiplier's span.
    const i = intAt(b.owners, k);
    const size = Math.abs(at(n.centreValue, i));
    const mean = targetOf(b) / (at(b.bounds, k + 1) - at(b.bounds, k));
    const least = mean + (mean * mean) / (Math.sqrt(mean * mean + (size * size) / 4) + size / 2);
    put(b.gaps, k, least + greater(at(n.centreValue, i), 0));
    put(b.gaps, k + 1, least + greater(-at(n.centreValue, i), 0));
    put(b.duals, k, targetOf(b) / at(b.gaps, k));
    put(b.duals, k + 1, targetOf(b) / at(b.gaps, k + 1));
    put(
      n.point,
      i,
      at(b.bounds, k) > -Infinity && at(b.lower, i) === 0
        ? at(b.duals, k)
        : at(b.upper, i) === 0
          ? -at(b.duals, k + 1)
          : 0.0,
    );
  }
  takeIterate(b);
}

/** The scaled 1-norm of the violations at the iterate, with the best slacks. */
export function trueViolation(b: Barrier): number {
  let total = 0.0;
  for (let i = 0; i < b.map.system.vi.size; i++) if (isDual(b, i)) total += at(b.weights, i) * violationAt(b, i);
  return total;
}

export function leaveRestoration(b: Barrier, mu: number): void {
  const n = b.map;
  const restoringMu = b.mu;
  b.objectiveWeight /= NEGLECT;
  b.isRestoring = false;
  b.mu = mu;
  keepVariables(b, 1, Infinity);
  listBounds(b, true, Infinity);
  for (let i = 0; i < n.system.vi.size; i++) if (isDual(b, i)) put(n.point, i, 0);
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    if (isDual(b, i))
      put(b.gaps, k, greater(at(b.signs, k) * at(n.centreValue, i), restoringMu / (PENALTY * at(b.weights, i))));
    put(b.duals, k, lesser(targetOf(b) / at(b.gaps, k), (PENALTY * at(b.weights, i)) / b.objectiveWeight));
    if (isDual(b, i)) put(n.point, i, at(b.signs, k) * at(b.duals, k));
  }
  takeIterate(b);
}
