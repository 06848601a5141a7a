// A constraint with the value c that is no row adds a multiplier y to the unknowns, y ∇c to the conditions of those it
// binds, and bound − c as y's own.

import type { Seed } from "../../graph/gradient.js";
import { joined, ramp } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Block } from "../../problem/checked.js";
import type { Requirement } from "./epigraphs.js";
import type { Ledger } from "./ledger.js";
import { productOf } from "./ledger.js";
import { boundNode } from "./rows.js";

/** The seed of a requirement's term in the Lagrangian, and its multipliers. */
interface Priced {
  readonly seed: Seed;
  readonly multipliers: Node;
}

function pricedCones(ledger: Ledger, { node, nameOf, key }: Requirement, cones: Int32Array): Priced {
  const set = productOf(Array.from(cones, (dimension): Block => ({ type: "secondOrderCone", dimension, slope: 1 })));
  const multipliers = ledger.add({ length: node.length, set, key }, nameOf, node);
  return { seed: { node, weight: ledger.graph.unary("negate", multipliers) }, multipliers };
}

/** ‖a‖ ≤ u is (‖a‖² − u²) / 2u ≤ 0, which is smooth and convex for u > 0. Its multiplier y is y · (u, −a) / u in the cone. */
function smoothCones(ledger: Ledger, { node, nameOf }: Requirement, cones: Int32Array): Priced {
  const { graph } = ledger;
  const groups = joined(Array.from(cones, (size, k) => ramp(size, k, 0)));
  const isHead = groups.map((group, i) => Number(groups[i - 1] !== group));
  const u = graph.gather(
    node,
    ramp(node.length).filter((i) => isHead[i]),
  );
  const mirrored = graph.binary(
    "multiply",
    node,
    graph.gather(graph.join([graph.number(-1), graph.number(1)]), isHead),
  );
  const slack = graph.binary(
    "divide",
    graph.scatter(graph.binary("multiply", mirrored, node), groups, cones.length),
    graph.binary("add", u, u),
  );
  const y = ledger.add({ length: cones.length, lower: graph.number(0) }, nameOf, slack);
  return {
    seed: { node: slack, weight: graph.unary("negate", y) },
    multipliers: graph.binary("multiply", graph.gather(graph.binary("divide", y, u), groups), mirrored),
  };
}

/** `start` is a guess at the multipliers. */
export function priced(ledger: Ledger, requirement: Requirement, start: Node | undefined, isSmooth: boolean): Priced {
  const { graph } = ledger;
  const { node, nameOf, key, lower, upper, cones, pricedAt } = requirement;
  const { length } = node;
  if (cones) return (isSmooth ? smoothCones : pricedCones)(ledger, requirement, cones);
  const zero = graph.number(0);
  const side = (bound: number | Node, sign: { lower?: Node; upper?: Node }): Node => {
    const slack = bound === 0 ? graph.unary("negate", node) : graph.binary("subtract", boundNode(graph, bound), node);
    if (pricedAt === undefined) return ledger.add({ length, start, key, ...sign }, nameOf, slack);
    ledger.pieces.push({ start: pricedAt, node: slack });
    return graph.point(pricedAt, length);
  };
  const parts = lower === upper ? [side(upper, {})] : [];
  if (lower !== upper && upper !== Infinity) parts.push(side(upper, { lower: zero }));
  if (lower !== upper && lower !== -Infinity) parts.push(side(lower, { upper: zero }));
  const weight = parts.length > 1 ? graph.binary("add", parts[0], parts[1]) : (parts[0] ?? graph.spread(zero, length));
  return { seed: { node, weight }, multipliers: weight };
}
