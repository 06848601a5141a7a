// Sums, products, norms, extremes and running sums, of all entries or along an axis.
import type { Graph } from "../../graph/graph.js";
import type { tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import { faultAt, type Place } from "../tokens.js";
import { type ArrayValue, arrayOf, SCALAR, vectorOf, type Workspace } from "./value.js";

export type Reduction = "sum" | "prod" | "norm" | "min" | "max" | "cumsum";

/** The product of each of `rows` rows, in a tree of pairs. */
function multiplied(graph: Graph, matrix: Node, rows: number, tabulate: typeof tabulated): Node {
  let node = matrix;
  while (node.length > rows) {
    const { length } = node;
    const width = length / rows;
    const half = Math.ceil(width / 2);
    const padded = width % 2 ? graph.join([node, graph.number(1)]) : node;
    const [left, right] = [0, half].map((first) =>
      tabulate(rows * half, (k) => {
        const column = first + (k % half);
        return column < width ? Math.floor(k / half) * width + column : length;
      }),
    );
    node = graph.binary("multiply", graph.gather(node, left), graph.gather(padded, right));
  }
  return node;
}

/** The running sums of each row, from those of its pairs: linear work in all (Brent and Kung 1982). */
function running(space: Workspace, matrix: Node, rows: number, place: Place): Node {
  const { graph } = space;
  const { length } = matrix;
  const width = length / rows;
  if (width === 1) return matrix;
  const half = Math.ceil(width / 2);
  const pairOf = (k: number, shift: number): number => Math.floor(k / width) * half + (((k % width) - shift) >> 1);
  const pairs = graph.scatter(
    matrix,
    space.tabulate(length, place, (k) => pairOf(k, 0)),
    rows * half,
  );
  const before = graph.join([running(space, pairs, rows, place), graph.number(0)]);
  const own = graph.join([matrix, graph.number(0)]);
  // The pairs that end by a column, and an even column's own entry.
  return graph.binary(
    "add",
    graph.gather(
      before,
      space.tabulate(length, place, (k) => (k % width === 0 ? rows * half : pairOf(k, 1))),
    ),
    graph.gather(
      own,
      space.tabulate(length, place, (k) => ((k % width) % 2 ? length : k)),
    ),
  );
}

export function reduced(
  space: Workspace,
  name: Reduction,
  value: ArrayValue,
  axis: number | undefined,
  place: Place,
): ArrayValue {
  const { graph } = space;
  const rank = Math.max(value.shape.length, 1);
  if (axis !== undefined && (axis < -rank || axis >= rank)) {
    const expected = rank === 1 ? "0, the one axis of a vector" : "0 or 1";
    throw faultAt(
      place,
      `found the axis ${axis} for "${name}", expected ${expected}${name === "norm" ? "; the norm is Euclidean" : ""}`,
    );
  }
  const isWhole = axis === undefined || rank === 1;
  const isDown = !isWhole && axis % 2 === 0;
  const shape = isWhole ? SCALAR : [value.shape[isDown ? 1 : 0]];
  const lines = shape[0]?.size ?? 1;
  const { length } = value.node;

  if (name === "sum" || name === "norm") {
    if (name === "norm" && length === lines) return arrayOf(graph.unary("abs", value.node), shape);
    const terms = name === "sum" ? value.node : graph.binary("multiply", value.node, value.node);
    const lineOf = isDown ? (k: number) => k % lines : (k: number) => Math.floor(k / (length / lines));
    const total = lines === 1 ? graph.sum(terms) : graph.scatter(terms, space.tabulate(length, place, lineOf), lines);
    return arrayOf(name === "sum" ? total : graph.unary("sqrt", total), shape);
  }
  const byRows = isDown ? space.transposed(value, place) : value;
  const tabulate: typeof tabulated = (count, indexAt) => space.tabulate(count, place, indexAt);
  if (name === "prod") return arrayOf(multiplied(graph, byRows.node, lines, tabulate), shape);
  if (name !== "cumsum") {
    space.spend(length, place);
    return arrayOf(graph.extreme(name, byRows.node, lines), shape);
  }
  const sums = running(space, byRows.node, lines, place);
  if (isWhole && value.shape.length !== 1) return vectorOf(sums);
  return isDown ? space.transposed(arrayOf(sums, byRows.shape), place) : arrayOf(sums, value.shape);
}
