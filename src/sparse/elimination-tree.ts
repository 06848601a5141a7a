/**
 * The shape of the factor L, found in almost linear time and without forming it.
 *
 * J. W. H. Liu, "The role of elimination trees in sparse factorization", SIAM J. Matrix Anal. Appl. 11 (1990).
 * J. R. Gilbert, E. G. Ng and B. W. Peyton, "An efficient algorithm to compute row and column counts for sparse
 * Cholesky factorization", SIAM J. Matrix Anal. Appl. 15 (1994).
 */
import type { Budget } from "./budget.js";
import type { Graph } from "./graph.js";
import { NONE, type Workspace } from "./workspace.js";

/** Columns are numbered in the order of elimination, which is a postorder of the tree. */
export interface EliminationTree {
  /** The unknown of each column, and the column of each unknown. */
  unknownAt: Int32Array;
  columnOf: Int32Array;
  /** The first row below the diagonal in each column of L, or NONE. */
  parent: Int32Array;
  /** How many entries each column of L has below the diagonal. */
  below: Int32Array;
}

/** Takes over `order` and rearranges it into a postorder, which has the same fill. */
export function buildEliminationTree(
  graph: Graph,
  order: Int32Array,
  workspace: Workspace,
  budget: Budget,
): EliminationTree {
  const { size } = graph;
  const tree: EliminationTree = {
    unknownAt: order,
    columnOf: workspace.take(size),
    parent: workspace.take(size),
    below: workspace.take(size),
  };
  for (let column = 0; column < size; column++) tree.columnOf[order[column]] = column;

  const bottom = workspace.top;
  const scratch = workspace.take(size);
  const moreScratch = workspace.take(size);
  findParents(graph, tree, scratch, budget);
  if (budget.expired) return tree;
  rankInPostorder(tree.parent, scratch, moreScratch);
  renumber(tree, scratch, moreScratch);
  countBelowDiagonal(graph, tree, scratch, moreScratch, budget);
  workspace.top = bottom;
  return tree;
}

/** Follows `shortcut` up to a column that points at itself, halving the path on the way. */
function findRoot(shortcut: Int32Array, from: number): number {
  let column = from;
  while (shortcut[column] !== column) {
    shortcut[column] = shortcut[shortcut[column]];
    column = shortcut[column];
  }
  return column;
}

/** Row by row: each row adopts the roots of the subtrees in which it has an entry. */
function findParents(graph: Graph, tree: EliminationTree, shortcut: Int32Array, budget: Budget): void {
  const { size, start, neighbours } = graph;
  const { unknownAt, columnOf, parent } = tree;
  for (let row = 0; row < size; row++) {
    const from = start[unknownAt[row]];
    const to = start[unknownAt[row] + 1];
    if (!budget.spend(1 + to - from)) return;
    parent[row] = NONE;
    shortcut[row] = row;
    for (let at = from; at < to; at++) {
      const column = columnOf[neighbours[at]];
      if (column > row) continue;
      const root = findRoot(shortcut, column);
      if (root === row) continue;
      parent[root] = row;
      shortcut[root] = row;
    }
  }
}

/**
 * A subtree occupies a range of ranks that ends in its root. Parents come after their children, so one sweep up
 * measures the subtrees and one sweep down shares out the ranges, with no search and no stack.
 */
function rankInPostorder(parent: Int32Array, rank: Int32Array, nextFree: Int32Array): void {
  const size = parent.length;
  // A column's rank overwrites the size of its subtree, at the moment when that is last needed.
  const subtreeSize = rank.fill(1);
  for (let column = 0; column < size; column++) {
    if (parent[column] !== NONE) subtreeSize[parent[column]] += subtreeSize[column];
  }
  let nextFreeForRoots = size - 1;
  for (let column = size - 1; column >= 0; column--) {
    const span = subtreeSize[column];
    if (parent[column] === NONE) {
      rank[column] = nextFreeForRoots;
      nextFreeForRoots -= span;
    } else {
      rank[column] = nextFree[parent[column]];
      nextFree[parent[column]] -= span;
    }
    nextFree[column] = rank[column] - 1;
  }
}

function renumber({ unknownAt, columnOf, parent }: EliminationTree, rank: Int32Array, oldParent: Int32Array): void {
  oldParent.set(parent);
  for (let unknown = 0; unknown < parent.length; unknown++) {
    const old = columnOf[unknown];
    const column = rank[old];
    columnOf[unknown] = column;
    unknownAt[column] = unknown;
    parent[column] = oldParent[old] === NONE ? NONE : rank[oldParent[old]];
  }
}

/**
 * Row r of L is the union of the tree's paths from the entries of row r of A up to r. Taken in postorder, each path is
 * new until it meets the one before it. So put +1 where a path starts and -1 where it meets that one (or reaches r):
 * the sum over the subtree of a column is the number of rows that pass through it.
 */
function countBelowDiagonal(
  { size, start, neighbours }: Graph,
  { unknownAt, columnOf, parent, below }: EliminationTree,
  shortcut: Int32Array,
  latestInRow: Int32Array,
  budget: Budget,
): void {
  for (let column = 0; column < size; column++) {
    shortcut[column] = column;
    latestInRow[column] = column;
  }
  for (let column = 0; column < size; column++) {
    const from = start[unknownAt[column]];
    const to = start[unknownAt[column] + 1];
    if (!budget.spend(1 + to - from)) return;
    for (let at = from; at < to; at++) {
      const row = columnOf[neighbours[at]];
      if (row < column) continue;
      below[column]++;
      // Only finished columns point upwards, so the search stops at the lowest common ancestor.
      below[findRoot(shortcut, latestInRow[row])]--;
      latestInRow[row] = column;
    }
    if (parent[column] === NONE) continue;
    shortcut[column] = parent[column];
    below[parent[column]] += below[column];
  }
}
