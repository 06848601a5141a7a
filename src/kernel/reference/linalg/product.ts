import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import type { MatrixRecord } from "../../records.js";

import { combine, dot } from "./vector.js";

export function denseProduct(heap: Heap, rows: number, columns: number, data: Address, x: Address, out: Address): void {
  for (let i = 0; i < rows; i++) heap.setNumber(out + 8 * i, dot(heap, columns, data + 8 * i * columns, x));
}

export function product(heap: Heap, matrix: MatrixRecord, x: Address, out: Address): void {
  const { numbers, words } = heap;
  const rows = matrix.rows;
  const indptr = matrix.indptr >>> 2;
  if (!indptr) {
    denseProduct(heap, rows, matrix.columns, matrix.data, x, out);
    return;
  }
  const data = matrix.data >>> 3;
  const indices = matrix.indices >>> 2;
  for (let i = 0, k = 0; i < rows; i++) {
    let total = 0;
    for (const end = words[indptr + i + 1]; k < end; k++)
      total += numbers[data + k] * numbers[(x >>> 3) + words[indices + k]];
    numbers[(out >>> 3) + i] = total;
  }
}

export function transposedProduct(heap: Heap, matrix: MatrixRecord, x: Address, out: Address): void {
  const { numbers, words } = heap;
  const rows = matrix.rows;
  const columns = matrix.columns;
  const data = matrix.data;
  const indices = matrix.indices >>> 2;
  const indptr = matrix.indptr >>> 2;
  numbers.fill(0, out >>> 3, (out >>> 3) + columns);
  for (let i = 0, k = 0; i < rows; i++) {
    const factor = numbers[(x >>> 3) + i];
    if (!indptr) combine(heap, columns, 1, out, factor, data + 8 * i * columns, out);
    else
      for (const end = words[indptr + i + 1]; k < end; k++)
        numbers[(out >>> 3) + words[indices + k]] += factor * numbers[(data >>> 3) + k];
  }
}
