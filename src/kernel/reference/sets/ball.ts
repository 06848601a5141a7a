import { EPSILON } from "../../constants.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { combine, distance, dot, norm, scale } from "../linalg/vector.js";

export function projectOntoBall(heap: Heap, length: number, center: Address, radius: number, point: Address): void {
  if (distance(heap, length, point, center) <= radius) return;
  combine(heap, length, 1, point, -1, center, point);
  scale(heap, length, Math.min(radius / norm(heap, length, point), 1), point, point);
  const isOutside = dot(heap, length, point, point) > radius * radius;
  combine(heap, length, isOutside ? 1 - 2 * EPSILON : 1, point, 1, center, point);
}
