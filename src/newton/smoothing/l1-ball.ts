// An ℓ₁ ball: x = u − v, where (u, v) is the projection of (z, −z) onto u, v ≥ 0, Σ(u + v) ≤ radius.
//
// With p and q the slopes of u and v, the derivative is diag(p + q) less a multiple of (p − q)(p − q)ᵀ.
import type { BlockOf } from "../../problem/checked.js";
import { smoothSlab } from "./section.js";
import { Smoothed } from "./state.js";

/** Returns the weight of its border. */
export function smoothL1Ball(
  out: Smoothed,
  z: Float64Array,
  start: number,
  width: number,
  { dimension, radius }: BlockOf<"l1Ball">,
): number {
  if (!out.parts || out.parts.scale.length < 2 * dimension)
    out.parts = new Smoothed(new Float64Array(2 * dimension), 1);
  const { parts } = out;
  const mirrored = parts.borders[1];
  parts.scale[0] = out.scale[start];
  for (let k = 0; k < dimension; k++) {
    mirrored[k] = z[start + k];
    mirrored[dimension + k] = -z[start + k];
  }
  const partsWeight = smoothSlab(
    parts,
    mirrored,
    0,
    2 * dimension,
    radius > 0 ? width : 0,
    undefined,
    -Infinity,
    radius,
  );

  const border = out.borders[0];
  let slopes = 0;
  let squares = 0;
  let overlap = 0;
  let hiddenPush = 0;
  for (let u = 0, v = dimension, i = start; u < dimension; u++, v++, i++) {
    const p = parts.slope[u];
    const q = parts.slope[v];
    const slope = p + q;
    out.point[i] = parts.point[u] - parts.point[v];
    out.normal[i] =
      z[i] >= 0 ? parts.normal[u] - parts.point[v] / out.scale[i] : parts.point[u] / out.scale[i] - parts.normal[v];
    out.slope[i] = Math.min(slope, 1);
    out.push[i] = slope > 0 ? (p * parts.push[u] - q * parts.push[v]) / slope : 0;
    border[i] = slope > 0 ? (p - q) / Math.sqrt(slope) : 0;
    hiddenPush += slope > 0 ? (2 * p * q * (parts.push[u] + parts.push[v])) / slope : 0;
    slopes += slope;
    squares += border[i] ** 2;
    overlap += slope > 0 ? (4 * p * q) / slope : 0;
  }
  if (squares === 0) return 0;
  const coupling = 1 / (overlap + slopes / partsWeight);
  for (let i = start; i < start + dimension; i++) {
    // What pushes u and v up together does not move x, but uses up the radius.
    if (hiddenPush !== 0 && border[i] !== 0)
      out.push[i] -= (hiddenPush * coupling * border[i]) / Math.sqrt(out.slope[i]);
    border[i] /= Math.sqrt(squares);
  }
  return squares * coupling;
}
