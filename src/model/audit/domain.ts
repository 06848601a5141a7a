// A start at which F is finite, where the given one lies outside the domain of a logarithm, a root or a power.

import { gradient } from "../../graph/gradient.js";
import type { Node } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";
import type { Inequality, Iterate } from "../../inequality/inequality.js";
import { Layout } from "../../inequality/layout.js";
import { Meter } from "../../inequality/meter.js";
import { copyIterate } from "../../inequality/trajectory.js";
import type { CheckedProblem } from "../../problem/checked.js";
import { solveAuxiliary } from "../../solver/auxiliary-solve.js";

/** How far above 0 their arguments are asked to be. A narrow domain is found only with a small margin. */
const MARGINS = [1, 1e-2, 1e-5];
/** An argument may itself be undefined until those inside it are mended. */
const MAX_NESTING = 3;

function isRestricted({ operation, operands: [base, exponent] }: Node): boolean {
  if (operation === "power")
    return base.varies && !(exponent.operation === "number" && Number.isInteger(exponent.value));
  return operation === "log" || operation === "nonnegative" || operation === "sqrt";
}

/** The problem of the least squares by which some arguments fall short of a margin. */
function leastShortfall(vi: Inequality, args: readonly Node[], margin: number, start: Float64Array): CheckedProblem {
  const { graph, dimension } = vi.lifting;
  const { set, constraints, confinement, derived } = vi.problem;
  const zero = graph.number(0);
  const seeds = args.map((node) => ({
    node,
    weight: graph.binary("min", graph.binary("subtract", node, graph.number(margin)), zero),
  }));
  const slopes = gradient(graph, seeds, ({ varies }) => varies);
  const pieces = [{ start: 0, node: graph.spread(zero, dimension) }, ...slopes];
  return { operator: { type: "graph", graph, pieces }, set, constraints, confinement, derived, start };
}

/** An x at which F is finite, from an iterate at which it is not. */
export function seekDomain(vi: Inequality, iterate: Iterate): Float64Array | undefined {
  const { graph, operatorPieces, dimension } = vi.lifting;
  const roots = operatorPieces.map(({ node }) => node);
  const args = [
    ...new Set(partsOf(roots, ({ varies }) => varies).flatMap((node) => (isRestricted(node) ? node.operands[0] : []))),
  ];
  if (args.length === 0) return undefined;
  const { work } = vi;
  const arena = vi.arena.part();
  try {
    const meter = new Meter(new Layout(arena), graph, args).refresh();
    for (const margin of MARGINS) {
      copyIterate(iterate, work);
      for (let depth = 0, mended = 0; depth < MAX_NESTING; depth++) {
        meter.measure(work.point.address);
        const finite = args.filter((node) => meter.values(node).every(Number.isFinite));
        if (finite.length <= mended) break;
        mended = finite.length;
        const x = solveAuxiliary(leastShortfall(vi, finite, margin, work.point.values.slice(0, dimension)), vi);
        if (x && vi.beginAt(work, x.subarray(0, dimension))) return work.point.values.slice(0, dimension);
      }
    }
    return undefined;
  } finally {
    arena.release();
  }
}
