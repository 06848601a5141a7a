// What the rules of composition say of a model's objectives and constraints.

import type { Constants } from "../../graph/constants.js";
import { arraysIn } from "../../graph/constants.js";
import type { Node } from "../../graph/node.js";
import { downFrom } from "../../graph/order.js";
import type { Objectives } from "../../problem/checked.js";
import type { Constraint, GraphModel } from "../graph-model.js";
import { Curvature } from "./curvature.js";
import type { Facts } from "./facts.js";
import { kinkAt, withoutSquaredKinks } from "./kinks.js";

/** Where an `if` changes its branch, the slope and the curvature are those of one side alone. */
const COMPARISONS = new Set<Node["operation"]>(["atLeast", "above", "equal"]);

/** 1 if a constraint holds its node down, −1 if it holds it up, and 0 if both. */
export function directionOf({ lower, upper }: Pick<Constraint, "lower" | "upper">): number {
  return Number(lower === -Infinity) - Number(upper === Infinity);
}

/** Of these constants, those that a change can reach. */
export function changeable(nodes: Iterable<Node>): Node[] {
  return [...nodes].filter((node) => arraysIn([node]).size > 0);
}

export function shapeOf(
  { graph, players, constraints }: GraphModel,
  facts: Facts,
  constants: Constants,
): Pick<Objectives, "convexIf" | "hasRidges"> {
  const roots = [
    ...players.map(({ objective, maximizes }) => ({ node: objective, direction: maximizes ? -1 : 1 })),
    ...constraints.map((constraint) => ({ node: constraint.node, direction: directionOf(constraint) })),
  ].map(({ node, direction }) => ({ node: withoutSquaredKinks(graph, node, facts.hasKink), direction }));
  const curvature = new Curvature(graph, facts, constants);
  const hasBranches = downFrom(
    roots.map(({ node }) => node),
    ({ varies }) => varies,
  ).some(({ operation }) => COMPARISONS.has(operation));
  const hasRidges =
    hasBranches ||
    roots.some(({ node: root, direction }) =>
      [...curvature.influences(root, direction, facts.hasKink)].some(([node, influence]) => {
        const kink = kinkAt(node);
        return kink !== undefined && kink.curvature !== influence.direction;
      }),
    );
  const isConvex = roots.every(({ node, direction }) => curvature.isConvex(node, direction));
  return { hasRidges, convexIf: isConvex ? changeable(curvature.assumptions) : undefined };
}
