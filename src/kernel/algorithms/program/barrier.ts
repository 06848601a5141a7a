// The barrier problem of a smooth program on a box, in the terms of its Lagrangian's map F.
//
// An unknown is a variable, or the multiplier of the constraint −F. Each finite bound of either has a gap g > 0 and a dual
// z > 0, with g·z = μ. With sign = 1 at a lower bound and −1 at an upper one,
//
//     a variable has      F = Σ sign·z    and   g = sign·(x − bound),
//     a multiplier has    F = Σ sign·g    and   z = sign·(y − bound).
//
// So a multiplier's gap is its constraint's slack, and a multiplier with two bounds makes its constraint elastic.

import type { Address, Flag, Int } from "../../algebra.js";
import { add, at, copy, distance, greater, intAt, lesser, log, multiply, put, putInt, run } from "../../algebra.js";
import { evaluate } from "../lifted.js";
import { writeBorders } from "../newton/borders.js";
import type { NormalMap } from "../newton/normal-map.js";
import type { Symmetric } from "../systems/symmetric.js";
import { factorSymmetric, solveSymmetric } from "../systems/symmetric.js";

/** A bound this far away stands for none. */
const FAR = 1e19;
/** A gap that has no opposite one costs this times μ, so that the barrier does not push it off to infinity. */
const DAMPING = 1e-5;
/** Dual errors count for less once the multipliers are above this on average. */
const LARGE_MULTIPLIER = 100.0;

export interface Barrier {
  map: NormalMap;
  symmetric: Symmetric;
  /** The program of the objective, and where it leaves its value. */
  objective: Address;
  objectiveCount: Int;
  objectiveValue: Address;
  /** By unknown: its bounds, and the factor that scales a variable or a multiplier's constraint. */
  lower: Address;
  upper: Address;
  weights: Address;
  /** The factor that scales the objective. μ is in its scaled units. */
  objectiveWeight: number;
  mu: number;
  /** By bound. */
  boundCount: Int;
  owners: Address;
  signs: Address;
  bounds: Address;
  gaps: Address;
  duals: Address;
  gapSteps: Address;
  dualSteps: Address;
  trialGaps: Address;
  /** By unknown: the step, and what each constraint misses at the iterate and at the last trial. */
  step: Address;
  misses: Address;
  trialMisses: Address;
  /** While feasibility is being restored: the point to stay near. */
  isRestoring: Flag;
  anchor: Address;
}

export function isDual(b: Barrier, i: Int): boolean {
  return at(b.symmetric.signs, i) < 0;
}

export function isFixed(b: Barrier, i: Int): boolean {
  return at(b.lower, i) === at(b.upper, i);
}

/** g·z, in the user's units. */
export function targetOf(b: Barrier): number {
  return b.mu / b.objectiveWeight;
}

function addBound(b: Barrier, owner: Int, sign: number, bound: number): void {
  putInt(b.owners, b.boundCount, owner);
  put(b.signs, b.boundCount, sign);
  put(b.bounds, b.boundCount++, bound);
}

/** Lists the bounds of the variables, or of the multipliers, which are then held within ±limit in scaled units. */
export function listBounds(b: Barrier, ofDuals: boolean, limit: number): void {
  for (let i = 0; i < b.map.system.vi.size; i++) {
    if (isDual(b, i) !== ofDuals || isFixed(b, i)) continue;
    const most = (limit * at(b.weights, i)) / b.objectiveWeight;
    const lower = at(b.lower, i) > -FAR ? at(b.lower, i) : -most;
    const upper = at(b.upper, i) < FAR ? at(b.upper, i) : most;
    if (lower > -Infinity) addBound(b, i, 1, lower);
    if (upper < Infinity) addBound(b, i, -1, upper);
  }
}

/** The next bound is the same unknown's other one. */
export function isFirstOfTwo(b: Barrier, k: Int): boolean {
  return k + 1 < b.boundCount && intAt(b.owners, k + 1) === intAt(b.owners, k);
}

/** What a gap costs for each unit, in the user's. */
export function dampingOf(b: Barrier, k: Int): number {
  if (isFirstOfTwo(b, k) || (k > 0 && isFirstOfTwo(b, k - 1))) return 0;
  return DAMPING * targetOf(b) * at(b.weights, intAt(b.owners, k));
}

/** The curvature of the pull toward the anchor, in the user's units. */
export function pullOf(b: Barrier, i: Int): number {
  if (!b.isRestoring || isDual(b, i)) return 0;
  const unit = lesser(at(b.weights, i), 1 / Math.abs(at(b.anchor, i)));
  return (Math.sqrt(b.mu) * unit * unit) / b.objectiveWeight;
}

/** Writes what each constraint misses at the map's point, with these gaps. Returns θ, their scaled 1-norm. */
export function violationOf(b: Barrier, gaps: Address, misses: Address): number {
  const size = b.map.system.vi.size;
  for (let i = 0; i < size; i++) put(misses, i, isDual(b, i) ? at(b.map.value, i) : 0.0);
  for (let k = 0; k < b.boundCount; k++)
    if (isDual(b, intAt(b.owners, k))) add(misses, intAt(b.owners, k), -at(b.signs, k) * at(gaps, k));
  let total = 0.0;
  for (let i = 0; i < size; i++) total += at(b.weights, i) * Math.abs(at(misses, i));
  return total;
}

/** What a gap costs apart from its barrier. An elastic constraint's slack costs its multiplier's bound. */
export function priceOf(b: Barrier, k: Int): number {
  return dampingOf(b, k) - (isDual(b, intAt(b.owners, k)) ? at(b.signs, k) * at(b.bounds, k) : 0.0);
}

/** φ, the scaled barrier objective at the map's point, with these gaps. */
export function heightOf(b: Barrier, gaps: Address): number {
  const n = b.map;
  run(b.objective, b.objectiveCount, n.point, 0);
  let height = at(b.objectiveValue, 0);
  let logs = 0.0;
  for (let k = 0; k < b.boundCount; k++) {
    logs += log(at(gaps, k));
    height += priceOf(b, k) * at(gaps, k);
  }
  for (let i = 0; i < n.system.vi.size && b.isRestoring; i++) {
    const offset = at(n.point, i) - at(b.anchor, i);
    height += 0.5 * pullOf(b, i) * offset * offset;
  }
  return b.objectiveWeight * height - b.mu * logs;
}

/** The scaled error of the conditions above at the iterate, for this μ. */
export function errorOf(b: Barrier, mu: number): number {
  const n = b.map;
  const size = n.system.vi.size;
  const gradient = n.rightSide;
  let duals = 0.0;
  let products = 0.0;
  let stationarity = 0.0;
  for (let i = 0; i < size; i++)
    put(gradient, i, at(n.centreValue, i) + pullOf(b, i) * (at(n.centre, i) - at(b.anchor, i)));
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    const dual = at(b.duals, k);
    duals += dual / at(b.weights, i);
    products = greater(products, Math.abs(b.objectiveWeight * at(b.gaps, k) * dual - mu));
    add(gradient, i, -at(b.signs, k) * dual);
    const lag = isDual(b, i) ? dual - at(b.signs, k) * (at(n.centre, i) - at(b.bounds, k)) : 0.0;
    stationarity = greater(stationarity, Math.abs(lag) / at(b.weights, i));
  }
  let all = duals;
  let count = b.boundCount;
  let feasibility = 0.0;
  for (let i = 0; i < size; i++) {
    if (isDual(b, i)) {
      all += Math.abs(at(n.centre, i)) / at(b.weights, i);
      count++;
      feasibility = greater(feasibility, at(b.weights, i) * Math.abs(at(b.misses, i)));
    } else if (!isFixed(b, i)) stationarity = greater(stationarity, Math.abs(at(gradient, i)) / at(b.weights, i));
  }
  const share = b.objectiveWeight / LARGE_MULTIPLIER;
  stationarity *= b.objectiveWeight / greater((share * all) / greater(count, 1), 1);
  return greater(greater(stationarity, feasibility), products / greater((share * duals) / greater(b.boundCount, 1), 1));
}

/** Factors the system with δ added to the variables' curvature, and `softness` to the constraints. See `factorSymmetric`. */
export function factorBarrier(b: Barrier, delta: number, softness: number): Int {
  const s = b.map.system;
  for (let i = 0; i < s.vi.size; i++) {
    const weight = at(b.weights, i);
    put(s.diagonal, i, isDual(b, i) ? 0.0 : (delta * weight * weight) / b.objectiveWeight + pullOf(b, i));
    put(s.left, i, isFixed(b, i) ? 0.0 : isDual(b, i) ? weight : b.objectiveWeight / weight);
    put(s.right, i, isFixed(b, i) ? 0.0 : isDual(b, i) ? weight / b.objectiveWeight : 1 / weight);
  }
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    add(s.diagonal, i, isDual(b, i) ? 1 / stiffnessOf(b, k, delta) : at(b.duals, k) / at(b.gaps, k));
  }
  for (let i = 0; i < s.vi.size; i++)
    put(s.diagonal, i, isFixed(b, i) ? 1.0 : at(s.left, i) * at(s.diagonal, i) * at(s.right, i));
  writeBorders(s, 0);
  return factorSymmetric(b.symmetric, softness);
}

/** A slack is a variable too, and has its share of δ. */
function stiffnessOf(b: Barrier, k: Int, delta: number): number {
  const weight = at(b.weights, intAt(b.owners, k));
  return at(b.duals, k) / at(b.gaps, k) + (delta * weight * weight) / b.objectiveWeight;
}

/** The dual residual of a slack, with its multiplier as it is. */
function slackResidual(b: Barrier, k: Int): number {
  return targetOf(b) / at(b.gaps, k) - priceOf(b, k) - at(b.signs, k) * at(b.map.centre, intAt(b.owners, k));
}

/** Newton's step from the iterate, for constraints that miss by so much. */
export function findStep(b: Barrier, delta: number, misses: Address): void {
  const n = b.map;
  const right = b.step;
  const target = targetOf(b);
  for (let i = 0; i < n.system.vi.size; i++) {
    const slope = at(n.centreValue, i) + pullOf(b, i) * (at(n.centre, i) - at(b.anchor, i));
    put(right, i, isDual(b, i) ? -at(misses, i) : isFixed(b, i) ? 0.0 : -slope);
  }
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    const push = isDual(b, i)
      ? slackResidual(b, k) / stiffnessOf(b, k, delta)
      : target / at(b.gaps, k) - dampingOf(b, k);
    add(right, i, at(b.signs, k) * push);
  }
  multiply(n.system.vi.size, n.system.left, right, right);
  solveSymmetric(b.symmetric, right, b.step);
  multiply(n.system.vi.size, n.system.right, b.step, b.step);
  for (let k = 0; k < b.boundCount; k++) {
    const i = intAt(b.owners, k);
    const move = at(b.signs, k) * at(b.step, i);
    const gapStep = isDual(b, i) ? (slackResidual(b, k) - move) / stiffnessOf(b, k, delta) : move;
    put(b.gapSteps, k, gapStep);
    put(b.dualSteps, k, (target - at(b.duals, k) * (at(b.gaps, k) + gapStep)) / at(b.gaps, k));
  }
}

/** The slope of φ along the step. With no multipliers, F is the objective's own gradient. It overwrites the map's point. */
export function slopeOf(b: Barrier): number {
  const n = b.map;
  const vi = n.system.vi;
  let slope = 0.0;
  for (let i = 0; i < vi.size; i++) put(n.point, i, isDual(b, i) ? 0.0 : at(n.centre, i));
  if (distance(vi.size, n.point, n.centre) > 0) evaluate(vi, n.point, n.value);
  else copy(vi.size, n.centreValue, n.value);
  for (let i = 0; i < vi.size; i++)
    if (!isDual(b, i)) slope += (at(n.value, i) + pullOf(b, i) * (at(n.centre, i) - at(b.anchor, i))) * at(b.step, i);
  for (let k = 0; k < b.boundCount; k++) slope += (priceOf(b, k) - targetOf(b) / at(b.gaps, k)) * at(b.gapSteps, k);
  return b.objectiveWeight * slope;
}
