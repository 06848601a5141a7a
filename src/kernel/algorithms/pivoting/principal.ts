// Principal pivoting for M x + q on a box, for a lone problem and for a run. The pivots themselves are the algebra's.

import type { Address, Flag, Int } from "../../algebra.js";
import { pivotOnBox } from "../../algebra.js";
import { writeBounds } from "../blocks.js";
import type { Lifted } from "../lifted.js";
import { residualOf } from "../lifted.js";
import type { RunRecord } from "../run.js";
import { drive } from "../run.js";

export interface Principal {
  vi: Lifted;
  maxPivots: Int;
  /** M, q, and the bounds of all the blocks together. */
  matrix: Address;
  offset: Address;
  lower: Address;
  upper: Address;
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

/** From the problem's start. Returns the residual, Infinity if it fails, or NaN if a number is not finite. */
export function solvePrincipal(p: Principal, hasNewBounds: boolean, point: Address, value: Address): number {
  if (hasNewBounds) writeBounds(p.vi.set, p.lower, p.upper);
  if (p.revision !== p.vi.revision) p.storedPivots = 0;
  p.revision = p.vi.revision;
  p.vi.evaluations++;
  const residual = pivotOnBox(p, point, value);
  // Squares vanish below 1e-162.
  return residual === 0 && p.vi.tolerance < 1e-150 ? residualOf(p.vi, point, value) : residual;
}

function attemptPrincipal(p: Principal, run: RunRecord): number {
  const residual = solvePrincipal(p, !!run.changesBounds || p.revision === 0, run.point, run.value);
  if (p.hasMoved && residual < Infinity) run.steps++;
  return residual;
}

export function runPrincipal(p: Principal, run: RunRecord): void {
  drive<Principal>(run, p, attemptPrincipal);
}
