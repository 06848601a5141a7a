// The polytope that the cuts leave, and its analytic centre: the minimum of the barrier −Σ log slackᵢ.
//
// It grows thinner across a kink than along it, by more than a Hessian in the user's coordinates could hold. So it is kept in
// axes of its own, x = centre + Σ uⱼ · axisⱼ, in which the barrier's Hessian is nearly the identity. A step down the gradient is
// then nearly Newton's, and it renews the axes by the update of BFGS in product form (Brodlie, Gourlay and Greenstadt 1973).
// A cut takes about two steps, each of a few passes over the normals, and nothing is ever factored.

import type { Address, Int } from "../../algebra.js";
import {
  addScaled,
  at,
  clear,
  combine,
  combineRows,
  copy,
  denseProduct,
  dot,
  fill,
  lesser,
  put,
  scale,
  sumSquares,
} from "../../algebra.js";
import { lengthOf } from "./samples.js";

/** The search along a line ends at this Newton decrement, or after so many steps. */
const LINE_DECREMENT = 0.05;
const LINE_STEPS = 30;
/** After a cut, a centre with a gradient of this length will do. A better one saves no evaluations. */
const ROUGH_GRADIENT = 0.5;
const ROUGH_STEPS = 20;

export interface Polytope {
  size: Int;
  /** The bytes of a padded vector. */
  stride: Int;
  count: Int;
  capacity: Int;
  centre: Address;
  axes: Address;
  /** By cut: its normal in the axes, its slack at the centre, and room for two more numbers. */
  normals: Address;
  slacks: Address;
  weights: Address;
  rates: Address;
  /** A step in the axes and in x, and room for one more vector. */
  direction: Address;
  move: Address;
  spare: Address;
}

/** Makes it the cube of this half-width about a point. Its walls are the first 2n cuts. */
export function beginCube(p: Polytope, middle: Address, radius: number): void {
  const n = p.size;
  p.count = 2 * n;
  copy(n, middle, p.centre);
  clear((n * p.stride) >> 3, p.axes);
  clear((p.count * p.stride) >> 3, p.normals);
  fill(p.count, 1, p.slacks);
  for (let i = 0; i < n; i++) {
    put(p.axes + i * p.stride, i, radius * Math.SQRT1_2);
    put(p.normals + 2 * i * p.stride, i, Math.SQRT1_2);
    put(p.normals + (2 * i + 1) * p.stride, i, -Math.SQRT1_2);
  }
}

/** About how far ⟨normal, x⟩ varies across it. Leaves the normal, as the axes see it, in `direction`. */
export function widthAlong(p: Polytope, normal: Address): number {
  denseProduct(p.size, p.stride >> 3, p.axes, normal, p.direction);
  return lengthOf(p.size, p.direction);
}

/** The size of the terms of ⟨normal, x⟩ across it, by which their rounding goes. No coordinate counts as less than `least`. */
export function termsAlong(p: Polytope, normal: Address, least: number): number {
  sumSquares(p.size, p.axes, p.stride, p.spare);
  let squares = 0.0;
  for (let i = 0; i < p.size; i++) {
    const term = at(normal, i) * (Math.abs(at(p.centre, i)) + Math.sqrt(at(p.spare, i)) + least);
    squares += term * term;
  }
  return Math.sqrt(squares);
}

/** Where the barrier is least along a line on which the slacks fall at `rates`, by damped Newton steps. */
function searchLine(p: Polytope, guess: number): number {
  let length = guess;
  for (let i = 0; i < p.count; i++) {
    if (at(p.rates, i) > 0) length = lesser(length, at(p.slacks, i) / at(p.rates, i) / 2);
  }
  for (let steps = 0; steps < LINE_STEPS; steps++) {
    let slope = 0.0;
    let curvature = 0.0;
    for (let i = 0; i < p.count; i++) {
      const share = at(p.rates, i) / (at(p.slacks, i) - length * at(p.rates, i));
      slope += share;
      curvature += share * share;
    }
    const decrement = Math.abs(slope) / Math.sqrt(curvature);
    length -= slope / curvature / (1 + decrement);
    if (decrement < LINE_DECREMENT) break;
  }
  return length;
}

/** Moves the centre against `direction`, and turns the axes so that the Hessian there is the identity along that line. */
function descend(p: Polytope, guess: number): void {
  const n = p.size;
  scale(n, -1 / lengthOf(n, p.direction), p.direction, p.direction);
  denseProduct(p.count, p.stride >> 3, p.normals, p.direction, p.rates);
  const length = searchLine(p, guess);
  combineRows(n, p.direction, p.axes, p.stride, p.move);
  addScaled(n, length, p.move, p.centre);
  addScaled(p.count, -length, p.rates, p.slacks);

  // For the unit step u and the Hessian H, the axes are multiplied by I + u wᵀ, with w = u / √(uᵀH u) − H u / (uᵀH u).
  for (let i = 0; i < p.count; i++) put(p.weights, i, at(p.rates, i) / at(p.slacks, i) / at(p.slacks, i));
  const curvature = dot(p.count, p.weights, p.rates);
  combineRows(p.count, p.weights, p.normals, p.stride, p.spare);
  combine(n, 1 / Math.sqrt(curvature), p.direction, -1 / curvature, p.spare, p.spare);
  for (let i = 0; i < p.count; i++) addScaled(n, at(p.rates, i), p.spare, p.normals + i * p.stride);
  for (let j = 0; j < n; j++) addScaled(n, at(p.spare, j), p.move, p.axes + j * p.stride);
}

/** Steps until the gradient is this short. Leaves 1 / slack in `weights`: at the centre, the normals cancel with these. */
export function findCentre(p: Polytope, accuracy: number, maxSteps: Int): void {
  for (let steps = 0; ; steps++) {
    for (let i = 0; i < p.count; i++) put(p.weights, i, 1 / at(p.slacks, i));
    combineRows(p.count, p.weights, p.normals, p.stride, p.direction);
    const gradient = lengthOf(p.size, p.direction);
    if (!(gradient > accuracy) || steps === maxSteps) return;
    descend(p, gradient);
  }
}

/** The cut that is furthest from the centre, as the axes measure. */
function leastRelevant(p: Polytope): Int {
  let furthest = 0;
  let least: number = Infinity;
  for (let i = 0; i < p.count; i++) {
    const relevance = lengthOf(p.size, p.normals + i * p.stride) / at(p.slacks, i);
    if (!(relevance < least)) continue;
    furthest = i;
    least = relevance;
  }
  return furthest;
}

/** Keeps the half in which ⟨normal, x − centre⟩ ≤ 0, and finds its centre. Returns the cut's place, which may have been another's. */
export function cutThroughCentre(p: Polytope, normal: Address): Int {
  const place = p.count < p.capacity ? p.count++ : leastRelevant(p);
  widthAlong(p, normal);
  copy(p.stride >> 3, p.direction, p.normals + place * p.stride);
  put(p.slacks, place, 0);
  descend(p, 1);
  findCentre(p, ROUGH_GRADIENT, ROUGH_STEPS);
  return place;
}
