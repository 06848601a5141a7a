// The projection onto an interval, with its corners rounded (Chen, Harker, Kanzow and Smale; Gabriel and Moré 1997).
//
// max(t, 0) becomes (t + √(t² + 4w²)) / 2, whose value x and normal s = x − t satisfy x·s = w²: the central path of a
// logarithmic barrier. A width w of 0 gives the projection itself.

import type { Smoothed } from "./state.js";

/** One result, overwritten by each call, so that nothing is allocated. */
class Rounded {
  value = 0;
  /** value − z, free of cancellation. */
  normal = 0;
  /** ∂value/∂z */
  slope = 0;
  /** w² · ∂value/∂w², divided by the slope. Beside a single bound it equals the normal. */
  push = 0;
}

const rounded = new Rounded();

export function roundedClamp(z: number, lower: number, upper: number, width: number): Readonly<Rounded> {
  const clamped = Math.min(Math.max(z, lower), upper);
  let excess = 0;
  let slope = z === clamped && lower < upper ? 1 : 0;
  let growth = 0;
  const square = width * width;
  if (square > 0 && lower < upper) {
    if (lower > -Infinity) {
      const root = Math.sqrt((z - lower) ** 2 + 4 * square);
      const lift = (2 * square) / (root + Math.abs(z - lower));
      excess += lift;
      slope += (z < lower ? lift : -lift) / root;
      growth += square / root;
    }
    if (upper < Infinity) {
      const root = Math.sqrt((z - upper) ** 2 + 4 * square);
      const lift = (2 * square) / (root + Math.abs(z - upper));
      excess -= lift;
      slope += (z > upper ? lift : -lift) / root;
      growth -= square / root;
    }
  }
  rounded.value = clamped + excess;
  rounded.normal = clamped - z + excess;
  rounded.slope = Math.max(slope, 0);
  rounded.push = slope > 0 ? growth / slope : 0;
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
