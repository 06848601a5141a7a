// The filter's linesearch (Wächter and Biegler 2006). A trial passes if it lowers the violation θ or the barrier objective φ,
// and no pair in the filter is better in both.

import type { Address, Flag, Int } from "../../algebra.js";
import { at, combine, copy, greater, intAt, lesser, pow, put } from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { clamp } from "../blocks.js";
import { longestStep } from "../interior/interior-point.js";
import { evaluate } from "../lifted.js";
import type { Barrier } from "./barrier.js";
import { findStep, heightOf, isDual, violationOf } from "./barrier.js";

/** An error this small lets μ fall in any case, since rounding may bar a smaller one. */
export const SMALL_ERROR = 1e-9;
export const LEAST_MU = 1e-30;
const TO_BOUNDARY = 0.99;
/** The margins of the filter in θ and in φ, and Armijo's. */
const VIOLATION_MARGIN = 1e-5;
const HEIGHT_MARGIN = 1e-8;
const ARMIJO = 1e-8;
/** θ is small below this share of its first value, and stays below the second. */
export const SMALL_VIOLATION = 1e-4;
export const LARGE_VIOLATION = 1e4;
const MAX_CORRECTIONS = 4;
const KEPT_SLACK = 0.5;
/** So many steps in a row that are cut to this share count as none. */
const SHORT_STEP = 1e-2;
export const MOST_SHORT_STEPS = 8;
/** A gain below this share of φ may be lost in its rounding. */
const HIDDEN_GAIN = 1e-10;
/** The filter is emptied after it has been the last obstacle so many steps in a row. */
export const MOST_BLOCKED = 5;
export const FILTER_CAPACITY = 256;

export interface Filter {
  barrier: Barrier;
  /** Pairs of θ and φ. */
  pairs: Address;
  pairCount: Int;
  /** θ and φ at the iterate, and the slope of φ along the step. */
  violation: number;
  height: number;
  slope: number;
  /** Of the variables, where the scaling was chosen. */
  size: number;
  smallViolation: number;
  largeViolation: number;
  /** Of the present factors, and the last δ that was not 0. */
  delta: number;
  softness: number;
  lastDelta: number;
  /** The violation and the μ at which restoration began. */
  lostViolation: number;
  lostMu: number;
  /** The short steps in a row, and whether there has been no other since the last recovery. */
  shortSteps: Int;
  hasRecovered: Flag;
  isBlocked: Flag;
  blockedSteps: Int;
  milestone: number;
  idleSteps: Int;
  steps: Int;
}

/** Takes θ and φ at the iterate, which is the map's point, and empties the filter. */
export function resetFilter(f: Filter): void {
  f.violation = violationOf(f.barrier, f.barrier.gaps, f.barrier.misses);
  f.height = heightOf(f.barrier, f.barrier.gaps);
  f.pairCount = f.blockedSteps = 0;
}

/** The longest share of their steps, up to 1, that leaves the values some way above 0. */
export function longestShare(b: Barrier, values: Address, steps: Address): number {
  const share = greater(TO_BOUNDARY, 1 - greater(b.mu, 1e-12));
  return share * longestStep(b.boundCount, values, steps, 1 / share);
}

/** Evaluates the map at this share of the step, and returns θ there, or NaN. */
function tryStep(b: Barrier, length: number): number {
  const n = b.map;
  const vi = n.system.vi;
  combine(vi.size, 1, n.centre, length, b.step, n.point);
  combine(b.boundCount, 1, b.gaps, length, b.gapSteps, b.trialGaps);
  for (let i = 0; i < vi.size; i++)
    if (!isDual(b, i)) put(n.point, i, clamp(at(n.point, i), at(b.lower, i), at(b.upper, i)));
  n.residual = evaluate(vi, n.point, n.value);
  // A constraint that has room for most of its slack gets just that room, so that its curvature is no violation.
  for (let k = 0; k < b.boundCount && !b.isRestoring; k++) {
    const room = at(b.signs, k) * at(n.value, intAt(b.owners, k));
    if (isDual(b, intAt(b.owners, k)) && room > KEPT_SLACK * at(b.trialGaps, k)) put(b.trialGaps, k, room);
  }
  return n.residual < Infinity ? violationOf(b, b.trialGaps, b.trialMisses) : NaN;
}

/** Whether the step promises so much for φ that it must keep that promise. */
function isForHeight(f: Filter, length: number): boolean {
  return f.slope < 0 && length * pow(-f.slope, 2.3) > pow(f.violation, 1.1);
}

/** Whether the trial, whose θ this is, passes. If it does, the filter is brought up to date. */
export function passes(f: Filter, violation: number, length: number): boolean {
  if (!(violation <= f.largeViolation)) return false;
  const height = heightOf(f.barrier, f.barrier.trialGaps);
  const rise = height - f.height - 10 * EPSILON * Math.abs(f.height);
  if (!(Math.abs(height) < Infinity && rise < 1e6 * greater(Math.abs(f.height) / 10, 1))) return false;
  const keepsPromise = isForHeight(f, length) && rise <= ARMIJO * length * f.slope;
  const gains = violation < (1 - VIOLATION_MARGIN) * f.violation || rise <= -HEIGHT_MARGIN * f.violation;
  if (!(isForHeight(f, length) && f.violation <= f.smallViolation ? keepsPromise : gains)) {
    f.isBlocked = false;
    return false;
  }
  for (let k = 0; k < 2 * f.pairCount; k += 2) {
    if (violation <= at(f.pairs, k) || height <= at(f.pairs, k + 1) + 10 * EPSILON * Math.abs(height)) continue;
    f.isBlocked = true;
    return false;
  }
  if (!keepsPromise) {
    if (f.pairCount === FILTER_CAPACITY) f.pairCount = 0;
    put(f.pairs, 2 * f.pairCount, (1 - VIOLATION_MARGIN) * f.violation);
    put(f.pairs, 2 * f.pairCount++ + 1, f.height - HEIGHT_MARGIN * f.violation);
  }
  return true;
}

/** Second-order corrections, for a first trial that curved constraints have spoiled. If all fail, the step is put back. */
function correct(f: Filter, first: number, firstViolation: number): boolean {
  const b = f.barrier;
  const size = b.map.system.vi.size;
  const misses = b.map.direction;
  copy(size, b.misses, misses);
  for (let k = 0, length = first, before = firstViolation; k < MAX_CORRECTIONS; k++) {
    combine(size, length, misses, 1, b.trialMisses, misses);
    findStep(b, f.delta, misses);
    length = longestShare(b, b.gaps, b.gapSteps);
    const violation = tryStep(b, length);
    if (passes(f, violation, first)) return true;
    if (!(violation < 0.99 * before)) break;
    before = violation;
  }
  findStep(b, f.delta, b.misses);
  return false;
}

/** Whether the step is mere rounding, so that no test could tell its ends apart. */
function isTiny(f: Filter): boolean {
  const b = f.barrier;
  for (let i = 0; i < b.map.system.vi.size; i++)
    if (!isDual(b, i) && Math.abs(at(b.step, i)) > 10 * EPSILON * (1 + Math.abs(at(b.map.centre, i)))) return false;
  return f.violation < f.smallViolation;
}

/** Leaves the trial that passes in the map. */
export function searchFilter(f: Filter): boolean {
  const b = f.barrier;
  const first = longestShare(b, b.gaps, b.gapSteps);
  let shortest = VIOLATION_MARGIN;
  if (f.slope < 0) shortest = lesser(shortest, (HEIGHT_MARGIN * f.violation) / -f.slope);
  if (f.slope < 0 && f.violation <= f.smallViolation)
    shortest = lesser(shortest, pow(f.violation, 1.1) / pow(-f.slope, 2.3));
  f.isBlocked = false;
  for (let length = first; length === first || length > greater(0.05 * shortest, 1e-16); length /= 2) {
    const violation = tryStep(b, length);
    if (violation >= 0 && (isTiny(f) || passes(f, violation, length))) {
      f.shortSteps = length < SHORT_STEP * first && !b.isRestoring ? f.shortSteps + 1 : 0;
      return true;
    }
    // Near the answer, rounding may hide a gain in φ that the residual shows.
    const isHidden =
      f.idleSteps > 0 || (Math.abs(f.slope) < HIDDEN_GAIN * Math.abs(f.height) && violation <= f.smallViolation);
    if (length === first && isHidden && b.map.residual < f.milestone / 2) return true;
    if (length === first && violation >= f.violation && violation > 0 && correct(f, first, violation)) return true;
    if (length === 0) break;
  }
  return false;
}
