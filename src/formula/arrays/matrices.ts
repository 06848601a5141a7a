// The operator @, as in NumPy, and matrix parameters on their way to it.
import { eachStored } from "../../base/matrix.js";
import { quoted } from "../../base/messages.js";
import { type Shape, sizeOf } from "../../base/shape.js";
import { ramp } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Step } from "../syntax.js";
import { faultAt, type Place } from "../tokens.js";
import { broadcastPlaces, broadcastShape, outerSum, reorderingOf } from "./axes.js";
import {
  type ArrayValue,
  arrayOf,
  type Factor,
  type MatrixValue,
  mismatch,
  type Value,
  type Workspace,
} from "./value.js";

/** A product of more matrices is formed, so that repeated squaring cannot make a list without end. */
const MAX_FACTORS = 16;
const REMEDY = "; multiply by a vector first, as in A @ (B @ v)";

function shapeOf({ matrix, transposed }: Factor): Shape {
  const axes = [{ size: matrix.rows }, { size: matrix.columns }];
  return transposed ? axes.reverse() : axes;
}

export function transpose(space: Workspace, value: Value, place: Place): Value {
  if (value.kind === "array") return space.transposed(value, place);
  const factors = value.factors.map((factor) => ({ ...factor, transposed: !factor.transposed })).reverse();
  return { ...value, shape: [value.shape[1], value.shape[0]], factors };
}

/** A value with all its entries in a node. */
export function formed(space: Workspace, value: Value, place: Place): ArrayValue {
  if (value.kind === "array") return value;
  const last = value.factors[value.factors.length - 1];
  if (last.matrix.indptr) {
    if (!value.factors[0].matrix.indptr)
      return space.transposed(formed(space, transpose(space, value, place), place), place);
    throw faultAt(
      place,
      `found the sparse matrix ${quoted(last.name)}, expected it only beside "@", as in w * (A @ v)`,
    );
  }
  space.allow(sizeOf(value.shape), place);
  const stored = arrayOf(space.graph.data(last.matrix.data), shapeOf({ ...last, transposed: false }));
  const right = last.transposed ? space.transposed(stored, place) : stored;
  const left = { ...value, factors: value.factors.slice(0, -1) };
  return arrayOf(applied(space, left, right.node, value.shape[1].size, place), value.shape);
}

/** A matrix parameter times a matrix of several columns: Σ factor[i, k] · right[k, j] into (i, j), over its stored entries. */
function contracted(space: Workspace, factor: Factor, right: Node, width: number, place: Place): Node {
  const { graph } = space;
  const { matrix, transposed } = factor;
  const [stored, length] = [matrix.data.length, shapeOf(factor)[0].size * width];
  space.allow(Math.max(stored * width, length), place, REMEDY);
  if (stored === 0) return graph.spread(graph.number(0), length);
  const [rows, columns] = [new Int32Array(stored), new Int32Array(stored)];
  eachStored(matrix, transposed, (i, k, entry) => {
    rows[entry] = i * width;
    columns[entry] = k * width;
  });
  const across = (firsts: Int32Array, step: number): Int32Array => {
    space.spend(stored * width, place);
    return outerSum([firsts, ramp(width, 0, step)]);
  };
  const entries = graph.gather(graph.data(matrix.data), across(ramp(stored), 0));
  const terms = graph.binary("multiply", entries, graph.gather(right, across(columns, 1)));
  return graph.scatter(terms, across(rows, 1), length);
}

/** left @ right, for matrix parameters on the left, and `width` columns on the right. */
function applied(space: Workspace, { scale, factors }: MatrixValue, right: Node, width: number, place: Place): Node {
  const { graph } = space;
  const product = factors.reduceRight(
    (node, factor) =>
      width === 1
        ? graph.product(factor.matrix, node, factor.transposed)
        : contracted(space, factor, node, width, place),
    right,
  );
  return graph.binary("multiply", scale, product);
}

/** The matrix that takes entry places[k] of a vector to entry k. */
function permutation(places: Int32Array): Factor {
  const { length } = places;
  const data = new Float64Array(length).fill(1);
  const matrix = { rows: length, columns: length, data, indices: places, indptr: ramp(length + 1) };
  return { name: "", matrix, transposed: false };
}

/** Matrix parameters times each line of an array along one axis, which becomes their rows. */
function appliedAlong(space: Workspace, left: MatrixValue, value: ArrayValue, axis: number, place: Place): Node {
  if (value.shape.length === 0) return applied(space, left, value.node, 1, place);
  const front = space.moved(value, axis, 0, place);
  const rest = front.shape.slice(1);
  const columns = space.matched(front, [left.shape[1], ...rest], place).node;
  const product = arrayOf(applied(space, left, columns, sizeOf(rest), place), [left.shape[0], ...rest]);
  return space.moved(product, 0, axis, place).node;
}

/** Σₖ a[…, i, k] · b[…, k, j], over axes `…` that broadcast to `stack`. A vector has no i, or no j. */
function multiplied(space: Workspace, a: ArrayValue, b: ArrayValue, stack: Shape, place: Place): Node {
  const { graph } = space;
  const one = { size: 1 };
  const [rows, inner = one] = a.shape.length < 2 ? [one, ...a.shape] : a.shape.slice(-2);
  const [met = one, columns = one] = b.shape.slice(-2);
  const [all, kept] = [inner, one].map((middle) => [...stack, rows, middle, columns]);
  space.allow(sizeOf(all), place, REMEDY);
  const left = space.stretched(arrayOf(a.node, [...a.shape.slice(0, -2), rows, inner, one]), all, place);
  const right = space.stretched(arrayOf(b.node, [...b.shape.slice(0, -2), one, met, columns]), all, place);
  const terms = graph.binary("multiply", left, right);
  if (sizeOf(kept) === 1) return graph.sum(terms);
  space.spend(sizeOf(all), place);
  return graph.scatter(terms, broadcastPlaces(kept, all), sizeOf(kept));
}

export function matrixProduct(space: Workspace, a: Value, b: Value, step: Step): Value {
  const { graph } = space;
  const middle = Math.max(b.shape.length - 2, 0);
  // A scalar counts as a vector of length 1.
  const [inner, met] = [a.shape.at(-1)?.size ?? 1, b.shape[middle]?.size ?? 1];
  if (inner !== met) {
    if (a.shape.length < 2 && b.shape.length < 2) throw mismatch(a, b, step, "equal lengths");
    if (a.shape.length < 2) throw mismatch(a, b, step, `a vector of length ${met}`);
    throw mismatch(a, b, step, b.shape.length < 2 ? `a vector of length ${inner}` : `${inner} rows on the right`);
  }
  const stack = broadcastShape(a.shape.slice(0, -2), b.shape.slice(0, -2));
  if (!stack) throw mismatch(a, b, step, "stacks of matrices whose first axes broadcast");
  const shape = [...stack, ...a.shape.slice(-2, -1), ...b.shape.slice(middle + 1)];
  if (a.kind === "matrix" && b.kind === "matrix" && a.factors.length + b.factors.length <= MAX_FACTORS) {
    const places = reorderingOf(b.shape[0], a.shape[1]);
    const factors = [...a.factors, ...(places ? [permutation(places)] : []), ...b.factors];
    return { kind: "matrix", shape, scale: graph.binary("multiply", a.scale, b.scale), factors };
  }
  if (a.kind === "matrix") return arrayOf(appliedAlong(space, a, formed(space, b, step), middle, step), shape);
  if (b.kind === "array") return arrayOf(multiplied(space, a, b, stack, step), shape);
  return arrayOf(appliedAlong(space, transpose(space, b, step) as MatrixValue, a, a.shape.length - 1, step), shape);
}
