// Walks a graph without recursion, and with no memory of the nodes that are behind it.
import { tick } from "../base/deadline.js";
import type { Node } from "./node.js";

/** A binary heap with the greatest id on top. */
class Frontier {
  readonly nodes: Node[] = [];

  push(node: Node): void {
    const { nodes } = this;
    let at = nodes.length;
    for (; at > 0 && nodes[(at - 1) >> 1].id < node.id; at = (at - 1) >> 1) nodes[at] = nodes[(at - 1) >> 1];
    nodes[at] = node;
  }

  pop(): Node {
    const { nodes } = this;
    const top = nodes[0];
    const last = nodes.pop() as Node;
    let at = 0;
    for (let child = 1; child < nodes.length; at = child, child = 2 * at + 1) {
      if (child + 1 < nodes.length && nodes[child + 1].id > nodes[child].id) child++;
      if (nodes[child].id <= last.id) break;
      nodes[at] = nodes[child];
    }
    if (nodes.length > 0) nodes[at] = last;
    return top;
  }
}

const always = (): boolean => true;

/** The roots and their parts that pass `admits`, each before its operands. Below a node that fails `opens` it does not go. */
export function downFrom(
  roots: readonly Node[],
  admits: (node: Node) => boolean = always,
  opens: (node: Node) => boolean = always,
): Node[] {
  const frontier = new Frontier();
  const order: Node[] = [];
  for (const root of roots) if (admits(root)) frontier.push(root);
  while (frontier.nodes.length > 0) {
    tick();
    const node = frontier.pop();
    if (node === order.at(-1)) continue;
    order.push(node);
    if (opens(node)) for (const operand of node.operands) if (admits(operand)) frontier.push(operand);
  }
  return order;
}

/** The same in order of evaluation. */
export function partsOf(roots: readonly Node[], admits?: (node: Node) => boolean): Node[] {
  return downFrom(roots, admits).reverse();
}
