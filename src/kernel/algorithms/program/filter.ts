// A primal-dual interior point for smooth programs, with corrected inertia and a filter, after Wächter and Biegler (2006).
// The constants are theirs. filter-search.ts has the linesearch.

import { addScaled, at, clear, copy, dot, greater, intAt, isPast, lesser, project, put } from "../../algebra.js";
import { clamp } from "../blocks.js";
import { evaluate } from "../lifted.js";
import { linearise, Stepped, TOLERATED_ERROR } from "../newton/normal-map.js";
import type { Barrier } from "./barrier.js";
import { errorOf, factorBarrier, findStep, heightOf, isDual, slopeOf, targetOf, violationOf } from "./barrier.js";
import {
  type Filter,
  LARGE_VIOLATION,
  LEAST_MU,
  longestShare,
  MOST_BLOCKED,
  MOST_SHORT_STEPS,
  resetFilter,
  SMALL_ERROR,
  SMALL_VIOLATION,
  searchFilter,
} from "./filter-search.js";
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
/** The curvature δ that mends the inertia: at first, at least and at most, and its factors. */
const FIRST_DELTA = 1e-4;
const LEAST_DELTA = 1e-20;
const GREATEST_DELTA = 1e20;
const FIRST_GROWTH = 100.0;
const GROWTH = 8.0;
const EASING = 1.0 / 3;
/** Dependent constraints are made this soft. */
const SOFTNESS = 1e-8;
/** Once x has grown by this factor, the scaling of the start says nothing, and the method begins again from there. */
const OUTGROWN = 1e4;
/** How far a dual may stray from μ / g. */
const DUAL_RANGE = 1e10;
/** Restoration ends once it has cut the violation to this share. */
const RESTORED = 0.5;
const RESTORATION_END = 1e-8;
/** The share of the tolerance within which the constraints count as met. */
const SPARED = 0.3;
/** Below this error the answer is near, and so many steps may pass there without halving the residual. */
const NEAR = 1e-6;
const NEAR_PATIENCE = 12;
const MAX_STEPS = 3000;
/** A feasible point this large shows that the objective falls without end. */
const ENDLESS = 1e20;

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
