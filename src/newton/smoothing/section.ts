// A box cut by a slab: x = clamp(z − λe) for the unit normal e, with the λ at which the level t = ⟨e, x⟩ satisfies
// t = clamp(t + λ, least, most). Both clamps are rounded. The simplex is a special case.
import { EPSILON, MAX_PASSES } from "../../kernel/constants.js";
import type { BlockOf } from "../../problem/checked.js";
import { roundedClamp } from "./interval.js";
import type { Smoothed } from "./state.js";

/** Without `section`, the box is the orthant and the weights are ones. Returns the border's weight. */
export function smoothSlab(
  out: Smoothed,
  z: Float64Array,
  start: number,
  length: number,
  width: number,
  section: BlockOf<"boxSection"> | undefined,
  least: number,
  most: number,
): number {
  const { point, normal, slope, push } = out;
  const border = out.borders[0];
  const scale = out.scale[start];
  const end = start + length;
  let squares = 0;
  let top = -Infinity;
  for (let i = start; i < end; i++) {
    border[i] = section ? section.weights[i - start] : 1;
    squares += border[i] ** 2;
    top = Math.max(top, z[i]);
  }
  const norm = Math.sqrt(squares) || 1;
  for (let i = start; i < end; i++) border[i] /= norm;

  // On a simplex, Newton's method rises to the root from the λ at which the greatest entry alone fills it.
  let shift = least === most && !section ? (top - most) * norm : 0;
  let low = -Infinity;
  let high = Infinity;
  let stride = 0;
  for (let pass = 0; ; pass++) {
    let level = 0;
    let size = 0;
    let give = 0;
    for (let i = start; i < end; i++) {
      const lower = section ? section.lower[i - start] : 0;
      const upper = section ? section.upper[i - start] : Infinity;
      const rounded = roundedClamp(z[i] - shift * border[i], lower, upper, width * scale);
      point[i] = rounded.value;
      normal[i] = (rounded.normal - shift * border[i]) / scale;
      slope[i] = rounded.slope;
      push[i] = rounded.push / scale;
      level += border[i] * rounded.value;
      size += Math.abs(border[i] * rounded.value);
      give += border[i] ** 2 * rounded.slope;
    }
    const slab = roundedClamp(level + shift, least / norm, most / norm, width * scale);
    const excess = level - slab.value;
    if (excess > 0) low = shift;
    else high = shift;
    let next = shift + excess / (give + slab.slope * (1 - give));
    if (next !== shift && !(low < next && next < high)) {
      stride = 4 * stride + excess;
      next = high - low < Infinity ? (low + high) / 2 : shift + stride;
    }
    if (Math.abs(excess) > 4 * EPSILON * size && low < next && next < high && pass < MAX_PASSES) {
      shift = next;
      continue;
    }
    for (let i = start; i < end; i++) {
      push[i] += (slab.push * border[i]) / scale;
      border[i] = give > 0 ? border[i] * Math.sqrt(slope[i] / give) : 0;
    }
    return give > 0 ? give * (1 / slab.slope - 1) : 0;
  }
}

export function smoothSection(
  out: Smoothed,
  z: Float64Array,
  start: number,
  width: number,
  block: BlockOf<"boxSection">,
): number {
  return smoothSlab(out, z, start, block.dimension, width, block, block.min, block.max);
}

export function smoothSimplex(
  out: Smoothed,
  z: Float64Array,
  start: number,
  width: number,
  block: BlockOf<"simplex">,
): number {
  return smoothSlab(out, z, start, block.dimension, block.total > 0 ? width : 0, undefined, block.total, block.total);
}
