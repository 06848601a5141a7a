// The nodes at which an objective or a constraint has a kink.
import type { Graph } from "../../graph/graph.js";
import { tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";

/** `pair` is the elementwise `min` or `max`. `extreme` and `norm` reduce groups of their one argument's entries. */
export interface Kink {
  readonly kind: "abs" | "pair" | "extreme" | "norm";
  readonly node: Node;
  readonly arguments: readonly Node[];
  /** 1 if it is convex, and −1 for `min`. */
  readonly curvature: 1 | -1;
}

function isTotal({ operation }: Node): boolean {
  return operation === "sum" || operation === "scatter";
}

export function isSquare({ operation, operands }: Node): boolean {
  return operation === "multiply" && operands[0] === operands[1];
}

export function kinkAt(node: Node): Kink | undefined {
  const { operation, operands } = node;
  if (!node.varies) return undefined;
  if (operation === "abs") return { kind: "abs", node, arguments: operands, curvature: 1 };
  if (operation === "min" || operation === "max") {
    return { kind: "pair", node, arguments: operands, curvature: operation === "max" ? 1 : -1 };
  }
  const [chosen, matrix] = isTotal(node) && operands[0].operation === "gate" ? operands[0].operands : [];
  if (chosen?.operation === "argmax") {
    return { kind: "extreme", node, arguments: [matrix], curvature: chosen.operands[0] === matrix ? 1 : -1 };
  }
  if (operation !== "sqrt" || !isTotal(operands[0])) return undefined;
  const [squares] = operands[0].operands;
  return isSquare(squares) ? { kind: "norm", node, arguments: [squares.operands[0]], curvature: 1 } : undefined;
}

/** For each entry of the argument of an `extreme` or a `norm`, the entry of the kink that it goes into. */
export function groupsOf({ kind, node, arguments: [argument] }: Kink): Int32Array {
  const [total] = node.operands;
  if (kind === "norm" && total.operation === "scatter") return total.indices;
  return tabulated(argument.length, (k) => Math.floor(k / (argument.length / node.length)));
}

/** The root made again from the bottom up, where `admits` lets in. `replace` sees each node, and its new form. */
export function rewritten(
  graph: Graph,
  root: Node,
  admits: (node: Node) => boolean,
  replace: (old: Node, made: Node) => Node,
): Node {
  const made = new Map<Node, Node>();
  const now = (node: Node): Node => made.get(node) ?? node;
  for (const node of partsOf([root], admits)) {
    made.set(node, replace(node, graph.rebuilt(node, node.operands.map(now))));
  }
  return now(root);
}

/** The square of an absolute value or of a norm is smooth. */
export function withoutSquaredKinks(graph: Graph, root: Node, hasKink: (node: Node) => boolean): Node {
  return rewritten(graph, root, hasKink, (_, node) => {
    const kink = isSquare(node) ? kinkAt(node.operands[0]) : undefined;
    const inner = kink?.node.operands[0] as Node;
    return kink?.kind === "norm" ? inner : kink?.kind === "abs" ? graph.binary("multiply", inner, inner) : node;
  });
}
