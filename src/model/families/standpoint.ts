// The point x from which the members of a family deviate. What they take as given reads a copy of it, far beyond every
// unknown, so that it counts as another player's variables do. Once the gradients are taken, the two points are made one.
import { isElementwise } from "../../graph/adjoint.js";
import type { Graph } from "../../graph/graph.js";
import type { Node } from "../../graph/node.js";
import { downFrom, partsOf } from "../../graph/order.js";

/** Where the copy begins. */
const FAR = 2 ** 29;

export class Standpoint {
  private readonly copies = new Map<Node, Node>();
  /** Nodes whose values are known when nobody deviates: these entries of a node of the model, or all of them. */
  private readonly known = new Map<Node, { node: Node; entries?: Int32Array }>();
  private readonly resting = new Map<Node, Node>();

  constructor(private readonly graph: Graph) {}

  /** A node's value at the copy. */
  given(root: Node): Node {
    const { graph } = this;
    const copyOf = (node: Node): Node => this.copies.get(node) ?? node;
    for (const node of partsOf([root], (part) => part.varies && !this.copies.has(part))) {
      const copy =
        node.operation === "point"
          ? graph.point(FAR + node.start, node.length)
          : graph.rebuilt(node, node.operands.map(copyOf));
      this.copies.set(node, copy);
      this.known.set(copy, { node });
    }
    return copyOf(root);
  }

  /** Notes that `deviated` holds these entries of `node`, when nobody deviates. */
  note(deviated: Node, node: Node, entries: Int32Array): void {
    if (!this.known.has(deviated)) this.known.set(deviated, { node, entries });
  }

  /** A node's value when nobody deviates, in the model's own nodes wherever it has them. */
  atRest(root: Node): Node {
    const isNew = (node: Node): boolean => node.varies && !this.resting.has(node);
    const parts = downFrom([root], isNew, (node) => !this.known.has(node)).reverse();
    for (const node of parts) this.resting.set(node, this.rebuilt(node));
    return this.resting.get(root) ?? root;
  }

  private rebuilt(node: Node): Node {
    const { graph } = this;
    const known = this.known.get(node);
    if (known) return known.entries ? graph.gather(known.node, known.entries) : known.node;
    if (node.operation === "point") return node.start < FAR ? node : graph.point(node.start - FAR, node.length);
    const operands = node.operands.map((operand) => this.resting.get(operand) ?? operand);
    if (!isElementwise(node) || node.operation === "argmax") return graph.rebuilt(node, operands);
    // What all members share, such as a price, is a scalar again.
    const narrow = operands.map((part) =>
      part.operation === "gather" && part.operands[0].length === 1 ? part.operands[0] : part,
    );
    return graph.spread(graph.rebuilt(node, narrow), node.length);
  }
}
