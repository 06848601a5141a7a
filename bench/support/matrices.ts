// The benchmark's matrices, and its own products with them.
import { joined, randomVector, type Uniform } from "./random.js";

/** Dense, row after row, or CSR if it has `indptr`. */
export interface FlatMatrix {
  readonly shape: [number, number];
  readonly data: Float64Array;
  readonly indices?: Int32Array;
  readonly indptr?: Int32Array;
}

export function dense(rows: number, columns: number, data: Float64Array): FlatMatrix {
  return { shape: [rows, columns], data };
}

/** CSR with at most `width` entries a row. `fillRow` puts them; one that falls outside the matrix is dropped. */
export function sparse(
  [rows, columns]: [number, number],
  width: number,
  fillRow: (row: number, put: (column: number, value: number) => void) => void,
): Required<FlatMatrix> {
  const data = new Float64Array(rows * width);
  const indices = new Int32Array(rows * width);
  const indptr = new Int32Array(rows + 1);
  let count = 0;
  const put = (column: number, value: number): void => {
    if (column < 0 || column >= columns) return;
    indices[count] = column;
    data[count++] = value;
  };
  for (let row = 0; row < rows; row++) {
    fillRow(row, put);
    indptr[row + 1] = count;
  }
  return { shape: [rows, columns], data: data.subarray(0, count), indices: indices.subarray(0, count), indptr };
}

/** The five-point stencil on a square grid with zeros round it. */
export function laplacian(side: number): Required<FlatMatrix> {
  return sparse([side * side, side * side], 5, (row, put) => {
    put(row - side, -1);
    if (row % side > 0) put(row - 1, -1);
    put(row, 4);
    if (row % side < side - 1) put(row + 1, -1);
    put(row + side, -1);
  });
}

/** Harker and Pang's A Aᵀ + B + D: A and the skew B have entries in (−5, 5), and the diagonal D in (0, 0.3). */
export function harkerPang(size: number, uniform: Uniform): FlatMatrix {
  const factor = randomVector(size * size, uniform, -5, 5);
  const data = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let product = 0;
      for (let k = 0; k < size; k++) product += factor[i * size + k] * factor[j * size + k];
      const skew = i === j ? 0 : uniform(-5, 5);
      data[i * size + j] = product + skew;
      data[j * size + i] = product - skew;
    }
    data[i * size + i] += uniform(0, 0.3);
  }
  return dense(size, size, data);
}

/** matrix · x + offset */
export function multiply(matrix: FlatMatrix, x: Float64Array, offset?: Float64Array): Float64Array {
  const { shape, data, indices, indptr } = matrix;
  const [rows, columns] = shape;
  const out = offset ? offset.slice() : new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    if (indices && indptr) for (let k = indptr[i]; k < indptr[i + 1]; k++) out[i] += data[k] * x[indices[k]];
    else for (let j = 0; j < columns; j++) out[i] += data[i * columns + j] * x[j];
  }
  return out;
}

/** matrixᵀ · y + offset */
export function multiplyTransposed(matrix: FlatMatrix, y: Float64Array, offset?: Float64Array): Float64Array {
  const { shape, data, indices, indptr } = matrix;
  const [rows, columns] = shape;
  const out = offset ? offset.slice() : new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    if (indices && indptr) for (let k = indptr[i]; k < indptr[i + 1]; k++) out[indices[k]] += data[k] * y[i];
    else for (let j = 0; j < columns; j++) out[j] += data[i * columns + j] * y[i];
  }
  return out;
}

/** The inner products of the vectors, with `shift` added on the diagonal. */
export function gram(vectors: readonly Float64Array[], shift = 0): FlatMatrix {
  const size = vectors.length;
  const data = vectors.map((vector, i) => vectors.map((other, j) => inner(vector, other) + (i === j ? shift : 0)));
  return dense(size, size, joined(data));
}

export function inner(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}
