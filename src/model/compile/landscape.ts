// What it takes to tell a minimum of a model's one objective from a maximum or a saddle. The point of these nodes is the
// model's own x, then the multipliers y of its constraints, and then a direction v.
import { arraysIn, Constants } from "../../graph/constants.js";
import { gradient, type Seed } from "../../graph/gradient.js";
import type { Node, Piece } from "../../graph/node.js";
import type { GraphModel, Player } from "../graph-model.js";
import { directionOf } from "./compile.js";
import { Curvature } from "./curvature.js";
import { Coordinates, Facts } from "./facts.js";
import { groupsOf, type Kink, kinkAt, withoutSquaredKinks } from "./kinks.js";

/** An entry of `node` stays put along a kink's valley, where the same entry of `gap` is 0. */
export interface Crease {
  readonly node: Node;
  readonly gap: Node;
}

export class Landscape {
  /** To be minimised. */
  readonly objective: Node;
  readonly controls: Coordinates;
  readonly #facts: Facts;
  /** The objective and the constraints, each with the direction in which it is held. */
  readonly #roots: { node: Node; direction: number }[];

  constructor(
    private readonly model: GraphModel,
    { objective, maximizes, controls }: Player,
    private readonly dimension: number,
  ) {
    const { graph, constraints } = model;
    this.#facts = new Facts(graph);
    this.controls = new Coordinates(controls);
    const held = constraints.map((constraint) => ({ node: constraint.node, direction: directionOf(constraint) }));
    this.#roots = [{ node: maximizes ? graph.unary("negate", objective) : objective, direction: 1 }, ...held].map(
      ({ node, direction }) => ({ node: withoutSquaredKinks(graph, node, this.#facts.hasKink), direction }),
    );
    this.objective = this.#roots[0].node;
  }

  /** Whether the Lagrangian's Hessian is the same everywhere. */
  get isQuadratic(): boolean {
    return this.#roots.every(({ node }, k) => this.#facts.degreeOf(node) <= (k === 0 ? 2 : 1));
  }

  /** If the rules of composition prove the model convex: the constants that the proof needs to be 0 or more. */
  proofOfConvexity(): Node[] | undefined {
    const curvature = new Curvature(this.model.graph, this.#facts, new Constants());
    if (!this.#roots.every(({ node, direction }) => curvature.isConvex(node, direction))) return undefined;
    return [...curvature.assumptions].filter((node) => arraysIn([node]).size > 0);
  }

  /** The Lagrangian's gradient, and its Hessian times v. */
  derivatives(): { slope: Piece[]; curvature: Piece[] } {
    const { graph } = this.model;
    let size = this.dimension;
    const seeds = this.#roots.map(({ node }, k): Seed => {
      if (k === 0) return { node, weight: graph.number(1) };
      size += node.length;
      return { node, weight: graph.point(size - node.length, node.length) };
    });
    const matters = (node: Node): boolean => this.#facts.mayRead(node, this.controls);
    const slope = gradient(graph, seeds, matters);
    const along = slope.map(({ start, node }) => ({ node, weight: graph.point(size + start, node.length) }));
    return { slope, curvature: gradient(graph, along, matters) };
  }

  /** The kinks that are valleys, and whether there are others, which may be ridges. */
  creases(): { creases: Crease[]; hasRidges: boolean } {
    const { graph } = this.model;
    const curvature = new Curvature(graph, this.#facts, new Constants());
    const creases: Crease[] = [];
    let hasRidges = false;
    for (const root of this.#roots) {
      for (const [node, { direction }] of curvature.influences(root.node, root.direction, this.#facts.hasKink)) {
        const kink = kinkAt(node);
        if (kink?.curvature === direction) creases.push(this.#creaseOf(kink));
        else hasRidges ||= kink !== undefined;
      }
    }
    return { creases, hasRidges };
  }

  #creaseOf(kink: Kink): Crease {
    const { graph } = this.model;
    const [a, b] = kink.arguments;
    if (kink.kind === "abs") return { node: a, gap: a };
    const other = b ?? graph.gather(kink.node, groupsOf(kink));
    if (kink.kind === "norm") return { node: a, gap: other };
    const gap = graph.binary("subtract", a, other);
    return { node: gap, gap };
  }
}
