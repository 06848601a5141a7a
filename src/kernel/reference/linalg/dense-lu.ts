import { isPast } from "../../../base/deadline.js";
import { SUBSTITUTE_PIVOT, TINY_PIVOT } from "../../constants.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { OVERHANG } from "../../records.js";
import { dot } from "./vector.js";

function swap(numbers: Float64Array, a: number, b: number): void {
  const kept = numbers[a];
  numbers[a] = numbers[b];
  numbers[b] = kept;
}

/** Gaussian elimination with partial pivoting. */
export function factorDense(heap: Heap, size: number, matrix: Address, swaps: Address, deadline: number): boolean {
  const { numbers } = heap;
  const stride = size + OVERHANG;
  const end = (matrix >>> 3) + size * stride;
  for (let k = 0, top = matrix >>> 3; k < size; k++, top += stride) {
    let best = top;
    for (let row = top; row < end; row += stride)
      if (Math.abs(numbers[row + k]) > Math.abs(numbers[best + k])) best = row;
    heap.setWord(swaps + 4 * k, k + (best - top) / stride);
    for (let j = 0; j < size; j++) swap(numbers, top + j, best + j);
    if (Math.abs(numbers[top + k]) < TINY_PIVOT) numbers[top + k] = SUBSTITUTE_PIVOT;
    for (let row = top + stride; row < end; row += stride) {
      const multiplier = numbers[row + k] / numbers[top + k];
      numbers[row + k] = multiplier;
      for (let j = k + 1; j < size; j++) numbers[row + j] -= multiplier * numbers[top + j];
    }
    if (size > 64 && isPast(deadline)) return false;
  }
  return true;
}

export function solveDense(heap: Heap, size: number, matrix: Address, swaps: Address, vector: Address): void {
  const { numbers } = heap;
  const stride = 8 * (size + OVERHANG);
  const v = vector >>> 3;
  for (let k = 0; k < size; k++) {
    swap(numbers, v + k, v + heap.word(swaps + 4 * k));
    numbers[v + k] -= dot(heap, k, matrix + k * stride, vector);
  }
  for (let k = size - 1; k >= 0; k--) {
    const diagonal = matrix + k * stride + 8 * k;
    numbers[v + k] =
      (numbers[v + k] - dot(heap, size - k - 1, diagonal + 8, vector + 8 * k + 8)) / heap.number(diagonal);
  }
}
