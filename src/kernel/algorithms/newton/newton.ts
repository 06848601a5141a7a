// Newton's method on Robinson's normal map, G(z) = F(x) − (x − z) with x = P(z). Every x that it tries is in the set.
//
// With the projection itself it is sharp: an active-set method, and on a square system plain damped Newton. With the
// projection smoothed to a width w, it follows the central path G = 0 as w falls. A step may be a proximal one, for
// F + ρ(x − xₖ), so that a singular Jacobian does no harm.
import { type Address, at, combine, copy, dot, greater, largest, lesser, project, put } from "../../algebra.js";
import { clamp } from "../blocks.js";
import { evaluate } from "../lifted.js";
import { confine } from "../start.js";
import { factorDenseSystem, solveDenseSystem } from "./dense-system.js";
import { smooth } from "./smoothing/smooth.js";
import { factorSparseSystem, solveSparseSystem, writeBorders } from "./sparse-system.js";
import { FIRST_REGULARISATION, LEAST_REGULARISATION, linearise } from "./start.js";
import { type Newton, Stepped } from "./state.js";
import { writeUnits } from "./system.js";

/** The factor by which ρ falls at each step. */
const DECAY = 0.2;
/** Where no step passes it is raised by this factor, until it dwarfs the scaled Jacobian. */
const STIFFENING = 100.0;
const GREATEST_REGULARISATION = 10.0;
/** An LU without pivoting loses digits as 1/ρ. After a solve with this error ρ rises, and its floor up to a limit. */
const TOLERATED_ERROR = 1e-5;
const HIGHEST_FLOOR = 1e-9;

/** The path's neighbourhood, as ‖G‖ / (w√n). A wider one lets w fall sooner, at the risk of short steps later. */
const NEIGHBOURHOOD = 0.2;
/** The factor by which a step aims to cut w. It is squared after a full step, and relaxed after a short one. */
const BOLDEST_CUT = 0.02;
const MILDEST_CUT = 0.3;
/** A step this short outside the neighbourhood says that w fell too soon. It then rises, by at most this factor. */
const CRAWL = 0.05;
const WIDENING = 10.0;

/** A step is long if it moves an unknown by this many times its size, or 1. Nearly linear is within this share. */
const LONG_STEP = 2.0;
const LINEARITY = 0.1;

const BACKTRACK = 0.6;
const SHORTEST_STEP = 1e-3;
/** A direction that has overflowed is cut to nothing, and no backtracking would end. */
const VANISHED = 1e-300;
const SUFFICIENT_DECREASE = 1e-3;
/** A step goes at most this share of the way to a bound that only confines. */
const TO_CONFINEMENT = 0.99;

/** A step is corrected if it has cut ‖G‖ to this share, and so is a correction. A weaker one must promise the end. */
const FIRST_GAIN = 0.6;
const FURTHER_GAIN = 0.01;
/** A correction is taken to repeat at most this share of the step before it, which bounds its stretch. */
const MOST_REPEATED = 0.7;

/** The steps that may pass without halving the merit. */
const SHARP_PATIENCE = 3;
const PLAIN_PATIENCE = 8;
const SMOOTH_PATIENCE = 30;

/** Evaluates the smoothed projection of z. */
function visit(n: Newton, z: Address, width: number): boolean {
  const vi = n.system.vi;
  n.system.smoothed.point = n.point;
  smooth(n.system.smoothed, vi.set, z, width);
  if (n.needsProjection) project(vi.set, n.point);
  if (vi.confinedLower !== 0) confine(vi, n.point);
  n.residual = evaluate(vi, n.point, n.value);
  n.isLinearised = false;
  return n.residual < Infinity;
}

/** ‖G + ρ(x − xₖ)‖ in scaled units, for the iterate of the last smoothing. It leaves −G in `force`. */
function misfit(n: Newton, point: Address, value: Address, regularisation: number): number {
  const s = n.system;
  let squares = 0.0;
  for (let i = 0, size = s.vi.size, normal = s.smoothed.normal, units = s.rowScale, out = n.force; i < size; i++) {
    let force = at(normal, i) - at(units, i) * at(value, i);
    put(out, i, force);
    if (regularisation > 0) force -= (regularisation * (at(point, i) - at(n.centre, i))) / at(s.smoothed.scale, i);
    squares += force * force;
  }
  return Math.sqrt(squares);
}

/** Writes the system for the last smoothing. Returns whether its diagonal has changed. */
export function writeSystem(n: Newton): boolean {
  const s = n.system;
  const isNew = writeUnits(s, n.regularisation);
  if (!s.isDense) writeBorders(s, n.regularisation);
  if (isNew || s.smoothed.weights !== 0) s.isFactored = false;
  return isNew;
}

/** Newton's direction for G = 0 at the width `target`: Δz = Δx − Δs, where Δs = G + (J + ρ)Δx. */
function solveForDirection(n: Newton, target: number): void {
  const s = n.system;
  const size = s.vi.size;
  // Where nothing holds x, Δs is 0, and would only bring rounding in.
  const isFree = !!n.isPlain && !!s.isFree;
  if (!isFree) copy(size, n.force, n.direction);
  if (n.width > 0) combine(size, 1, n.force, (target / n.width) * (target / n.width) - 1, s.smoothed.push, n.force);
  if (s.isDense) solveDenseSystem(s, n.force, !isFree || !!n.isGradient);
  else solveSparseSystem(s, n.force);
  const hasFree = !!n.isPlain && s.smoothed.weights === 0;
  for (let i = 0, direction = n.direction, move = s.move; i < size; i++) {
    if (hasFree && at(s.roots, i) === 1) put(direction, i, at(move, i));
    else {
      const normalPart = at(direction, i) - at(s.rowScale, i) * at(s.response, i);
      put(direction, i, (1 - n.regularisation) * at(move, i) + at(s.smoothed.scale, i) * normalPart);
    }
  }
}

function findDirection(n: Newton, target: number, isRetry: boolean): Stepped {
  const s = n.system;
  if (writeSystem(n) && n.isMatched && !n.isOrdered) return Stepped.needsOrder;
  if (!s.isFactored) s.isFactored = s.isDense ? factorDenseSystem(s) : factorSparseSystem(s);
  if (!s.isFactored) return Stepped.failed;

  if (isRetry) misfit(n, n.centre, n.centreValue, 0);
  solveForDirection(n, target);
  return n.isPlain && !(s.error <= TOLERATED_ERROR) && !n.isOrdered ? Stepped.needsOrder : Stepped.moved;
}

/** Raises ρ if the step meets negative curvature (Chiang and Zavala 2016), and tells whether it did. */
function addCurvature(n: Newton): boolean {
  const s = n.system;
  let weight = 0.0;
  for (let i = 0; i < s.vi.size; i++)
    weight += (at(s.move, i) * at(s.move, i)) / (at(s.rowScale, i) * at(s.smoothed.scale, i));
  const needed = -dot(s.vi.size, s.move, s.response) / weight;
  if (!(needed > n.regularisation + LEAST_REGULARISATION)) return false;
  n.regularisation = 2 * needed;
  return true;
}

function reachOf(n: Newton): number {
  return n.isPlain ? 1.0 : NEIGHBOURHOOD * Math.sqrt(n.system.vi.size);
}

function keepConfined(n: Newton): void {
  const vi = n.system.vi;
  for (let i = 0; i < vi.dimension; i++) {
    const x = at(n.centre, i);
    const low = x + TO_CONFINEMENT * (at(vi.confinedLower, i) - x);
    put(n.trial, i, clamp(at(n.trial, i), low, x + TO_CONFINEMENT * (at(vi.confinedUpper, i) - x)));
  }
}

/** Visits a share of the step, with this w. Returns the merit ‖G‖ + reach · w there, or NaN. */
function meritAt(n: Newton, length: number, width: number): number {
  const vi = n.system.vi;
  for (let i = 0, size = vi.size, z = n.z, direction = n.direction, trial = n.trial; i < size; i++)
    put(trial, i, at(z, i) + length * at(direction, i));
  if (vi.confinedLower !== 0) keepConfined(n);
  return visit(n, n.trial, width) ? misfit(n, n.point, n.value, n.regularisation) + reachOf(n) * width : NaN;
}

/** A long step may land on a plateau, where F has merely faded. It is cut short, unless F is nearly linear that far. */
function longestLength(n: Newton, merit: number): number {
  let growth = 0.0;
  for (let i = 0, size = n.system.vi.dimension, move = n.system.move, x = n.point; i < size; i++)
    growth = greater(growth, Math.abs(at(move, i)) / greater(Math.abs(at(x, i)), 1));
  if (!(growth > LONG_STEP)) return 1;
  const length = LONG_STEP / growth;
  return Math.abs(meritAt(n, length, 0) / merit - (1 - length)) <= LINEARITY * length ? 1 : length;
}

/** Backtracks on the merit, and moves z and w. Returns the share of the step that it took, or 0. */
function search(n: Newton, target: number, merit: number, longest: number, shortest: number): number {
  // A full active-set step on an affine map often raises the merit on its way to the answer.
  const isTrusted = n.width === 0 && n.isAffine && shortest < longest;
  for (let length = longest; length >= shortest && length > VANISHED; length *= BACKTRACK) {
    const width = n.width > 0 ? Math.sqrt((1 - length) * n.width * n.width + length * target * target) : 0.0;
    const trialMerit = meritAt(n, length, width);
    if (!(trialMerit >= 0)) continue;
    if (isTrusted || trialMerit <= (1 - SUFFICIENT_DECREASE * length) * merit || n.residual <= n.system.vi.tolerance) {
      const z = n.z;
      n.z = n.trial;
      n.trial = z;
      if (n.regularisation === 0) n.distance = trialMerit;
      n.width = width;
      return length;
    }
  }
  return 0;
}

/** Sets the next step's cut, ρ and w by how this one went. */
function adapt(n: Newton, length: number): void {
  const tolerance = n.system.vi.tolerance;
  n.regularisation = greater(DECAY * n.regularisation, n.leastRegularisation);
  if (length === 1) n.cut = greater(n.cut * n.cut, BOLDEST_CUT);
  else if (length < 0.5) n.cut = lesser(Math.sqrt(n.cut), MILDEST_CUT);
  if (n.width === 0) return;

  if (n.residual <= tolerance) {
    // End on P(z) itself if that is an answer too, so that a variable at its bound is exactly there.
    if (visit(n, n.z, 0) && n.residual <= tolerance) n.width = 0;
    else visit(n, n.z, n.width);
  } else if (length < CRAWL) {
    const fitting = misfit(n, n.point, n.value, 0) / reachOf(n);
    n.isInPlace = fitting <= n.width;
    if (!n.isInPlace) n.width = lesser(fitting, WIDENING * n.width);
  }
}

/** After a full step, further ones with the same factors, each stretched as Broyden's update (1965) would have it. */
function correct(n: Newton, before: number): void {
  const s = n.system;
  const size = s.vi.size;
  for (let gain = n.distance / before, most = FIRST_GAIN; n.residual > s.vi.tolerance; most = FURTHER_GAIN) {
    if (!(gain < most || gain * n.residual < s.vi.tolerance)) return;
    const last = n.direction;
    n.direction = n.trial;
    n.trial = last;
    solveForDirection(n, 0);
    let along = 0.0;
    let squares = 0.0;
    for (let i = 0, units = s.smoothed.scale, direction = n.direction; i < size; i++) {
      const weighed = at(last, i) / (at(units, i) * at(units, i));
      along += weighed * at(direction, i);
      squares += weighed * at(last, i);
    }
    const stretch = squares / (squares - lesser(along, MOST_REPEATED * squares));
    const distance = n.distance;
    if (search(n, 0, distance, stretch, stretch) === 0) {
      visit(n, n.z, 0);
      n.distance = NaN;
      return;
    }
    gain = n.distance / distance;
  }
}

export function stepNewton(n: Newton): Stepped {
  const s = n.system;
  const size = s.vi.size;
  if (!n.isInPlace) {
    n.isInPlace = true;
    return visit(n, n.z, n.width) ? Stepped.moved : Stepped.failed;
  }
  if (!n.isLinearised) linearise(n, false);
  if (!n.isPlain || n.isGradient || s.vi.confinedLower !== 0) {
    copy(size, n.point, n.centre);
    copy(size, n.value, n.centreValue);
  }
  const distance = n.distance >= 0 ? n.distance : misfit(n, n.point, n.value, 0);
  n.distance = NaN;
  const merit = distance + reachOf(n) * n.width;
  if (merit < n.milestone / 2) {
    n.milestone = merit;
    n.idleSteps = 0;
  }
  if (n.idleSteps >= (n.width > 0 ? SMOOTH_PATIENCE : n.isPlain && !n.isAffine ? PLAIN_PATIENCE : SHARP_PATIENCE))
    return Stepped.failed;

  const target = lesser(n.width, n.cut * greater(n.width, distance / reachOf(n)));
  for (let tries = 0; n.regularisation < GREATEST_REGULARISATION; tries++) {
    const found = findDirection(n, target, tries > 0);
    if (found !== Stepped.moved) return found;
    if (!n.isPlain && !(s.error <= TOLERATED_ERROR) && n.regularisation < FIRST_REGULARISATION) {
      n.regularisation *= 10;
      n.leastRegularisation = lesser(n.regularisation, HIGHEST_FLOOR);
      continue;
    }
    if (n.isGradient && n.isPlain && addCurvature(n)) continue;
    const longest = n.isPlain && !n.isAffine ? longestLength(n, merit) : 1.0;
    // Plain Newton may rise for a step, as it must to pass a corner of the set or to follow a curved valley.
    const length = search(n, target, n.isPlain ? greater(merit, n.lastMerit) : merit, longest, SHORTEST_STEP * longest);
    if (length > 0) {
      adapt(n, length);
      n.lastMerit = merit;
      if (length === 1 && n.isPlain && !n.isGradient && s.vi.confinedLower === 0) correct(n, merit);
      n.idleSteps++;
      n.isOrdered = false;
      return largest(size, n.point) < n.sizeLimit ? Stepped.moved : Stepped.failed;
    }
    if (n.width === 0) break;
    n.regularisation *= STIFFENING;
    smooth(s.smoothed, s.vi.set, n.z, n.width);
  }
  return Stepped.failed;
}
