// What the operators and functions of the language mean, and which operands they take.
import { counted, quoted } from "../../base/messages.js";
import { nearestName } from "../../base/nearest.js";
import { placeOfLabel, type Shape, sizeOf } from "../../base/shape.js";
import { UNARY } from "../../graph/arithmetic.js";
import type { BinaryOperation, Node, UnaryOperation } from "../../graph/node.js";
import type { Step } from "../syntax.js";
import { faultAt } from "../tokens.js";
import { broadcastShape, isCrossed } from "./axes.js";
import { asValue, type Item, placeOf, placesOfHeld } from "./indexing.js";
import { formed, matrixProduct, transpose } from "./matrices.js";
import { axesIn, concatenated, reshaped, transposedBy } from "./rearranging.js";
import { type Reduction, reduced, summedBy } from "./reductions.js";
import { type ArrayValue, arrayOf, mismatch, SCALAR, type Value, type Workspace } from "./value.js";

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
    .filter((name) => name !== "negate" && name !== "nonnegative")
    .map((name) => [name, [1, 1]] as const),
  ...Object.entries({ sum: [1, 2], prod: [1, 2], norm: [1, 2], cumsum: [1, 2], dot: [2, 2], if: [3, 3] }),
  ...Object.entries({ sumBy: [2, 2], transpose: [1, 2], reshape: [2, 2] }),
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

function spreadTo(space: Workspace, shape: Shape, values: readonly Value[], step: Step): Node[] {
  if (shape.length > 1) space.allow(sizeOf(shape), step);
  return values.map((value) => space.stretched(formed(space, value, step), shape, step));
}

export function elementwise(space: Workspace, operation: BinaryOperation, a: Value, b: Value, step: Step): ArrayValue {
  const shape = commonShape(a, b, step);
  const [left, right] = spreadTo(space, shape, [a, b], step);
  return arrayOf(space.graph.binary(operation, left, right), shape);
}

function isScalar(value: Value): value is ArrayValue {
  return value.kind === "array" && value.node.length === 1 && value.shape.length <= 2;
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

/** Labels are compared as places in one list. One that the list lacks is a slip if it is written out, and else equals none. */
function inOneList(space: Workspace, a: Item, b: Item, step: Step): Value[] {
  const { graph } = space;
  const list = [a, b].map((item) => item.kind === "array" && item.of).find(Boolean);
  return [a, b].map((item) => {
    if (list && item.kind === "labels" && !item.isList)
      return arrayOf(graph.number(placeOf(list, item.labels[0], item.place)), SCALAR);
    if (!list || item.kind !== "array" || !item.of || item.of === list) return asValue(item);
    const places = Float64Array.from(item.of.labels ?? [], (label) => placeOfLabel(list, label) ?? -1);
    return arrayOf(graph.gather(graph.data(places), placesOfHeld(space, item, item.of, step)), item.shape);
  });
}

export function applyComparison(space: Workspace, left: Item, right: Item, step: Step): ArrayValue {
  const { graph } = space;
  const { token } = step;
  const [a, b] = inOneList(space, left, right, step);
  const operation = token === "==" || token === "!=" ? "equal" : token.length === 2 ? "atLeast" : "above";
  const shape = commonShape(a, b, step);
  const [first, second] = spreadTo(space, shape, [a, b], step);
  const node = token[0] === "<" ? graph.binary(operation, second, first) : graph.binary(operation, first, second);
  return { kind: "array", shape, node: token === "!=" ? opposite(space, node) : node, isTruth: true };
}

/** 0 where the value is, and 1 elsewhere. */
export function truthOf(space: Workspace, { node, isTruth }: ArrayValue): Node {
  return isTruth ? node : opposite(space, space.graph.binary("equal", node, space.graph.number(0)));
}

function chosen(space: Workspace, [test, a, b]: readonly ArrayValue[], step: Step): ArrayValue {
  const { graph } = space;
  const shape = commonShape(test, { ...a, shape: commonShape(a, b, step) }, step);
  const [condition, first, second] = spreadTo(space, shape, [{ ...test, node: truthOf(space, test) }, a, b], step);
  return arrayOf(graph.choose(condition, first, second), shape);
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
  if (name === "transpose" && !second) return transpose(space, asValue(first), step);
  const isPairwise =
    (name === "min" || name === "max") && second && (items.length > 2 || !["axis", "labels"].includes(second.kind));
  const value = formed(space, asValue(first), step);
  if (REDUCTIONS.has(name) && !isPairwise)
    return reduced(space, name as Reduction, value, second && axesIn(space, second, value.shape, step), step);
  if (name === "transpose") return transposedBy(space, value, second, step);
  if (name === "reshape") return reshaped(space, value, second, step);
  const values = [value, ...items.slice(1).map((item) => formed(space, asValue(item), step))];
  if (name === "sumBy") return summedBy(space, value, values[1], step);
  if (isPairwise) return values.reduce((a, b) => elementwise(space, name, a, b, step));
  if (name === "if") return chosen(space, values, step);
  if (name === "concat") return concatenated(space, values, step);
  return arrayOf(space.graph.unary(name as UnaryOperation, value.node), value.shape);
}
