// A kink is the greatest ⟨t, g⟩ over a box, a simplex or a ball. Its selection t becomes an unknown, which is its slope in
// the gradient and has the condition −g. Where the kink's weight w is a constant, the condition is −|w| g: what is added
// to the Jacobian is then skew, so a convex objective keeps a monotone map.

import { toCsr } from "../../base/matrix.js";
import { type Rule, type Seed, totalFor } from "../../graph/gradient.js";
import { tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Block } from "../../problem/checked.js";
import { groupsOf, type Kink, kinkAt } from "./kinks.js";
import { type Ledger, productOf } from "./ledger.js";

/** The entries of a kink's argument group by group, the place of each in that order, and the sizes of the groups. */
export function grouped(kink: Kink): { order: Int32Array; places: Int32Array; sizes: Int32Array } {
  const groups = groupsOf(kink);
  const { indices: order, indptr } = toCsr(kink.node.length, (visit) => {
    for (let k = 0; k < groups.length; k++) visit(groups[k], k, 0);
  });
  const places = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) places[order[k]] = k;
  return { order, places, sizes: tabulated(kink.node.length, (i) => indptr[i + 1] - indptr[i]) };
}

function select(ledger: Ledger, kink: Kink, adjoint: Node, isGated: boolean, name: string): Seed[] {
  const { graph } = ledger;
  const [a, b] = kink.arguments;
  const [zero, one] = [graph.number(0), graph.number(1)];
  const isGrouped = kink.kind === "extreme" || kink.kind === "norm";
  const weight = isGrouped && adjoint.length > 1 ? graph.gather(adjoint, groupsOf(kink)) : adjoint;
  // What an `if` has not chosen may be NaN, and has no weight.
  const size = !weight.varies
    ? graph.unary("abs", weight)
    : isGated
      ? graph.binary("above", graph.unary("abs", weight), zero)
      : one;
  const pull = graph.binary("multiply", size, graph.number(-kink.curvature));
  const condition = graph.binary(isGated ? "gate" : "multiply", pull, b ? graph.binary("subtract", a, b) : a);
  const { length } = condition;
  const nameOf = (): string => `a kink in ${name}`;
  const seed = (node: Node, slope: Node): Seed => ({
    node,
    weight: totalFor(graph, node, graph.binary("multiply", weight, slope), length),
  });

  if (kink.kind === "abs")
    return [seed(a, ledger.add({ length, lower: graph.number(-1), upper: one }, nameOf, condition))];
  if (kink.kind === "pair") {
    const share = ledger.add({ length, lower: zero, upper: one, start: graph.number(0.5) }, nameOf, condition);
    return [seed(a, share), seed(b, graph.binary("subtract", one, share))];
  }
  const { order, places, sizes } = grouped(kink);
  const origins = new Map<number, Float64Array>();
  const blocks = Array.from(sizes.filter(Boolean), (dimension): Block => {
    if (kink.kind === "extreme") return { type: "simplex", dimension, total: 1 };
    const center = origins.get(dimension) ?? new Float64Array(dimension);
    origins.set(dimension, center);
    return { type: "ball", dimension, center, radius: 1 };
  });
  return [
    seed(
      a,
      graph.gather(ledger.add({ length, set: productOf(blocks) }, nameOf, graph.gather(condition, order)), places),
    ),
  ];
}

/** Differentiates each kink as a set. `name` says in messages where the kinks are. */
export function selectionRule(ledger: Ledger, name: string): Rule {
  return (node, adjoint, isGated) => {
    const kink = kinkAt(node);
    return kink && select(ledger, kink, adjoint, isGated, name);
  };
}
