// Whether a point with a small residual has settled. Newton's correction does not depend on the units of F (Deuflhard
// 2004): at an answer it is tiny beside x, and where F only fades it is not. So this takes Newton's steps until the
// correction is small, which also finishes a problem whose equations are smaller than the tolerance.

import type { Address, Flag, Int } from "../../algebra.js";
import { add, at, clear, combine, copy, distance, exists, fill, greater, lesser, project, put } from "../../algebra.js";
import { blockAt, isBox, jitter, lowerOf, upperOf } from "../blocks.js";
import type { Lifted } from "../lifted.js";
import { evaluate, isMultiplier, projectInside, residualOf } from "../lifted.js";
import type { NormalMap } from "./normal-map.js";
import { beginMap, beginStep, findDirection, linearise, meritAt, Stepped, scaledResidual } from "./normal-map.js";
import { measureEntries, scaleRows, scaleWithMultipliers, shareWithinBlocks, squareCones } from "./scaling.js";
import { smooth } from "./smoothing/smooth.js";
import type { NewtonSystem } from "./system.js";

/** A correction is small at this share of each |xᵢ|, or at the tolerance. Unless the steps keep shrinking, it must be tiny. */
const SMALL = 1e-3;
const TINY = 1e-6;
/** A size counts up to this many times the origin's, or 1. Beside a point that has run off, any ripple of F is tiny. */
const FAR = 1e3;
/** Steps shrink by this factor or more near a root whose order is at most ten. */
const SHRINKING = 0.9;
/** So many full steps in a row that do not shrink are a run down a slope, and only rounding can end that. */
const RUN = 4;
/** A residual of this share of its row's terms is rounding. */
const ROUNDING = 1e-13;
/** Below this share no correction is needed. Among many answers it would only wander. */
const NEARLY_ROUNDING = 1e-11;
const MAX_STEPS = 150;
/** The further steps that positive unknowns below the tolerance get, to be right in their own digits too. */
const MAX_TRACE_STEPS = 30;
const MAX_SHORT_STEPS = 8;
const SHORTEST_STEP = 0.03;
/** An equation whose last values before 0 are below this has underflowed. No polynomial gets there within the second share. */
const FAINT = 1e-250;
const BISECTED = 1e-9;
/** Without a correction, F must change by this many times the residual across a small move, and by the second if it keeps its sign. */
const STEEPNESS = 10.0;
const TOUCHING_STEEPNESS = 1e3;

export interface Settling {
  map: NormalMap;
  /** Where the solve began, and the last point that was within the tolerance. */
  origin: Address;
  kept: Address;
  isKept: Flag;
  /** Whether every unknown serves an objective, whose values will tell a plateau from an answer. */
  hasValues: Flag;
  /** The z that the last step reached. */
  reached: Address;
  /** How many points in a row, up to the kept one, have passed the test. */
  passed: Int;
  steps: Int;
  shortSteps: Int;
  /** The last step's largest move, and how many in a row have not shrunk, or have. */
  shrunk: Int;
  length: number;
  run: Int;
}

/** out ← the point, pushed out along the normal that its value presses on. A projection then puts it on that face. */
function pushOut(vi: Lifted, point: Address, value: Address, out: Address): void {
  combine(vi.size, 1, point, -1, value, out);
  project(vi.set, out);
  for (let i = 0; i < vi.size; i++) put(out, i, at(point, i) + (at(point, i) - at(value, i) - at(out, i)));
}

/** The test that needs no derivative: across a small move in each free coordinate, F changes by far more than it misses. */
export function isSteep(vi: Lifted, point: Address, value: Address): boolean {
  const changes = vi.added;
  const trial = vi.sparePoint;
  clear(vi.size, changes);
  for (let side = -1; side <= 1; side += 2) {
    pushOut(vi, point, value, trial);
    for (let i = 0; i < vi.size; i++) add(trial, i, side * jitter(37 * i + side + 1) * smallMove(vi, point, i));
    projectInside(vi, trial);
    if (!(evaluate(vi, trial, vi.spareValue) >= 0)) continue;
    for (let i = 0; i < vi.size; i++) {
      const share = at(vi.spareValue, i) * Math.sign(at(value, i)) > 0 ? STEEPNESS / TOUCHING_STEEPNESS : 1.0;
      put(changes, i, greater(at(changes, i), share * Math.abs(at(vi.spareValue, i) - at(value, i))));
    }
  }
  // Each row's own secant step, which a bound may stop.
  for (let i = 0; i < vi.size; i++)
    put(changes, i, greater(at(changes, i), TINY * Math.abs(at(value, i))) / smallMove(vi, point, i));
  shareWithinBlocks(vi.set, changes);
  for (let i = 0; i < vi.size; i++)
    put(trial, i, at(point, i) - (at(changes, i) > 0 ? at(value, i) / at(changes, i) : 0.0));
  project(vi.set, trial);
  for (let i = 0; i < vi.dimension; i++)
    if (STEEPNESS * Math.abs(at(trial, i) - at(point, i)) > smallMove(vi, point, i)) return false;
  return true;
}

function smallMove(vi: Lifted, point: Address, i: Int): number {
  return SMALL * greater(Math.abs(at(point, i)), 1) + STEEPNESS * vi.tolerance;
}

/** Whether each condition holds to `slack`, or to the rounding of its own terms. The point has been linearised. */
export function holdsToRounding(n: NormalMap, slack: number): boolean {
  const s = n.system;
  // Only a box is projected onto with no rounding of its own.
  scaleRows(s, n.point, n.value, s.smoothed.weights === 0 ? FAINT : TINY);
  squareCones(s);
  scaledResidual(n, n.z);
  if (slack > 0) residualOf(s.vi, n.point, n.value);
  let squares = 0.0;
  for (let i = 0; i < s.vi.size - s.vi.rows; i++) {
    if (Math.abs(at(n.point, i) - at(n.trial, i)) <= ROUNDING * at(s.smoothed.scale, i)) continue;
    squares += at(s.vi.gap, i) * at(s.vi.gap, i);
    if (!(Math.sqrt(squares) < slack)) return false;
  }
  return true;
}

/** The largest value among the rows that are 0 and have no slope at the point, at this share of the way from the origin. */
function sizeOfFlatRows(t: Settling, share: number): number {
  const n = t.map;
  const vi = n.system.vi;
  combine(vi.size, share, n.point, 1 - share, t.origin, vi.sparePoint);
  for (let i = 0; i < vi.size; i++) if (at(n.system.smoothed.scale, i) === 0) put(vi.sparePoint, i, at(n.point, i));
  projectInside(vi, vi.sparePoint);
  if (!(evaluate(vi, vi.sparePoint, vi.spareValue) >= 0)) return 1;
  let size = 0.0;
  for (let i = 0; i < vi.dimension; i++)
    if (at(n.rightSide, i) === 0) size = greater(size, Math.abs(at(vi.spareValue, i)));
  return size;
}

/** Whether a row is flat only because it has underflowed on the way from the origin. */
function hasUnderflowed(t: Settling): boolean {
  const n = t.map;
  const s = n.system;
  let isAnyFlat = false;
  // What a bound holds lends no row a slope.
  pushOut(s.vi, n.point, n.value, n.centre);
  for (let i = 0; i < s.vi.size; i++)
    put(s.smoothed.scale, i, at(n.centre, i) !== at(n.point, i) && at(s.smoothed.slope, i) === 0 ? 0 : 1);
  fill(s.vi.size, 1, s.rowScale);
  measureEntries(s, false);
  for (let i = 0; i < s.vi.dimension; i++) {
    const isFlat = at(s.diagonal, i) < FAINT && Math.abs(at(n.value, i)) < FAINT;
    put(n.rightSide, i, isFlat ? 0 : 1);
    if (isFlat) isAnyFlat = true;
  }
  if (!isAnyFlat || sizeOfFlatRows(t, 0) === 0) return false;
  let low = 0.0;
  for (let high = 1.0; high - low > BISECTED * high && high > FAINT; ) {
    const middle = (low + high) / 2;
    if (sizeOfFlatRows(t, middle) > 0) low = middle;
    else high = middle;
  }
  return sizeOfFlatRows(t, low) < FAINT && t.steps + 1 - low > 1e-6;
}

function conclude(t: Settling): Stepped {
  if ((t.run < RUN || t.passed > 1) && !hasUnderflowed(t)) return Stepped.done;
  t.passed = 0;
  t.run = RUN;
  return Stepped.failed;
}

/** Where Newton's steps fail, as at a kink or among many answers, the last good point gets the other test. */
export function restsAnyway(t: Settling): boolean {
  const n = t.map;
  const vi = n.system.vi;
  copy(vi.size, t.kept, n.point);
  n.residual = evaluate(vi, n.point, n.value);
  if (t.passed > 0) linearise(n, false);
  return t.passed > 0
    ? conclude(t) === Stepped.done
    : t.run < RUN - 1 && (!!t.hasValues || (!!t.isKept && isSteepOnFace(n)));
}

/** An unknown that is a hair off its bound can balance what is left of a slope that fades. */
function isSteepOnFace(n: NormalMap): boolean {
  const vi = n.system.vi;
  pushOut(vi, n.point, n.value, n.centre);
  projectInside(vi, n.centre);
  if (!(evaluate(vi, n.centre, vi.spareValue) >= 0)) return isSteep(vi, n.point, n.value);
  copy(vi.size, vi.spareValue, n.centreValue);
  return isSteep(vi, n.centre, n.centreValue);
}

/** Chooses the units at the point, and leaves the map ready for a direction. Returns the scaled residual. */
export function placeSettling(t: Settling): number {
  const n = t.map;
  scaleWithMultipliers(n.system, n.point, n.value, lesser(n.system.vi.tolerance / SMALL, 1) + FAINT);
  const residual = beginMap(n);
  // A bound that the last step ran into holds, though its multiplier may not show yet.
  const set = n.system.vi.set;
  for (let index = 0, first = 0; t.steps > 0 && index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0, i = first; k < block.length && isBox(block); k++, i++)
      if (at(t.reached, i) < lowerOf(block, k) || at(t.reached, i) > upperOf(block, k)) put(n.z, i, at(t.reached, i));
    first += block.length;
  }
  if (t.steps > 0) smooth(n.system.smoothed, set, n.z, 0);
  return residual;
}

/** Begins at the point, which has been linearised. */
export function beginSettling(t: Settling): Stepped {
  t.steps = t.shortSteps = t.run = t.shrunk = t.passed = 0;
  t.length = 0;
  t.isKept = true;
  copy(t.map.system.vi.size, t.map.point, t.kept);
  return holdsToRounding(t.map, 0) ? conclude(t) : Stepped.moved;
}

/** The largest share of its own size by which an unknown of x moves, to `trial` or into a bound, beyond the tolerance. */
function shareMoved(n: NormalMap, origin: Address): number {
  const vi = n.system.vi;
  let share = 0.0;
  for (let i = 0; i < vi.dimension; i++) {
    const move = greater(Math.abs(at(n.trial, i) - at(n.point, i)), Math.abs(at(n.system.move, i))) - vi.tolerance;
    if (!(move <= 0) && !isMultiplier(vi, i))
      share = Math.max(share, move / lesser(Math.abs(at(n.point, i)), FAR * greater(Math.abs(at(origin, i)), 1)));
  }
  return share;
}

/** Whether the correction is large beside an unknown that is kept positive, as the concentration of a trace is. */
function movesTrace(n: NormalMap): boolean {
  const vi = n.system.vi;
  const set = vi.set;
  for (let index = 0, i = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0; k < block.length && i < vi.dimension; k++, i++) {
      const floor = exists(vi.confinement) ? lowerOf(blockAt(vi.confinement, 0), i) : -Infinity;
      const x = at(n.point, i);
      const isPositive = isBox(block) && greater(floor, lowerOf(block, k)) === 0 && x > 0 && !isMultiplier(vi, i);
      if (isPositive && Math.abs(at(n.trial, i) - x) > SMALL * x) return true;
    }
  }
  return false;
}

export function stepSettling(t: Settling): Stepped {
  const n = t.map;
  const s = n.system;
  const vi = s.vi;
  const isWithin = n.residual <= vi.tolerance;
  t.isKept = isWithin;
  if (isWithin) copy(vi.size, n.point, t.kept);
  if (!n.isLinearised) linearise(n, false);
  const isOrdered = n.isOrdered;
  const before = placeSettling(t);
  if (isWithin && before <= NEARLY_ROUNDING) return conclude(t);
  n.isOrdered = isOrdered;
  beginStep(n);
  const found = findDirection(n, 0);
  if (found !== Stepped.moved) return found;

  const held = heldCount(s);
  combine(vi.size, 1, n.z, 1, n.direction, n.rightSide);
  smooth(s.smoothed, vi.set, n.rightSide, 0);
  const length = distance(vi.dimension, n.trial, n.point);
  const isShrinking = length <= SHRINKING * t.length;
  t.shrunk = isShrinking ? t.shrunk + 1 : 0;
  if (isWithin) t.passed = shareMoved(n, t.origin) <= (t.shrunk >= RUN ? SMALL : TINY) ? t.passed + 1 : 0;
  if (isWithin && t.passed > 0 && (t.run >= RUN || t.hasValues || t.passed > MAX_TRACE_STEPS || !movesTrace(n)))
    return conclude(t);
  if (++t.steps > MAX_STEPS) return Stepped.failed;
  t.run = isShrinking || heldCount(s) !== held ? 0 : t.run + 1;
  t.length = length;
  n.isOrdered = false;
  for (let share = 1.0; share > SHORTEST_STEP; share /= 2) {
    if (!(meritAt(n, share, 0) >= 0 && scaledResidual(n, n.rightSide) <= (1 - share / 4) * before)) continue;
    combine(vi.size, 1, n.z, share, n.direction, t.reached);
    if (share === 1) return Stepped.moved;
    t.run = 0;
    return ++t.shortSteps < MAX_SHORT_STEPS ? Stepped.moved : Stepped.failed;
  }
  t.run--;
  return Stepped.failed;
}

function heldCount(s: NewtonSystem): Int {
  let count = 0;
  for (let i = 0; i < s.vi.size; i++) if (at(s.smoothed.slope, i) === 0) count++;
  return count;
}

/** The whole test, for a dense system whose point has been linearised. */
export function settle(t: Settling): boolean {
  let stepped = beginSettling(t);
  while (stepped === Stepped.moved) stepped = stepSettling(t);
  return stepped === Stepped.done || restsAnyway(t);
}
