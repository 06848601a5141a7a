import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { largest } from "../linalg/vector.js";
import { originOf, threshold } from "./simplex.js";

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
