// Why a model has no answer, in terms of its own constraints.

import { listed } from "../../base/messages.js";
import { largestSize } from "../../base/sums.js";
import { gradient } from "../../graph/gradient.js";
import { ramp } from "../../graph/indices.js";
import type { Inequality } from "../../inequality/inequality.js";
import { solveAuxiliary } from "../../solver/auxiliary-solve.js";
import type { Solver, Verdict } from "../../solver/solver.js";
import type { CompiledModel } from "../compiled.js";
import { scattered } from "./escape.js";
import type { Levels } from "./levels.js";

/** A share of a direction below this is rounding, as in the check of a certificate. */
const VANISHING = 1e-8;
/** A constraint's rate along a direction is measured over this length, at which its kinks and its constant no longer count. */
const FAR = 2 ** 40;
/** A least violation counts from this many tolerances on, and a constraint takes part with this share of the worst. */
const CERTAINTY = 1e3;
const LEAST_SHARE = 0.01;
const NUDGE = 0.1;

function normalised(values: Float64Array): Float64Array {
  const largest = largestSize(values) || 1;
  return values.map((value) => value / largest);
}

function namesAbove(levels: Levels, weights: Float64Array, least: number): string {
  const entries = ramp(weights.length).filter((k) => Math.abs(weights[k]) > least);
  return listed(Array.from(entries.subarray(0, 100), (k) => levels.nameOf(k)));
}

/** Whether the constraints, and the bounds that only confine, leave a direction open. */
function isOpen(vi: Inequality, levels: Levels, direction: Float64Array): boolean {
  const { confinement } = vi.problem;
  vi.trialPoint.values.fill(0).set(direction.map((entry) => FAR * entry));
  const excesses = levels.measure(vi.trialPoint).excesses();
  const isFree = (entry: number, i: number): boolean =>
    Math.abs(entry) <= VANISHING || !Number.isFinite(confinement?.[entry > 0 ? "upper" : "lower"][i]);
  return excesses.every((excess) => excess <= VANISHING * FAR) && direction.every(isFree);
}

/**
 * A proof in the model's terms: one number for each entry of its constraints, or a direction of its own x. A direction
 * that moves multipliers alone shows that their constraints conflict.
 */
export function ownProof(vi: Inequality, levels: Levels, dimension: number, verdict: Verdict): Verdict {
  const { certificate, ...rest } = verdict;
  if (!certificate) return verdict;
  const direction = certificate.slice(0, dimension);
  if (verdict.status === "no-solution" && (largestSize(direction) > VANISHING || !levels.constraints)) {
    if (isOpen(vi, levels, normalised(direction))) return { ...rest, certificate: normalised(direction) };
    const message =
      "There is no solution: the conditions and equations cannot all hold within the bounds and constraints. Check their signs, or relax one of them.";
    return { ...rest, status: "diverged", message };
  }
  vi.trialPoint.values.fill(0).set(certificate, verdict.status === "infeasible" ? vi.lifting.dimension : 0);
  const weights = normalised(levels.measure(vi.trialPoint).of("prices"));
  const names = namesAbove(levels, weights, VANISHING);
  const message = `No point within the bounds meets all the constraints. These conflict, with the weights in \`certificate\`: ${names}. Relax one of them, or widen the bounds.`;
  return { ...rest, status: "infeasible", message, certificate: weights };
}

/** Curved constraints have no certificate. If their least squares of violation are not 0, a message that names them. */
export function curvedConflict(
  solver: Solver,
  { source, dimension }: CompiledModel,
  levels: Levels,
): string | undefined {
  const { vi, options, iteration } = solver;
  const { best } = iteration.trajectory;
  const least = CERTAINTY * options.tolerance;
  if (!levels.constraints || source.pricesRead?.length || !(largestSize(levels.measure(best.point).excesses()) > least))
    return undefined;
  const { graph } = source;
  const { values, lower, upper } = levels.constraints;
  const excess = graph.binary("subtract", values, graph.binary("min", graph.binary("max", values, lower), upper));
  const slopes = gradient(graph, [{ node: values, weight: excess }], ({ varies }) => varies);
  const { set, confinement, derived } = vi.problem;
  const pieces = [{ start: 0, node: graph.spread(graph.number(0), set.dimension) }, ...slopes];
  // At the point itself a broken constraint may have no slope.
  const start = best.point.values
    .slice(0, set.dimension)
    .map((entry, i) => entry + NUDGE * scattered(i, 0) * (Math.abs(entry) || 1));
  const found = solveAuxiliary(
    { operator: { type: "graph", graph, pieces }, set, confinement, derived, start },
    vi,
    true,
  );
  if (!found) return undefined;
  vi.trialPoint.values.set(found.subarray(0, dimension));
  const excesses = levels.measure(vi.trialPoint).excesses();
  const worst = largestSize(excesses);
  if (!(worst > least)) return undefined;
  return `These constraints conflict, at least near this point: ${namesAbove(levels, excesses, LEAST_SHARE * worst)}. The best compromise still misses by ${worst.toExponential(1)}. Relax one of them, widen the bounds, or try another \`start\`.`;
}
