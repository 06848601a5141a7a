// Robinson's normal map, G(z) = F(x) − (x − z) with x = P(z), whose zeros are the answers. Every x that it tries is in
// the set. P may be smoothed to a width w, and F may have a proximal term ρ(x − xₖ). The ways of stepping stand beside it.

import type { Address, Flag, Int } from "../../algebra.js";
import { at, combine, copy, exists, greater, largest, put } from "../../algebra.js";
import { blockAt, clamp, isBox, lowerOf, upperOf } from "../blocks.js";
import { writeConstantEntries, writeDense, writeVaryingEntries } from "../jacobian.js";
import { evaluate, projectInside } from "../lifted.js";
import { squareCones } from "./scaling.js";
import { smooth } from "./smoothing/smooth.js";
import type { NewtonSystem } from "./system.js";
import { factorNewtonSystem, findResponse, solveNewtonSystem, writeSystem } from "./system.js";

/** The path's neighbourhood, as ‖G‖ / (w√n). A wider one lets w fall sooner, at the risk of short steps later. */
const NEIGHBOURHOOD = 0.2;
export const BACKTRACK = 0.6;
/** A direction that has overflowed is cut to nothing, and no backtracking would end. */
const VANISHED = 1e-300;
export const SUFFICIENT_DECREASE = 1e-3;
/** A step goes at most this share of the way to a bound that only confines. */
const TO_CONFINEMENT = 0.99;
/** On the path of a curved map, the share of its distance to a bound that an unknown keeps in one step. */
const KEPT_ROOM = 0.1;

/** A solve with a greater error than this has lost too many digits to its fixed order of pivots. */
export const TOLERATED_ERROR = 1e-5;
/** An iterate that has grown this much is lost. */
const LOST_GROWTH = 1e20;

export const enum Stepped {
  failed,
  moved,
  /** The sparse order does not suit the system as it stands. With a new one, the step can be tried again. */
  needsOrder,
  /** It has done its part, and the map holds its last point. */
  done,
  /** An objective falls without end. */
  endless,
}

export interface NormalMap {
  system: NewtonSystem;
  /** Whether the Jacobian is the same everywhere. */
  isAffine: Flag;
  /** Whether rounding can leave the smoothed projection outside the set, as it cannot for boxes and cones. */
  needsProjection: Flag;
  /** The last point tried, which after a step is the iterate. */
  point: Address;
  value: Address;
  residual: number;
  /** z, and the iterate xₖ that belongs to it. */
  z: Address;
  centre: Address;
  centreValue: Address;
  trial: Address;
  direction: Address;
  /** −G in scaled units, and ‖G‖ at the iterate if that is known already. */
  rightSide: Address;
  norm: number;
  width: number;
  regularisation: number;
  /** The merit when it last halved, and the steps since. */
  milestone: number;
  idleSteps: Int;
  sizeLimit: number;
  /** Whether the iterate is P(z), and whether the Jacobian is that of the iterate. */
  isInPlace: Flag;
  isLinearised: Flag;
  /** Whether the sparse order was chosen for this very system, and whether it holds only while the same bounds do. */
  isOrdered: Flag;
  isMatched: Flag;
}

/** Takes the Jacobian at the point, which was evaluated last. */
export function linearise(n: NormalMap, isFirst: boolean): void {
  const s = n.system;
  n.isLinearised = true;
  if (!isFirst && n.isAffine) return;
  if (isFirst) writeConstantEntries(s.jacobian);
  if (!n.isAffine) {
    writeVaryingEntries(s.jacobian, n.point);
    s.vi.evaluations++;
  }
  if (s.linear.isDense) writeDense(s.jacobian, isFirst);
  s.isFactored = false;
}

/** trial ← P(x − F) in the present units. Returns the largest entry of the natural residual in them. */
export function scaledResidual(n: NormalMap, out: Address): number {
  const s = n.system;
  const units = s.smoothed.scale;
  for (let i = 0; i < s.vi.size; i++) put(out, i, at(n.point, i) - at(units, i) * at(s.rowScale, i) * at(n.value, i));
  s.smoothed.point = n.trial;
  smooth(s.smoothed, s.vi.set, out, 0);
  let residual = 0.0;
  for (let i = 0; i < s.vi.size; i++)
    residual = greater(residual, Math.abs(at(n.point, i) - at(n.trial, i)) / at(units, i));
  return residual;
}

/** Once the units are chosen: z is x, pushed out along the normal that a projected step meets. Returns `scaledResidual`. */
export function beginMap(n: NormalMap): number {
  const s = n.system;
  squareCones(s);
  const residual = scaledResidual(n, n.z);
  for (let i = 0; i < s.vi.size; i++) put(n.z, i, at(n.point, i) - at(s.smoothed.scale, i) * at(s.smoothed.normal, i));
  n.width = n.regularisation = 0;
  n.norm = NaN;
  n.milestone = Infinity;
  n.idleSteps = 0;
  n.sizeLimit = LOST_GROWTH * greater(largest(s.vi.size, n.point), 1);
  n.isInPlace = n.isOrdered = s.isFactored = false;
  return residual;
}

/** Evaluates the smoothed projection of z. */
export function visit(n: NormalMap, z: Address, width: number): boolean {
  const vi = n.system.vi;
  n.system.smoothed.point = n.point;
  smooth(n.system.smoothed, vi.set, z, width);
  if (n.needsProjection || exists(vi.confinement)) projectInside(vi, n.point);
  n.residual = evaluate(vi, n.point, n.value);
  n.isLinearised = false;
  return n.residual < Infinity;
}

/** The first step, if the start is not P(z). */
export function moveIntoPlace(n: NormalMap): Stepped {
  n.isInPlace = true;
  return visit(n, n.z, n.width) ? Stepped.moved : Stepped.failed;
}

/** ‖G + ρ(x − xₖ)‖ in scaled units, for the iterate of the last smoothing. It leaves −G in `rightSide`. */
export function normOf(n: NormalMap, point: Address, value: Address, regularisation: number): number {
  const s = n.system;
  let squares = 0.0;
  for (let i = 0, size = s.vi.size, normal = s.smoothed.normal, units = s.rowScale, out = n.rightSide; i < size; i++) {
    let entry = at(normal, i) - at(units, i) * at(value, i);
    put(out, i, entry);
    if (regularisation > 0) entry -= (regularisation * (at(point, i) - at(n.centre, i))) / at(s.smoothed.scale, i);
    squares += entry * entry;
  }
  return Math.sqrt(squares);
}

/** What w weighs in the merit ‖G‖ + reach · w. */
export function reachOf(n: NormalMap): number {
  return NEIGHBOURHOOD * Math.sqrt(n.system.vi.size);
}

/** Makes the iterate the centre of a step, and returns ‖G‖ there. */
export function beginStep(n: NormalMap): number {
  const size = n.system.vi.size;
  if (!n.isLinearised) linearise(n, false);
  copy(size, n.point, n.centre);
  copy(size, n.value, n.centreValue);
  const norm = n.norm >= 0 ? n.norm : normOf(n, n.point, n.value, 0);
  const merit = norm + reachOf(n) * n.width;
  n.norm = NaN;
  if (merit < n.milestone / 2) {
    n.milestone = merit;
    n.idleSteps = 0;
  }
  return norm;
}

export function endStep(n: NormalMap): Stepped {
  n.idleSteps++;
  n.isOrdered = false;
  return largest(n.system.vi.size, n.point) < n.sizeLimit ? Stepped.moved : Stepped.failed;
}

/** With the present factors, Newton's direction for G = 0 at the width `target`: Δz = Δx − G − (J + ρ)Δx. */
export function solveForDirection(n: NormalMap, target: number): void {
  const s = n.system;
  const size = s.vi.size;
  // Where nothing holds x, Δz is Δx, and the other terms would only bring rounding in.
  const isSharp = n.regularisation === 0 && s.smoothed.weights === 0;
  if (!(isSharp && s.isFree)) copy(size, n.rightSide, n.direction);
  if (n.width > 0)
    combine(size, 1, n.rightSide, (target / n.width) * (target / n.width) - 1, s.smoothed.push, n.rightSide);
  solveNewtonSystem(s, n.rightSide);
  if (!(isSharp && s.isFree)) findResponse(s);
  for (let i = 0, direction = n.direction, move = s.move; i < size; i++) {
    if (isSharp && at(s.roots, i) === 1) put(direction, i, at(move, i));
    else {
      const normalPart = at(direction, i) - at(s.rowScale, i) * at(s.response, i);
      put(direction, i, (1 - n.regularisation) * at(move, i) + at(s.smoothed.scale, i) * normalPart);
    }
  }
}

export function findDirection(n: NormalMap, target: number): Stepped {
  const s = n.system;
  if (writeSystem(s, n.regularisation) && n.isMatched && !n.isOrdered) return Stepped.needsOrder;
  if (!factorNewtonSystem(s)) return Stepped.failed;
  solveForDirection(n, target);
  const isSpoiled = n.regularisation === 0 && !(s.linear.error <= TOLERATED_ERROR);
  return isSpoiled && !n.isOrdered ? Stepped.needsOrder : Stepped.moved;
}

function keepConfined(n: NormalMap): void {
  const box = blockAt(n.system.vi.confinement, 0);
  for (let i = 0; i < box.length; i++) {
    const x = at(n.centre, i);
    const low = x + TO_CONFINEMENT * (lowerOf(box, i) - x);
    put(n.trial, i, clamp(at(n.trial, i), low, x + TO_CONFINEMENT * (upperOf(box, i) - x)));
  }
}

/** F may have a pole at a bound, which Newton's method would overshoot. So an unknown that is well inside nears it by stages. */
function stopShort(n: NormalMap): void {
  const set = n.system.vi.set;
  for (let index = 0, i = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0; k < block.length; k++, i++) {
      const x = at(n.centre, i);
      const bound = at(n.trial, i) < x ? lowerOf(block, k) : upperOf(block, k);
      const limit = bound + KEPT_ROOM * (x - bound);
      const isInside = isBox(block) && (at(n.z, i) - bound) / (x - bound) > 0.5;
      if (isInside && (at(n.z, i) - limit) * (at(n.trial, i) - limit) < 0) put(n.trial, i, limit);
    }
  }
}

/** Visits `trial`, with this w. Returns the merit there, or NaN. */
export function meritOfTrial(n: NormalMap, width: number): number {
  if (exists(n.system.vi.confinement)) keepConfined(n);
  if (width > 0 && !n.isAffine) stopShort(n);
  return visit(n, n.trial, width) ? normOf(n, n.point, n.value, n.regularisation) + reachOf(n) * width : NaN;
}

export function meritAt(n: NormalMap, length: number, width: number): number {
  combine(n.system.vi.size, 1, n.z, length, n.direction, n.trial);
  return meritOfTrial(n, width);
}

export function acceptTrial(n: NormalMap, merit: number): void {
  const z = n.z;
  n.z = n.trial;
  n.trial = z;
  if (n.regularisation === 0) n.norm = merit;
}

/** Backtracks on the merit, and moves z and w. Returns the share of the step that it took, or 0. */
export function search(n: NormalMap, target: number, merit: number, longest: number, shortest: number): number {
  // A full active-set step on an affine map often raises the merit on its way to the answer.
  const isTrusted = n.width === 0 && n.isAffine && shortest < longest;
  for (let length = longest; length >= shortest && length > VANISHED; length *= BACKTRACK) {
    const width = n.width > 0 ? Math.sqrt((1 - length) * n.width * n.width + length * target * target) : 0.0;
    const trialMerit = meritAt(n, length, width);
    if (!(trialMerit >= 0)) continue;
    if (isTrusted || trialMerit <= (1 - SUFFICIENT_DECREASE * length) * merit || n.residual <= n.system.vi.aim) {
      acceptTrial(n, trialMerit);
      n.width = width;
      return length;
    }
  }
  return 0;
}
