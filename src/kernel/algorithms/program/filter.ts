// A primal-dual interior point for smooth programs, with corrected inertia and a filter, after Wächter and Biegler (2006).
// The constants are theirs. A trial passes if it lowers the violation θ or the barrier objective φ, and no pair in the
// filter is better in both.

import type { Address, Flag, Int } from "../../algebra.js";
import {
  addScaled,
  at,
  clear,
  combine,
  copy,
  dot,
  greater,
  intAt,
  isPast,
  lesser,
  pow,
  project,
  put,
} from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { clamp } from "../blocks.js";
import { longestStep } from "../interior/interior-point.js";
import { evaluate } from "../lifted.js";
import { linearise, Stepped, TOLERATED_ERROR } from "../newton/normal-map.js";
import type { Barrier } from "./barrier.js";
import { errorOf, factorBarrier, findStep, heightOf, isDual, slopeOf, targetOf, violationOf } from "./barrier.js";
import {
  enterRestoration,
  guessMultipliers,
  hasWildMultipliers,
  leaveRestoration,
  returnToIterate,
  sizeOfVariables,
  startBarrier,
  trueViolation,
} from "./start.js";

/** μ falls to min(0.2 μ, μ^1.5) once the error is within this many times μ. */
const ERROR_SHARE = 10.0;
const MU_DECAY = 0.2;
/** An error this small lets μ fall in any case, since rounding may bar a smaller one. */
const SMALL_ERROR = 1e-9;
const LEAST_MU = 1e-30;
const TO_BOUNDARY = 0.99;
/** The curvature δ that mends the inertia: at first, at least and at most, and its factors. */
const FIRST_DELTA = 1e-4;
const LEAST_DELTA = 1e-20;
const GREATEST_DELTA = 1e20;
const FIRST_GROWTH = 100.0;
const GROWTH = 8.0;
const EASING = 1.0 / 3;
/** Dependent constraints are made this soft. */
const SOFTNESS = 1e-8;
/** The margins of the filter in θ and in φ, and Armijo's. */
const VIOLATION_MARGIN = 1e-5;
const HEIGHT_MARGIN = 1e-8;
const ARMIJO = 1e-8;
/** θ is small below this share of its first value, and stays below the second. */
const SMALL_VIOLATION = 1e-4;
const LARGE_VIOLATION = 1e4;
const MAX_CORRECTIONS = 4;
const KEPT_SLACK = 0.5;
/** Once x has grown by this factor, the scaling of the start says nothing, and the method begins again from there. */
const OUTGROWN = 1e4;
/** How far a dual may stray from μ / g. */
const DUAL_RANGE = 1e10;
/** Restoration ends once it has cut the violation to this share. */
const RESTORED = 0.5;
const RESTORATION_END = 1e-8;
/** So many steps in a row that are cut to this share count as none. */
const SHORT_STEP = 1e-2;
const MOST_SHORT_STEPS = 8;
/** A gain below this share of φ may be lost in its rounding. */
const HIDDEN_GAIN = 1e-10;
/** The share of the tolerance within which the constraints count as met. */
const SPARED = 0.3;
/** The filter is emptied after it has been the last obstacle so many steps in a row. */
const MOST_BLOCKED = 5;
export const FILTER_CAPACITY = 256;
/** Below this error the answer is near, and so many steps may pass there without halving the residual. */
const NEAR = 1e-6;
const NEAR_PATIENCE = 12;
const MAX_STEPS = 3000;
/** A feasible point this large shows that the objective falls without end. */
const ENDLESS = 1e20;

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
function resetFilter(f: Filter): void {
  f.violation = violationOf(f.barrier, f.barrier.gaps, f.barrier.misses);
  f.height = heightOf(f.barrier, f.barrier.gaps);
  f.pairCount = f.blockedSteps = 0;
}

export function beginFilter(f: Filter, isGentle: boolean): boolean {
  f.steps = 0;
  return scaleAfresh(f, isGentle);
}

function scaleAfresh(f: Filter, isGentle: boolean): boolean {
  if (!startBarrier(f.barrier, isGentle)) return false;
  f.size = greater(sizeOfVariables(f.barrier), 1);
  resetFilter(f);
  f.smallViolation = SMALL_VIOLATION * greater(f.violation, 1);
  f.largeViolation = LARGE_VIOLATION * greater(f.violation, 1);
  f.lastDelta = f.softness = 0;
  f.hasRecovered = false;
  f.milestone = Infinity;
  f.idleSteps = f.shortSteps = 0;
  return Math.abs(f.height) < Infinity;
}

/** Finds the step, with the least δ on a geometric scale that gives the inertia of a minimum. */
function findDescent(f: Filter): boolean {
  const b = f.barrier;
  f.softness = 0;
  for (f.delta = 0; f.delta < GREATEST_DELTA; ) {
    const excess = factorBarrier(b, f.delta, f.softness);
    if (excess < 0) return false;
    if (excess === 0) findStep(b, f.delta, b.misses);
    if (excess === 0 && b.symmetric.linear.error <= TOLERATED_ERROR) break;
    if (excess === 0 && f.softness === 0) f.softness = SOFTNESS;
    else if (f.delta > 0) f.delta *= f.lastDelta === 0 || f.delta > 1e5 * f.lastDelta ? FIRST_GROWTH : GROWTH;
    else f.delta = f.lastDelta === 0 ? FIRST_DELTA : greater(EASING * f.lastDelta, LEAST_DELTA);
  }
  if (f.delta > 0) f.lastDelta = f.delta;
  f.slope = slopeOf(b);
  return f.delta < GREATEST_DELTA;
}

/** The longest share of their steps, up to 1, that leaves the values some way above 0. */
function longestShare(b: Barrier, values: Address, steps: Address): number {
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
function passes(f: Filter, violation: number, length: number): boolean {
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
function searchFilter(f: Filter): boolean {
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

function acceptTrial(f: Filter): void {
  const b = f.barrier;
  const n = b.map;
  addScaled(b.boundCount, longestShare(b, b.duals, b.dualSteps), b.dualSteps, b.duals);
  copy(b.boundCount, b.trialGaps, b.gaps);
  for (let k = 0; k < b.boundCount; k++) {
    const central = targetOf(b) / at(b.gaps, k);
    put(b.duals, k, clamp(at(b.duals, k), central / DUAL_RANGE, central * DUAL_RANGE));
    // The multiplier of an inequality keeps its sign, and so a convex program its curvature.
    const i = intAt(b.owners, k);
    if (isDual(b, i) && !b.isRestoring && at(b.signs, k) * at(n.point, i) < 0)
      put(n.point, i, at(b.signs, k) * at(b.duals, k));
  }
  copy(n.system.vi.size, n.point, n.centre);
  copy(n.system.vi.size, n.value, n.centreValue);
  f.violation = violationOf(b, b.gaps, b.misses);
  f.height = heightOf(b, b.gaps);
  if (f.shortSteps === 0) f.hasRecovered = false;
  f.blockedSteps = f.isBlocked ? f.blockedSteps + 1 : 0;
  if (f.blockedSteps === MOST_BLOCKED) resetFilter(f);
}

/** Leaves in the map a point of the set. An unknown that presses on its bound is put there, if that is an answer too. */
function show(b: Barrier): void {
  const n = b.map;
  const vi = n.system.vi;
  for (let i = 0; i < vi.size && b.isRestoring; i++) if (isDual(b, i)) put(n.point, i, 0);
  project(vi.set, n.point);
  n.residual = evaluate(vi, n.point, n.value);
  if (n.residual > vi.aim) return;
  copy(vi.size, n.point, n.trial);
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    if (at(b.duals, k) > at(b.gaps, k) !== isDual(b, i)) put(n.trial, i, at(b.bounds, k));
  }
  if (!b.isRestoring && evaluate(vi, n.trial, n.value) <= vi.aim) copy(vi.size, n.trial, n.point);
  n.residual = evaluate(vi, n.point, n.value);
}

/** Lowers μ for as long as the barrier problem is solved well enough. */
function lowerBarrier(f: Filter): void {
  const b = f.barrier;
  while (b.mu > LEAST_MU) {
    if (!(errorOf(b, b.mu) <= ERROR_SHARE * b.mu + (b.mu > 0.1 * largestProduct(b) ? SMALL_ERROR : 0.0))) return;
    b.mu = lesser(MU_DECAY * b.mu, greater(b.mu * Math.sqrt(b.mu), 1e-3 * b.mu));
    resetFilter(f);
  }
}

/**
 * A violation within the tolerance is left as it is. Where the constraints have no multipliers, as x² = 0, each step that
 * halved it would double them, and the gradient would never vanish.
 */
function spareConstraints(b: Barrier): void {
  const vi = b.map.system.vi;
  if (!b.isRestoring && Math.sqrt(dot(vi.size, b.misses, b.misses)) <= SPARED * vi.aim) clear(vi.size, b.misses);
}

/** Where no step passes: turns to feasibility, or else takes the multipliers and the filter afresh. False if that was in vain. */
function recover(f: Filter, isNear: boolean): boolean {
  const b = f.barrier;
  returnToIterate(b);
  f.lostViolation = trueViolation(b);
  f.shortSteps = 0;
  if (f.hasRecovered) return false;
  if (f.lostViolation > (hasWildMultipliers(b) ? f.smallViolation : SMALL_ERROR) && !isNear) {
    f.lostMu = b.mu;
    enterRestoration(b);
  } else if (hasWildMultipliers(b)) guessMultipliers(b);
  f.hasRecovered = true;
  resetFilter(f);
  return true;
}

export function stepFilter(f: Filter): Stepped {
  const b = f.barrier;
  const n = b.map;
  returnToIterate(b);
  if (!b.isRestoring && sizeOfVariables(b) > OUTGROWN * f.size && !scaleAfresh(f, false)) return Stepped.failed;
  if (b.isRestoring && trueViolation(b) <= RESTORED * f.lostViolation) {
    leaveRestoration(b, f.lostMu);
    resetFilter(f);
  } else if (f.softness > 0 && !b.isRestoring && f.violation > f.smallViolation && hasWildMultipliers(b))
    guessMultipliers(b);
  linearise(n, false);
  const error = errorOf(b, 0);
  const isNear = !b.isRestoring && error < NEAR;
  if (n.residual < f.milestone / 2 || !isNear) {
    f.milestone = n.residual;
    f.idleSteps = 0;
  }
  if (isNear && ++f.idleSteps > NEAR_PATIENCE) return Stepped.done;
  // A least violation that is not 0: the constraints conflict, at least nearby.
  if (++f.steps > MAX_STEPS || (b.isRestoring && error < RESTORATION_END)) return Stepped.failed;
  if (isEndless(f)) return Stepped.endless;
  lowerBarrier(f);
  spareConstraints(b);
  if (f.shortSteps < MOST_SHORT_STEPS && findDescent(f) && searchFilter(f)) acceptTrial(f);
  else if (b.isRestoring || isPast(n.system.vi.deadline)) return Stepped.failed;
  else if (!recover(f, isNear)) return Stepped.done;
  show(b);
  return n.residual < Infinity ? Stepped.moved : Stepped.failed;
}

function largestProduct(b: Barrier): number {
  let product = 0.0;
  for (let k = 0; k < b.boundCount; k++) product = greater(product, at(b.gaps, k) * at(b.duals, k));
  return b.objectiveWeight * product;
}

function isEndless(f: Filter): boolean {
  const size = sizeOfVariables(f.barrier);
  return !f.barrier.isRestoring && f.height < -1 && size > ENDLESS && trueViolation(f.barrier) < NEAR * size;
}
