// Which members of a family may move each entry of a node.
import { tick } from "../../base/deadline.js";
import { eachStored } from "../../base/matrix.js";
import { picked } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";
import { kinkAt } from "../compile/kinks.js";
import type { Members, Span } from "../graph-model.js";

/** The `first` of an entry that no member moves, and its `last` if it is a constant, or else follows other variables. */
const NOBODY = 2 ** 30;
export const CONSTANT = -2;
const GIVEN = -1;

/** Only the members from first[k · step] to last[k · step] may move entry k. The step is 0 if all entries are alike. */
export interface Movers {
  readonly first: Int32Array;
  readonly last: Int32Array;
  readonly step: 0 | 1;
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
    const [{ length }] = total.operands;
    const entries = total.operation === "scatter" ? total.indices : undefined;
    for (let k = 0; k < length; k++) visit(entries ? entries[k] : 0, k, k);
  };
}

function unmoved(length: number, last: number): Movers {
  return {
    first: new Int32Array(length).fill(NOBODY),
    last: new Int32Array(length).fill(last),
    step: length > 1 ? 1 : 0,
  };
}

const [OF_CONSTANT, OF_GIVEN] = [CONSTANT, GIVEN].map((last) => unmoved(1, last));

function narrowed({ first, last }: Pick<Movers, "first" | "last">): Movers {
  let k = 1;
  while (k < first.length && first[k] === first[0] && last[k] === last[0]) k++;
  return { first, last, step: k < first.length ? 1 : 0 };
}

export class Influence {
  readonly everyone: Movers;
  /** Undefined for a node that reads none of the controls. */
  private readonly movers = new Map<Node, Movers | undefined>();
  private readonly kinked = new Set<Node>();

  constructor(
    private readonly controls: readonly Span[],
    private readonly members: Members,
  ) {
    this.everyone = { first: Int32Array.of(0), last: Int32Array.of(members.count - 1), step: 0 };
  }

  /** To be called before a root, or any part of it, is asked about. */
  learn(root: Node): void {
    for (const node of partsOf([root], (part) => part.varies && !this.movers.has(part))) {
      const isMoved = node.operands.some(this.isMoved);
      if (isMoved && (kinkAt(node) || node.operands.some((part) => this.kinked.has(part)))) this.kinked.add(node);
      this.movers.set(node, isMoved ? this.fromOperands(node) : this.ofControls(node));
    }
  }

  readonly isMoved = (node: Node): boolean => this.movers.get(node) !== undefined;

  readonly moversOf = (node: Node): Movers => this.movers.get(node) ?? (node.varies ? OF_GIVEN : OF_CONSTANT);

  /** A part of the point lies within one variable. */
  private ofControls(node: Node): Movers | undefined {
    if (node.operation !== "point") return undefined;
    let before = 0;
    for (const { start, length } of this.controls) {
      const at = before + node.start - start;
      before += length;
      if (node.start < start || node.start >= start + length) continue;
      const owners = this.members.ownerOf.subarray(at, at + node.length);
      return narrowed({ first: owners, last: owners });
    }
    return undefined;
  }

  private fromOperands(node: Node): Movers {
    tick(node.length);
    const parts = node.operands.map(this.moversOf);
    const [a, b = OF_CONSTANT] = parts;
    if (node.operation === "gather")
      return a.step ? narrowed({ first: picked(a.first, node.indices), last: picked(a.last, node.indices) }) : a;
    const isElementwise = node.operation !== "join" && !isTotal(node);
    if (isElementwise && this.covers(a, b)) return a;
    if (isElementwise && this.covers(b, a)) return b;
    const { first, last } = unmoved(node.length, CONSTANT);
    function take(entry: number, from: Movers, place: number): void {
      first[entry] = Math.min(first[entry], from.first[place * from.step]);
      last[entry] = Math.max(last[entry], from.last[place * from.step]);
    }
    if (isTotal(node)) termsOf(node)((entry, place) => take(entry, a, place));
    else {
      for (const [side, part] of parts.entries()) {
        const [start, { length }] = node.operation === "join" ? [node.starts[side], node.operands[side]] : [0, node];
        for (let k = 0; k < length; k++) take(start + k, part, k);
      }
    }
    return narrowed({ first, last });
  }

  /** Whether all the members move every entry. */
  isShared({ first, last, step }: Movers): boolean {
    return step === 0 && first[0] === 0 && last[0] === this.members.count - 1;
  }

  /** Whether they also move no kink in it. */
  isSharedAndSmooth(node: Node): boolean {
    return this.isShared(this.moversOf(node)) && !this.kinked.has(node);
  }

  /** True only if `b` adds nothing to `a`, in any entry. */
  private covers(a: Movers, b: Movers): boolean {
    return a === b || b === OF_CONSTANT || this.isShared(a);
  }
}
