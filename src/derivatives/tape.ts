// The chain rule through a problem's graph, as links: from its numbers and its point, to its map and its outputs.
// The slopes are nodes of the same graph, which the kernel measures at the answer.

import { pullBack } from "../graph/adjoint.js";
import { ramp } from "../graph/indices.js";
import type { Node, NodeOf } from "../graph/node.js";
import { partsOf } from "../graph/order.js";
import type { Inequality } from "../inequality/inequality.js";
import { Meter } from "../inequality/meter.js";
import type { Part } from "../inequality/readout.js";
import type { Address } from "../kernel/kernel.js";
import type { Block } from "../problem/checked.js";
import { entriesLink, type Link, matrixLink, Slot, type Values, vectorLink } from "./links.js";

const SWITCHES = new Set<Node["operation"]>(["abs", "min", "max", "atLeast", "above"]);
const ONE = Float64Array.of(1);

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
      const square = { rows: dimension, columns: dimension };
      this.varyingLinks.push(matrixLink(this.point, this.value, square, false, this.numbersFrom(callback)));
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
    const add = (source: Slot, rows: Int32Array, columns: Int32Array, slopes: Values = () => ONE): void => {
      links.push(entriesLink(source, target, rows, columns, slopes));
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
        if (!slope) continue;
        // A scalar spreads.
        const columns = operand.length === length ? this.run(length) : new Int32Array(length);
        add(this.slotOf(operand), this.run(length), columns, this.valuesOf(slope));
      }
    }
  }

  /** d(A v) = A dv + dA v */
  private addProduct(node: NodeOf<"product">, links: Link[]): void {
    const { matrix, transposed, operands } = node;
    const [target, entries] = [this.slotOf(node), this.numbersFrom(this.vi.layout.vector(matrix.data))];
    links.push(
      matrixLink(this.slotOf(operands[0]), target, matrix, transposed, entries),
      vectorLink(this.slotOf(matrix.data), target, matrix, transposed, this.valuesOf(operands[0])),
    );
  }

  private addCopy(node: Node, target: Slot, start: number, links: Link[]): Slot {
    links.push(entriesLink(this.slotOf(node), target, this.run(node.length, start), this.run(node.length), () => ONE));
    return target;
  }

  private valuesOf(node: Node): Values {
    this.measured.add(node);
    return () => this.meter.values(node);
  }

  private numbersFrom(address: Address): Values {
    return () => this.vi.heap.numbers.subarray(address / 8);
  }

  /** first, first + 1, … as a view of one list that all links share. */
  private run(length: number, first = 0): Int32Array {
    if (this.counting.length < first + length) this.counting = ramp(Math.max(first + length, 2 * this.counting.length));
    return this.counting.subarray(first, first + length);
  }
}
