// Dense and sparse matrices, and walks over their entries.

/** Dense, row after row, when `indptr` is absent. A sparse pattern stays as given: unsorted, with its repeats. */
export interface CheckedMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
  readonly indices?: Int32Array;
  readonly indptr?: Int32Array;
}

/** Shows every entry of a matrix to `visit`, in the same order at each call. */
export type EachEntry = (visit: (row: number, column: number, value: number) => void) => void;

/** Shows each stored entry of a matrix, or of its transpose, with its index in `data`. */
export function eachStored(
  { rows, columns, indices, indptr }: CheckedMatrix,
  transposed: boolean,
  visit: (row: number, column: number, entry: number) => void,
): void {
  for (let i = 0, entry = 0; i < rows; i++) {
    for (const end = indptr ? indptr[i + 1] : entry + columns; entry < end; entry++) {
      const j = indices ? indices[entry] : entry - i * columns;
      if (transposed) visit(j, i, entry);
      else visit(i, j, entry);
    }
  }
}

/** The entries as CSR, by a counting sort on their rows. Within a row they keep their order, and their repeats. */
export function toCsr(
  rows: number,
  eachEntry: EachEntry,
): { data: Float64Array; indices: Int32Array; indptr: Int32Array } {
  const indptr = new Int32Array(rows + 1);
  eachEntry((row) => indptr[row + 1]++);
  for (let i = 0; i < rows; i++) indptr[i + 1] += indptr[i];
  const next = indptr.slice();
  const indices = new Int32Array(indptr[rows]);
  const data = new Float64Array(indptr[rows]);
  eachEntry((row, column, value) => {
    indices[next[row]] = column;
    data[next[row]++] = value;
  });
  return { data, indices, indptr };
}
