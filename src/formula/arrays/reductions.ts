// Sums, products, norms, extremes and running sums, of all entries or along axes.
import { plainShape, sizeOf } from "../../base/shape.js";
import type { Graph } from "../../graph/graph.js";
import type { tabulated } from "../../graph/indices.js";
import { ramp } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Step } from "../syntax.js";
import { faultAt, type Place } from "../tokens.js";
import { areStrangers, broadcastPlaces, outerSum } from "./axes.js";
import { placesOfHeld } from "./indexing.js";
import { type ArrayValue, allowAxes, arrayOf, mismatch, vectorOf, type Workspace } from "./value.js";

export type Reduction = "sum" | "prod" | "norm" | "min" | "max" | "cumsum";

/** The product of each of `rows` rows, in a tree of neighbours. */
function multiplied(graph: Graph, matrix: Node, rows: number, tabulate: typeof tabulated): Node {
  let node = matrix;
  while (node.length > rows) {
    const { length } = node;
    const width = length / rows;
    const half = Math.ceil(width / 2);
    const padded = width % 2 ? graph.join([node, graph.number(1)]) : node;
    const [left, right] = [0, 1].map((side) =>
      tabulate(rows * half, (k) => {
        const column = 2 * (k % half) + side;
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

/** For each entry of an array, the entry of its reduction along these axes that it goes into. */
function linesOf(space: Workspace, { shape }: ArrayValue, axes: readonly number[], place: Place): Int32Array {
  space.spend(sizeOf(shape), place);
  return broadcastPlaces(plainShape(shape.map(({ size }, k) => (axes.includes(k) ? 1 : size))), shape);
}

function cumulated(space: Workspace, value: ArrayValue, axes: readonly number[] | undefined, place: Place): ArrayValue {
  const last = value.shape.length - 1;
  if (axes && axes.length > 1) throw faultAt(place, `found ${axes.length} axes for "cumsum", expected one`);
  if (last < 0 || (last > 0 && !axes)) return vectorOf(running(space, value.node, 1, place));
  const [axis] = axes ?? [0];
  const { node, shape } = space.moved(value, axis, last, place);
  return space.moved(arrayOf(running(space, node, node.length / shape[last].size, place), shape), last, axis, place);
}

/** Along `given`, or else of all the entries. */
export function reduced(
  space: Workspace,
  name: Reduction,
  value: ArrayValue,
  given: readonly number[] | undefined,
  place: Place,
): ArrayValue {
  if (name === "cumsum") return cumulated(space, value, given, place);
  const { graph } = space;
  const all = [...value.shape.keys()];
  const axes = all.filter((k) => given?.includes(k) ?? true);
  const kept = all.filter((k) => !axes.includes(k));
  const shape = kept.map((k) => value.shape[k]);
  const lines = sizeOf(shape);
  const { length } = value.node;

  if (name === "sum" || name === "norm") {
    if (name === "norm" && length === lines) return arrayOf(graph.unary("abs", value.node), shape);
    const terms = name === "sum" ? value.node : graph.binary("multiply", value.node, value.node);
    const total = lines === 1 ? graph.sum(terms) : graph.scatter(terms, linesOf(space, value, axes, place), lines);
    return arrayOf(name === "sum" ? total : graph.unary("sqrt", total), shape);
  }
  const byRows = space.transposed(value, place, [...kept, ...axes]).node;
  const tabulate: typeof tabulated = (count, indexAt) => space.tabulate(count, place, indexAt);
  if (name === "prod") return arrayOf(multiplied(graph, byRows, lines, tabulate), shape);
  space.spend(length, place);
  return arrayOf(graph.extreme(name, byRows, lines), shape);
}

/** The first axes of a value, which are those of `by`, added into one entry for each label of the list that `by` is of. */
export function summedBy(space: Workspace, value: ArrayValue, by: ArrayValue, step: Step): ArrayValue {
  const { of } = by;
  if (!of) throw faultAt(step, 'found numbers as the second argument of "sumBy", expected a parameter "of" labels');
  // A scalar spreads, so that sumBy(1, to) counts.
  const shape = value.shape.length === 0 ? by.shape : value.shape;
  const [first, rest] = [shape.slice(0, by.shape.length), shape.slice(by.shape.length)];
  if (by.shape.some((axis, k) => axis.size !== first[k]?.size || areStrangers(axis, first[k])))
    throw mismatch(value, by, step, "the first axis of the one to be that of the other, in size and labels");
  const width = sizeOf(rest);
  space.allow(of.size * width, step);
  space.spend(sizeOf(shape), step);
  const targets = placesOfHeld(space, space.matched(by, first, step), of, step).map((place) => place * width);
  const node = space.graph.scatter(value.node, outerSum([targets, ramp(width)]), of.size * width);
  return arrayOf(node, allowAxes([of, ...rest], step));
}
