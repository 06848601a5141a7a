import { EPSILON, FAR_TOTALS } from "../../constants.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";

/** The greatest entry of sign · point. */
export function greatest({ numbers }: Heap, length: number, sign: number, point: Address): number {
  let top = -Infinity;
  for (let i = point >>> 3, end = i + length; i < end; i++) if (sign * numbers[i] > top) top = sign * numbers[i];
  return top;
}

/** What the entries are taken relative to, given the greatest. */
export function originOf(top: number, total: number): number {
  return Math.abs(top) > FAR_TOTALS * total ? top : 0;
}

/** θ less the origin, where the entries above θ (their sizes, if `ofSizes`) exceed it by `total` in all. */
export function threshold(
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
