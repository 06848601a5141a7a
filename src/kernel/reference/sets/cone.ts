import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { norm, scale } from "../linalg/vector.js";

export function projectOntoCone(heap: Heap, length: number, slope: number, point: Address): void {
  const head = heap.number(point);
  const tail = point + 8;
  const width = norm(heap, length - 1, tail);
  if (head >= 0 && width <= slope * head) return;
  const height = Math.max((head + slope * width) / (1 + slope * slope), 0);
  heap.setNumber(point, height);
  scale(heap, length - 1, width > 0 ? (slope * height) / width : 0, tail, tail);
}
