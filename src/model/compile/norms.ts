// The root of a sum of squares is a norm, however it is written, and has a kink at its tip.

import type { Graph } from "../../graph/graph.js";
import { isNumber } from "../../graph/graph.js";
import { tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { GraphModel } from "../graph-model.js";
import { isSquare, kinkAt, rewritten } from "./kinks.js";

/** The nodes whose squares add up to this one, entry by entry or, for a scalar, in all. Undefined if it is no such sum. */
function rootsOfTerms(graph: Graph, total: Node): Node[] | undefined {
  const roots: Node[] = [];
  for (const open = [{ node: total, weight: 1 }]; open.length > 0; ) {
    const { node, weight } = open.pop() as (typeof open)[number];
    const [a, b] = node.operands;
    const [factor, other] = a?.operation === "number" ? [a, b] : [b, a];
    if (!node.varies) return undefined;
    if (isSquare(node)) roots.push(graph.binary("multiply", a, graph.number(Math.sqrt(weight))));
    else if (node.operation === "add" && a.length === b.length) open.push({ node: b, weight }, { node: a, weight });
    else if (node.operation === "sum" && total.length === 1) open.push({ node: a, weight });
    else if (node.operation === "multiply" && factor.operation === "number" && factor.value > 0)
      open.push({ node: other, weight: weight * factor.value });
    else return undefined;
  }
  return roots;
}

function isRoot(node: Node): boolean {
  return node.varies && (node.operation === "sqrt" || (node.operation === "power" && isNumber(node.operands[1], 0.5)));
}

function asNorm(graph: Graph, node: Node): Node {
  const roots = isRoot(node) && !kinkAt(node) ? rootsOfTerms(graph, node.operands[0]) : undefined;
  if (!roots) return node;
  const all = graph.join(roots);
  if (all.length === node.length) return graph.unary("abs", all);
  const groups = tabulated(all.length, (k) => k % node.length);
  return graph.unary("sqrt", graph.scatter(graph.binary("multiply", all, all), groups, node.length));
}

/** The same model, with each such root in the one form that counts as a kink. */
export function withNorms(model: GraphModel): GraphModel {
  const { graph, players, constraints } = model;
  const hasRoot = new Set<Node>();
  for (const node of graph.nodes)
    if (isRoot(node) || node.operands.some((operand) => hasRoot.has(operand))) hasRoot.add(node);
  if (hasRoot.size === 0) return model;
  const made = (root: Node): Node =>
    rewritten(
      graph,
      root,
      (node) => hasRoot.has(node),
      (_, node) => asNorm(graph, node),
    );
  return {
    ...model,
    players: players.map((player) => ({ ...player, objective: made(player.objective) })),
    constraints: constraints.map((constraint) => ({ ...constraint, node: made(constraint.node) })),
  };
}
