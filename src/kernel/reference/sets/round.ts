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

export function projectOntoCone(heap: Heap, length: number, slope: number, point: Address): void {
  const head = heap.number(point);
  const tail = point + 8;
  const width = norm(heap, length - 1, tail);
  if (head >= 0 && width <= slope * head) return;
  const height = Math.max((head + slope * width) / (1 + slope * slope), 0);
  heap.setNumber(point, height);
  scale(heap, length - 1, width > 0 ? (slope * height) / width : 0, tail, tail);
}
