// A second-order cone. In units that make its slope 1, z has the eigenvalues head ± ‖tail‖, on the two boundary rays
// over the tail, and the projection clamps each of them at 0 (Fukushima, Luo and Tseng 2002).
import type { BlockOf } from "../../problem/checked.js";
import { roundedClamp, smoothCoordinate } from "./interval.js";
import type { Smoothed } from "./state.js";

/** Changes the equal units of a cone's coordinates to those in which its slope is 1. */
export function rightAngleUnits(
  scale: Float64Array,
  start: number,
  { dimension, slope }: BlockOf<"secondOrderCone">,
): void {
  if (slope === 0) return;
  scale[start] /= Math.sqrt(slope);
  for (let i = start + 1; i < start + dimension; i++) scale[i] *= Math.sqrt(slope);
}

/** A cone of slope 0: the head is at least 0, and the tail is 0. */
function smoothRay(out: Smoothed, z: Float64Array, start: number, end: number, width: number): void {
  for (let i = start; i < end; i++) {
    smoothCoordinate(out, z, i, 0, i === start ? Infinity : 0, width);
    out.borders[0][i] = 0;
    out.borders[1][i] = 0;
  }
}

export function smoothCone(
  out: Smoothed,
  z: Float64Array,
  start: number,
  width: number,
  block: BlockOf<"secondOrderCone">,
  border: number,
): void {
  const { point, normal, scale, weights, borders } = out;
  const end = start + block.dimension;
  weights[border] = 0;
  weights[border + 1] = 0;
  if (block.slope === 0) {
    smoothRay(out, z, start, end, width);
    return;
  }
  const head = z[start] / scale[start];
  let squares = 0;
  for (let i = start + 1; i < end; i++) squares += (z[i] / scale[i]) ** 2;
  const reach = Math.sqrt(squares);
  const { value: outer, normal: outerNormal, slope: outerSlope } = roundedClamp(head + reach, 0, Infinity, width);
  const { value: inner, normal: innerNormal, slope: innerSlope } = roundedClamp(head - reach, 0, Infinity, width);
  // The divided difference of the clamp between the two eigenvalues, written without a subtraction.
  const tangential = outer > 0 ? (outer + inner) / (outer + outerNormal + inner + innerNormal) : outerSlope;

  for (let i = start; i < end; i++) {
    const along = i === start ? 1 : reach > 0 ? z[i] / scale[i] / reach : 0;
    const against = i === start ? 1 : -along;
    point[i] = (scale[i] * (outer * along + inner * against)) / 2;
    normal[i] = (outerNormal * along + innerNormal * against) / 2;
    out.push[i] = width > 0 ? normal[i] : 0;
    out.slope[i] = tangential;
    borders[0][i] = Math.SQRT1_2 * against;
    borders[1][i] = Math.SQRT1_2 * along;
  }
  if (tangential === 0) return;
  weights[border] = tangential / innerSlope - 1;
  weights[border + 1] = tangential / outerSlope - 1;
}
