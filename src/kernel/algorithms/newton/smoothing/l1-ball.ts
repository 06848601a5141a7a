// An ℓ₁ ball: x = u − v, where (u, v) is the projection of (z, −z) onto u, v ≥ 0, Σ(u + v) ≤ radius.
//
// With p and q the slopes of u and v, the derivative is diag(p + q) less a multiple of (p − q)(p − q)ᵀ.

import { type Address, add, at, copy, fill, type Int, lesser, put, scale } from "../../../algebra.js";
import type { BlockRecord } from "../../../records.js";
import { scalarOf } from "../../blocks.js";
import { smoothSlab } from "./section.js";
import type { Smoothed } from "./smoothed.js";

/** Returns the weight of its border. */
export function smoothL1Ball(out: Smoothed, z: Address, start: Int, width: number, block: BlockRecord): number {
  const parts = out.parts;
  const length = block.length;
  const radius = scalarOf(block);
  const unit = at(out.scale, start);
  const mirrored = parts.secondBorder;
  fill(2 * length, unit, parts.scale);
  copy(length, z + 8 * start, mirrored);
  scale(length, -1, mirrored, mirrored + 8 * length);
  const partsWeight = smoothSlab(parts, mirrored, 0, 2 * length, radius > 0 ? width : 0.0, block, -Infinity, radius);

  let slopes = 0.0;
  let squares = 0.0;
  let overlap = 0.0;
  let hiddenPush = 0.0;
  for (let u = 0, v = length, i = start; u < length; u++, v++, i++) {
    const p = at(parts.slope, u);
    const q = at(parts.slope, v);
    const perSlope = p + q > 0 ? 1 / (p + q) : 0.0;
    put(out.point, i, at(parts.point, u) - at(parts.point, v));
    put(
      out.normal,
      i,
      at(z, i) >= 0 ? at(parts.normal, u) - at(parts.point, v) / unit : at(parts.point, u) / unit - at(parts.normal, v),
    );
    put(out.slope, i, lesser(p + q, 1));
    put(out.push, i, (p * at(parts.push, u) - q * at(parts.push, v)) * perSlope);
    put(out.border, i, (p - q) * Math.sqrt(perSlope));
    hiddenPush += 2 * p * q * (at(parts.push, u) + at(parts.push, v)) * perSlope;
    slopes += p + q;
    squares += (p - q) * (p - q) * perSlope;
    overlap += 4 * p * q * perSlope;
  }
  if (squares === 0) return 0;
  const coupling = 1 / (overlap + slopes / partsWeight);
  for (let i = start; i < start + length; i++) {
    const entry = at(out.border, i);
    // What pushes u and v up together does not move x, but uses up the radius.
    if (hiddenPush !== 0 && entry !== 0)
      add(out.push, i, (-hiddenPush * coupling * entry) / Math.sqrt(at(out.slope, i)));
    put(out.border, i, entry / Math.sqrt(squares));
  }
  return squares * coupling;
}
