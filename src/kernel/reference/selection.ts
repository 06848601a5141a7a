import { shiftFurthest } from "../algorithms/family.js";
import type { Lifted } from "../algorithms/lifted.js";
import { EPSILON } from "../constants.js";
import type { Heap } from "../heap.js";
import type { Address } from "../kernel.js";
import { combine } from "./linalg/vector.js";

/** Finds the shift from the trial value to the element that maximises ⟨v, r⟩. False if F offers no choice. */
function findShift(heap: Heap, vi: Lifted): boolean {
  if (!vi.shift) return false;
  if (vi.family) shiftFurthest(vi.family, vi.trialPoint, vi.gap, vi.shift);
  else {
    heap.call(vi.support, vi.trialPoint, vi.gap, vi.shift);
    combine(heap, vi.dimension, 1, vi.shift, -1, vi.trialValue + 8 * vi.ownValueStart, vi.shift);
    vi.evaluations++;
  }
  return true;
}

export function selectFurthest(heap: Heap, vi: Lifted): void {
  if (findShift(heap, vi)) combine(heap, vi.size, 1, vi.trialValue, 1, vi.shift, vi.trialValue);
}

/** Replaces the trial value by the element that maximises ⟨v, r⟩, if that gains more than the rounding error of r. */
export function reselect(heap: Heap, vi: Lifted, x: Address): boolean {
  if (!findShift(heap, vi)) return false;
  const shift = vi.shift;
  const size = vi.size;
  const point = vi.trialPoint;
  const value = vi.trialValue;
  const gap = vi.gap;

  let gain = 0;
  let rounding = 0;
  for (let at = 0; at < 8 * size; at += 8) {
    const change = heap.number(shift + at);
    gain += change * heap.number(gap + at);
    rounding += Math.abs(change) * (Math.abs(heap.number(x + at)) + Math.abs(heap.number(point + at)));
  }
  if (!(gain > 4 * EPSILON * rounding)) return false;
  combine(heap, size, 1, value, 1, shift, value);
  return true;
}
