// The chain rule through a node that moves entries about: its places fold into the rows and columns of the Jacobian.
import { eachStored, toCsr } from "../base/matrix.js";
import type { Graph } from "./graph.js";
import { picked, placeIn, ramp } from "./indices.js";
import type { Node, NodeOf } from "./node.js";

/** For each k, row rows[k] of the Jacobian gains coefficient[k] · d node[places[k]]. */
export interface Reach {
  readonly node: Node;
  readonly rows: Int32Array;
  readonly places: Int32Array;
  readonly coefficient: Node;
}

/** By a node's id: at most how many entries one of its rows has, on average, if all below it is written out. */
export function widthsOf(nodes: readonly Node[]): Float64Array {
  const widths = new Float64Array(nodes.length);
  for (const node of nodes) {
    if (!node.varies) continue;
    const [a, b = a] = node.operands;
    if (node.operation === "point") widths[node.id] = 1;
    else if (node.operation === "product") widths[node.id] = (widths[a.id] * node.matrix.data.length) / node.length;
    else if (node.operation === "sum" || node.operation === "scatter" || node.operation === "join") {
      for (const part of node.operands) widths[node.id] += (widths[part.id] * part.length) / node.length;
    } else widths[node.id] = widths[a.id] + (a === b ? 0 : widths[b.id]);
  }
  return widths;
}

export class Folding {
  /** For each entry of a sum, a scatter or a product: the operand's entries in it, and their places in a matrix. */
  private readonly terms = new Map<Node, ReturnType<typeof toCsr>>();

  /** `spend` is told of each list of entries before it is made. */
  constructor(
    private readonly graph: Graph,
    private readonly spend: (entries: number) => void,
  ) {}

  /** Entry k is values[places[k]], and a scalar still spreads. */
  at(values: Node, places: Int32Array): Node {
    return values.length === 1 ? values : this.graph.gather(values, places);
  }

  /** The same entries, in terms of the node's operands. */
  through(reach: Reach): Reach[] {
    const { node, places } = reach;
    if (node.operation === "join") return this.throughJoin(reach, node);
    if (node.operation !== "gather") return [this.throughSums(reach)];
    this.spend(places.length);
    return [{ ...reach, node: node.operands[0], places: picked(node.indices, places) }];
  }

  private throughJoin({ rows, places, coefficient }: Reach, { operands, starts }: NodeOf<"join">): Reach[] {
    this.spend(places.length);
    const byPart = new Map<number, number[]>();
    for (let k = 0; k < places.length; k++) {
      const part = placeIn(starts, places[k]);
      if (operands[part].varies && !byPart.get(part)?.push(k)) byPart.set(part, [k]);
    }
    return Array.from(byPart, ([part, list]) => {
      const chosen = Int32Array.from(list);
      return {
        node: operands[part],
        rows: picked(rows, chosen),
        places: chosen.map((k) => places[k] - starts[part]),
        coefficient: this.at(coefficient, chosen),
      };
    });
  }

  private throughSums({ node, rows, places, coefficient }: Reach): Reach {
    const { graph } = this;
    const { indptr, indices, data } = this.termsOf(node);
    let count = 0;
    for (let k = 0; k < places.length; k++) count += indptr[places[k] + 1] - indptr[places[k]];
    this.spend(count);
    const [origins, terms] = [new Int32Array(count), new Int32Array(count)];
    for (let k = 0, at = 0; k < places.length; k++) {
      for (let term = indptr[places[k]]; term < indptr[places[k] + 1]; term++, at++) {
        origins[at] = k;
        terms[at] = term;
      }
    }
    let scaled = count > 0 ? this.at(coefficient, origins) : coefficient;
    if (node.operation === "product" && count > 0) {
      const entries = terms.map((term) => data[term]);
      scaled = graph.binary("multiply", scaled, this.at(graph.data(node.matrix.data), entries));
    }
    return { node: node.operands[0], rows: picked(rows, origins), places: picked(indices, terms), coefficient: scaled };
  }

  private termsOf(node: Node): ReturnType<typeof toCsr> {
    let terms = this.terms.get(node);
    if (terms) return terms;
    const { length } = node.operands[0];
    this.spend(node.operation === "product" ? node.matrix.data.length : length);
    terms = toCsr(node.length, (visit) => {
      if (node.operation === "product") return eachStored(node.matrix, node.transposed, visit);
      const targets = node.operation === "scatter" ? node.indices : ramp(length, 0, 0);
      for (let k = 0; k < length; k++) visit(targets[k], k, 0);
    });
    this.terms.set(node, terms);
    return terms;
  }
}
