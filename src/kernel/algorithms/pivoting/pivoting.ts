// The methods of pivoting on a polyhedron, for a lone problem and for a run.
import { copy, exists, largest, project, residual } from "../../algebra.js";
import type { RunRecord } from "../run.js";
import { drive } from "../run.js";
import { begin } from "../start.js";

import { solveByActiveSet } from "./active-set.js";
import { solveByLemke } from "./lemke.js";
import { Pivoted, type Polyhedron, writePolyhedron } from "./polyhedron.js";
import { type ActiveSet, factorActiveSet } from "./responses.js";
import { solveBySearch } from "./search.js";
import type { Tableau } from "./tableau.js";

export const enum PivotingMethod {
  activeSet,
  lemke,
  search,
}

export interface Pivoting {
  method: PivotingMethod;
  polyhedron: Polyhedron;
  /** Whichever of these the method works on. */
  activeSet: ActiveSet;
  tableau: Tableau;
}

function solveBy(pivoting: Pivoting): Pivoted {
  if (pivoting.method === PivotingMethod.activeSet) return solveByActiveSet(pivoting.activeSet);
  return pivoting.method === PivotingMethod.lemke ? solveByLemke(pivoting.tableau) : solveBySearch(pivoting.tableau);
}

export function pivotOnPolyhedron(pivoting: Pivoting): Pivoted {
  writePolyhedron(pivoting.polyhedron);
  return solveBy(pivoting);
}

/** Whether the start is sure to be no answer, as shows without a product if it is 0, where F is q. */
function isFarFromStart(p: Polyhedron): boolean {
  const vi = p.vi;
  if (p.size > vi.dimension || p.rows > vi.rows || exists(vi.confinement)) return false;
  if (largest(p.size, vi.start) !== 0 || largest(vi.rows, vi.startMultipliers) !== 0) return false;
  copy(p.size, vi.start, p.point);
  project(vi.primalSet, p.point);
  return (
    largest(p.size, p.point) === 0 && Math.sqrt(residual(vi.primalSet, p.point, p.offset, 1, vi.gap)) > 2 * vi.tolerance
  );
}

function attemptPivoting(pivoting: Pivoting, run: RunRecord): number {
  const p = pivoting.polyhedron;
  writePolyhedron(p);
  if (pivoting.method === PivotingMethod.activeSet && !factorActiveSet(pivoting.activeSet)) return Infinity;
  const first: number = isFarFromStart(p) ? Infinity : begin(run.vi, run.point, run.value);
  if (!(first > run.vi.tolerance)) return first;
  const outcome = solveBy(pivoting);
  if (outcome !== Pivoted.atPoint) return outcome === Pivoted.failed ? Infinity : NaN;
  run.steps++;
  return p.residual;
}

/** The run's point and value are the polyhedron's. */
export function runPivoting(pivoting: Pivoting, run: RunRecord): void {
  drive<Pivoting>(run, pivoting, attemptPivoting);
}
