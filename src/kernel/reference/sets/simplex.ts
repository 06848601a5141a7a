import { EPSILON, FAR_TOTALS } from "../../constants.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { largest } from "../linalg/vector.js";

/** The greatest entry of sign · point. */
export function greatest({ numbers }: Heap, length: number, sign: number, point: Address): number {
  let top = -Infinity;
  for (let i = point >>> 3, end = i + length; i < end; i++) if (sign * numbers[i] > top) top = sign * numbers[i];
  return top;
}

/** What the entries are taken relative to, given the greatest. */
function originOf(top: number, total: number): number {
  return Math.abs(top) > FAR_TOTALS * total ? top : 0;
}

/** θ less the origin, where the entries above θ (their sizes, if `ofSizes`) exceed it by `total` in all. */
function threshold(
  { numbers }: Heap,
  length: number,
  total: number,
  point: Address,
  top: number,
  ofSizes: boolean,
): number {
  const origin = originOf(top, total);
  let level = top - origin - total;
  for (let previous = Infinity; ; ) {
    let sum = 0;
    let count = 0;
    for (let i = point >>> 3, end = i + length; i < end; i++) {
      const excess = (ofSizes ? Math.abs(numbers[i]) : numbers[i]) - origin - level;
      if (excess > 0) {
        sum += excess;
        count++;
      }
    }
    if (count === 0) return level;
    level += (sum - total) / count;
    if (count >= previous) return Math.abs(level) * count > 2 * EPSILON * total ? level : 0;
    previous = count;
  }
}

export function projectOntoSimplex(heap: Heap, length: number, total: number, point: Address): void {
  const { numbers } = heap;
  const top = greatest(heap, length, 1, point);
  const origin = originOf(top, total);
  const level = threshold(heap, length, total, point, top, false);
  for (let i = point >>> 3, end = i + length; i < end; i++) numbers[i] = Math.max(numbers[i] - origin - level, 0);
}

export function projectOntoL1Ball(heap: Heap, length: number, radius: number, point: Address): void {
  const { numbers } = heap;
  const start = point >>> 3;
  let sizes = 0;
  for (let i = start; i < start + length; i++) sizes += Math.abs(numbers[i]);
  if (sizes <= radius) return;
  const top = largest(heap, length, point);
  const origin = originOf(top, radius);
  const level = threshold(heap, length, radius, point, top, true);
  for (let i = start; i < start + length; i++) {
    const size = Math.max(Math.abs(numbers[i]) - origin - level, 0);
    numbers[i] = numbers[i] < 0 ? 0 - size : size;
  }
}
