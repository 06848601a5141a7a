// Pairs each row with a column so that the product of the paired entries is greatest (Duff and Koster 2001).
//
// With the costs −log|entry| that is an assignment problem. Each row left over by a greedy start finds its column by a
// shortest augmenting path, while the prices of the columns keep every reduced cost at least 0.
import { isPast } from "../base/deadline.js";
import { NONE } from "./workspace.js";

export interface Entries {
  readonly indptr: Int32Array;
  readonly indices: Int32Array;
  /** Their sizes, all above 0. They are overwritten. */
  readonly data: Float64Array;
}

/** Columns by distance. A column may stand in it more than once. */
class Frontier {
  private readonly columns: number[] = [];
  private readonly keys: number[] = [];

  clear(): void {
    this.columns.length = this.keys.length = 0;
  }

  push(column: number, key: number): void {
    const { columns, keys } = this;
    let at = keys.length;
    for (; at > 0 && keys[(at - 1) >> 1] > key; at = (at - 1) >> 1) {
      keys[at] = keys[(at - 1) >> 1];
      columns[at] = columns[(at - 1) >> 1];
    }
    keys[at] = key;
    columns[at] = column;
  }

  pop(): number {
    const { columns, keys } = this;
    if (keys.length === 0) return NONE;
    const nearest = columns[0];
    const [column, key] = [columns.pop() as number, keys.pop() as number];
    let at = 0;
    for (let child = 1; child < keys.length; child = 2 * at + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      [keys[at], columns[at], at] = [keys[child], columns[child], child];
    }
    if (at < keys.length) [keys[at], columns[at]] = [key, column];
    return nearest;
  }
}

/** The column of each row, or undefined if time ran out. Rows that can have none share out the columns that are left. */
export function match({ indptr, indices, data: costs }: Entries, deadline: number): Int32Array | undefined {
  const size = indptr.length - 1;
  const [columnOf, rowOf, cameFrom, settledBy] = [0, 1, 2, 3].map(() => new Int32Array(size).fill(NONE));
  const prices = new Float64Array(size).fill(Infinity);
  const rowPrices = new Float64Array(size).fill(Infinity);
  const distances = new Float64Array(size).fill(Infinity);
  for (let row = 0; row < size; row++) {
    let greatest = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) greatest = Math.max(greatest, costs[k]);
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      costs[k] = Math.log(greatest / costs[k]);
      prices[indices[k]] = Math.min(prices[indices[k]], costs[k]);
    }
  }
  for (let row = 0; row < size; row++) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++)
      rowPrices[row] = Math.min(rowPrices[row], costs[k] - prices[indices[k]]);
    for (let k = indptr[row]; k < indptr[row + 1] && columnOf[row] === NONE; k++) {
      const column = indices[k];
      if (rowOf[column] === NONE && costs[k] - prices[column] === rowPrices[row])
        [rowOf[column], columnOf[row]] = [row, column];
    }
  }

  const frontier = new Frontier();
  for (let root = 0; root < size; root++) {
    if (columnOf[root] !== NONE) continue;
    if (isPast(deadline)) return undefined;
    const reached: number[] = [];
    let [end, shortest] = [NONE, Infinity];
    frontier.clear();
    for (let row = root, distance = 0; distance < shortest; ) {
      for (let k = indptr[row]; k < indptr[row + 1]; k++) {
        const column = indices[k];
        const further = distance + Math.max(costs[k] - rowPrices[row] - prices[column], 0);
        if (!(further < distances[column] && further < shortest)) continue;
        if (distances[column] === Infinity) reached.push(column);
        distances[column] = further;
        cameFrom[column] = row;
        if (rowOf[column] === NONE) [end, shortest] = [column, further];
        else frontier.push(column, further);
      }
      let column = frontier.pop();
      while (column !== NONE && settledBy[column] === root) column = frontier.pop();
      if (column === NONE) break;
      settledBy[column] = root;
      [row, distance] = [rowOf[column], distances[column]];
    }
    for (const column of reached) {
      const gain = end === NONE ? 0 : shortest - distances[column];
      if (gain > 0) {
        prices[column] -= gain;
        rowPrices[rowOf[column]] += gain;
      }
      // What a failed search reached leads nowhere for any later one.
      distances[column] = end === NONE ? -Infinity : Infinity;
    }
    if (end === NONE) continue;
    rowPrices[root] += shortest;
    for (let column = end; column !== NONE; ) {
      const row = cameFrom[column];
      rowOf[column] = row;
      [columnOf[row], column] = [column, columnOf[row]];
    }
  }
  for (let row = 0, spare = 0; row < size; row++) {
    if (columnOf[row] !== NONE) continue;
    while (rowOf[spare] !== NONE) spare++;
    columnOf[row] = spare++;
  }
  return columnOf;
}
