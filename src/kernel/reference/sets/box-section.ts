import { greatestLevelOf, scalarOf } from "../../algorithms/blocks.js";
import { EPSILON, MAX_ROUNDS, SECTION_PASSES } from "../../constants.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import type { BlockRecord } from "../../records.js";

import { combine, dot } from "../linalg/vector.js";
import { clamp, projectOntoBox } from "./box.js";

/** point ← clamp(point − λ·weights), with λ from a bracketed Newton's method. Tells whether the level is met. */
function projectOnce(heap: Heap, block: BlockRecord, point: Address): boolean {
  const { numbers } = heap;
  const length = block.length;
  const weights = block.vector;
  const lower = block.lower;
  const upper = block.upper;
  let shift = 0;
  let low = -Infinity;
  let high = Infinity;
  let target = 0;
  let isMet = false;
  for (let pass = 0; pass < SECTION_PASSES; pass++) {
    let level = 0;
    let size = 0;
    let slope = 0;
    for (let i = 0; i < length; i++) {
      const weight = numbers[(weights >>> 3) + i];
      const moved = numbers[(point >>> 3) + i] - shift * weight;
      const clamped = clamp(moved, numbers[(lower >>> 3) + i], numbers[(upper >>> 3) + i]);
      level += weight * clamped;
      size += Math.abs(weight * clamped);
      if (moved === clamped) slope += weight * weight;
    }
    if (pass === 0) target = clamp(level, scalarOf(block), greatestLevelOf(block));
    const excess = level - target;
    isMet = !(Math.abs(excess) > 2 * EPSILON * size);
    if (isMet) break;
    if (excess > 0) low = shift;
    else high = shift;

    let next = shift + excess / slope;
    if (next === shift) next += Math.sign(excess) * EPSILON * Math.abs(shift);
    if (!(low < next && next < high)) {
      next = high - low < Infinity ? (low + high) / 2 : 4 * shift + excess / dot(heap, length, weights, weights);
    }
    if (!(low < next && next < high)) break;
    shift = next;
  }
  if (shift !== 0) combine(heap, length, 1, point, -shift, weights, point);
  projectOntoBox(heap, length, lower, upper, point);
  return isMet;
}

export function projectOntoBoxSection(heap: Heap, block: BlockRecord, point: Address): void {
  for (let round = 0; round < MAX_ROUNDS; round++) if (projectOnce(heap, block, point)) return;
}
