// What the operators and functions of the language mean, and which operands they take.
import { counted, quoted } from "../../base/messages.js";
import { nearestName } from "../../base/nearest.js";
import { describeShape, type Shape, sizeOf } from "../../base/shape.js";
import { UNARY } from "../../graph/arithmetic.js";
import type { BinaryOperation, Node, UnaryOperation } from "../../graph/node.js";
import type { Step } from "../syntax.js";
import { faultAt } from "../tokens.js";
import { broadcastShape } from "./axes.js";
import { asValue, type Item, wholeNumber } from "./indexing.js";
import { formed, matrixProduct } from "./matrices.js";
import { type Reduction, reduced } from "./reductions.js";
import { type ArrayValue, arrayOf, mismatch, type Value, vectorOf, type Workspace } from "./value.js";

const ELEMENTWISE: Record<string, BinaryOperation> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "^": "power",
  "**": "power",
};

const REDUCTIONS = new Set(["sum", "prod", "norm", "cumsum", "min", "max"]);

/** The least and the greatest number of arguments. */
const ARGUMENT_COUNTS = new Map<string, readonly number[]>([
  ...Object.keys(UNARY)
    .filter((name) => name !== "negate")
    .map((name) => [name, [1, 1]] as const),
  ...Object.entries({ sum: [1, 2], prod: [1, 2], norm: [1, 2], cumsum: [1, 2], dot: [2, 2], if: [3, 3] }),
  ...["min", "max", "concat"].map((name) => [name, [1, Infinity]] as const),
]);

export function isFunctionName(name: string): boolean {
  return ARGUMENT_COUNTS.has(name);
}

export function applyNegation({ graph }: Workspace, a: Value): Value {
  return a.kind === "matrix"
    ? { ...a, scale: graph.unary("negate", a.scale) }
    : arrayOf(graph.unary("negate", a.node), a.shape);
}

/** Whether the labels of one axis of a matrix would be laid along the other. The sizes of a square one do not show that. */
function isCrossed(matrix: Shape, other: Shape): boolean {
  return (
    matrix.length > 1 &&
    matrix.some(({ labels: own }, k) => {
      const met = other.at(k - 2)?.labels;
      return met && met === matrix[1 - k].labels && own?.some((label, i) => label !== met[i]);
    })
  );
}

function commonShape(a: Value, b: Value, step: Step): Shape {
  const shape = broadcastShape(a.shape, b.shape);
  if (shape && !isCrossed(a.shape, b.shape) && !isCrossed(b.shape, a.shape)) return shape;
  if (shape) throw mismatch(a, b, step, "labels that meet their like: turn a vector by v[:, None], or a matrix by .T");
  const hasMatrix = a.shape.length > 1 || b.shape.length > 1;
  throw mismatch(
    a,
    b,
    step,
    hasMatrix
      ? "shapes that broadcast: a vector meets the rows, and v[:, None] the columns"
      : "equal lengths or a scalar",
  );
}

export function elementwise(space: Workspace, operation: BinaryOperation, a: Value, b: Value, step: Step): ArrayValue {
  const shape = commonShape(a, b, step);
  if (shape.length > 1) space.allow(sizeOf(shape), step);
  const left = space.stretched(formed(space, a, step), shape, step);
  return arrayOf(space.graph.binary(operation, left, space.stretched(formed(space, b, step), shape, step)), shape);
}

function isScalar(value: Value): value is ArrayValue {
  return value.kind === "array" && value.node.length === 1;
}

export function applyOperator(space: Workspace, a: Value, b: Value, step: Step): Value {
  if (step.token === "@") return matrixProduct(space, a, b, step);
  const operation = ELEMENTWISE[step.token];
  if (a.kind === "matrix" && isScalar(b) && (operation === "multiply" || operation === "divide")) {
    return { ...a, scale: space.graph.binary(operation, a.scale, b.node) };
  }
  if (b.kind === "matrix" && operation === "multiply" && isScalar(a)) {
    return { ...b, scale: space.graph.binary(operation, a.node, b.scale) };
  }
  return elementwise(space, operation, a, b, step);
}

function opposite({ graph }: Workspace, truth: Node): Node {
  return graph.binary("subtract", graph.number(1), truth);
}

export function applyComparison(space: Workspace, a: Value, b: Value, step: Step): ArrayValue {
  const { token } = step;
  commonShape(a, b, step);
  const operation = token === "==" || token === "!=" ? "equal" : token.length === 2 ? "atLeast" : "above";
  const { node, shape } =
    token[0] === "<" ? elementwise(space, operation, b, a, step) : elementwise(space, operation, a, b, step);
  return { kind: "array", shape, node: token === "!=" ? opposite(space, node) : node, isTruth: true };
}

function chosen(space: Workspace, [test, a, b]: readonly ArrayValue[], step: Step): ArrayValue {
  const { graph } = space;
  const shape = commonShape(test, { ...a, shape: commonShape(a, b, step) }, step);
  const [truth, first, second] = [test, a, b].map((value) => space.stretched(value, shape, step));
  const condition = test.isTruth ? truth : opposite(space, graph.binary("equal", truth, graph.number(0)));
  return arrayOf(graph.choose(condition, first, second), shape);
}

function joinedNode(space: Workspace, parts: readonly ArrayValue[], step: Step): Node {
  space.allow(
    parts.reduce((total, { node }) => total + node.length, 0),
    step,
  );
  return space.graph.join(parts.map(({ node }) => node));
}

/** Scalars and vectors end to end, or matrices one below another. */
function concatenated(space: Workspace, parts: readonly ArrayValue[], step: Step): ArrayValue {
  const columns = parts[0].shape[1];
  const misfit = parts.find(({ shape }) => shape[1]?.size !== columns?.size);
  if (misfit) throw mismatch(parts[0], misfit, step, "scalars and vectors, or matrices with equally many columns");
  const node = joinedNode(space, parts, step);
  return columns ? arrayOf(node, [{ size: node.length / columns.size }, columns]) : vectorOf(node);
}

/** [a, b, c] is a vector of scalars, a matrix of rows, or a list of labels. */
export function applyList(space: Workspace, items: readonly Item[], step: Step): Item {
  const labels = items.flatMap((item) => (item.kind === "labels" && !item.isList ? item.labels : []));
  if (labels.length === items.length) return { kind: "labels", labels, isList: true, place: step };
  const parts = items.map((item) => formed(space, asValue(item), step));
  const [first] = parts;
  const misfit = parts.find(({ shape, node }) => shape.length > 1 || node.length !== first.node.length);
  if (misfit?.shape.length === 2)
    throw faultAt(step, `found ${describeShape(misfit.shape)} in a list, expected scalars or vectors`);
  if (misfit) throw mismatch(first, misfit, step, "scalars, or rows of one length; concat(…) joins end to end");
  const isMatrix = parts.every(({ shape }) => shape.length === 1);
  const list = arrayOf(joinedNode(space, parts, step), [{ size: parts.length }, ...(isMatrix ? first.shape : [])]);
  return parts.every(({ isTruth }) => isTruth) ? { ...list, isTruth: true } : list;
}

function checkCall({ length }: readonly Item[], step: Step): void {
  const name = step.token;
  const [least, most] = ARGUMENT_COUNTS.get(name) ?? [];
  if (least === undefined) {
    const names = [...ARGUMENT_COUNTS.keys()];
    const nearest = name === "where" ? "if" : name === "ln" ? "log" : nearestName(name, names);
    const detail = `unknown function ${quoted(name)}, expected one of ${names.join(", ")}`;
    throw faultAt(step, nearest ? `${detail}; did you mean "${nearest}"?` : detail);
  }
  if (length >= least && length <= most) return;
  const expected = least === most ? least : most === Infinity ? `${least} or more` : `${least} or ${most}`;
  throw faultAt(step, `found ${counted(length, "argument")} for "${name}", expected ${expected}`);
}

export function applyFunction(space: Workspace, items: readonly Item[], step: Step): Value {
  checkCall(items, step);
  const name = step.token;
  const [first, second] = items;
  if (name === "dot") return matrixProduct(space, asValue(first), asValue(second), step);
  const isPairwise = (name === "min" || name === "max") && second && (second.kind !== "axis" || items.length > 2);
  if (REDUCTIONS.has(name) && !isPairwise) {
    const axis = second && (second.kind === "axis" ? second.axis : wholeNumber(space, second, step, "an axis"));
    return reduced(space, name as Reduction, formed(space, asValue(first), step), axis, step);
  }
  const values = items.map((item) => formed(space, asValue(item), step));
  if (isPairwise) return values.reduce((a, b) => elementwise(space, name, a, b, step));
  if (name === "if") return chosen(space, values, step);
  if (name === "concat") return concatenated(space, values, step);
  return arrayOf(space.graph.unary(name as UnaryOperation, values[0].node), values[0].shape);
}
