// A formula's texts to checked nodes of a graph.

import { ProblemError } from "../base/error.js";
import { counted } from "../base/messages.js";
import { describeShape } from "../base/shape.js";
import { arraysIn } from "../graph/constants.js";
import { Graph } from "../graph/graph.js";
import type { Node, Piece } from "../graph/node.js";
import { firstNotAffine } from "../graph/stretch.js";
import type { CheckedFormula, CheckedProblem } from "../problem/checked.js";
import { baseOf } from "../problem/checked.js";
import { Workspace } from "./arrays/value.js";
import { Reader } from "./reader.js";
import { PointScope } from "./scope.js";
import { faultAt } from "./tokens.js";

/** One piece for each expression, one after another. `path` is the formula's own, such as `operator.base`. */
export function parseFormula(
  graph: Graph,
  formula: CheckedFormula,
  dimension: number,
  variables: readonly string[] | undefined,
  path: string,
): Piece[] {
  const space = new Workspace(graph);
  const reader = new Reader(space, new PointScope(graph, formula, dimension, variables, path), formula.where, path);
  reader.readDefinitions();

  let start = 0;
  const pieces = formula.expressions.map((text, index): Piece => {
    const source = { text, path: `${path}.expressions[${index}]` };
    const { node, shape } = reader.read(source);
    if (shape.length > 1)
      throw faultAt({ source, offset: 0 }, `found ${describeShape(shape)}, expected a scalar or a vector`);
    start += node.length;
    return { start: start - node.length, node };
  });
  if (start !== dimension) throw new ProblemError(`${path}.expressions`, wrongTotal(pieces, start, dimension));
  if (formula.selections) refuseCurved(pieces, graph.point(dimension, formula.selections.over.dimension), path);
  formula.parsed = { type: "graph", graph, pieces, indices: arraysIn(space.indices) };
  return pieces;
}

/** Reads the texts of a problem's formula, if it has one. */
export function readFormula({ operator, set, variables }: CheckedProblem): void {
  const base = baseOf(operator);
  if (base.type !== "formula" || base.parsed) return;
  parseFormula(new Graph(), base, set.dimension, variables, base === operator ? "operator" : "operator.base");
}

function refuseCurved(pieces: readonly Piece[], t: Node, path: string): void {
  const index = firstNotAffine(
    pieces.map(({ node }) => node),
    t,
  );
  if (index < 0) return;
  throw new ProblemError(
    `${path}.expressions[${index}]`,
    'found a formula that is not affine in t, expected t only in sums, and times or divided by what has no t. Give such a term an entry of t of its own, with its range in "over"',
  );
}

function wrongTotal(pieces: readonly Piece[], total: number, dimension: number): string {
  const parts =
    pieces.length > 1 && pieces.length <= 12 ? ` (${pieces.map(({ node }) => node.length).join(" + ")})` : "";
  return `found ${counted(total, "value")}${parts}, expected ${dimension}, one for each coordinate of the set`;
}
