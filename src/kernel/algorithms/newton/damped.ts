// Damped Newton on the normal map, with a unit for each equation. On a box it is an active-set method.

import { at, copy, distance, exists, greater, isPast, lesser, put } from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { blockAt, clamp, isBox, lowerOf, upperOf } from "../blocks.js";
import type { RunRecord } from "../run.js";
import { drive } from "../run.js";
import { begin } from "../start.js";
import type { NormalMap } from "./normal-map.js";
import {
  acceptTrial,
  BACKTRACK,
  beginMap,
  beginStep,
  endStep,
  findDirection,
  linearise,
  meritAt,
  moveIntoPlace,
  Stepped,
  SUFFICIENT_DECREASE,
  search,
  solveForDirection,
  visit,
} from "./normal-map.js";
import { scaleRows } from "./scaling.js";
import type { Settling } from "./settling.js";
import { settle } from "./settling.js";
import { smooth } from "./smoothing/smooth.js";
import type { NewtonSystem } from "./system.js";
import { solveNewtonSystem } from "./system.js";

/** A step is long if it moves an unknown by this many times its size, or 1. Nearly linear is within this share. */
const LONG_STEP = 2.0;
const LINEARITY = 0.1;
const SHORTEST_STEP = 1e-3;
/** A scaled ‖G‖ above this is no valley's wall, but a region where the Jacobian says nothing. */
const VALLEY = 10.0;
/** A step is corrected if it has cut ‖G‖ to this share, and so is a correction. A weaker one must promise the end. */
const FIRST_GAIN = 0.6;
const FURTHER_GAIN = 0.01;
/** A correction is taken to repeat at most this share of the step before it, which bounds its stretch. */
const MOST_REPEATED = 0.7;
/** The steps that may pass without halving ‖G‖. */
const PATIENCE = 8;
const AFFINE_PATIENCE = 3;
/** Beyond this many steps, an instance of a run is left to the outer loop, which may look for a proof. */
const MOST_IN_RUN = 100.0;

export interface Damped {
  map: NormalMap;
  /** For a run, unless the map is affine. */
  settling: Settling;
  /** ‖G‖ one step ago. */
  lastNorm: number;
  /** Newton's correction when it last halved. */
  leastCorrection: number;
}

/** Whether P(z) is the point, but for rounding. A variable that is strictly inside its interval starts with no normal. */
export function startsInPlace(n: NormalMap): boolean {
  const smoothed = n.system.smoothed;
  const set = n.system.vi.set;
  for (let index = 0, first = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0, i = first; k < block.length && isBox(block); k++, i++) {
      if (at(n.point, i) !== clamp(at(n.z, i), lowerOf(block, k), upperOf(block, k))) put(n.z, i, at(n.point, i));
    }
    first += block.length;
  }
  smooth(smoothed, set, n.z, 0);
  for (let i = 0; i < set.dimension; i++) {
    const rounding = 4 * EPSILON * Math.abs(at(smoothed.scale, i) * at(smoothed.normal, i));
    if (Math.abs(at(smoothed.point, i) - at(n.point, i)) > rounding) return false;
  }
  return true;
}

/** Begins at the point, which has been linearised. */
export function beginDamped(d: Damped): void {
  const n = d.map;
  scaleRows(n.system, n.point, n.value, 1);
  beginMap(n);
  n.isInPlace = startsInPlace(n);
  d.lastNorm = 0;
  d.leastCorrection = Infinity;
}

/** A long step may land on a plateau, where F has merely faded. It is cut short, unless F is nearly linear that far. */
function longestLength(n: NormalMap, norm: number): number {
  let growth = 0.0;
  for (let i = 0, size = n.system.vi.dimension, move = n.system.move, x = n.point; i < size; i++)
    growth = greater(growth, Math.abs(at(move, i)) / greater(Math.abs(at(x, i)), 1));
  if (!(growth > LONG_STEP)) return 1;
  const length = LONG_STEP / growth;
  return Math.abs(meritAt(n, length, 0) / norm - (1 - length)) <= LINEARITY * length ? 1 : length;
}

/** After a full step, further ones with the same factors, each stretched as Broyden's update (1965) would have it. */
function correct(n: NormalMap, before: number): void {
  const s = n.system;
  for (let gain = n.norm / before, most = FIRST_GAIN; n.residual > s.vi.aim; most = FURTHER_GAIN) {
    if (!(gain < most || gain * n.residual < s.vi.aim)) return;
    const last = n.direction;
    n.direction = n.trial;
    n.trial = last;
    solveForDirection(n, 0);
    let along = 0.0;
    let squares = 0.0;
    for (let i = 0, size = s.vi.size, units = s.smoothed.scale, direction = n.direction; i < size; i++) {
      const weighed = at(last, i) / (at(units, i) * at(units, i));
      along += weighed * at(direction, i);
      squares += weighed * at(last, i);
    }
    const stretch = squares / (squares - lesser(along, MOST_REPEATED * squares));
    const norm = n.norm;
    if (search(n, 0, norm, stretch, stretch) === 0) {
      visit(n, n.z, 0);
      n.norm = NaN;
      return;
    }
    gain = n.norm / norm;
  }
}

/** The length of the last solve's Δx, in the unknowns' units. */
function correctionOf(s: NewtonSystem): number {
  let squares = 0.0;
  for (let i = 0; i < s.vi.size; i++) {
    const share = at(s.move, i) / at(s.smoothed.scale, i);
    squares += share * share;
  }
  return Math.sqrt(squares);
}

/**
 * Backtracks until ‖G‖ falls, or else the correction that the same factors would make (Deuflhard 2004). That one follows a
 * narrow curved valley, whose walls raise ‖G‖ on the way to the answer.
 */
function searchCurved(n: NormalMap, norm: number, correction: number, longest: number): number {
  for (let length = longest; length >= SHORTEST_STEP * longest && length > 0; length *= BACKTRACK) {
    const merit = meritAt(n, length, 0);
    if (!(merit >= 0)) continue;
    let passes = merit <= (1 - SUFFICIENT_DECREASE * length) * norm || n.residual <= n.system.vi.aim;
    if (!passes && merit < VALLEY) {
      solveNewtonSystem(n.system, n.rightSide);
      passes = correctionOf(n.system) <= (1 - length / 4) * correction;
    }
    if (!passes) continue;
    acceptTrial(n, merit);
    return length;
  }
  return 0;
}

export function stepDamped(d: Damped): Stepped {
  const n = d.map;
  if (!n.isInPlace) return moveIntoPlace(n);
  const norm = beginStep(n);
  if (n.idleSteps >= (n.isAffine ? AFFINE_PATIENCE : PATIENCE)) return Stepped.failed;
  const found = findDirection(n, 0);
  if (found !== Stepped.moved) return found;
  const correction = n.isAffine ? 0.0 : correctionOf(n.system);
  if (correction < d.leastCorrection / 2) {
    d.leastCorrection = correction;
    if (!n.isAffine) n.idleSteps = 0;
  }
  // It may rise for a step, as it must to pass a corner of the set or to follow a curved valley.
  const allowed = greater(norm, d.lastNorm);
  const length = n.isAffine
    ? search(n, 0, allowed, 1, SHORTEST_STEP)
    : searchCurved(n, allowed, correction, longestLength(n, norm));
  if (length === 0) return Stepped.failed;
  d.lastNorm = norm;
  if (length === 1 && !exists(n.system.vi.confinement)) correct(n, norm);
  return endStep(n);
}

/** The residual of a point within the tolerance, once it has settled; or NaN. */
function settledResidual(d: Damped, run: RunRecord): number {
  const n = d.map;
  if (n.isAffine) return n.residual;
  if (!n.isLinearised) linearise(n, false);
  copy(run.vi.size, n.point, run.vi.trialPoint);
  if (!settle(d.settling)) return NaN;
  if (distance(run.vi.size, n.point, run.vi.trialPoint) > 0) run.steps++;
  return n.residual;
}

function attemptDamped(d: Damped, run: RunRecord): number {
  const n = d.map;
  n.residual = begin(run.vi, run.point, run.value);
  if (!(n.residual >= 0)) return NaN;
  linearise(n, true);
  if (!n.isAffine) copy(run.vi.size, n.point, d.settling.origin);
  if (n.residual <= run.vi.tolerance) return settledResidual(d, run);
  beginDamped(d);
  while (run.steps < MOST_IN_RUN && !isPast(run.vi.deadline)) {
    // The next stage would take an affine map on from its best point, which only the outer loop keeps.
    if (stepDamped(d) !== Stepped.moved) return n.isAffine ? NaN : Infinity;
    run.steps++;
    if (n.residual <= run.vi.tolerance) return settledResidual(d, run);
  }
  return NaN;
}

/** For small dense instances. */
export function runDamped(d: Damped, run: RunRecord): void {
  drive<Damped>(run, d, attemptDamped);
}
