// What the operators and functions of the language mean, and which operands they take.
import type { CheckedMatrix } from "../problem/checked.js";
import { counted, quoted } from "../problem/messages.js";
import { nearestName } from "../problem/nearest.js";
import type { Graph } from "./graph.js";
import type { BinaryOperation, Node, UnaryOperation } from "./node.js";
import { faultAt, type Source, type Step } from "./syntax.js";

/** A matrix on its way to `@`. It carries a scalar factor, since `-A @ v` is (−A) v and `2 * A @ v` is (2A) v. */
export interface MatrixValue {
  readonly operation: "matrix";
  readonly name: string;
  readonly matrix: CheckedMatrix;
  readonly factor: Node;
}

export type Value = Node | MatrixValue;

const ELEMENTWISE: Record<string, BinaryOperation> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "^": "power",
};

const ARGUMENT_COUNTS = new Map(
  Object.entries({ sqrt: 1, exp: 1, log: 1, abs: 1, sin: 1, cos: 1, tanh: 1, min: 2, max: 2, sum: 1, dot: 2, norm: 1 }),
);

export function isFunctionName(name: string): boolean {
  return ARGUMENT_COUNTS.has(name);
}

export function describe(value: Value): string {
  if (value.operation !== "matrix") return value.length === 1 ? "a scalar" : `a vector of length ${value.length}`;
  return `the ${value.matrix.rows} × ${value.matrix.columns} matrix ${quoted(value.name)}`;
}

export function applyNegation(graph: Graph, a: Value): Value {
  return a.operation === "matrix" ? { ...a, factor: graph.unary("negate", a.factor) } : graph.unary("negate", a);
}

export function applyOperator(graph: Graph, a: Value, b: Value, source: Source, step: Step): Value {
  if (step.token === "@") return matrixProduct(graph, a, b, source, step);
  const operation = ELEMENTWISE[step.token];
  if (a.operation !== "matrix" && b.operation !== "matrix") return elementwise(graph, operation, a, b, source, step);
  if (a.operation === "matrix" && isScalar(b) && (operation === "multiply" || operation === "divide")) {
    return { ...a, factor: graph.binary(operation, a.factor, b) };
  }
  if (b.operation === "matrix" && isScalar(a) && operation === "multiply") {
    return { ...b, factor: graph.binary(operation, a, b.factor) };
  }
  throw mismatch(a, b, source, step, 'a matrix only beside "@", as in w * (A @ v)');
}

export function applyFunction(graph: Graph, values: readonly Value[], source: Source, step: Step): Node {
  const name = step.token;
  const count = ARGUMENT_COUNTS.get(name);
  if (count === undefined) {
    const names = [...ARGUMENT_COUNTS.keys()];
    const nearest = nearestName(name, names);
    const detail = `unknown function ${quoted(name)}, expected one of ${names.join(", ")}`;
    throw faultAt(source, step.offset, nearest ? `${detail}; did you mean "${nearest}"?` : detail);
  }
  if (values.length !== count) {
    const found = counted(values.length, "argument");
    throw faultAt(source, step.offset, `found ${found} for "${name}", expected ${count}`);
  }
  const matrix = values.find((value) => value.operation === "matrix");
  if (matrix)
    throw faultAt(source, step.offset, `found ${describe(matrix)} in "${name}", expected a scalar or a vector`);

  const [a, b] = values as readonly Node[];
  switch (name) {
    case "min":
    case "max":
      return elementwise(graph, name, a, b, source, step);
    case "sum":
      return graph.sum(a);
    case "dot":
      return dot(graph, a, b, source, step);
    case "norm":
      return a.length === 1 ? graph.unary("abs", a) : graph.unary("sqrt", dot(graph, a, a, source, step));
    default:
      return graph.unary(name as UnaryOperation, a);
  }
}

function isScalar(value: Value): value is Node {
  return value.operation !== "matrix" && value.length === 1;
}

function elementwise(graph: Graph, operation: BinaryOperation, a: Node, b: Node, source: Source, step: Step): Node {
  if (a.length === b.length || a.length === 1 || b.length === 1) return graph.binary(operation, a, b);
  throw mismatch(a, b, source, step, "equal lengths or a scalar");
}

function dot(graph: Graph, a: Node, b: Node, source: Source, step: Step): Node {
  if (a.length !== b.length) throw mismatch(a, b, source, step, "equal lengths");
  return graph.sum(graph.binary("multiply", a, b));
}

/** As in NumPy: A @ v is A v, v @ A is Aᵀv, and u @ v is their inner product. */
function matrixProduct(graph: Graph, a: Value, b: Value, source: Source, step: Step): Node {
  if (a.operation !== "matrix" && b.operation !== "matrix") return dot(graph, a, b, source, step);
  const transposed = b.operation === "matrix";
  const { matrix, factor } = (transposed ? b : a) as MatrixValue;
  const vector = transposed ? a : b;
  if (vector.operation === "matrix") throw mismatch(a, b, source, step, "a vector on one side, as in A @ (B @ v)");
  const length = transposed ? matrix.rows : matrix.columns;
  if (vector.length !== length) throw mismatch(a, b, source, step, `a vector of length ${length}`);
  return graph.binary("multiply", factor, graph.product(matrix, vector, transposed));
}

function mismatch(a: Value, b: Value, source: Source, step: Step, expected: string): Error {
  const found = `${describe(a)} and ${describe(b)}`;
  return faultAt(source, step.offset, `found ${found} for "${step.token}", expected ${expected}`);
}
