// Which members of a family may move each entry of a node.
import { tick } from "../../base/deadline.js";
import { eachStored } from "../../base/matrix.js";
import { joined, picked } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";
import type { Span } from "../graph-model.js";

/** The `first` of an entry that no member moves, and its `last` if it is a constant, or else follows other variables. */
const NOBODY = 2 ** 30;
export const CONSTANT = -2;
const GIVEN = -1;

/** Only the members from first[k] to last[k] may move entry k. */
export interface Movers {
  readonly first: Int32Array;
  readonly last: Int32Array;
}

/** Shows each term of a total: the entry that it goes into, its place in the operand, and that of its weight. */
export type EachTerm = (visit: (entry: number, place: number, weight: number) => void) => void;

export function isTotal({ operation }: Node): boolean {
  return operation === "sum" || operation === "scatter" || operation === "product";
}

export function termsOf(total: Node): EachTerm {
  return (visit) => {
    tick(total.operation === "product" ? total.matrix.data.length : total.operands[0].length);
    if (total.operation === "product") return eachStored(total.matrix, total.transposed, visit);
    for (let k = 0; k < total.operands[0].length; k++)
      visit(total.operation === "scatter" ? total.indices[k] : 0, k, k);
  };
}

function unmoved(length: number, last: number): Movers {
  return { first: new Int32Array(length).fill(NOBODY), last: new Int32Array(length).fill(last) };
}

export class Influence {
  /** Undefined for a node that reads none of the controls. */
  readonly #movers = new Map<Node, Movers | undefined>();

  constructor(
    private readonly controls: readonly Span[],
    private readonly ownerOf: Int32Array,
  ) {}

  /** To be called before a root, or any part of it, is asked about. */
  learn(root: Node): void {
    for (const node of partsOf([root], (part) => part.varies && !this.#movers.has(part))) {
      const isMoved = node.operands.some(this.isMoved);
      this.#movers.set(node, isMoved ? this.#fromOperands(node) : this.#ofControls(node));
    }
  }

  readonly isMoved = (node: Node): boolean => this.#movers.get(node) !== undefined;

  readonly moversOf = (node: Node): Movers =>
    this.#movers.get(node) ?? unmoved(node.length, node.varies ? GIVEN : CONSTANT);

  /** A part of the point lies within one variable. */
  #ofControls(node: Node): Movers | undefined {
    if (node.operation !== "point") return undefined;
    let before = 0;
    for (const { start, length } of this.controls) {
      const at = before + node.start - start;
      before += length;
      if (node.start < start || node.start >= start + length) continue;
      const owners = this.ownerOf.subarray(at, at + node.length);
      return { first: owners, last: owners };
    }
    return undefined;
  }

  #fromOperands(node: Node): Movers {
    tick(node.length);
    const parts = node.operands.map(this.moversOf);
    const [a] = parts;
    if (node.operation === "gather")
      return { first: picked(a.first, node.indices), last: picked(a.last, node.indices) };
    if (node.operation === "join")
      return { first: joined(parts.map(({ first }) => first)), last: joined(parts.map(({ last }) => last)) };
    if (parts.length === 1 && !isTotal(node)) return a;
    const { first, last } = unmoved(node.length, CONSTANT);
    function take(entry: number, from: Movers, place: number): void {
      first[entry] = Math.min(first[entry], from.first[place]);
      last[entry] = Math.max(last[entry], from.last[place]);
    }
    if (isTotal(node)) termsOf(node)((entry, place) => take(entry, a, place));
    else for (const part of parts) for (let k = 0; k < node.length; k++) take(k, part, part.first.length > 1 ? k : 0);
    return { first, last };
  }
}
