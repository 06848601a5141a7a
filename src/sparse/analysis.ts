/** The combinatorial half of a factorisation without pivoting: an order of elimination, and its dense fronts. */
import { amalgamate } from "./amalgamation.js";
import { Budget, type Limits } from "./budget.js";
import { buildEliminationTree } from "./elimination-tree.js";
import { type Analysis, layOutFronts } from "./fronts.js";
import { buildGraph } from "./graph.js";
import { orderByMinimumDegree } from "./minimum-degree.js";
import { Workspace } from "./workspace.js";

export type { Analysis, Limits };

/** The peak of scratch memory, reached during the ordering, beside two integers for each triplet. */
const SCRATCH_PER_UNKNOWN = 20;

/**
 * Analyses the pattern of A + Aᵀ + I, where A has the entries (rows[k], columns[k]), in any order and with repeats.
 * Returns undefined if the factorisation would pass `limits.work` or `limits.entries`, or on `limits.expired()`.
 */
export function analyse(size: number, rows: Int32Array, columns: Int32Array, limits: Limits): Analysis | undefined {
  if (!Number.isInteger(size) || size < 0) throw new RangeError(`The size must be a whole number, not ${size}.`);
  if (rows.length !== columns.length) {
    throw new RangeError(`There are ${rows.length} row indices but ${columns.length} column indices.`);
  }
  const budget = new Budget(limits);
  const workspace = new Workspace(SCRATCH_PER_UNKNOWN * size + 2 * rows.length + 1);

  const graph = buildGraph(size, rows, columns, workspace, budget);
  // The factors hold at least the matrix itself.
  if (budget.expired || !budget.allows(0, size + graph.start[size])) return undefined;

  const order = orderByMinimumDegree(graph, workspace, budget);
  if (order === undefined) return undefined;

  const tree = buildEliminationTree(graph, order, workspace, budget);
  if (budget.expired) return undefined;

  const partition = amalgamate(tree, workspace);
  if (!budget.allows(partition.work, partition.entries) || !budget.spend(size)) return undefined;

  const analysis = layOutFronts(graph, tree, partition, workspace, budget);
  return budget.expired ? undefined : analysis;
}
