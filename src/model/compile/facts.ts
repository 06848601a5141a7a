// What the structure of a graph says of each node, whatever its numbers.
import { tick } from "../../base/deadline.js";
import type { Graph } from "../../graph/graph.js";
import { placeIn } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";
import type { Span } from "../graph-model.js";
import { kinkAt } from "./kinks.js";

const LINEAR = new Set<Node["operation"]>(["add", "subtract", "negate", "sum", "product", "gather", "scatter", "join"]);
/** The degree of all that is neither constant, affine nor quadratic. */
const CURVED = 3;

/** Coordinates, as spans that rise and do not touch. */
export class Coordinates {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(spans: readonly Span[]) {
    for (const span of [...spans].sort((a, b) => a.start - b.start)) this.append(span);
  }

  append({ start, length }: Span): void {
    if (this.ends.at(-1) === start) this.ends[this.ends.length - 1] += length;
    else {
      this.starts.push(start);
      this.ends.push(start + length);
    }
  }

  covers(start: number, end: number): boolean {
    const k = placeIn(this.starts, start);
    return this.starts[k] <= start && end <= this.ends[k];
  }

  meets(start: number, end: number): boolean {
    const k = placeIn(this.starts, end - 1);
    return this.starts[k] < end && start < this.ends[k];
  }

  /** Those from `start` up to `end`. */
  within(start: number, end: number): Span[] {
    const spans: Span[] = [];
    for (let k = placeIn(this.starts, start); this.starts[k] < end; k++) {
      const first = Math.max(start, this.starts[k]);
      if (first < this.ends[k]) spans.push({ start: first, length: Math.min(end, this.ends[k]) - first });
    }
    return spans;
  }
}

/** It keeps up with a graph that grows. */
export class Facts {
  // By a node's id. The coordinates that it reads lie from its start up to its end.
  private readonly degrees: number[] = [];
  private readonly kinked: boolean[] = [];
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(private readonly graph: Graph) {}

  /** 0 for a constant, 1 if affine, 2 if quadratic, and 3 for all else. */
  degreeOf(node: Node): number {
    return this.degrees[this.learnt(node)];
  }

  readonly hasKink = (node: Node): boolean => this.kinked[this.learnt(node)];

  /** False only if it reads none of them. */
  mayRead(node: Node, coordinates: Coordinates): boolean {
    return node.varies && coordinates.meets(this.starts[this.learnt(node)], this.ends[node.id]);
  }

  readsOnly(root: Node, coordinates: Coordinates): boolean {
    const isInDoubt = (node: Node): boolean =>
      node.varies && !coordinates.covers(this.starts[this.learnt(node)], this.ends[node.id]);
    return !isInDoubt(root) || partsOf([root], isInDoubt).every(({ operation }) => operation !== "point");
  }

  private learnt({ id }: Node): number {
    while (this.degrees.length <= id) this.learn(this.graph.nodes[this.degrees.length]);
    return id;
  }

  private learn(node: Node): void {
    tick();
    let [start, end] = node.operation === "point" ? [node.start, node.start + node.length] : [2 ** 30, 0];
    let isKinked = kinkAt(node) !== undefined;
    let greatest = node.varies ? 1 : 0;
    for (const { id } of node.operands) {
      start = Math.min(start, this.starts[id]);
      end = Math.max(end, this.ends[id]);
      isKinked ||= this.kinked[id];
      greatest = Math.max(greatest, this.degrees[id]);
    }
    this.starts.push(start);
    this.ends.push(end);
    this.kinked.push(isKinked);
    this.degrees.push(this.degreeFrom(node, greatest));
  }

  private degreeFrom({ operation, operands: [a, b], varies }: Node, greatest: number): number {
    if (!varies || operation === "point" || LINEAR.has(operation) || (operation === "divide" && !b.varies))
      return greatest;
    const isProduct = operation === "multiply" || operation === "gate";
    return isProduct ? Math.min(this.degrees[a.id] + this.degrees[b.id], CURVED) : CURVED;
  }
}
