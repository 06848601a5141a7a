// A model's sets as bounds and constraints, for a method that knows only those.

import type { Graph } from "../../graph/graph.js";
import { tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Block } from "../../problem/checked.js";
import { blocksOf, scalarOf } from "../../problem/checked.js";
import type { Constraint, GraphModel, Unknowns } from "../graph-model.js";

/** A bound this far away stands for none. */
const FAR = 1e20;

export interface WithoutSets {
  readonly model: GraphModel;
  /** Two numbers for each block, which the new constraints read, and what brings them up to date. */
  readonly scalars: Float64Array;
  refresh(): void;
}

type Statement = Pick<Unknowns, "lower" | "upper"> & { constraint?: Omit<Constraint, "nameOf"> };

function statementOf(graph: Graph, block: Block, x: Node, first: Node, second: Node): Statement {
  const zero = graph.number(0);
  const squares = (node: Node): Node => graph.sum(graph.binary("multiply", node, node));
  const atMost = (node: Node, most: Node): Statement["constraint"] => ({
    node: graph.binary("subtract", node, most),
    lower: -Infinity,
    upper: 0,
  });
  const bounds = "lower" in block ? { lower: graph.data(block.lower), upper: graph.data(block.upper) } : {};
  switch (block.type) {
    case "orthant":
      return { lower: zero };
    case "simplex":
      return { lower: zero, constraint: { node: graph.sum(x), lower: first, upper: first } };
    case "boxSection":
      return {
        ...bounds,
        constraint: {
          node: graph.sum(graph.binary("multiply", graph.data(block.weights), x)),
          lower: first,
          upper: second,
        },
      };
    case "ball":
      return { constraint: atMost(squares(graph.binary("subtract", x, graph.data(block.center))), squares(first)) };
    case "l1Ball":
      return { constraint: atMost(graph.sum(graph.unary("abs", x)), first) };
    case "secondOrderCone": {
      const lower = graph.gather(graph.join([zero, graph.number(-Infinity)]), tabulated(x.length, Math.sign));
      if (x.length === 1) return { lower };
      const tail = graph.unary("sqrt", squares(graph.slice(x, 1, x.length - 1)));
      return { lower, constraint: atMost(tail, graph.binary("multiply", first, graph.slice(x, 0, 1))) };
    }
    default:
      return bounds;
  }
}

/** The new constraints come last. */
export function withoutSets(model: GraphModel): WithoutSets {
  const { graph } = model;
  const blocks = model.unknowns.flatMap(({ set }) => (set ? blocksOf(set) : []));
  const scalars = new Float64Array(2 * blocks.length + 1);
  function refresh(): void {
    for (const [k, block] of blocks.entries()) {
      scalars[2 * k] = Math.max(scalarOf(block), -FAR);
      scalars[2 * k + 1] = block.type === "boxSection" ? Math.min(block.max, FAR) : 0;
    }
  }
  refresh();
  const constraints = [...model.constraints];
  let [start, index] = [0, 0];
  const unknowns = model.unknowns.flatMap(({ set, ...given }): Unknowns[] => {
    const begin = start;
    start += given.length;
    let at = 0;
    return (set ? blocksOf(set) : [undefined]).map((block) => {
      if (!block) return given;
      const length = block.dimension;
      const [first, second] = [0, 1].map(() => graph.slice(graph.data(scalars), index++, 1));
      const { constraint, ...bounds } = statementOf(graph, block, graph.point(begin + at, length), first, second);
      if (constraint) constraints.push({ ...constraint, nameOf: () => "a set" });
      at += length;
      return { length, ...bounds };
    });
  });
  return { model: { ...model, unknowns, constraints, startMultipliers: undefined }, scalars, refresh };
}
