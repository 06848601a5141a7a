// Principal pivoting for M x + q on boxes and simplices, for a lone problem and for a run. The pivots themselves are the
// algebra's, which knows only boxes. So each simplex is an orthant with a free multiplier λ, in a bordered problem:
//
//     x ≥ 0     M x + q − λ
//     λ free    Σx − total
//
// It begins at a vertex, so it takes a pivot for each entry that ends positive, where a dual method takes one for each 0.

import type { Address, Flag, Int } from "../../algebra.js";
import { at, clear, copy, fill, pivotOnBox, project, put, putInt } from "../../algebra.js";
import { blockAt, isBox, scalarOf, writeBounds } from "../blocks.js";
import type { Lifted } from "../lifted.js";
import { evaluate, residualOf } from "../lifted.js";
import type { RunRecord } from "../run.js";
import { drive } from "../run.js";
import { begin } from "../start.js";

export interface Principal {
  vi: Lifted;
  maxPivots: Int;
  /** What is pivoted on: its size, M, q, its start, and the bounds of all the blocks together. */
  size: Int;
  matrix: Address;
  offset: Address;
  start: Address;
  lower: Address;
  upper: Address;
  /** With simplices: the map's own M and q, each simplex's first pivot, and room for the bordered answer. */
  simplices: Int;
  ownMatrix: Address;
  ownOffset: Address;
  vertex: Address;
  point: Address;
  value: Address;
  /** Room for the work vectors and `maxPivots` more, all padded, and for the place and the size of each pivot. */
  work: Address;
  places: Address;
  sizes: Address;
  /** How many of the stored pivots belong to the matrix of this revision. */
  storedPivots: Int;
  revision: Int;
  /** False if the start was an answer. */
  hasMoved: Flag;
}

/** The vertex of a simplex that would be best if M were diagonal. */
function bestVertex(p: Principal, first: Int, end: Int, total: number): Int {
  let best = first;
  let least: number = Infinity;
  for (let i = first, n = p.vi.size; i < end; i++) {
    const height = at(p.ownOffset, i) + (total * at(p.ownMatrix, i * n + i)) / 2;
    if (!(height < least)) continue;
    least = height;
    best = i;
  }
  return best;
}

function writeBordered(p: Principal, hasNewMatrix: boolean): void {
  const set = p.vi.set;
  const n = p.vi.size;
  const size = p.size;
  for (let i = 0; i < n && hasNewMatrix; i++) copy(n, p.ownMatrix + 8 * i * n, p.matrix + 8 * i * size);
  copy(n, p.ownOffset, p.offset);
  copy(n, p.vi.start, p.start);
  for (let index = 0, first = 0, border = n; index < set.count; index++) {
    const block = blockAt(set, index);
    const end = first + block.length;
    if (!isBox(block)) {
      clear(block.length, p.start + 8 * first);
      fill(block.length, 1, p.matrix + 8 * (border * size + first));
      for (let i = first; i < end && hasNewMatrix; i++) put(p.matrix, i * size + border, -1);
      put(p.offset, border, -scalarOf(block));
      put(p.lower, border, -Infinity);
      put(p.upper, border, Infinity);
      putInt(p.vertex, border - n, bestVertex(p, first, end, scalarOf(block)));
      border++;
    }
    first = end;
  }
}

/** From the problem's start. Returns the residual, Infinity if it fails, or NaN if a number is not finite. */
export function solvePrincipal(p: Principal, hasNewBounds: boolean, point: Address, value: Address): number {
  const vi = p.vi;
  const hasNewMatrix = p.revision !== vi.revision;
  if (hasNewBounds) writeBounds(vi.set, p.lower, p.upper);
  if (hasNewMatrix) p.storedPivots = 0;
  p.revision = vi.revision;
  vi.evaluations++;
  if (p.simplices === 0) {
    const residual = pivotOnBox(p, point, value);
    // Squares vanish below 1e-162.
    return residual === 0 && vi.tolerance < 1e-150 ? residualOf(vi, point, value) : residual;
  }
  writeBordered(p, hasNewMatrix);
  if (!(pivotOnBox(p, p.point, p.value) <= vi.aim)) return Infinity;
  copy(vi.size, p.point, point);
  project(vi.set, point);
  return evaluate(vi, point, value);
}

function attemptPrincipal(p: Principal, run: RunRecord): number {
  const first: number = p.simplices > 0 ? begin(run.vi, run.point, run.value) : Infinity;
  if (!(first > run.vi.tolerance)) return first;
  const residual = solvePrincipal(p, !!run.changesBounds || p.revision === 0, run.point, run.value);
  if ((p.hasMoved || p.simplices > 0) && residual < Infinity) run.steps++;
  return residual;
}

export function runPrincipal(p: Principal, run: RunRecord): void {
  drive<Principal>(run, p, attemptPrincipal);
}
