// The gradient of a weighted sum of nodes, as nodes, so that it can be differentiated again.
import { pullBack } from "./adjoint.js";
import type { Graph } from "./graph.js";
import { joined } from "./indices.js";
import type { Node, Piece } from "./node.js";
import { downFrom } from "./order.js";

/** ⟨weight, node⟩, with the weight held fixed. A weight of length 1 spreads. */
export interface Seed {
  readonly node: Node;
  readonly weight: Node;
}

/** What takes a node's place in the sweep, given its adjoint; undefined for the usual chain rule. */
export type Rule = (node: Node, adjoint: Node, isGated: boolean) => readonly Seed[] | undefined;

/** The adjoint of one node, as it is being summed. */
interface Account {
  total?: Node;
  /** From gathers. They are scattered together, so that n single entries do not cost n². */
  readonly parts: Node[];
  readonly indices: Int32Array[];
  isGated: boolean;
}

/** The pieces may overlap. Only nodes that pass `matters` are followed, and those must vary. */
export function gradient(graph: Graph, seeds: readonly Seed[], matters: (node: Node) => boolean, rule?: Rule): Piece[] {
  const accounts = new Map<Node, Account>();
  const pieces: Piece[] = [];
  let isGated = false;

  function accountOf(node: Node): Account {
    const account = accounts.get(node) ?? { parts: [], indices: [], isGated };
    accounts.set(node, account);
    account.isGated ||= isGated;
    return account;
  }

  function credit(node: Node, weight: Node): void {
    const account = accountOf(node);
    account.total = account.total ? graph.binary("add", account.total, weight) : weight;
  }

  function passDown(node: Node, adjoint: Node): void {
    const [a] = node.operands;
    if (node.operation === "point") pieces.push({ start: node.start, node: graph.spread(adjoint, node.length) });
    else if (node.operation === "sum") credit(a, adjoint);
    else if (node.operation === "product")
      credit(a, graph.product(node.matrix, graph.spread(adjoint, node.length), !node.transposed));
    else if (node.operation === "scatter")
      credit(a, adjoint.length === 1 ? adjoint : graph.gather(adjoint, node.indices));
    else if (node.operation === "gather") {
      accountOf(a).parts.push(graph.spread(adjoint, node.length));
      accountOf(a).indices.push(node.indices);
    } else if (node.operation === "join") {
      for (const [k, part] of node.operands.entries()) {
        if (matters(part))
          credit(part, adjoint.length === 1 ? adjoint : graph.slice(adjoint, node.starts[k], part.length));
      }
    } else passDownElementwise(node, adjoint);
  }

  function passDownElementwise(node: Node, adjoint: Node): void {
    const wasGated = isGated;
    isGated ||= node.operation === "gate";
    for (const [side, operand] of node.operands.entries()) {
      const part = matters(operand) && pullBack(graph, node, side, adjoint, wasGated);
      if (part) credit(operand, totalFor(graph, operand, part, node.length));
    }
  }

  for (const { node, weight } of seeds) credit(node, weight);
  for (const node of downFrom(
    seeds.map((seed) => seed.node),
    matters,
  )) {
    const account = accounts.get(node);
    if (!account) continue;
    ({ isGated } = account);
    if (account.parts.length > 0)
      credit(node, graph.scatter(graph.join(account.parts), joined(account.indices), node.length));
    const adjoint = account.total as Node;
    const replaced = rule?.(node, adjoint, isGated);
    if (replaced) for (const seed of replaced) credit(seed.node, seed.weight);
    else passDown(node, adjoint);
    accounts.delete(node);
  }
  return pieces;
}

/** An operand's adjoint, from its share in each of `length` entries. A scalar that has spread collects them all. */
export function totalFor(graph: Graph, operand: Node, share: Node, length: number): Node {
  if (operand.length === length) return share;
  return share.length === 1 ? graph.binary("multiply", share, graph.number(length)) : graph.sum(share);
}
