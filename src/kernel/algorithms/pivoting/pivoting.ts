// The methods of pivoting on a polyhedron, for a lone problem and for a run.
import { add, copy, type Int, largest, project, residual, unset } from "../../algebra.js";
import { beginInstance, close, load, pass, type Run } from "../run.js";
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

export class Pivoting {
  method: PivotingMethod = PivotingMethod.activeSet;
  polyhedron: Polyhedron = unset<Polyhedron>();
  /** Whichever of these the method works on. */
  activeSet: ActiveSet = unset<ActiveSet>();
  tableau: Tableau = unset<Tableau>();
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
  if (p.size > vi.dimension || p.rows > vi.rows || vi.confinedLower !== 0) return false;
  if (largest(p.size, vi.start) !== 0 || largest(vi.rows, vi.startMultipliers) !== 0) return false;
  copy(p.size, vi.start, p.point);
  project(vi.primalSet, p.point);
  return (
    largest(p.size, p.point) === 0 && Math.sqrt(residual(vi.primalSet, p.point, p.offset, 1, vi.gap)) > 2 * vi.tolerance
  );
}

/** The run's point and value are the polyhedron's. */
export function pivotRun(pivoting: Pivoting, run: Run): void {
  const p = pivoting.polyhedron;
  for (let instance: Int = 0; instance < run.count; instance++) {
    if (!load(run, instance)) continue;
    writePolyhedron(p);
    const suits = pivoting.method !== PivotingMethod.activeSet || factorActiveSet(pivoting.activeSet);
    if (suits && !(isFarFromStart(p) || beginInstance(run, instance))) continue;
    const outcome = suits ? solveBy(pivoting) : Pivoted.failed;
    if (outcome === Pivoted.failed) pass(run, instance);
    else if (outcome === Pivoted.atPoint) {
      add(run.iterations, instance, 1);
      close(run, instance, p.residual);
    }
  }
}
