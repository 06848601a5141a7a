// The unknowns of a compiled model: the user's own, and then those that its constraints and kinks add.
import { arraysIn, type Constants } from "../../graph/constants.js";
import type { Graph } from "../../graph/graph.js";
import { placeIn } from "../../graph/indices.js";
import type { Node, Piece } from "../../graph/node.js";
import type { CheckedSet } from "../../problem/checked.js";
import type { Unknowns } from "../graph-model.js";

export type NameOf = (index: number) => string;

/** The names of lists that follow one another. */
export class Names {
  private readonly starts: number[] = [];
  private readonly lists: NameOf[] = [];
  count = 0;

  append(length: number, nameOf: NameOf): void {
    this.starts.push(this.count);
    this.lists.push(nameOf);
    this.count += length;
  }

  readonly of = (index: number): string => {
    const k = placeIn(this.starts, index);
    return this.lists[k](index - this.starts[k]);
  };
}

export interface Added extends Unknowns {
  /** What it is in every compilation of its model. A selection has none. */
  readonly key?: string;
  /** For the bound on a kink, that kink. All others are multipliers or selections. */
  readonly kink?: Node;
}

export class Ledger {
  readonly names = new Names();
  readonly derived: { array: Float64Array; node: Node }[] = [];
  /** The conditions of the added unknowns. */
  readonly pieces: Piece[] = [];
  readonly added: Added[] = [];

  constructor(
    readonly graph: Graph,
    readonly constants: Constants,
  ) {}

  get size(): number {
    return this.names.count;
  }

  add(unknowns: Added, nameOf: NameOf, condition?: Node): Node {
    const start = this.size;
    this.added.push(unknowns);
    this.names.append(unknowns.length, nameOf);
    if (condition) this.pieces.push({ start, node: this.graph.spread(condition, unknowns.length) });
    return this.graph.point(start, unknowns.length);
  }

  /** An array of the problem that holds a constant node's values, and follows them through every change. */
  arrayOf(node: Node): Float64Array {
    if (node.operation === "data") return node.values;
    const array = this.constants.of(node).slice();
    if (arraysIn([node]).size > 0) this.derived.push({ array, node });
    return array;
  }

  /** One field of several unknowns, end to end. */
  column(list: readonly Unknowns[], field: "start" | "lower" | "upper"): Node {
    const absent = this.graph.number(field === "start" ? 0 : field === "lower" ? -Infinity : Infinity);
    return this.graph.join(list.map((unknowns) => this.graph.spread(unknowns[field] ?? absent, unknowns.length)));
  }

  /** Bounds that follow one another make one box. */
  setsOf(list: readonly Unknowns[]): CheckedSet[] {
    const sets: CheckedSet[] = [];
    for (let first = 0, end = 1; first < list.length; first = end++) {
      const { set } = list[first];
      while (!set && end < list.length && !list[end].set) end++;
      sets.push(set ?? this.boxOf(list.slice(first, end)));
    }
    return sets;
  }

  private boxOf(list: readonly Unknowns[]): CheckedSet {
    const dimension = list.reduce((total, { length }) => total + length, 0);
    if (list.every(({ lower, upper }) => !lower && !upper)) return { type: "reals", dimension };
    const [lower, upper] = [this.column(list, "lower"), this.column(list, "upper")];
    return { type: "box", dimension, lower: this.arrayOf(lower), upper: this.arrayOf(upper) };
  }
}

export function productOf(sets: CheckedSet[]): CheckedSet {
  if (sets.length === 1) return sets[0];
  return { type: "product", dimension: sets.reduce((total, { dimension }) => total + dimension, 0), sets };
}

/** The same sum of pieces, in an order in which the first to reach a coordinate follows on from those before it. */
export function covering(graph: Graph, pieces: readonly Piece[], size: number): Piece[] {
  const ordered: Piece[] = [];
  let covered = 0;
  function fillTo(end: number): void {
    if (end > covered) ordered.push({ start: covered, node: graph.spread(graph.number(0), end - covered) });
    covered = Math.max(covered, end);
  }
  for (const { start, node } of [...pieces].sort((a, b) => a.start - b.start || b.node.length - a.node.length)) {
    const last = ordered.at(-1);
    if (last?.start === start && last.node.length === node.length) {
      ordered[ordered.length - 1] = { start, node: graph.binary("add", last.node, node) };
      continue;
    }
    fillTo(start < covered ? start + node.length : start);
    ordered.push({ start, node });
    covered = Math.max(covered, start + node.length);
  }
  fillTo(size);
  return ordered;
}
