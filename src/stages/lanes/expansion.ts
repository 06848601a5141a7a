// A problem's numbers and the nodes of its graph, as wires. What a batch changes is an input, and all else a constant.

import { eachStored } from "../../base/matrix.js";
import type { Node, NodeOf, Piece, UnaryOperation } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";
import type { Run } from "../../inequality/run.js";
import type { Address } from "../../kernel/kernel.js";
import type { Block, BlockOf } from "../../problem/checked.js";
import { scalarOf } from "../../problem/checked.js";
import type { Circuit, Wire } from "./circuit.js";
import { ONE, TooManyGates, ZERO } from "./circuit.js";

/** No circuit that is small enough to gain has a longer vector. */
const LONGEST = 8192;

/** Instance k has this wire's number at `address + 8 · k · stride`. */
export interface Port {
  readonly wire: Wire;
  readonly address: Address;
  readonly stride: number;
}

export class Expansion {
  readonly inputs: Port[] = [];
  /** The coordinates of the point. The caller appends each before a node reads it. */
  readonly point: Wire[] = [];
  private readonly known = new Map<Node | Float64Array, Wire[]>();

  constructor(
    readonly circuit: Circuit,
    private readonly run: Run,
  ) {}

  numbers(array: Float64Array): Wire[] {
    let wires = this.known.get(array);
    if (wires) return wires;
    if (array.length > LONGEST) throw new TooManyGates();
    const derived = this.run.vi.problem.derived?.find((entry) => entry.array === array);
    wires = derived ? this.of(derived.node).slice() : new Array<Wire>(array.length).fill(-1);
    for (const [k, target] of this.run.targets.entries())
      for (let i = 0; target.array === array && i < target.length; i++) wires[target.offset + i] = this.input(k, i);
    for (let i = 0; i < wires.length; i++) if (wires[i] < 0) wires[i] = this.circuit.constant(array[i]);
    this.known.set(array, wires);
    return wires;
  }

  /** A block's own number, or a section's greatest level. */
  scalar(block: Block, isMax = false): Wire {
    const k = this.run.targets.findIndex(
      (target) => target.block === block && !target.array && target.path.endsWith(".max") === isMax,
    );
    if (k >= 0) return this.input(k, 0);
    return this.circuit.constant(isMax ? (block as BlockOf<"boxSection">).max : scalarOf(block));
  }

  of(root: Node): Wire[] {
    for (const node of partsOf([root], (part) => !this.known.has(part))) {
      if (node.length > LONGEST) throw new TooManyGates();
      this.known.set(node, this.expand(node));
    }
    return this.known.get(root) as Wire[];
  }

  /** Adds the pieces to a map's values. */
  addTo(values: readonly Wire[], pieces: readonly Piece[]): Wire[] {
    const sums = values.slice();
    for (const { start, node } of pieces)
      for (const [i, wire] of this.of(node).entries()) sums[start + i] = this.circuit.add(sums[start + i], wire);
    return sums;
  }

  private input(k: number, entry: number): Wire {
    const { inputs, targets } = this.run;
    const wire = this.circuit.variable();
    this.inputs.push({ wire, address: inputs[k].address + 8 * entry, stride: targets[k].length });
    return wire;
  }

  private expand(node: Node): Wire[] {
    const { circuit } = this;
    const operands = node.operands.map((operand) => this.known.get(operand) as Wire[]);
    const [a, b] = operands;
    const wires = new Array<Wire>(node.length).fill(ZERO);
    switch (node.operation) {
      case "number":
        return [circuit.constant(node.value)];
      case "data":
        return this.numbers(node.values);
      case "point":
        return this.point.slice(node.start, node.start + node.length);
      case "sum":
        return [circuit.sum(a)];
      case "join":
        return operands.flat();
      case "gather":
        return wires.map((_, k) => a[node.indices[k]]);
      case "scatter":
        for (const [k, i] of node.indices.entries()) wires[i] = circuit.add(wires[i], a[k]);
        return wires;
      case "product":
        return this.product(node, a, wires);
      case "argmax":
        return this.argmax(a, node.width);
    }
    const { operation } = node;
    if (!b) return a.map((wire) => circuit.unary(operation as UnaryOperation, wire));
    return wires.map((_, k) => circuit.binary(operation as "add", a[k % a.length], b[k % b.length]));
  }

  /** A stored 0 times a NaN is a NaN, but the point has none. */
  private product({ matrix, transposed, operands }: NodeOf<"product">, vector: Wire[], sums: Wire[]): Wire[] {
    const { circuit } = this;
    const entries = this.numbers(matrix.data);
    const isDefined = operands[0].operation === "point";
    eachStored(matrix, transposed, (i, j, k) => {
      if (entries[k] !== ZERO || !isDefined)
        sums[i] = circuit.add(sums[i], circuit.binary("multiply", entries[k], vector[j]));
    });
    return sums;
  }

  private argmax(values: Wire[], width: number): Wire[] {
    const { circuit } = this;
    let [greatest, isOpen] = [ZERO, ONE];
    return values.map((value, k) => {
      if (k % width === 0)
        [greatest, isOpen] = [values.slice(k, k + width).reduce((a, b) => circuit.binary("max", a, b)), ONE];
      const mark = circuit.multiply(isOpen, circuit.binary("atLeast", value, greatest));
      isOpen = circuit.subtract(isOpen, mark);
      return circuit.add(mark, circuit.binary("multiply", ZERO, greatest));
    });
  }
}
