// The order in which a Jacobian's entries add up to a matrix with no extra unknowns.

/** The entries of each row, with each extra unknown's row before every row that refers to it. */
export function entriesInOrder(dimension: number, size: number, rows: Int32Array, columns: Int32Array): Int32Array {
  const start = new Int32Array(size + 1);
  for (let k = 0; k < rows.length; k++) start[rows[k] + 1]++;
  for (let i = 0; i < size; i++) start[i + 1] += start[i];
  const next = start.slice();
  const byRow = new Int32Array(rows.length);
  for (let k = 0; k < rows.length; k++) byRow[next[rows[k]]++] = k;
  if (size === dimension) return byRow;

  // A depth-first walk. A row is listed once `next` has passed all of its entries.
  const ordered = new Int32Array(rows.length);
  const isMet = new Uint8Array(size);
  next.set(start);
  for (let root = 0, listed = 0; root < dimension; root++) {
    for (const path = [root]; path.length > 0; ) {
      const row = path[path.length - 1];
      if (next[row] === start[row + 1]) {
        for (let k = start[row]; k < start[row + 1]; k++) ordered[listed++] = byRow[k];
        path.pop();
        continue;
      }
      const column = columns[byRow[next[row]++]];
      if (column >= dimension && !isMet[column]) path.push(column);
      isMet[column] = 1;
    }
    if (root === dimension - 1) return ordered.subarray(0, listed);
  }
  return ordered;
}

/** The entries as strips, word after word as in `StripWord`. Those that are constant and refer to no extra unknown are listed apart. */
export function stripsOf(
  dimension: number,
  size: number,
  rows: Int32Array,
  columns: Int32Array,
  isConstant: Uint8Array,
): { base: number[]; rest: number[] } {
  const [base, rest]: number[][] = [[], []];
  const order = entriesInOrder(dimension, size, rows, columns);
  for (let at = 0, length = 1; at < order.length; at += length) {
    const first = order[at];
    const step = order[at + 1] - first;
    const room = Math.min(order.length - at, (columns[first] < dimension ? dimension : size) - columns[first]);
    for (length = 1; length < room; length++) {
      const k = order[at + length];
      const isNext = k === first + length * step && rows[k] === rows[first] && columns[k] === columns[first] + length;
      if (!isNext || isConstant[k] !== isConstant[first]) break;
    }
    const strips = columns[first] < dimension && isConstant[first] ? base : rest;
    strips.push(rows[first], columns[first], length, first, length > 1 ? step : 0);
  }
  return { base, rest };
}
