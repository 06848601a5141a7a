// The benchmark's own judgement of an answer. It uses none of the library's arithmetic.
import type { ConvexSet } from "varineq";
import { vectorOf } from "./random.js";

/** The default tolerance, and a tenth more because our sums round otherwise than the solver's. */
export const ACCEPTED_RESIDUAL = 1.1e-8;

export function distance(left: Float64Array, right: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < left.length; i++) squares += (left[i] - right[i]) ** 2;
  return Math.sqrt(squares);
}

/** By sorting, where the kernel uses threshold passes. */
function ontoSimplex(point: Float64Array, total: number): Float64Array {
  let sum = 0;
  let threshold = -Infinity;
  for (const [k, entry] of point.toSorted().reverse().entries()) {
    sum += entry;
    threshold = Math.max(threshold, (sum - total) / (k + 1));
  }
  return point.map((entry) => Math.max(entry - threshold, 0));
}

function ontoCone(point: Float64Array, slope: number): Float64Array {
  const width = Math.hypot(...point.subarray(1));
  if (width <= slope * point[0]) return point;
  const height = Math.max(point[0] + slope * width, 0) / (1 + slope * slope);
  return point.map((entry, i) => (i === 0 ? height : (entry * slope * height) / width));
}

/** Bisection for the multiplier of the section's level. It suits entries and weights near 1. */
function ontoSection(section: Extract<ConvexSet, { type: "boxSection" }>, point: Float64Array): Float64Array {
  const { weights, lower = [], upper = [], min, max } = section;
  const shifted = (multiplier: number): Float64Array =>
    projection(
      { type: "box", lower, upper },
      point.map((entry, i) => entry - multiplier * weights[i]),
    );
  const level = (multiplier: number): number =>
    shifted(multiplier).reduce((sum, entry, i) => sum + entry * weights[i], 0);
  const wanted = Math.min(Math.max(level(0), min ?? -Infinity), max ?? Infinity);
  let multiplier = 0;
  for (let step = 2 ** 10; step > 2 ** -60; step /= 2) multiplier += step * Math.sign(level(multiplier) - wanted);
  return shifted(multiplier);
}

function dimensionOf(set: ConvexSet): number {
  if ("dimension" in set) return set.dimension;
  throw new Error(`The benchmark cannot check a product with a ${set.type} in it.`);
}

export function projection(set: ConvexSet, point: Float64Array): Float64Array {
  switch (set.type) {
    case "reals":
      return point;
    case "orthant":
      return point.map((entry) => Math.max(entry, 0));
    case "box":
      return point.map((entry, i) => Math.min(Math.max(entry, set.lower[i] ?? -Infinity), set.upper[i] ?? Infinity));
    case "simplex":
      return ontoSimplex(point, set.total ?? 1);
    case "l1Ball": {
      const sizes = point.map(Math.abs);
      if (sizes.reduce((sum, size) => sum + size) <= set.radius) return point;
      return ontoSimplex(sizes, set.radius).map((size, i) => size * Math.sign(point[i]));
    }
    case "ball": {
      const share = Math.min(set.radius / distance(point, Float64Array.from(set.center)), 1);
      return point.map((entry, i) => set.center[i] + share * (entry - set.center[i]));
    }
    case "secondOrderCone":
      return ontoCone(point, set.slope ?? 1);
    case "boxSection":
      return ontoSection(set, point);
    case "product": {
      const out = new Float64Array(point.length);
      let start = 0;
      for (const block of set.sets) {
        const end = start + dimensionOf(block);
        out.set(projection(block, point.subarray(start, end)), start);
        start = end;
      }
      return out;
    }
    default:
      throw new Error(`The benchmark cannot check a ${set.type}.`);
  }
}

/** ‖x − P(x − value)‖ */
export function residual(set: ConvexSet, x: Float64Array, value: Float64Array): number {
  const stepped = vectorOf(x.length, (i) => x[i] - value[i]);
  return distance(x, projection(set, stepped));
}

export function assertSmall(error: number, what: string, limit: number = ACCEPTED_RESIDUAL): void {
  if (!(error <= limit)) throw new Error(`${what} is wrong: its error is ${error}, and ${limit} is allowed.`);
}
