// A formula's texts to checked nodes of a graph.
import type { CheckedFormula } from "../problem/checked.js";
import { ProblemError } from "../problem/error.js";
import { counted } from "../problem/messages.js";
import { describeShape } from "../problem/shape.js";
import { Workspace } from "./arrays/value.js";
import { arraysIn } from "./constants.js";
import type { Graph } from "./graph.js";
import type { Piece } from "./node.js";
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
  formula.indices = arraysIn(space.indices);
  return pieces;
}

function wrongTotal(pieces: readonly Piece[], total: number, dimension: number): string {
  const parts =
    pieces.length > 1 && pieces.length <= 12 ? ` (${pieces.map(({ node }) => node.length).join(" + ")})` : "";
  return `found ${counted(total, "value")}${parts}, expected ${dimension}, one for each coordinate of the set`;
}
