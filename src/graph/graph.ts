// Builds nodes, so that equal parts are one node. It simplifies only where every value, NaN included, and every length
// is kept: x·1 is x, but x·0 and x − x stay as they are.

import { tick } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import type { CheckedMatrix } from "../base/matrix.js";
import { BINARY, UNARY } from "./arithmetic.js";
import { areEqual, hashOf, isRun, picked, ramp, tabulated } from "./indices.js";
import type { BinaryOperation, Node, UnaryOperation } from "./node.js";
import { FEW_NODES, NodeTable, nodeLimit } from "./node-table.js";

/** Up to this exponent a power is a few multiplications: far cheaper than `pow`, and a few roundings less exact. */
export const LARGEST_EXPANDED_POWER = 8;

const KINDS = { point: 0, product: 1, transposedProduct: 2 };
const NO_OPERANDS: readonly Node[] = [];

/** One number for a kind of node and two indices, by Szudzik's pairing. It is exact while both are below 2²⁴. */
function keyOf(kind: keyof typeof KINDS, i: number, j: number): number {
  return (i >= j ? i * i + i + j : j * j + i) * 3 + KINDS[kind];
}

export function isNumber(node: Node, value: number): boolean {
  return node.operation === "number" && Object.is(node.value, value);
}

export class TooManyNodes extends ProblemError {
  constructor(limit: number) {
    const remedy = "write it with vectors, or give Node a larger heap with --max-old-space-size";
    super("problem", `found formulas of over ${limit} operations, expected no more than the memory holds; ${remedy}`);
  }
}

/** The caller sees to it that lengths agree. */
export class Graph {
  private readonly made: Node[] = [];
  private limit = FEW_NODES;
  private readonly byOperands = new NodeTable();
  private readonly byKey = new Map<number | string, Node>();
  private readonly byContent = new Map<number | string | Float64Array, Node>();
  private matrixIndices?: Map<CheckedMatrix, number>;

  /** Every node made so far, at the index of its id. Some may be part of no result. */
  get nodes(): readonly Node[] {
    return this.made;
  }

  number(value: number): Node {
    const key = Object.is(value, -0) ? "-0" : value; // A map takes −0 for 0, but 1/x does not.
    return (
      this.byContent.get(key) ??
      this.keep(this.byContent, key, {
        id: this.made.length,
        length: 1,
        varies: false,
        operands: NO_OPERANDS,
        operation: "number",
        value,
      })
    );
  }

  data(values: Float64Array): Node {
    return (
      this.byContent.get(values) ??
      this.keep(this.byContent, values, {
        id: this.made.length,
        length: values.length,
        varies: false,
        operands: NO_OPERANDS,
        operation: "data",
        values,
      })
    );
  }

  point(start: number, length: number): Node {
    const key = start + length < 2 ** 24 ? keyOf("point", start, length) : `${start} ${length}`;
    return (
      this.byKey.get(key) ??
      this.keep(this.byKey, key, {
        id: this.made.length,
        length,
        varies: true,
        operands: NO_OPERANDS,
        operation: "point",
        start,
      })
    );
  }

  unary(operation: UnaryOperation, a: Node): Node {
    if (a.operation === "number") return this.number(UNARY[operation](a.value));
    if (operation === "negate" && a.operation === "negate") return a.operands[0];
    return this.operation(operation, a.length, [a]);
  }

  binary(operation: BinaryOperation, a: Node, b: Node): Node {
    if (a.operation === "number" || b.operation === "number") {
      const simpler = this.simplified(operation, a, b);
      if (simpler) return simpler;
    }
    return this.operation(operation, a.length === 1 ? b.length : a.length, [a, b]);
  }

  sum(a: Node): Node {
    return a.length === 1 ? a : this.operation("sum", 1, [a]);
  }

  /** A a, or Aᵀa. The operand has the full length: a scalar does not spread here. */
  product(matrix: CheckedMatrix, a: Node, transposed = false): Node {
    this.matrixIndices ??= new Map();
    const index = this.matrixIndices.get(matrix) ?? this.matrixIndices.size;
    this.matrixIndices.set(matrix, index);
    const key = keyOf(transposed ? "transposedProduct" : "product", a.id, index);
    return (
      this.byKey.get(key) ??
      this.keep(this.byKey, key, {
        id: this.made.length,
        length: transposed ? matrix.columns : matrix.rows,
        varies: a.varies,
        operands: [a],
        operation: "product",
        matrix,
        transposed,
      })
    );
  }

  /** Entry k is a[indices[k]]. The indices are kept, not copied. */
  gather(a: Node, indices: Int32Array): Node {
    const { length } = indices;
    if (a.operation === "gather") return this.gather(a.operands[0], picked(a.indices, indices));
    if (isRun(indices)) {
      if (length === a.length) return a;
      if (a.operation === "point") return this.point(a.start + indices[0], length);
    }
    return this.indexed("gather", a, indices, length);
  }

  /** A vector of `length` zeros, to whose entry indices[k] is added a[k]. A scalar spreads. */
  scatter(a: Node, indices: Int32Array, length: number): Node {
    const full = this.spread(a, indices.length);
    if (length === 1) return this.sum(full);
    return length === indices.length && isRun(indices) ? full : this.indexed("scatter", full, indices, length);
  }

  /**
   * The least or the greatest of each of `rows` equal runs. It is the sum of the entries that are chosen, so the matrix is
   * an operand like any other, and every walk of the graph reaches it.
   */
  extreme(operation: "min" | "max", matrix: Node, rows: number): Node {
    const width = matrix.length / rows;
    if (width === 1) return matrix;
    if (width === 2) {
      const [left, right] = [0, 1].map((first) => this.gather(matrix, ramp(rows, first, 2)));
      return this.binary(operation, left, right);
    }
    const chosen = this.argmax(operation === "max" ? matrix : this.unary("negate", matrix), width);
    const rowOf = tabulated(matrix.length, (k) => Math.floor(k / width));
    return this.scatter(this.binary("gate", chosen, matrix), rowOf, rows);
  }

  /** The parts one after another. */
  join(parts: readonly Node[]): Node {
    if (parts.length === 1) return parts[0];
    const key = `join ${parts.map(({ id }) => id)}`;
    let length = 0;
    const starts = parts.map((part) => {
      length += part.length;
      return length - part.length;
    });
    const varies = parts.some((part) => part.varies);
    return (
      this.byKey.get(key) ??
      this.keep(this.byKey, key, {
        id: this.made.length,
        length,
        varies,
        operands: parts,
        operation: "join",
        starts,
      })
    );
  }

  /** A scalar as a vector. Any other node has that length already. */
  spread(a: Node, length: number): Node {
    return a.length === length ? a : this.gather(a, new Int32Array(length));
  }

  /** The `length` entries from `start` on. */
  slice(a: Node, start: number, length: number): Node {
    return length === a.length ? a : this.gather(a, ramp(length, start));
  }

  /** The same operation on other operands, which have the same lengths. */
  rebuilt(node: Node, operands: readonly Node[]): Node {
    if (operands.every((operand, k) => operand === node.operands[k])) return node;
    const [a, b] = operands;
    if (node.operation === "sum") return this.sum(a);
    if (node.operation === "product") return this.product(node.matrix, a, node.transposed);
    if (node.operation === "gather") return this.gather(a, node.indices);
    if (node.operation === "scatter") return this.scatter(a, node.indices, node.length);
    if (node.operation === "join") return this.join(operands);
    if (node.operation === "argmax") return this.argmax(a, node.width);
    return b ? this.binary(node.operation as BinaryOperation, a, b) : this.unary(node.operation as UnaryOperation, a);
  }

  /** a where the condition, a comparison, is 1, and b where it is 0. What is not chosen may be NaN. */
  choose(condition: Node, a: Node, b: Node): Node {
    const otherwise = this.binary("subtract", this.number(1), condition);
    return this.binary("add", this.binary("gate", condition, a), this.binary("gate", otherwise, b));
  }

  private argmax(a: Node, width: number): Node {
    const key = `argmax ${a.id} ${width}`;
    const { length, varies } = a;
    return (
      this.byKey.get(key) ??
      this.keep(this.byKey, key, { id: this.made.length, length, varies, operands: [a], operation: "argmax", width })
    );
  }

  private indexed(operation: "gather" | "scatter", a: Node, indices: Int32Array, length: number): Node {
    tick(indices.length);
    const key = `${operation} ${a.id} ${length} ${hashOf(indices)}`;
    const known = this.byKey.get(key);
    if (known?.operation === operation && areEqual(known.indices, indices)) return known;
    const { varies } = a;
    return this.keep(this.byKey, key, { id: this.made.length, length, varies, operands: [a], operation, indices });
  }

  private simplified(operation: BinaryOperation, a: Node, b: Node): Node | undefined {
    if (b.operation !== "number") return operation === "multiply" ? this.simplified(operation, b, a) : undefined;
    if (a.operation === "number") return this.number(BINARY[operation](a.value, b.value));
    switch (operation) {
      case "subtract":
        return isNumber(b, 0) ? a : undefined;
      case "multiply":
      case "divide":
        return b.value === 1 ? a : b.value === -1 ? this.unary("negate", a) : undefined;
      case "power":
        if (b.value === -1) return this.binary("divide", this.number(1), a);
        return Number.isInteger(b.value) && b.value >= 1 && b.value <= LARGEST_EXPANDED_POWER
          ? this.bySquaring(a, b.value)
          : undefined;
      default:
        return undefined;
    }
  }

  private bySquaring(a: Node, exponent: number): Node {
    if (exponent === 1) return a;
    if (exponent % 2 === 1) return this.binary("multiply", this.bySquaring(a, exponent - 1), a);
    const root = this.bySquaring(a, exponent / 2);
    return this.binary("multiply", root, root);
  }

  private operation(
    operation: UnaryOperation | BinaryOperation | "sum",
    length: number,
    operands: readonly Node[],
  ): Node {
    const a = operands[0];
    const b = operands[operands.length - 1];
    const known = this.byOperands.find(operation, a, b, operation === "add" || operation === "multiply");
    if (known) return known;
    const node = this.numbered({ id: this.made.length, length, varies: a.varies || b.varies, operands, operation });
    this.byOperands.add(node);
    return node;
  }

  private keep<Key>(table: Map<Key, Node>, key: Key, node: Node): Node {
    table.set(key, this.numbered(node));
    return node;
  }

  private numbered(node: Node): Node {
    tick();
    if (node.id >= this.limit) this.limit = nodeLimit();
    if (node.id >= this.limit) throw new TooManyNodes(this.limit);
    this.made.push(node);
    return node;
  }
}
