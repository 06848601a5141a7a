import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";

export function dot({ numbers }: Heap, length: number, left: Address, right: Address): number {
  const a = left >>> 3;
  const b = right >>> 3;
  let total = 0;
  for (let i = 0; i < length; i++) total += numbers[a + i] * numbers[b + i];
  return total;
}

export function sum({ numbers }: Heap, length: number, vector: Address): number {
  const v = vector >>> 3;
  let total = 0;
  for (let i = 0; i < length; i++) total += numbers[v + i];
  return total;
}

export function distance({ numbers }: Heap, length: number, left: Address, right: Address): number {
  const a = left >>> 3;
  const b = right >>> 3;
  let total = 0;
  for (let i = 0; i < length; i++) total += (numbers[a + i] - numbers[b + i]) ** 2;
  return Math.sqrt(total);
}

export function largest({ numbers }: Heap, length: number, vector: Address): number {
  const v = vector >>> 3;
  let greatest = 0;
  for (let i = 0; i < length; i++) {
    const size = Math.abs(numbers[v + i]);
    if (!(size < Infinity)) return NaN;
    if (size > greatest) greatest = size;
  }
  return greatest;
}

/** ‖vector‖, also where its square overflows. */
export function norm(heap: Heap, length: number, vector: Address): number {
  const squared = dot(heap, length, vector, vector);
  if (squared < Infinity) return Math.sqrt(squared);
  const unit = largest(heap, length, vector);
  let total = 0;
  for (let i = 0; i < length; i++) total += (heap.number(vector + 8 * i) / unit) ** 2;
  return unit * Math.sqrt(total);
}

export function combine(
  { numbers }: Heap,
  length: number,
  a: number,
  left: Address,
  b: number,
  right: Address,
  out: Address,
): void {
  const u = left >>> 3;
  const v = right >>> 3;
  const w = out >>> 3;
  for (let i = 0; i < length; i++) numbers[w + i] = a * numbers[u + i] + b * numbers[v + i];
}

export function multiply({ numbers }: Heap, length: number, left: Address, right: Address, out: Address): void {
  const u = left >>> 3;
  const v = right >>> 3;
  const w = out >>> 3;
  for (let i = 0; i < length; i++) numbers[w + i] = numbers[u + i] * numbers[v + i];
}

export function scale({ numbers }: Heap, length: number, factor: number, vector: Address, out: Address): void {
  const v = vector >>> 3;
  const w = out >>> 3;
  for (let i = 0; i < length; i++) numbers[w + i] = factor * numbers[v + i];
}
