import type { Partition } from "./amalgamation.js";
import type { Budget } from "./budget.js";
import type { EliminationTree } from "./elimination-tree.js";
import type { Graph } from "./graph.js";
import { NONE, Workspace } from "./workspace.js";

/** All that a supernodal factorisation needs to know of a pattern. The arrays are views of one buffer. */
export interface Analysis {
  /** position[i] is the place of unknown i in the order of elimination. Rows below are such places. */
  position: Int32Array;
  /** Fronts (supernodes) are in postorder. Front f eliminates the places pivotStart[f] ... pivotStart[f + 1] - 1. */
  pivotStart: Int32Array;
  /** Its further rows (= columns), ascending, are boundary[boundaryStart[f] ... boundaryStart[f + 1] - 1]. */
  boundaryStart: Int32Array;
  boundary: Int32Array;
  /** Multiply-adds of one LU factorisation, relaxed zeros included. */
  work: number;
  /** The entries of L and U together, as stored: relaxed zeros included, the diagonal once. */
  entries: number;
}

/** The tree of fronts, and the way into it from the matrix. */
interface AssemblyTree {
  /** The front that eliminates each unknown, and the unknown at each place. */
  frontOf: Int32Array;
  unknownAt: Int32Array;
  /** Has no meaning for a root. */
  parentFront: Int32Array;
}

export function layOutFronts(
  graph: Graph,
  tree: EliminationTree,
  partition: Partition,
  workspace: Workspace,
  budget: Budget,
): Analysis {
  const analysis = allocate(graph.size, partition);
  const assembly: AssemblyTree = {
    frontOf: workspace.take(graph.size),
    unknownAt: workspace.take(graph.size),
    parentFront: workspace.take(partition.frontCount),
  };
  numberFronts(tree, partition, assembly, analysis);
  placePivots(tree, partition, assembly, analysis, workspace);
  fillBoundaries(graph, assembly, analysis, workspace, budget);
  return analysis;
}

/** The result has a block of its own, so that it does not keep the scratch memory alive. */
function allocate(size: number, { frontCount, boundaryLength, work, entries }: Partition): Analysis {
  const block = new Workspace(size + 2 * frontCount + 2 + boundaryLength);
  return {
    position: block.take(size),
    pivotStart: block.take(frontCount + 1),
    boundaryStart: block.take(frontCount + 1),
    boundary: block.take(boundaryLength),
    work,
    entries,
  };
}

/** The columns are in postorder, and so are the fronts when they are taken in the order of their top columns. */
function numberFronts(
  { unknownAt, below }: EliminationTree,
  { topOf, pivots }: Partition,
  { frontOf }: AssemblyTree,
  { pivotStart, boundaryStart }: Analysis,
): void {
  let front = 0;
  for (let column = 0; column < topOf.length; column++) {
    if (topOf[column] !== column) continue;
    frontOf[unknownAt[column]] = front;
    pivotStart[front + 1] = pivotStart[front] + pivots[column];
    boundaryStart[front + 1] = boundaryStart[front] + below[column];
    front++;
  }
}

/** Brings the columns of each front together, in their old order, and hangs each front under its parent. */
function placePivots(
  tree: EliminationTree,
  { topOf }: Partition,
  { frontOf, unknownAt, parentFront }: AssemblyTree,
  { position, pivotStart }: Analysis,
  workspace: Workspace,
): void {
  const nextPlace = workspace.take(pivotStart.length);
  nextPlace.set(pivotStart);
  for (let column = 0; column < topOf.length; column++) {
    const unknown = tree.unknownAt[column];
    const front = frontOf[tree.unknownAt[topOf[column]]];
    const place = nextPlace[front]++;
    frontOf[unknown] = front;
    position[unknown] = place;
    unknownAt[place] = unknown;
    if (topOf[column] !== column || tree.parent[column] === NONE) continue;
    parentFront[front] = frontOf[tree.unknownAt[topOf[tree.parent[column]]]];
  }
}

/**
 * A row is on the boundary of every front on the way from one of its entries up to the front that eliminates it. Rows
 * are handed out in ascending order, so the boundaries need no sorting.
 */
function fillBoundaries(
  { size, start, neighbours }: Graph,
  { frontOf, unknownAt, parentFront }: AssemblyTree,
  { boundaryStart, boundary }: Analysis,
  workspace: Workspace,
  budget: Budget,
): void {
  // The last row that each front was given.
  const latestRow = workspace.take(parentFront.length).fill(NONE);
  const nextSlot = workspace.take(boundaryStart.length);
  nextSlot.set(boundaryStart);
  for (let row = 0; row < size; row++) {
    const unknown = unknownAt[row];
    const home = frontOf[unknown];
    let visits = 1 + start[unknown + 1] - start[unknown];
    for (let at = start[unknown], to = start[unknown + 1]; at < to; at++) {
      let front = frontOf[neighbours[at]];
      while (front < home && latestRow[front] !== row) {
        boundary[nextSlot[front]++] = row;
        latestRow[front] = row;
        front = parentFront[front];
        visits++;
      }
    }
    if (!budget.spend(visits)) return;
  }
}
