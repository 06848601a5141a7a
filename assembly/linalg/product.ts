import { MatrixField } from "../../src/kernel/records";
import { addProduct, word, wordAt } from "../memory";
import { clear, combine, dot } from "./vector";

/** (a₀ + a₁, b₀ + b₁) */
function laneSums(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/** Four rows at a time, so that each pair of x is loaded once for four independent sums. */
export function denseProduct(rows: usize, columns: usize, data: usize, x: usize, out: usize): void {
  const stride = columns << 3;
  let row: usize = 0;
  for (; row + 4 <= rows; row += 4) {
    let first = data + row * stride;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let at = x;
    for (const end = x + (stride & ~63); at < end; at += 64, first += 64) {
      const second = first + stride;
      const third = second + stride;
      const fourth = third + stride;
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      sum0 = f64x2.add(sum0, inline.always(lineProduct(first, a, b, c, d)));
      sum1 = f64x2.add(sum1, inline.always(lineProduct(second, a, b, c, d)));
      sum2 = f64x2.add(sum2, inline.always(lineProduct(third, a, b, c, d)));
      sum3 = f64x2.add(sum3, inline.always(lineProduct(fourth, a, b, c, d)));
    }
    for (const end = x + (stride & ~15); at < end; at += 16, first += 16) {
      const pair = v128.load(at);
      sum0 = addProduct(sum0, pair, v128.load(first));
      sum1 = addProduct(sum1, pair, v128.load(first + stride));
      sum2 = addProduct(sum2, pair, v128.load(first + 2 * stride));
      sum3 = addProduct(sum3, pair, v128.load(first + 3 * stride));
    }
    if (columns & 1) {
      const last = v128.load64_zero(at);
      sum0 = addProduct(sum0, last, v128.load64_zero(first));
      sum1 = addProduct(sum1, last, v128.load64_zero(first + stride));
      sum2 = addProduct(sum2, last, v128.load64_zero(first + 2 * stride));
      sum3 = addProduct(sum3, last, v128.load64_zero(first + 3 * stride));
    }
    v128.store(out + (row << 3), laneSums(sum0, sum1));
    v128.store(out + (row << 3), laneSums(sum2, sum3), 16);
  }
  for (; row < rows; row++) store<f64>(out + (row << 3), dot(columns, data + row * stride, x));
}

/** Eight entries of a row, a cache line, times the pairs a, b, c and d. */
function lineProduct(line: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(
    addProduct(f64x2.mul(a, v128.load(line)), b, v128.load(line, 16)),
    addProduct(f64x2.mul(c, v128.load(line, 32)), d, v128.load(line, 48)),
  );
}

/** Four rows at a time, so that each pair of the result is stored once for four products. */
function denseTransposedProduct(rows: usize, columns: usize, data: usize, x: usize, out: usize): void {
  const stride = columns << 3;
  let row: usize = 0;
  for (; row + 4 <= rows; row += 4) {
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

export function product(matrix: usize, x: usize, out: usize): void {
  const rows = word(matrix, MatrixField.rows);
  const data = word(matrix, MatrixField.data);
  const indptr = word(matrix, MatrixField.indptr);
  if (indptr) sparseProduct(rows, data, word(matrix, MatrixField.indices), indptr, x, out);
  else denseProduct(rows, word(matrix, MatrixField.columns), data, x, out);
}

export function transposedProduct(matrix: usize, x: usize, out: usize): void {
  const rows = word(matrix, MatrixField.rows);
  const columns = word(matrix, MatrixField.columns);
  const data = word(matrix, MatrixField.data);
  const indptr = word(matrix, MatrixField.indptr);
  clear(columns, out);
  if (indptr) sparseTransposedProduct(rows, data, word(matrix, MatrixField.indices), indptr, x, out);
  else denseTransposedProduct(rows, columns, data, x, out);
}
