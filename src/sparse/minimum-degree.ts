import { type Budget, frontEntries, frontWork } from "./budget.js";
import type { Graph } from "./graph.js";
import { QuotientGraph } from "./quotient-graph.js";
import type { Workspace } from "./workspace.js";

/**
 * A row with more than this many times √size entries is dense. It would be scanned at nearly every step, for quadratic
 * time, only to come late anyway; a smaller factor orders faster but blindly.
 */
const DENSE_FACTOR = 10;

/** The unknowns by approximate minimum degree, dense rows last; undefined once the budget is sure not to suffice. */
export function orderByMinimumDegree(graph: Graph, workspace: Workspace, budget: Budget): Int32Array | undefined {
  const order = workspace.take(graph.size);
  const bottom = workspace.top;
  const maxDegree = Math.floor(DENSE_FACTOR * Math.sqrt(graph.size));
  const quotient = new QuotientGraph(graph, maxDegree, order, workspace, budget);
  if (!eliminateAll(quotient, budget)) return undefined;
  if (quotient.eliminated < graph.size) placeDenseRows(graph, maxDegree, order.subarray(quotient.eliminated));
  workspace.top = bottom;
  return order;
}

/** Degrees are approximate but cliques are exact, so the running totals are lower bounds on the final ones. */
function eliminateAll(quotient: QuotientGraph, budget: Budget): boolean {
  let work = 0;
  let entries = 0;
  while (quotient.remaining > 0 && !budget.expired) {
    const before = quotient.eliminated;
    const clique = quotient.eliminateNext();
    const pivots = quotient.eliminated - before;
    work += frontWork(pivots, clique);
    entries += frontEntries(pivots, clique);
    // In whatever order the rest goes, the clique is a dense block of it.
    if (!budget.allows(work + frontWork(clique, 0), entries + frontEntries(clique, 0))) return false;
  }
  return !budget.expired;
}

/** Sparsest first, which is still the right order when every row is dense, as in a KKT matrix with full constraints. */
function placeDenseRows({ size, start }: Graph, maxDegree: number, places: Int32Array): void {
  const degree = (vertex: number): number => start[vertex + 1] - start[vertex];
  let count = 0;
  for (let vertex = 0; vertex < size; vertex++) if (degree(vertex) > maxDegree) places[count++] = vertex;
  places.sort((one, other) => degree(one) - degree(other) || one - other);
}
