// The present values of nodes that do not depend on the point, for what must be known before anything is laid out.

import { tick } from "../base/deadline.js";
import { eachStored } from "../base/matrix.js";
import { BINARY, markGreatest, UNARY } from "./arithmetic.js";
import type { Node } from "./node.js";
import { partsOf } from "./order.js";

const ELEMENTWISE: Partial<Record<string, (a: number, b: number) => number>> = { ...UNARY, ...BINARY };

function computed(node: Node, operands: readonly Float64Array[]): Float64Array {
  if (node.operation === "data") return node.values;
  tick(node.length);
  const out = new Float64Array(node.length);
  const [a, b = a] = operands;
  const apply = ELEMENTWISE[node.operation];
  if (apply) for (let i = 0; i < out.length; i++) out[i] = apply(a[a.length > 1 ? i : 0], b[b.length > 1 ? i : 0]);
  else if (node.operation === "number") out[0] = node.value;
  else if (node.operation === "sum") for (let i = 0; i < a.length; i++) out[0] += a[i];
  else if (node.operation === "argmax") markGreatest(a, node.width, out);
  else if (node.operation === "gather") for (let i = 0; i < out.length; i++) out[i] = a[node.indices[i]];
  else if (node.operation === "scatter") for (let i = 0; i < a.length; i++) out[node.indices[i]] += a[i];
  else if (node.operation === "join") for (const [k, part] of operands.entries()) out.set(part, node.starts[k]);
  else if (node.operation === "product") {
    eachStored(node.matrix, node.transposed, (i, j, entry) => {
      out[i] += node.matrix.data[entry] * a[j];
    });
  }
  return out;
}

/** The arrays of the problem that these nodes read. */
export function arraysIn(roots: readonly Node[]): Set<Float64Array> {
  const arrays = new Set<Float64Array>();
  for (const node of partsOf(roots)) {
    if (node.operation === "data") arrays.add(node.values);
    else if (node.operation === "product") arrays.add(node.matrix.data);
  }
  return arrays;
}

/** It remembers what it has computed, so it must not outlive a change of the problem's numbers. */
export class Constants {
  private readonly known = new Map<Node, Float64Array>();

  /** Not to be written to. */
  of(root: Node): Float64Array {
    const { known } = this;
    for (const node of partsOf([root], (part) => !known.has(part))) {
      known.set(
        node,
        computed(
          node,
          node.operands.map((operand) => known.get(operand) as Float64Array),
        ),
      );
    }
    return known.get(root) as Float64Array;
  }
}
