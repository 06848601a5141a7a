// A family as one player. It deviates for all its members at once, while each member sees the others as given: the
// gradient of the sum of their objectives is then each member's own, and so it is for their constraints and kinks.
import type { Node } from "../../graph/node.js";
import { withoutSquaredKinks } from "../compile/kinks.js";
import type { Constraint, GraphModel, Player } from "../graph-model.js";
import { Deviation } from "./deviation.js";
import { Influence } from "./influence.js";
import { Standpoint } from "./standpoint.js";

export interface Deviated {
  /** Each has one number as its objective. */
  readonly players: readonly Player[];
  readonly constraints: readonly Constraint[];
  /** Whatever is made from their nodes must pass through this before it is evaluated. */
  atRest(node: Node): Node;
}

export function deviated({ graph, players, constraints }: GraphModel): Deviated {
  if (!players.some(({ members }) => members)) return { players, constraints, atRest: (node) => node };
  const standpoint = new Standpoint(graph);
  const deviations = players.map(({ controls, members }) => {
    if (!members) return (node: Node) => node;
    const influence = new Influence(controls, members);
    return (node: Node, path = "players") =>
      new Deviation(graph, standpoint, influence, members.count, path).of(
        withoutSquaredKinks(graph, node, ({ varies }) => varies),
      );
  });
  return {
    players: players.map((player, k) => ({
      ...player,
      objective: graph.sum(deviations[k](player.objective, player.path)),
      members: undefined,
    })),
    constraints: constraints.map((constraint) => {
      const { node, player, path } = constraint;
      return player === undefined ? constraint : { ...constraint, node: deviations[player](node, path) };
    }),
    atRest: (node) => standpoint.atRest(node),
  };
}
