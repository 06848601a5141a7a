// Every problem as one single-valued map on one simple set.
//
// A subdifferential adds its selection t to the unknowns, and constraints add their multipliers y and levels s:
//
//     x in set                base(x) + Bᵀt + Aᵀy
//     t in over               −(B x + c)
//     y free                  s − A x
//     lower ≤ s ≤ upper       −y
//
// What is added is skew, so a monotone base gives a monotone map. A family, or a formula with `over`, is held at its pick.

import { Graph } from "../graph/graph.js";
import type { Node, Piece } from "../graph/node.js";
import { substituted } from "../graph/stretch.js";
import type { CheckedGraph, CheckedOperator, Selections } from "../problem/checked.js";
import { type Block, baseOf, blocksOf, type CheckedProblem, selectionsOf } from "../problem/checked.js";

/** F(x) = base(x) + B(x) t, before t is held. */
export interface Family extends Selections {
  /** The coordinates after x. */
  readonly t: Node;
  /** All of F but a user's function. */
  readonly pieces: readonly Piece[];
}

export interface Lifting {
  /** The lengths of x, of t if it is an unknown, of y, and of all the unknowns. */
  readonly dimension: number;
  readonly selections: number;
  readonly rows: number;
  readonly size: number;
  /** With constraints, a value is followed by its ξ and its A x, from these places on, and has this length in all. */
  readonly ownValueStart: number;
  readonly levelsStart: number;
  readonly valueSize: number;
  readonly blocks: readonly Block[];
  readonly graph: Graph;
  /** A user's function, which writes the first `dimension` values before the pieces are added. */
  readonly callback?: (x: Float64Array, out: Float64Array) => void;
  /** ξ and the value of t. */
  readonly operatorPieces: readonly Piece[];
  /** What the constraints add, and their A x. */
  readonly constraintPieces: readonly Piece[];
  readonly levels?: Node;
  readonly family?: Family;
  /** A family's pick, once it is projected onto `over`. */
  readonly pick?: Float64Array;
}

function basePieces(graph: Graph, { operator, set }: CheckedProblem): Piece[] {
  const base = baseOf(operator);
  if (base.type !== "affine") return [...(graphOf(base)?.pieces ?? [])];
  const product = graph.product(base.matrix, graph.point(0, set.dimension));
  return [{ start: 0, node: graph.binary("add", product, graph.data(base.offset)) }];
}

function graphOf(base: CheckedOperator): CheckedGraph | undefined {
  if (base.type === "custom") return base.added;
  return base.type === "graph" ? base : base.type === "formula" ? base.parsed : undefined;
}

export function lift(problem: CheckedProblem): Lifting {
  const { operator, set, constraints } = problem;
  const { dimension } = set;
  const selections = operator.type === "subdifferential" ? operator.over.dimension : 0;
  const rows = constraints?.matrix.rows ?? 0;
  const blocks = blocksOf(set);
  const base = baseOf(operator);
  const graph = graphOf(base)?.graph ?? new Graph();
  const x = graph.point(0, dimension);
  let operatorPieces = basePieces(graph, problem);

  const given = selectionsOf(operator);
  let family: Family | undefined;
  let pick: Float64Array | undefined;
  if (given) {
    const t = graph.point(dimension, given.over.dimension);
    if (operator.type === "family") operatorPieces.push({ start: 0, node: graph.product(operator.matrix, t) });
    family = { over: given.over, pick: given.pick, t, pieces: operatorPieces };
    pick = new Float64Array(t.length);
    operatorPieces = substituted(graph, operatorPieces, t, graph.data(pick));
  } else if (operator.type === "subdifferential") {
    blocksOf(operator.over, blocks);
    operatorPieces.push({ start: 0, node: graph.product(operator.matrix, graph.point(dimension, selections), true) });
    const argument = graph.binary("add", graph.product(operator.matrix, x), graph.data(operator.offset));
    operatorPieces.push({ start: dimension, node: graph.unary("negate", argument) });
  }

  const constraintPieces: Piece[] = [];
  let levels: Node | undefined;
  if (constraints) {
    const { matrix, lower, upper } = constraints;
    const start = dimension + selections;
    const y = graph.point(start, rows);
    blocks.push({ type: "reals", dimension: rows }, { type: "box", dimension: rows, lower, upper });
    levels = graph.product(matrix, x);
    constraintPieces.push(
      { start: 0, node: graph.product(matrix, y, true) },
      { start, node: graph.binary("subtract", graph.point(start + rows, rows), levels) },
      { start: start + rows, node: graph.unary("negate", y) },
    );
  }

  const callback = base.type === "custom" ? base.evaluate : base.type === "oracle" ? base.select : undefined;
  const size = dimension + selections + 2 * rows;
  // The kernel reads an odd length's padding as 0, so nothing may be kept there.
  const ownValueStart = rows > 0 ? size + (size % 2) : 0;
  const levelsStart = ownValueStart + dimension;
  const valueSize = rows > 0 ? levelsStart + rows : size;
  return {
    dimension,
    selections,
    rows,
    size,
    ownValueStart,
    levelsStart,
    valueSize,
    blocks,
    graph,
    callback,
    operatorPieces,
    constraintPieces,
    levels,
    family,
    pick,
  };
}
