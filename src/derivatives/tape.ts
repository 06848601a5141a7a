// The chain rule through a problem's graph, as links: from its numbers and its point, to its map and its outputs.
// The slopes are nodes of the same graph, which the kernel measures at the answer.

import { type CheckedMatrix, eachStored } from "../base/matrix.js";
import { pullBack } from "../graph/adjoint.js";
import { ramp } from "../graph/indices.js";
import type { Node, NodeOf } from "../graph/node.js";
import { partsOf } from "../graph/order.js";
import type { Inequality } from "../inequality/inequality.js";
import { Meter } from "../inequality/meter.js";
import type { Part } from "../inequality/readout.js";
import type { Address } from "../kernel/kernel.js";
import type { Block } from "../problem/checked.js";
import { type Link, Slot } from "./links.js";

const SWITCHES = new Set<Node["operation"]>(["abs", "min", "max", "atLeast", "above"]);

export class Tape {
  readonly point: Slot;
  readonly value: Slot;
  readonly outputs: readonly Slot[];
  /** The arguments of `abs`, and the differences of those of `min`, `max` and comparisons: each has a kink at 0. */
  readonly switches: { readonly slot: Slot; readonly node: Node };
  /** In order of evaluation. The numbers of the sets, which move the point, act between the two lists. */
  readonly constantLinks: Link[] = [];
  readonly varyingLinks: Link[] = [];
  readonly meter: Meter;
  private readonly slots = new Map<Node | Float64Array | Block, Slot>();
  private readonly patterns = new Map<CheckedMatrix, readonly [Int32Array, Int32Array]>();
  private readonly measured = new Set<Node>();
  private counting: Int32Array = new Int32Array(0);

  /** A user's function has its dense Jacobian at the address `callback`. */
  constructor(
    private readonly vi: Inequality,
    parts: readonly Part[],
    callback?: Address,
  ) {
    const { graph, operatorPieces, constraintPieces, dimension } = vi.lifting;
    const { derived = [] } = vi.problem;
    const pieces = [...operatorPieces, ...constraintPieces];
    const outputs = parts.map((part) => (part.of === "node" ? part.node : graph.point(part.start, part.length)));
    const roots = [...[...pieces, ...derived].map(({ node }) => node), ...outputs];
    const gaps = partsOf(roots).flatMap(({ operation, operands: [a, b] }) =>
      SWITCHES.has(operation) ? (b ? graph.binary("subtract", a, b) : a) : [],
    );
    const switches = graph.join([graph.number(1), ...gaps]);
    [this.point, this.value] = [new Slot(vi.size), new Slot(vi.size)];

    for (const node of partsOf([...roots, switches])) this.addNode(node);
    for (const { start, node } of pieces) this.addCopy(node, this.value, start, this.varyingLinks);
    this.outputs = outputs.map((node) => this.addCopy(node, new Slot(node.length), 0, this.varyingLinks));
    this.switches = { node: switches, slot: this.addCopy(switches, new Slot(switches.length), 0, this.varyingLinks) };
    if (callback) {
      const [rows, columns] = this.patternOf({ rows: dimension, columns: dimension, data: new Float64Array(0) });
      const slopes = (): Float64Array => vi.heap.numbers.subarray(callback / 8);
      const places = this.run(rows.length);
      this.varyingLinks.push({ source: this.point, target: this.value, rows, columns, places, slopes });
    }
    this.meter = new Meter(vi.layout, graph, [...this.measured.add(switches)]);
  }

  /** Of an array of the problem, or of a block's scalars. An array that is derived has the slot of its node. */
  slotOf(holder: Node | Float64Array | Block): Slot {
    const known = this.slots.get(holder);
    if (known) return known;
    const isArray = holder instanceof Float64Array;
    const same = isArray
      ? this.vi.problem.derived?.find(({ array }) => array === holder)?.node
      : "values" in holder && holder.values;
    const slot = same ? this.slotOf(same) : new Slot("length" in holder ? holder.length : 2);
    this.slots.set(holder, slot);
    return slot;
  }

  private addNode(node: Node): void {
    const { graph } = this.vi.lifting;
    const { length } = node;
    const [a] = node.operands;
    const links = node.varies ? this.varyingLinks : this.constantLinks;
    const target = this.slotOf(node);
    const add = (source: Slot, rows: Int32Array, columns: Int32Array, slope = graph.number(1)): void => {
      links.push({ source, target, rows, columns, ...this.slopesOf(slope, rows.length) });
    };
    if (node.operation === "point") add(this.point, this.run(length), this.run(length, node.start));
    else if (node.operation === "sum") add(this.slotOf(a), new Int32Array(a.length), this.run(a.length));
    else if (node.operation === "gather") add(this.slotOf(a), this.run(length), node.indices);
    else if (node.operation === "scatter") add(this.slotOf(a), node.indices, this.run(a.length));
    else if (node.operation === "product") this.addProduct(node, links);
    else if (node.operation === "join")
      for (const [k, part] of node.operands.entries()) this.addCopy(part, target, node.starts[k], links);
    else {
      for (const [side, operand] of node.operands.entries()) {
        const slope = operand.operation !== "number" && pullBack(graph, node, side, graph.number(1), false);
        if (slope) add(this.slotOf(operand), this.run(length), this.entriesOf(operand, length), slope);
      }
    }
  }

  /** d(A v) = A dv + dA v */
  private addProduct(node: NodeOf<"product">, links: Link[]): void {
    const { heap, layout } = this.vi;
    const { matrix, transposed } = node;
    const [vector] = node.operands;
    const pattern = this.patternOf(matrix);
    const [rows, columns] = transposed ? [pattern[1], pattern[0]] : pattern;
    const entries = this.run(rows.length);
    const target = this.slotOf(node);
    const first = layout.vector(matrix.data) / 8;
    const [ofMatrix, ofVector] = [() => heap.numbers.subarray(first), this.slopesOf(vector, 0).slopes];
    links.push(
      { source: this.slotOf(vector), target, rows, columns, places: entries, slopes: ofMatrix },
      { source: this.slotOf(matrix.data), target, rows, columns: entries, places: columns, slopes: ofVector },
    );
  }

  private addCopy(node: Node, target: Slot, start: number, links: Link[]): Slot {
    const { length } = node;
    const ones = this.slopesOf(this.vi.lifting.graph.number(1), length);
    links.push({
      source: this.slotOf(node),
      target,
      rows: this.run(length, start),
      columns: this.run(length),
      ...ones,
    });
    return target;
  }

  private slopesOf(node: Node, count: number): Pick<Link, "places" | "slopes"> {
    this.measured.add(node);
    return { places: this.entriesOf(node, count), slopes: () => this.meter.values(node) };
  }

  /** A scalar spreads. */
  private entriesOf({ length }: Node, count: number): Int32Array {
    return length === 1 ? new Int32Array(count) : this.run(count);
  }

  /** first, first + 1, … as a view of one list that all links share. */
  private run(length: number, first = 0): Int32Array {
    if (this.counting.length < first + length) this.counting = ramp(Math.max(first + length, 2 * this.counting.length));
    return this.counting.subarray(first, first + length);
  }

  /** The row and the column of each stored entry. */
  private patternOf(matrix: CheckedMatrix): readonly [Int32Array, Int32Array] {
    const known = this.patterns.get(matrix);
    if (known) return known;
    const count = matrix.indices?.length ?? matrix.rows * matrix.columns;
    const pattern = [new Int32Array(count), new Int32Array(count)] as const;
    eachStored(matrix, false, (row, column, entry) => {
      pattern[0][entry] = row;
      pattern[1][entry] = column;
    });
    this.patterns.set(matrix, pattern);
    return pattern;
  }
}
