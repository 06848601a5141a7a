// A ball: the distance from the centre is clamped to [−radius, radius], with rounded corners.
import type { BlockOf } from "../../problem/checked.js";
import { roundedClamp } from "./interval.js";
import type { Smoothed } from "./state.js";

/** Returns the weight of its border, the radial direction. */
export function smoothBall(
  out: Smoothed,
  z: Float64Array,
  start: number,
  width: number,
  { center, radius }: BlockOf<"ball">,
): number {
  const scale = out.scale[start];
  let squares = 0;
  for (let k = 0; k < center.length; k++) squares += (z[start + k] - center[k]) ** 2;
  const distance = Math.sqrt(squares);
  const radial = roundedClamp(distance, -radius, radius, width * scale);
  const tangential = distance > 0 ? Math.min(Math.max(radial.value / distance, radial.slope), 1) : radial.slope;
  for (let k = 0, i = start; k < center.length; k++, i++) {
    const direction = distance > 0 ? (z[i] - center[k]) / distance : 0;
    out.point[i] = center[k] + radial.value * direction;
    out.normal[i] = (radial.normal * direction) / scale;
    out.slope[i] = tangential;
    out.push[i] = (radial.push * direction) / scale;
    out.borders[0][i] = direction;
  }
  return tangential > 0 ? tangential / radial.slope - 1 : 0;
}
