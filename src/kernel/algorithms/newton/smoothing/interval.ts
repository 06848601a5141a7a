// The projection onto an interval, with its corners rounded by a logarithmic barrier of weight w²:
//
//     x minimises ½(x − z)² − w² log(x − lower) − w² log(upper − x).
//
// Beside one bound at 0 this is x = (z + √(z² + 4w²)) / 2, the function of Chen, Harker, Kanzow and Smale, whose value
// and normal s = x − z satisfy x·s = w². A width w of 0 gives the projection itself.
import { at, type Int, lesser, put } from "../../../algebra.js";
import { clamp } from "../../blocks.js";
import type { Smoothed } from "./smoothed.js";

/** Two bounds make a cubic. Each round solves it with the far bound's term linearised, and doubles the digits. */
const MAX_ROUNDS = 8;
const SETTLED = 1e-9;

/** The positive root of a·y − square / y = b. */
function positiveRoot(a: number, b: number, square: number): number {
  const sum = Math.abs(b) + Math.sqrt(b * b + 4 * a * square);
  return b > 0 ? sum / (2 * a) : (2 * square) / sum;
}

/** Leaves its results in the `clamped` fields of `out`. */
export function roundedClamp(out: Smoothed, z: number, lower: number, upper: number, width: number): void {
  const square = width * width;
  const span = upper - lower;
  const isLow = z - lower <= upper - z;
  const depth = isLow ? z - lower : upper - z;
  if (!(square > 0 && span > 0 && depth < Infinity)) {
    out.clamped = clamp(z, lower, upper);
    out.clampedNormal = out.clamped - z;
    out.clampedSlope = depth >= 0 && span > 0 ? 1 : 0;
    out.clampedPush = 0;
    return;
  }

  // The distance from the nearer bound.
  let near = lesser(positiveRoot(1, depth, square), span / 2);
  for (let round = 0, change = near; span < Infinity && round < MAX_ROUNDS && change > SETTLED * near; round++) {
    const pull = square / (span - near);
    const stiffness = pull / (span - near);
    const nearer = positiveRoot(1 + stiffness, depth - pull + stiffness * near, square);
    change = near - nearer;
    near = nearer;
  }
  const toNear = width / near;
  const toFar = width / (span - near);
  const normal = (isLow ? width : -width) * (toNear - toFar);
  out.clamped = depth > width ? z + normal : isLow ? lower + near : upper - near;
  out.clampedNormal = normal;
  out.clampedSlope = 1 / (1 + toNear * toNear + toFar * toFar);
  out.clampedPush = normal;
}

export function smoothCoordinate(out: Smoothed, i: Int, z: number, lower: number, upper: number, width: number): void {
  const scale = at(out.scale, i);
  roundedClamp(out, z, lower, upper, width * scale);
  put(out.point, i, out.clamped);
  put(out.normal, i, out.clampedNormal / scale);
  put(out.slope, i, out.clampedSlope);
  put(out.push, i, out.clampedPush / scale);
}
