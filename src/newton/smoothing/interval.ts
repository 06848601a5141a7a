// The projection onto an interval, with its corners rounded by a logarithmic barrier of weight w²:
//
//     x minimises ½(x − z)² − w² log(x − lower) − w² log(upper − x).
//
// Beside one bound at 0 this is x = (z + √(z² + 4w²)) / 2, the function of Chen, Harker, Kanzow and Smale, whose value
// and normal s = x − z satisfy x·s = w². A width w of 0 gives the projection itself.
import type { Smoothed } from "./state.js";

/** Two bounds make a cubic. Each round solves it with the far bound's term linearised, and doubles the digits. */
const MAX_ROUNDS = 8;
const SETTLED = 1e-9;

/** One result, overwritten by each call, so that nothing is allocated. */
class Rounded {
  value = 0;
  /** value − z, free of cancellation. */
  normal = 0;
  /** ∂value/∂z */
  slope = 0;
  /** The part of the normal that the barrier gives. */
  push = 0;
}

const rounded = new Rounded();

/** The positive root of a·y − square / y = b. */
function positiveRoot(a: number, b: number, square: number): number {
  const sum = Math.abs(b) + Math.sqrt(b * b + 4 * a * square);
  return b > 0 ? sum / (2 * a) : (2 * square) / sum;
}

export function roundedClamp(z: number, lower: number, upper: number, width: number): Readonly<Rounded> {
  const square = width * width;
  const span = upper - lower;
  const isLow = z - lower <= upper - z;
  const depth = isLow ? z - lower : upper - z;
  if (!(square > 0 && span > 0 && depth < Infinity)) {
    rounded.value = Math.min(Math.max(z, lower), upper);
    rounded.normal = rounded.value - z;
    rounded.slope = depth >= 0 && span > 0 ? 1 : 0;
    rounded.push = 0;
    return rounded;
  }

  // The distance from the nearer bound.
  let near = Math.min(positiveRoot(1, depth, square), span / 2);
  for (let round = 0, change = near; span < Infinity && round < MAX_ROUNDS && change > SETTLED * near; round++) {
    const pull = square / (span - near);
    const stiffness = pull / (span - near);
    const nearer = positiveRoot(1 + stiffness, depth - pull + stiffness * near, square);
    change = near - nearer;
    near = nearer;
  }
  const far = span - near;
  const normal = (isLow ? 1 : -1) * (square / near - square / far);
  rounded.value = depth > width ? z + normal : isLow ? lower + near : upper - near;
  rounded.normal = normal;
  rounded.slope = 1 / (1 + (width / near) ** 2 + (width / far) ** 2);
  rounded.push = normal;
  return rounded;
}

export function smoothCoordinate(
  out: Smoothed,
  z: Float64Array,
  i: number,
  lower: number,
  upper: number,
  width: number,
): void {
  const { value, normal, slope, push } = roundedClamp(z[i], lower, upper, width * out.scale[i]);
  out.point[i] = value;
  out.normal[i] = normal / out.scale[i];
  out.slope[i] = slope;
  out.push[i] = push / out.scale[i];
}
