// Builds nodes, so that equal parts are one node. It simplifies only where every value, NaN included, and every length
// is kept: x·1 is x, but x·0 and x − x stay as they are.
import type { CheckedMatrix } from "../problem/checked.js";
import { BINARY, UNARY } from "./arithmetic.js";
import type { BinaryOperation, Node, UnaryOperation } from "./node.js";

/** Up to this exponent a power is a few multiplications: far cheaper than `pow`, and a few roundings less exact. */
const LARGEST_EXPANDED_POWER = 8;

const KINDS = [...Object.keys(UNARY), ...Object.keys(BINARY), "sum", "point", "product", "transposedProduct"];
const CODES = new Map(KINDS.map((kind, code) => [kind, code]));
const NO_OPERANDS: readonly Node[] = [];

/** One number for a kind of node and two indices, by Szudzik's pairing. It is exact while both are below 2²⁴. */
function keyOf(kind: string, i: number, j: number): number {
  return (i >= j ? i * i + i + j : j * j + i) * KINDS.length + (CODES.get(kind) as number);
}

export function isNumber(node: Node, value: number): boolean {
  return node.operation === "number" && Object.is(node.value, value);
}

/** The caller sees to it that lengths agree. */
export class Graph {
  private readonly made: Node[] = [];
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
    return this.operation(operation, keyOf(operation, a.id, 0), a.length, [a]);
  }

  binary(operation: BinaryOperation, a: Node, b: Node): Node {
    if (a.operation === "number" || b.operation === "number") {
      const simpler = this.simplified(operation, a, b);
      if (simpler) return simpler;
    }
    const swap = (operation === "add" || operation === "multiply") && a.id > b.id;
    const key = swap ? keyOf(operation, b.id, a.id) : keyOf(operation, a.id, b.id);
    return this.operation(operation, key, a.length === 1 ? b.length : a.length, [a, b]);
  }

  sum(a: Node): Node {
    return a.length === 1 ? a : this.operation("sum", keyOf("sum", a.id, 0), 1, [a]);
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
    if (length === 1 && a.length === 1) return a;
    if (a.operation === "gather")
      return this.gather(
        a.operands[0],
        indices.map((i) => a.indices[i]),
      );
    if (length > 0 && indices.every((index, k) => index === indices[0] + k)) {
      if (length === a.length) return a;
      if (a.operation === "point") return this.point(a.start + indices[0], length);
    }
    const key = `gather ${a.id} ${indices.reduce((hash, index) => (Math.imul(hash, 31) + index) | 0, length)}`;
    const known = this.byKey.get(key);
    const isSame =
      known?.operation === "gather" &&
      known.length === length &&
      known.indices.every((index, k) => index === indices[k]);
    if (isSame) return known;
    const { varies } = a;
    return this.keep(this.byKey, key, {
      id: this.made.length,
      length,
      varies,
      operands: [a],
      operation: "gather",
      indices,
    });
  }

  /** a where the condition, a comparison, is 1, and b where it is 0. What is not chosen may be NaN. */
  choose(condition: Node, a: Node, b: Node): Node {
    const otherwise = this.binary("subtract", this.number(1), condition);
    return this.binary("add", this.binary("gate", condition, a), this.binary("gate", otherwise, b));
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
    key: number,
    length: number,
    operands: readonly Node[],
  ): Node {
    const varies = operands[0].varies || operands[operands.length - 1].varies;
    return (
      this.byKey.get(key) ?? this.keep(this.byKey, key, { id: this.made.length, length, varies, operands, operation })
    );
  }

  private keep<Key>(table: Map<Key, Node>, key: Key, node: Node): Node {
    this.made.push(node);
    table.set(key, node);
    return node;
  }
}
