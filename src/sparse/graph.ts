import type { Budget } from "./budget.js";
import { NONE, type Workspace } from "./workspace.js";

/** The pattern of A + Aᵀ off the diagonal. Vertex v is joined to neighbours[start[v] ... start[v + 1] - 1]. */
export interface Graph {
  size: number;
  start: Int32Array;
  neighbours: Int32Array;
}

/** Triplets are read in runs of this many, which keeps the budget out of the inner loops. */
const RUN = 16_384;

export function buildGraph(
  size: number,
  rows: Int32Array,
  columns: Int32Array,
  workspace: Workspace,
  budget: Budget,
): Graph {
  const start = workspace.take(size + 1);
  for (let from = 0; from < rows.length && budget.spend(RUN); from += RUN) countEnds(start, rows, columns, from);
  for (let vertex = 0; vertex < size; vertex++) start[vertex + 1] += start[vertex];

  const bottom = workspace.top;
  const graph: Graph = { size, start, neighbours: workspace.take(start[size]) };
  for (let to = rows.length; to > 0 && budget.spend(RUN); to -= RUN) fileEnds(graph, rows, columns, to);
  dropRepeats(graph, workspace, budget);
  // Triplets that were symmetric already have left half of the room unused.
  workspace.top = Math.min(workspace.top, bottom + start[size]);
  return graph;
}

/** Counts, for one run of triplets, the edges that end at each vertex. */
function countEnds(counts: Int32Array, rows: Int32Array, columns: Int32Array, from: number): void {
  const size = counts.length - 1;
  const to = Math.min(from + RUN, rows.length);
  for (let entry = from; entry < to; entry++) {
    const row = rows[entry];
    const column = columns[entry];
    if (row < 0 || row >= size || column < 0 || column >= size) {
      throw new RangeError(`Entry (${row}, ${column}) lies outside a matrix of size ${size}; indices start at 0.`);
    }
    if (row === column) continue;
    counts[row]++;
    counts[column]++;
  }
}

/** Lists fill from the back, so start[v] moves from the end of v's list to its beginning. */
function fileEnds({ start, neighbours }: Graph, rows: Int32Array, columns: Int32Array, to: number): void {
  const from = Math.max(to - RUN, 0);
  for (let entry = to - 1; entry >= from; entry--) {
    const row = rows[entry];
    const column = columns[entry];
    if (row === column) continue;
    neighbours[--start[row]] = column;
    neighbours[--start[column]] = row;
  }
}

function dropRepeats({ size, start, neighbours }: Graph, workspace: Workspace, budget: Budget): void {
  const lastListedBy = workspace.take(size).fill(NONE);
  let kept = 0;
  for (let vertex = 0; vertex < size; vertex++) {
    const from = start[vertex];
    const to = start[vertex + 1];
    if (!budget.spend(1 + to - from)) return;
    start[vertex] = kept;
    for (let at = from; at < to; at++) {
      const neighbour = neighbours[at];
      if (lastListedBy[neighbour] === vertex) continue;
      lastListedBy[neighbour] = vertex;
      neighbours[kept++] = neighbour;
    }
  }
  start[size] = kept;
}
