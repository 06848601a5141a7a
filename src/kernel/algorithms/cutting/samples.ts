// What one call of a black box says about the answer x*, and the means of such samples.
//
// At any y, F is asked for an element ξ at p = P(y). If F is pseudomonotone, ⟨ξ, p − x*⟩ ≥ 0. The same holds of the set's
// normal y − p, and of each row that p breaks. These are added to ξ with the weights of an exact penalty, and the sum is the
// normal of a cut through y. A mean of samples whose normals cancel is an answer, and its rows' weights are the multipliers.

import type { Address, Int } from "../../algebra.js";
import {
  addScaled,
  at,
  callBack,
  clear,
  combine,
  combineRows,
  copy,
  distance,
  dot,
  greater,
  product,
  project,
  put,
  run,
  scale,
  transposedProduct,
} from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { type Lifted, residualOf } from "../lifted.js";

/** The set's normal outweighs the rest of a cut by this factor, so that the cut passes through y or in front of it. */
const SET_PENALTY = 2.0;
/** Beyond this size an element counts as not finite, since its square would soon overflow. */
const LARGEST_ELEMENT = 1e140;

/** A sample holds the cut's normal, ξ and p, each padded to `stride` bytes; its mass and its spread; and the rows' weights. */
export interface Sampler {
  vi: Lifted;
  stride: Int;
  sampleBytes: Int;
  /** The length of each row of the constraints, and what a broken row of length 1 weighs beside ξ. */
  rowLengths: Address;
  penalty: number;
  /** Where F is not finite, the cut turns back towards this point. */
  anchor: Address;
  /** Room for a vector, and for A p as it is and within its bounds. */
  outward: Address;
  levels: Address;
  clamped: Address;
}

export function sampleAt(s: Sampler, samples: Address, index: Int): Address {
  return samples + index * s.sampleBytes;
}

function elementOf(s: Sampler, sample: Address): Address {
  return sample + s.stride;
}

export function pointOf(s: Sampler, sample: Address): Address {
  return sample + 2 * s.stride;
}

/** 1 if the sample has an element, and 0 if it is only a cut. */
export function massOf(s: Sampler, sample: Address): number {
  return at(sample + 3 * s.stride, 0);
}

/** How far from its point its elements were given. */
export function spreadOf(s: Sampler, sample: Address): number {
  return at(sample + 3 * s.stride, 1);
}

function multipliersOf(s: Sampler, sample: Address): Address {
  return sample + 3 * s.stride + 16;
}

export function lengthOf(size: Int, vector: Address): number {
  return Math.sqrt(dot(size, vector, vector));
}

/** By how far a point breaks the worst row. Leaves A x in `levels`, and the nearest levels allowed in `clamped`. */
export function breachOf(s: Sampler, point: Address): number {
  const vi = s.vi;
  if (vi.rows === 0) return 0;
  product(vi.constraints, point, s.levels);
  copy(vi.rows, s.levels, s.clamped);
  project(vi.levelSet, s.clamped);
  let worst = 0.0;
  for (let i = 0; i < vi.rows; i++) {
    if (at(s.rowLengths, i) > 0)
      worst = greater(worst, Math.abs(at(s.levels, i) - at(s.clamped, i)) / at(s.rowLengths, i));
  }
  return worst;
}

function addBrokenRows(s: Sampler, sample: Address): void {
  const vi = s.vi;
  if (breachOf(s, pointOf(s, sample)) === 0) return;
  const size = lengthOf(vi.dimension, sample);
  const weight = size > 0 ? s.penalty * size : 1.0;
  const multipliers = multipliersOf(s, sample);
  for (let i = 0; i < vi.rows; i++) {
    const side = Math.sign(at(s.levels, i) - at(s.clamped, i));
    if (at(s.rowLengths, i) > 0) put(multipliers, i, (side * weight) / at(s.rowLengths, i));
  }
  transposedProduct(vi.constraints, multipliers, s.outward);
  addScaled(vi.dimension, 1, s.outward, sample);
}

function addSetNormal(s: Sampler, y: Address, sample: Address): void {
  const vi = s.vi;
  const n = vi.dimension;
  const point = pointOf(s, sample);
  const gap = distance(n, y, point);
  const size = lengthOf(n, point);
  if (!(gap > 2 * EPSILON * size)) return;
  // A short y − p has few digits. It is taken again from further out, where the errors of rounding and of curvature balance.
  combine(n, 1, y, -1, point, s.outward);
  combine(n, 1, point, greater(Math.sqrt(size / gap), 1), s.outward, s.outward);
  copy(n, s.outward, vi.sparePoint);
  project(vi.primalSet, vi.sparePoint);
  addScaled(n, -1, vi.sparePoint, s.outward);
  const length = lengthOf(n, s.outward);
  const weight = SET_PENALTY * lengthOf(n, sample);
  if (length > 0) addScaled(n, (weight > 0 ? weight : 1.0) / length, s.outward, sample);
}

/** The sample at y. If `origin` is not 0, its element is instead that of F(origin) which is furthest along `direction`. */
export function takeSample(s: Sampler, y: Address, origin: Address, direction: Address, sample: Address): void {
  const vi = s.vi;
  const n = vi.dimension;
  const point = pointOf(s, sample);
  clear(s.sampleBytes >> 3, sample);
  copy(n, y, point);
  project(vi.primalSet, point);
  if (origin !== 0) callBack(vi.support, origin, direction, vi.spareValue);
  else {
    clear(vi.size, vi.sparePoint);
    copy(n, point, vi.sparePoint);
    run(vi.body, vi.bodyCount, vi.sparePoint, vi.spareValue);
  }
  vi.evaluations++;
  const hasElement = lengthOf(n, vi.spareValue) < LARGEST_ELEMENT;
  if (hasElement) {
    copy(n, vi.spareValue, sample);
    copy(n, vi.spareValue, elementOf(s, sample));
    put(sample + 3 * s.stride, 0, 1);
  }
  addBrokenRows(s, sample);
  addSetNormal(s, y, sample);
  if (origin !== 0) copy(n, origin, point);
  if (hasElement) return;
  if (lengthOf(n, sample) === 0) combine(n, 1, point, -1, s.anchor, sample);
  clear(n, point);
}

/**
 * The mean of samples, for weights that need not add up to 1. It stands at `place`, or if that is 0 at the mean of their
 * points. False if none of them has an element.
 */
export function takeMean(
  s: Sampler,
  count: Int,
  weights: Address,
  samples: Address,
  place: Address,
  mean: Address,
): boolean {
  const vi = s.vi;
  const point = pointOf(s, mean);
  combineRows(count, weights, samples, s.sampleBytes, mean);
  if (!(massOf(s, mean) > 0)) return false;
  scale(s.sampleBytes >> 3, 1 / massOf(s, mean), mean, mean);
  if (place !== 0) copy(vi.dimension, place, point);
  else project(vi.primalSet, point);
  let spread = 0.0;
  for (let k = 0; k < count; k++) {
    const sample = sampleAt(s, samples, k);
    if (massOf(s, sample) > 0)
      spread = greater(spread, distance(vi.dimension, point, pointOf(s, sample)) + spreadOf(s, sample));
  }
  put(mean + 3 * s.stride, 1, spread);
  return true;
}

/** Writes a sample as a point of the lifted problem and a value there, as src/inequality/lifting.ts has them. Returns the residual. */
export function liftSample(s: Sampler, sample: Address, point: Address, value: Address): number {
  const vi = s.vi;
  const n = vi.dimension;
  const rows = vi.rows;
  copy(n, pointOf(s, sample), point);
  copy(n, elementOf(s, sample), value + 8 * vi.ownValueStart);
  if (rows > 0) {
    const y = multipliersOf(s, sample);
    breachOf(s, point);
    copy(rows, y, point + 8 * n);
    copy(rows, s.clamped, point + 8 * (n + rows));
    transposedProduct(vi.constraints, y, value);
    addScaled(n, 1, elementOf(s, sample), value);
    combine(rows, 1, s.clamped, -1, s.levels, value + 8 * n);
    scale(rows, -1, y, value + 8 * (n + rows));
    copy(rows, s.levels, value + 8 * vi.levelsStart);
  }
  return residualOf(vi, point, value);
}
