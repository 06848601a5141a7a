// Functions that give entries another shape: lists, `concat`, `transpose` and `reshape`; and axes as arguments.
import { MAX_AXES } from "../../base/limits.js";
import { choices, counted, quoted } from "../../base/messages.js";
import { type Axis, describeShape, plainShape, type Shape, sizeOf } from "../../base/shape.js";
import type { Node } from "../../graph/node.js";
import type { Step } from "../syntax.js";
import { faultAt } from "../tokens.js";
import { broadcastShape } from "./axes.js";
import { asValue, type Item, wholeNumbers } from "./indexing.js";
import { formed } from "./matrices.js";
import { type ArrayValue, allowAxes, arrayOf, mismatch, type Workspace } from "./value.js";

function numbersIn(space: Workspace, item: Item, step: Step, role: string): number[] {
  const value = formed(space, asValue(item), step);
  if (value.node.length <= MAX_AXES) return Array.from(wholeNumbers(space, value, step, role));
  throw faultAt(
    step,
    `found ${describeShape(value.shape)} as ${role}, expected a number or a list of up to ${MAX_AXES}`,
  );
}

function axisNamed(name: string, shape: Shape, step: Step): number {
  const found = [...shape.keys()].filter((k) => shape[k].name === name);
  if (found.length === 1) return found[0];
  const written = `the axis ${quoted(name)} for "${step.token}"`;
  if (found.length > 1) {
    throw faultAt(step, `found ${written}, which may be ${found.join(" or ")}; expected its number`);
  }
  const names = shape.flatMap((axis) => axis.name ?? []);
  throw faultAt(
    step,
    `found ${written}, expected ${names.length ? choices(name, names) : "a number: none has labels"}`,
  );
}

function axisNumbered(axis: number, shape: Shape, step: Step): number {
  // A scalar counts as a vector of length 1.
  const rank = Math.max(shape.length, 1);
  if (axis >= -rank && axis < rank) return (axis + rank) % rank;
  const expected = rank === 1 ? "0, the one axis of a vector" : rank === 2 ? "0 or 1" : `one from 0 to ${rank - 1}`;
  const remark = step.token === "norm" ? "; the norm is Euclidean" : "";
  throw faultAt(step, `found the axis ${axis} for "${step.token}", expected ${expected}${remark}`);
}

/** The axes that an argument names: one or a list, by their numbers or by the names of their labels. */
export function axesIn(space: Workspace, argument: Item, shape: Shape, step: Step): number[] {
  const item = argument.kind === "axis" ? argument.axes : argument;
  const axes =
    item.kind === "labels"
      ? item.labels.map((name) => axisNamed(name, shape, step))
      : numbersIn(space, item, step, "an axis").map((axis) => axisNumbered(axis, shape, step));
  const repeat = axes.find((axis, k) => axes.indexOf(axis) < k);
  if (repeat === undefined) return axes;
  throw faultAt(step, `found the axis ${repeat} twice for "${step.token}", expected each once`);
}

export function transposedBy(space: Workspace, value: ArrayValue, item: Item, step: Step): ArrayValue {
  const order = axesIn(space, item, value.shape, step);
  if (order.length === value.shape.length) return space.transposed(value, step, order);
  const found = `found a list of ${order.length} for "transpose"`;
  throw faultAt(step, `${found}, expected each of the ${value.shape.length} axes of ${describeShape(value.shape)}`);
}

function listNamed({ lists }: Workspace, name: string, step: Step): Axis {
  const axis = lists.get(name);
  if (axis) return axis;
  const expected = lists.size > 0 ? choices(name, [...lists.keys()]) : 'the name of a list in a model\'s "labels"';
  throw faultAt(step, `found ${quoted(name)} in a shape, expected ${expected}`);
}

/** A size of −1 is whatever fits. The first and the last axes keep their labels, as far as they keep their sizes. */
function resized({ shape, node }: ArrayValue, sizes: readonly number[]): Shape {
  const open = sizes.indexOf(-1);
  const known = sizeOf(plainShape(sizes.filter((_, k) => k !== open)));
  const axes = [...plainShape(sizes.map((size, k) => (k === open ? node.length / known : size)))];
  let first = 0;
  for (; first < axes.length && axes[first].size === shape[first]?.size; first++) axes[first] = shape[first];
  for (let k = axes.length - 1, own = shape.length - 1; Math.min(k, own) >= first; k--, own--) {
    if (axes[k].size !== shape[own].size) break;
    axes[k] = shape[own];
  }
  return axes;
}

export function reshaped(space: Workspace, value: ArrayValue, item: Item, step: Step): ArrayValue {
  const { length } = value.node;
  const shape =
    item.kind === "labels"
      ? item.labels.map((name) => listNamed(space, name, step))
      : resized(value, numbersIn(space, item, step, "a size"));
  if (sizeOf(shape) === length && shape.every(({ size }) => Number.isInteger(size) && size > 0))
    return { ...value, shape: allowAxes(shape, step) };
  const found = `found the shape [${shape.map(({ size }) => size).join(", ")}] for ${counted(length, "number")}`;
  throw faultAt(step, `${found}, expected whole sizes with that product`);
}

/** Parts end to end along a first axis. `innerOf` gives the axes after it, in which they are matched with one another. */
function stacked(
  space: Workspace,
  parts: readonly ArrayValue[],
  innerOf: (shape: Shape) => Shape,
  step: Step,
  expected: string,
): { node: Node; inner: Shape } {
  const sizes = (shape: Shape): string => `${innerOf(shape).map(({ size }) => size)}`;
  const odd = parts.find(({ shape }) => sizes(shape) !== sizes(parts[0].shape));
  if (odd) throw mismatch(parts[0], odd, step, expected);
  space.allow(
    parts.reduce((total, { node }) => total + node.length, 0),
    step,
  );
  const inner = parts.reduce<Shape>((known, { shape }) => broadcastShape(known, innerOf(shape)) as Shape, []);
  return { node: space.graph.join(parts.map((part) => space.matched(part, inner, step).node)), inner };
}

/** Scalars and vectors end to end, or arrays one after another along their first axis. */
export function concatenated(space: Workspace, parts: readonly ArrayValue[], step: Step): ArrayValue {
  const expected = "scalars and vectors, or arrays that differ only in their first axis";
  const { node, inner } = stacked(space, parts, (shape) => shape.slice(1), step, expected);
  return arrayOf(node, [{ size: node.length / sizeOf(inner) }, ...inner]);
}

/** [a, b, c] is a list of labels, or has one axis more than its parts. */
export function applyList(space: Workspace, items: readonly Item[], step: Step): Item {
  const labels = items.flatMap((item) => (item.kind === "labels" && !item.isList ? item.labels : []));
  if (labels.length === items.length) return { kind: "labels", labels, isList: true, place: step };
  const parts = items.map((item) => formed(space, asValue(item), step));
  // Among scalars, a vector of length 1 counts as one.
  const areScalars = parts.some(({ shape }) => shape.length === 0) && parts.every(({ node }) => node.length === 1);
  const expected = "scalars, or arrays of one shape; concat(…) joins end to end";
  const { node, inner } = stacked(space, parts, (shape) => (areScalars ? [] : shape), step, expected);
  const list = arrayOf(node, allowAxes([{ size: parts.length }, ...inner], step));
  return parts.every(({ isTruth }) => isTruth) ? { ...list, isTruth: true } : list;
}
