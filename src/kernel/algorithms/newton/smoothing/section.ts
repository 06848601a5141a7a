// A box cut by a slab: x = clamp(z − λe) for the unit normal e, with the λ at which the level t = ⟨e, x⟩ satisfies
// t = clamp(t + λ, least, most). Both clamps are rounded. The simplex is a special case.

import { type Address, add, at, greater, type Int, put } from "../../../algebra.js";
import { EPSILON, MAX_PASSES } from "../../../constants.js";
import type { BlockRecord } from "../../../records.js";
import { BlockKind } from "../../../records.js";
import { lowerOf, upperOf, weightOf } from "../../blocks.js";
import { roundedClamp, smoothCoordinate } from "./interval.js";
import type { Smoothed } from "./smoothed.js";

/** Unless the block is a section, the box is the orthant and the weights are ones. Returns the border's weight. */
export function smoothSlab(
  out: Smoothed,
  z: Address,
  start: Int,
  length: Int,
  width: number,
  block: BlockRecord,
  least: number,
  most: number,
): number {
  const border = out.border;
  const scale = at(out.scale, start);
  const end = start + length;
  let squares = 0.0;
  let top: number = -Infinity;
  for (let i = start; i < end; i++) {
    squares += weightOf(block, i - start) * weightOf(block, i - start);
    top = greater(top, at(z, i));
  }
  const norm = squares > 0 ? Math.sqrt(squares) : 1.0;
  for (let i = start; i < end; i++) put(border, i, weightOf(block, i - start) / norm);

  // On a simplex, Newton's method rises to the root from the λ at which the greatest entry alone fills it.
  let shift = block.kind === BlockKind.simplex ? (top - most) * norm : 0.0;
  let low: number = -Infinity;
  let high: number = Infinity;
  let stride = 0.0;
  let give = 0.0;
  for (let pass = 0; ; pass++) {
    let level = 0.0;
    let size = 0.0;
    give = 0;
    for (let i = start; i < end; i++) {
      const weight = at(border, i);
      smoothCoordinate(out, i, at(z, i) - shift * weight, lowerOf(block, i - start), upperOf(block, i - start), width);
      level += weight * out.clamped;
      size += Math.abs(weight * out.clamped);
      give += weight * weight * out.clampedSlope;
    }
    roundedClamp(out, level + shift, least / norm, most / norm, width * scale);
    const excess = level - out.clamped;
    if (excess > 0) low = shift;
    else high = shift;
    let next = shift + excess / (give + out.clampedSlope * (1 - give));
    if (next !== shift && !(low < next && next < high)) {
      stride = 4 * stride + excess;
      next = high - low < Infinity ? (low + high) / 2 : shift + stride;
    }
    if (!(Math.abs(excess) > 4 * EPSILON * size && low < next && next < high && pass < MAX_PASSES)) break;
    shift = next;
  }
  for (let i = start; i < end; i++) {
    add(out.normal, i, (-shift * at(border, i)) / scale);
    add(out.push, i, (out.clampedPush * at(border, i)) / scale);
    put(border, i, give > 0 ? at(border, i) * Math.sqrt(at(out.slope, i) / give) : 0.0);
  }
  return give > 0 ? give * (1 / out.clampedSlope - 1) : 0;
}
