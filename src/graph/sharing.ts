// Finds the scalars that many rows of a Jacobian have in common.

import { tick } from "../base/deadline.js";
import { isElementwise } from "./adjoint.js";
import type { Node, Piece } from "./node.js";

/**
 * A scalar with p inputs that q rows use costs p·q entries if written out, and p + q and an extra unknown if not.
 * The unknown is worth it once both p and q are this many.
 */
export const MANY = 8;

/**
 * In order of evaluation, the varying scalars that many rows use: the products, and the elementwise parts at which the
 * paths from those rows meet. So Q = x1 + … + x500 is listed, but not its partial sums, which only lead to Q.
 */
export function sharedScalars(pieces: readonly Piece[], nodeCount: number): Node[] {
  const rows = new Float64Array(nodeCount);
  const consumers = new Float64Array(nodeCount);
  const lastRoot = new Int32Array(nodeCount).fill(-1);
  const scalars: Node[] = [];

  // The operand of each sum and product joins the roots as it is met.
  const roots = pieces.map(({ node }) => node).filter(({ length }) => length > 0);
  for (const [index, root] of roots.entries()) {
    consumers[root.id]++;
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      tick();
      // All below a node with many rows has many too. To stop there keeps the whole search linear.
      if (!node.varies || lastRoot[node.id] === index || rows[node.id] >= MANY) continue;
      const isNew = lastRoot[node.id] < 0;
      lastRoot[node.id] = index;
      rows[node.id] += root.length;
      if (isNew && node.length === 1) scalars.push(node);
      for (const operand of node.operands) {
        if (isNew) consumers[operand.id] += node.length;
        if (isElementwise(node)) pending.push(operand);
        else if (isNew) roots.push(operand);
      }
    }
  }
  return scalars
    .filter((node) => rows[node.id] >= MANY)
    .filter((node) => node.operation === "product" || (isElementwise(node) && consumers[node.id] > 1))
    .sort((a, b) => a.id - b.id);
}
