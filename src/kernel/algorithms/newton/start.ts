// Where Newton's method starts: its units, z, and the first w and ρ.
import { at, dot, greater, largest, put } from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { blockAt, blockCount, clamp, isBox, lengthOf, lowerOf, upperOf } from "../blocks.js";
import { writeConstantEntries, writeDense, writeVaryingEntries } from "../jacobian.js";
import { countEvaluation } from "../lifted.js";
import { scaleAlike, scaleRows, squareCones } from "./scaling.js";
import { smooth } from "./smoothing/smooth.js";
import type { Newton } from "./state.js";

/** ρ at first, and at last. It slows the steps where F hardly changes. */
export const FIRST_REGULARISATION = 1e-6;
export const LEAST_REGULARISATION = 1e-13;
/** The first w is the scaled residual, but at least this share of a typical √(x·s). The first step aims to cut it so. */
const SPREAD_SHARE = 0.1;
const FIRST_CUT = 0.2;
/** An iterate that has grown this much is lost. */
const LOST_GROWTH = 1e20;

/** Takes the Jacobian at the point, which was evaluated last. */
export function linearise(n: Newton, isFirst: boolean): void {
  const s = n.system;
  n.isLinearised = true;
  if (!isFirst && n.isAffine) return;
  if (isFirst) writeConstantEntries(s.jacobian);
  if (!n.isAffine) {
    writeVaryingEntries(s.jacobian, n.point);
    countEvaluation(s.vi);
  }
  if (s.isDense) writeDense(s.jacobian, isFirst);
  s.isFactored = false;
}

/** A variable that is strictly inside its interval starts with no normal. */
function keepInside(n: Newton): void {
  const set = n.system.vi.set;
  for (let index = 0, first = 0; index < blockCount(set); index++) {
    const block = blockAt(set, index);
    for (let k = 0, i = first; k < lengthOf(block) && isBox(block); k++, i++) {
      if (at(n.point, i) !== clamp(at(n.z, i), lowerOf(block, k), upperOf(block, k))) put(n.z, i, at(n.point, i));
    }
    first += lengthOf(block);
  }
}

/** Whether P(z) is the point, but for rounding. */
function isAtPoint(n: Newton): boolean {
  const smoothed = n.system.smoothed;
  smooth(smoothed, n.system.vi.set, n.z, 0);
  for (let i = 0; i < n.system.vi.size; i++) {
    if (
      Math.abs(at(smoothed.point, i) - at(n.point, i)) >
      4 * EPSILON * Math.abs(at(smoothed.scale, i) * at(smoothed.normal, i))
    )
      return false;
  }
  return true;
}

/** Begins at the point, which has been linearised. */
export function beginNewton(n: Newton): void {
  const s = n.system;
  const smoothed = s.smoothed;
  const size = s.vi.size;
  if (n.isPlain) scaleRows(s, n.point, n.value);
  else scaleAlike(s);
  squareCones(s);

  // z is x, pushed out along the normal that a projected step from x meets.
  for (let i = 0; i < size; i++)
    put(n.z, i, at(n.point, i) - at(smoothed.scale, i) * at(s.rowScale, i) * at(n.value, i));
  smoothed.point = n.trial;
  smooth(smoothed, s.vi.set, n.z, 0);
  let residual = 0.0;
  let squares = 0.0;
  for (let i = 0; i < size; i++) {
    const x = at(n.point, i);
    const unit = at(smoothed.scale, i);
    put(n.z, i, x - unit * at(smoothed.normal, i));
    if (n.isPlain) continue;
    residual = greater(residual, Math.abs(x - at(smoothed.point, i)) / unit);
    squares += (x / unit) * (x / unit);
  }
  const spread = Math.sqrt(Math.sqrt(squares * dot(size, smoothed.normal, smoothed.normal)) / size);
  n.width = n.isPlain ? 0 : n.smoothing * greater(residual, SPREAD_SHARE * spread);
  if (n.isPlain) keepInside(n);
  n.isInPlace = !!n.isPlain && isAtPoint(n);
  n.distance = NaN;
  n.cut = FIRST_CUT;
  n.regularisation = n.isPlain ? 0 : FIRST_REGULARISATION;
  n.leastRegularisation = n.isPlain ? 0 : LEAST_REGULARISATION;
  n.milestone = Infinity;
  n.lastMerit = 0;
  n.residual = Infinity;
  n.idleSteps = 0;
  n.sizeLimit = LOST_GROWTH * greater(largest(size, n.point), 1);
  n.isOrdered = false;
  s.isFactored = false;
}
