// Sums over arrays outside the kernel's memory. The size of their terms says how much of one is rounding or cancellation.
import type { CheckedMatrix } from "./matrix.js";

/** sums ← A v and sizes ← |A| |v|, or the same for Aᵀ. The vector is `vector` from `first` on. */
export function productWithSizes(
  { rows, columns, data, indices, indptr }: CheckedMatrix,
  transposed: boolean,
  vector: Float64Array,
  first: number,
  sums: Float64Array,
  sizes: Float64Array,
): void {
  sums.fill(0);
  sizes.fill(0);
  for (let i = 0, entry = 0; i < rows; i++) {
    if (transposed && vector[first + i] === 0) entry = indptr ? indptr[i + 1] : entry + columns;
    else
      for (const end = indptr ? indptr[i + 1] : entry + columns; entry < end; entry++) {
        const j = indices ? indices[entry] : entry - i * columns;
        const term = data[entry] * vector[first + (transposed ? i : j)];
        sums[transposed ? j : i] += term;
        sizes[transposed ? j : i] += Math.abs(term);
      }
  }
}

export function largestSize(values: Float64Array): number {
  let greatest = 0;
  for (let i = 0; i < values.length; i++)
    if (!(Math.abs(values[i]) <= greatest)) greatest = Math.max(greatest, Math.abs(values[i]));
  return greatest;
}

/** The same matrix with each repeated entry of a sparse row added to the first, and 0 in its own place. */
export function withoutRepeats(matrix: CheckedMatrix): CheckedMatrix {
  const { rows, columns, indices, indptr } = matrix;
  if (!indices || !indptr) return matrix;
  let { data } = matrix;
  const firstIn = new Int32Array(columns).fill(-1);
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      const first = firstIn[indices[k]];
      if (first < indptr[i]) firstIn[indices[k]] = k;
      else {
        if (data === matrix.data) data = data.slice();
        data[first] += data[k];
        data[k] = 0;
      }
    }
  }
  return { ...matrix, data };
}

/** ‖vector‖₂ */
export function norm(vector: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < vector.length; i++) squares += vector[i] * vector[i];
  return Math.sqrt(squares);
}
