import type { MatrixRecord } from "../../src/kernel/records";
import { addProduct, laneSum, wordAt } from "../memory";
import { clear, combine, dot } from "./vector";

/** Four entries of a row times the pairs a and b. */
function quadProduct(entries: usize, a: v128, b: v128): v128 {
  return addProduct(f64x2.mul(a, v128.load(entries)), b, v128.load(entries, 16));
}

/**
 * Four rows at a time, so that each pair of x is loaded once for four sums. They come from the four quarters of the
 * matrix, each of which is then read straight through. A longer loop body is slower: V8 loads first, and spills.
 */
export function denseProduct(rows: usize, columns: usize, data: usize, x: usize, out: usize): void {
  const stride = columns << 3;
  const quarter = rows >> 2;
  const apart = quarter * stride;
  for (let row: usize = 0; row < quarter; row++) {
    let first = data + row * stride;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let at = x;
    for (const end = x + (stride & ~31); at < end; at += 32, first += 32) {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const second = first + apart;
      const third = second + apart;
      sum0 = f64x2.add(sum0, inline.always(quadProduct(first, a, b)));
      sum1 = f64x2.add(sum1, inline.always(quadProduct(second, a, b)));
      sum2 = f64x2.add(sum2, inline.always(quadProduct(third, a, b)));
      sum3 = f64x2.add(sum3, inline.always(quadProduct(third + apart, a, b)));
    }
    for (const end = x + stride; at < end; at += 8, first += 8) {
      const entry = v128.load64_zero(at);
      sum0 = addProduct(sum0, entry, v128.load64_zero(first));
      sum1 = addProduct(sum1, entry, v128.load64_zero(first + apart));
      sum2 = addProduct(sum2, entry, v128.load64_zero(first + 2 * apart));
      sum3 = addProduct(sum3, entry, v128.load64_zero(first + 3 * apart));
    }
    store<f64>(out + (row << 3), laneSum(sum0));
    store<f64>(out + ((row + quarter) << 3), laneSum(sum1));
    store<f64>(out + ((row + 2 * quarter) << 3), laneSum(sum2));
    store<f64>(out + ((row + 3 * quarter) << 3), laneSum(sum3));
  }
  for (let row = quarter << 2; row < rows; row++) store<f64>(out + (row << 3), dot(columns, data + row * stride, x));
}

/** Four rows at a time, so that each pair of the result is stored once for four products. */
function denseTransposedProduct(rows: usize, columns: usize, data: usize, x: usize, out: usize): void {
  const stride = columns << 3;
  let row: usize = 0;
  for (; row + 4 <= rows; row += 4) {
    // Most multipliers are 0.
    if (!v128.any_true(v128.or(v128.load(x + (row << 3)), v128.load(x + (row << 3), 16)))) continue;
    const a = v128.load64_splat(x + (row << 3));
    const b = v128.load64_splat(x + (row << 3), 8);
    const c = v128.load64_splat(x + (row << 3), 16);
    const d = v128.load64_splat(x + (row << 3), 24);
    for (let at: usize = 0, entry = data + row * stride; at < stride; at += 16, entry += 16) {
      const upper = addProduct(f64x2.mul(a, v128.load(entry)), b, v128.load(entry + stride));
      const lower = addProduct(f64x2.mul(c, v128.load(entry + 2 * stride)), d, v128.load(entry + 3 * stride));
      const total = f64x2.add(v128.load(out + at), f64x2.add(upper, lower));
      if (at + 8 < stride) v128.store(out + at, total);
      else v128.store64_lane(out + at, total, 0);
    }
  }
  for (; row < rows; row++) combine(columns, 1, out, load<f64>(x + (row << 3)), data + row * stride, out);
}

function sparseProduct(rows: usize, data: usize, indices: usize, indptr: usize, x: usize, out: usize): void {
  let entry: usize = 0;
  for (let row: usize = 0; row < rows; row++) {
    const end = wordAt(indptr, row + 1);
    let sums = f64x2.splat(0);
    for (; entry + 1 < end; entry += 2) {
      const index = indices + (entry << 2);
      const gathered = v128.load64_lane(
        x + (load<u32>(index, 4) << 3),
        v128.load64_zero(x + (load<u32>(index) << 3)),
        1,
      );
      sums = addProduct(sums, v128.load(data + (entry << 3)), gathered);
    }
    let total = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
    if (entry < end) {
      total += load<f64>(data + (entry << 3)) * load<f64>(x + (wordAt(indices, entry) << 3));
      entry++;
    }
    store<f64>(out + (row << 3), total);
  }
}

function sparseTransposedProduct(rows: usize, data: usize, indices: usize, indptr: usize, x: usize, out: usize): void {
  let entry: usize = 0;
  for (let row: usize = 0; row < rows; row++) {
    const factor = load<f64>(x + (row << 3));
    for (const end = wordAt(indptr, row + 1); entry < end; entry++) {
      const target = out + (wordAt(indices, entry) << 3);
      store<f64>(target, load<f64>(target) + factor * load<f64>(data + (entry << 3)));
    }
  }
}

export function product(matrix: MatrixRecord, x: usize, out: usize): void {
  const rows: usize = matrix.rows;
  const data: usize = matrix.data;
  const indptr: usize = matrix.indptr;
  if (indptr) sparseProduct(rows, data, matrix.indices, indptr, x, out);
  else denseProduct(rows, matrix.columns, data, x, out);
}

export function transposedProduct(matrix: MatrixRecord, x: usize, out: usize): void {
  const rows: usize = matrix.rows;
  const columns: usize = matrix.columns;
  const data: usize = matrix.data;
  const indptr: usize = matrix.indptr;
  clear(columns, out);
  if (indptr) sparseTransposedProduct(rows, data, matrix.indices, indptr, x, out);
  else denseTransposedProduct(rows, columns, data, x, out);
}
