// A stretch of the point's coordinates, such as a family's t, as nodes depend on it.

import { gradient, type Seed } from "./gradient.js";
import type { Graph } from "./graph.js";
import { joined, ramp } from "./indices.js";
import type { Node, NodeOf, Piece } from "./node.js";
import { partsOf } from "./order.js";

export const LINEAR: ReadonlySet<Node["operation"]> = new Set([
  "point",
  "add",
  "subtract",
  "negate",
  "sum",
  "product",
  "gather",
  "scatter",
  "join",
]);

/** The parts of the roots that read the stretch, in order of evaluation. A node of the point is inside it or outside. */
function readersOf(roots: readonly Node[], stretch: Node): Set<Node> {
  const { start, length } = stretch as NodeOf<"point">;
  const readers = new Set<Node>();
  for (const node of partsOf(roots, ({ varies }) => varies)) {
    const isInside = node.operation === "point" && node.start >= start && node.start < start + length;
    if (isInside || node.operands.some((operand) => readers.has(operand))) readers.add(node);
  }
  return readers;
}

/** The first root that is not affine in the stretch by its form, or −1. Its slope may depend on the other coordinates. */
export function firstNotAffine(roots: readonly Node[], stretch: Node): number {
  const readers = readersOf(roots, stretch);
  const curved = new Set<Node>();
  for (const node of readers) {
    const { operation, operands } = node;
    const [left, right] = operands.map((operand) => readers.has(operand));
    const scales =
      operation === "multiply" || operation === "gate" ? !(left && right) : operation === "divide" && !right;
    if (!(scales || LINEAR.has(operation)) || operands.some((operand) => curved.has(operand))) curved.add(node);
  }
  return roots.findIndex((root) => curved.has(root));
}

/** The pieces with `values` in the place of the stretch. */
export function substituted(graph: Graph, pieces: readonly Piece[], stretch: Node, values: Node): Piece[] {
  const { start: first } = stretch as NodeOf<"point">;
  const images = new Map<Node, Node>();
  const imageOf = (node: Node): Node => images.get(node) ?? node;
  const roots = pieces.map(({ node }) => node);
  for (const node of readersOf(roots, stretch)) {
    const isLeaf = node.operation === "point";
    images.set(
      node,
      isLeaf ? graph.slice(values, node.start - first, node.length) : graph.rebuilt(node, node.operands.map(imageOf)),
    );
  }
  return pieces.map(({ start, node }) => ({ start, node: imageOf(node) }));
}

/** The gradient in the stretch of ⟨weights, the sum of the pieces⟩, with the weights held fixed. */
export function slopeIn(graph: Graph, pieces: readonly Piece[], stretch: Node, weights: Node): Node {
  const { start: first, length } = stretch as NodeOf<"point">;
  const roots = pieces.map(({ node }) => node);
  const readers = readersOf(roots, stretch);
  const seeds = pieces
    .filter(({ node }) => readers.has(node))
    .map(({ start, node }): Seed => ({ node, weight: graph.slice(weights, start, node.length) }));
  const parts = gradient(graph, seeds, (node) => readers.has(node));
  if (parts.length === 0) return graph.spread(graph.number(0), length);
  const places = joined(parts.map(({ start, node }) => ramp(node.length, start - first)));
  return graph.scatter(graph.join(parts.map(({ node }) => node)), places, length);
}
