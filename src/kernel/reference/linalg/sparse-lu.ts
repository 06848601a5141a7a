import { isPast } from "../../clock.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { OVERHANG, SparseField } from "../../records.js";
import { eliminate } from "./dense-lu.js";

/** Copies a block of a front out, row after row. Returns where the copy ends. */
function pack(
  numbers: Float64Array,
  rows: number,
  columns: number,
  block: number,
  stride: number,
  out: number,
): number {
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) numbers[out + i * columns + j] = numbers[block + i * stride + j];
  return out + rows * columns;
}

function entryOf(heap: Heap, record: Address, field: SparseField, index: number): number {
  return heap.word(heap.word(record + field) + 4 * index);
}

function countOf(heap: Heap, record: Address, starts: SparseField, front: number): number {
  return entryOf(heap, record, starts, front + 1) - entryOf(heap, record, starts, front);
}

export function factorSparse(heap: Heap, record: Address, deadline: number): boolean {
  const { numbers, words } = heap;
  const matrix = heap.word(record + SparseField.front) >>> 3;
  const entries = heap.word(record + SparseField.entries) >>> 3;
  const entryPlace = heap.word(record + SparseField.entryPlace) >>> 2;
  let factors = heap.word(record + SparseField.factors) >>> 3;
  let stack = heap.word(record + SparseField.stack) >>> 3;
  let waiting = heap.word(record + SparseField.waiting) >>> 2;
  for (let front = 0, k = 0; front < heap.word(record + SparseField.frontCount); front++) {
    const pivots = countOf(heap, record, SparseField.pivotStart, front);
    const rest = countOf(heap, record, SparseField.boundaryStart, front);
    const size = pivots + rest;
    const stride = size + OVERHANG;

    numbers.fill(0, matrix, matrix + size * stride);
    for (const end = entryOf(heap, record, SparseField.entryStart, front + 1); k < end; k++) {
      numbers[matrix + words[entryPlace + k]] += numbers[entries + k];
    }
    for (let children = entryOf(heap, record, SparseField.childCount, front); children > 0; children--) {
      const child = words[--waiting];
      const width = countOf(heap, record, SparseField.boundaryStart, child);
      const places =
        (heap.word(record + SparseField.inParent) >>> 2) + entryOf(heap, record, SparseField.boundaryStart, child);
      stack -= width * width;
      for (let i = 0; i < width; i++) {
        const row = matrix + words[places + i] * stride;
        for (let j = 0; j < width; j++) numbers[row + words[places + j]] += numbers[stack + i * width + j];
      }
    }

    if (!eliminate(heap, size, pivots, 8 * matrix, 0, deadline) || (front % 1024 === 1023 && isPast(deadline)))
      return false;

    const below = matrix + pivots * stride;
    factors = pack(numbers, rest, pivots, below, stride, pack(numbers, pivots, size, matrix, stride, factors));
    stack = pack(numbers, rest, rest, below + pivots, stride, stack);
    words[waiting++] = front;
  }
  return true;
}

export function solveSparse(heap: Heap, record: Address, vector: Address): void {
  const { numbers, words } = heap;
  const frontCount = heap.word(record + SparseField.frontCount);
  const v = vector >>> 3;
  let factors = heap.word(record + SparseField.factors) >>> 3;
  const boundaries = heap.word(record + SparseField.boundary) >>> 2;

  // Forward with L.
  for (let front = 0; front < frontCount; front++) {
    const pivots = countOf(heap, record, SparseField.pivotStart, front);
    const rest = countOf(heap, record, SparseField.boundaryStart, front);
    const own = v + entryOf(heap, record, SparseField.pivotStart, front);
    const boundary = boundaries + entryOf(heap, record, SparseField.boundaryStart, front);
    for (let k = 0; k < pivots; k++, factors += pivots + rest) {
      for (let j = 0; j < k; j++) numbers[own + k] -= numbers[factors + j] * numbers[own + j];
    }
    for (let i = 0; i < rest; i++, factors += pivots) {
      for (let j = 0; j < pivots; j++) numbers[v + words[boundary + i]] -= numbers[factors + j] * numbers[own + j];
    }
  }

  // Back with U.
  for (let front = frontCount - 1; front >= 0; front--) {
    const pivots = countOf(heap, record, SparseField.pivotStart, front);
    const rest = countOf(heap, record, SparseField.boundaryStart, front);
    const own = v + entryOf(heap, record, SparseField.pivotStart, front);
    const boundary = boundaries + entryOf(heap, record, SparseField.boundaryStart, front);
    factors -= rest * pivots;
    for (let k = pivots - 1; k >= 0; k--) {
      factors -= pivots + rest;
      let known = 0;
      for (let j = k + 1; j < pivots; j++) known += numbers[factors + j] * numbers[own + j];
      for (let j = 0; j < rest; j++) known += numbers[factors + pivots + j] * numbers[v + words[boundary + j]];
      numbers[own + k] = (numbers[own + k] - known) / numbers[factors + k];
    }
  }
}
