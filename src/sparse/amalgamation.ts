/**
 * Groups the columns of the elimination tree into fronts, storing a few zeros to have fewer and wider ones.
 *
 * C. Ashcraft and R. Grimes, "The influence of relaxed supernode partitions on the multifrontal method", ACM Trans.
 * Math. Software 15 (1989).
 */
import { frontEntries, frontWork } from "./budget.js";
import type { EliminationTree } from "./elimination-tree.js";
import { NONE, type Workspace } from "./workspace.js";

/** What any front costs beyond its arithmetic, in multiply-adds. More makes the smallest fronts wider and emptier. */
const FRONT_OVERHEAD = 100;

/** What it costs to scatter one entry of an update. More does the same to the large fronts. */
const ASSEMBLY_COST = 4;

/** A front is a connected piece of the tree. It is known by its top column, whose rows are the front's boundary. */
export interface Partition {
  /** The top column of the front that each column is in. */
  topOf: Int32Array;
  /** For a top column, the number of columns in its front. */
  pivots: Int32Array;
  frontCount: number;
  /** The lengths of all boundaries together. */
  boundaryLength: number;
  work: number;
  entries: number;
}

export function amalgamate(tree: EliminationTree, workspace: Workspace): Partition {
  const size = tree.parent.length;
  const topOf = workspace.take(size);
  const pivots = workspace.take(size).fill(1);
  findSupernodes(tree, topOf, pivots);
  relaxSupernodes(tree, topOf, pivots);
  return summarise(tree, topOf, pivots);
}

/** A column whose rows are just its parent and the parent's rows joins it without a zero. Only one child can. */
function findSupernodes({ parent, below }: EliminationTree, topOf: Int32Array, pivots: Int32Array): void {
  for (let column = 0; column < parent.length; column++) {
    const above = parent[column];
    const joins = above !== NONE && pivots[above] === 1 && below[column] === below[above] + 1;
    topOf[column] = joins ? above : column;
    if (joins) pivots[above] += pivots[column];
  }
  pointAtTops(topOf);
}

/** From the leaves up, offers each front to its parent, as wide as the children before it have made that. */
function relaxSupernodes({ parent, below }: EliminationTree, topOf: Int32Array, pivots: Int32Array): void {
  for (let child = 0; child < parent.length; child++) {
    if (topOf[child] !== child || parent[child] === NONE) continue;
    const host = topOf[parent[child]];
    if (!worthMerging(pivots[child], below[child], pivots[host] + below[host])) continue;
    topOf[child] = host;
    pivots[host] += pivots[child];
  }
  pointAtTops(topOf);
}

/**
 * Merging stretches the child's boundary to all the rows of its host, and saves a front and its assembly. Along a chain
 * the best width has the least cost for each pivot, so a child may spend only one pivot's share of the saving. That
 * gives 4 pivots on narrow bands and about √(2b) on a band of half-width b. Each merged leaf adds a row to the host and
 * so makes the next one dearer: a host with many leaves takes only a few.
 */
function worthMerging(pivots: number, boundary: number, hostRows: number): boolean {
  const addedWork = frontWork(pivots, hostRows) - frontWork(pivots, boundary);
  const saving = FRONT_OVERHEAD + ASSEMBLY_COST * boundary * boundary;
  return addedWork * (pivots + 1) <= saving;
}

/** Every column points at itself or at a later one, so one sweep down resolves all chains. */
function pointAtTops(topOf: Int32Array): void {
  for (let column = topOf.length - 1; column >= 0; column--) topOf[column] = topOf[topOf[column]];
}

function summarise({ below }: EliminationTree, topOf: Int32Array, pivots: Int32Array): Partition {
  const partition: Partition = { topOf, pivots, frontCount: 0, boundaryLength: 0, work: 0, entries: 0 };
  for (let column = 0; column < topOf.length; column++) {
    if (topOf[column] !== column) continue;
    partition.frontCount++;
    partition.boundaryLength += below[column];
    partition.work += frontWork(pivots[column], below[column]);
    partition.entries += frontEntries(pivots[column], below[column]);
  }
  return partition;
}
