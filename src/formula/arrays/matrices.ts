// The operator @, as in NumPy, and matrix parameters on their way to it.
import { eachStored } from "../../base/matrix.js";
import { quoted } from "../../base/messages.js";
import { type Axis, type Shape, sizeOf } from "../../base/shape.js";
import type { Step } from "../syntax.js";
import { faultAt, type Place } from "../tokens.js";
import {
  type ArrayValue,
  arrayOf,
  type Factor,
  type MatrixValue,
  mismatch,
  SCALAR,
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
  return arrayOf(applied(space, { ...value, factors: value.factors.slice(0, -1) }, right, place).node, value.shape);
}

/** Σ left[entry] · right[k, j] into (i, j), over the entries (i, k) of a matrix with `rows` rows. */
function contracted(
  space: Workspace,
  left: { node: ArrayValue["node"]; rows: number; rowOf(entry: number): number; columnOf(entry: number): number },
  right: ArrayValue,
  place: Place,
): ArrayValue {
  const { graph } = space;
  const width = right.shape[1]?.size ?? 1;
  const count = left.node.length * width;
  space.allow(Math.max(count, left.rows * width), place, REMEDY);
  const shape = [{ size: left.rows }, ...right.shape.slice(1)];
  if (count === 0) return arrayOf(graph.spread(graph.number(0), left.rows * width), shape);
  const along = (lineOf: (entry: number) => number): Int32Array =>
    space.tabulate(count, place, (k) => lineOf(Math.floor(k / width)) * width + (k % width));
  const entries = graph.gather(
    left.node,
    space.tabulate(count, place, (k) => Math.floor(k / width)),
  );
  const terms = graph.binary("multiply", entries, graph.gather(right.node, along(left.columnOf)));
  return arrayOf(graph.scatter(terms, along(left.rowOf), left.rows * width), shape);
}

/** left @ right, for matrix parameters on the left. */
function applied(space: Workspace, { scale, factors }: MatrixValue, right: ArrayValue, place: Place): ArrayValue {
  const { graph } = space;
  const { node, shape } = factors.reduceRight((value, factor) => {
    const { matrix, transposed } = factor;
    const [rows] = shapeOf(factor);
    if ((value.shape[1]?.size ?? 1) === 1) return arrayOf(graph.product(matrix, value.node, transposed), [rows]);
    space.allow(matrix.data.length * value.shape[1].size, place, REMEDY);
    const [rowOf, columnOf] = [new Int32Array(matrix.data.length), new Int32Array(matrix.data.length)];
    eachStored(matrix, transposed, (i, k, entry) => {
      rowOf[entry] = i;
      columnOf[entry] = k;
    });
    const left = {
      node: graph.data(matrix.data),
      rows: rows.size,
      rowOf: (e: number) => rowOf[e],
      columnOf: (e: number) => columnOf[e],
    };
    return contracted(space, left, value, place);
  }, right);
  return arrayOf(graph.binary("multiply", scale, node), shape);
}

export function matrixProduct(space: Workspace, a: Value, b: Value, step: Step): Value {
  const { graph } = space;
  // A scalar counts as a vector of length 1.
  const inner = a.shape.at(-1)?.size ?? 1;
  if (inner !== (b.shape[0]?.size ?? 1)) {
    if (a.shape.length < 2 && b.shape.length < 2) throw mismatch(a, b, step, "equal lengths");
    if (a.shape.length < 2) throw mismatch(a, b, step, `a vector of length ${b.shape[0].size}`);
    throw mismatch(a, b, step, b.shape.length < 2 ? `a vector of length ${inner}` : `${inner} rows on the right`);
  }
  const shape: Axis[] = [...a.shape.slice(0, -1), ...b.shape.slice(1)];
  if (a.kind === "matrix" && b.kind === "matrix" && a.factors.length + b.factors.length <= MAX_FACTORS) {
    return {
      kind: "matrix",
      shape,
      scale: graph.binary("multiply", a.scale, b.scale),
      factors: [...a.factors, ...b.factors],
    };
  }
  if (a.kind === "matrix") return arrayOf(applied(space, a, formed(space, b, step), step).node, shape);
  if (b.kind === "matrix") {
    const flipped = applied(space, transpose(space, b, step) as MatrixValue, space.transposed(a, step), step);
    return arrayOf(space.transposed(flipped, step).node, shape);
  }
  if (shape.length === 0) return arrayOf(graph.sum(graph.binary("multiply", a.node, b.node)), SCALAR);
  const left = {
    node: a.node,
    rows: a.node.length / inner,
    rowOf: (entry: number) => Math.floor(entry / inner),
    columnOf: (entry: number) => entry % inner,
  };
  return arrayOf(contracted(space, left, b, step).node, shape);
}
