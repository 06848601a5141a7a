// A kink whose weight is itself unknown, as in a constraint or inside another kink, would make a selection's map lose
// monotonicity. If the whole can only gain by pressing the kink down, an unknown u ≥ kink takes its place instead. Its
// multipliers are the selection times the weight, and linear arguments give linear constraints.
import type { Graph } from "../../graph/graph.js";
import { joined, tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Curvature } from "./curvature.js";
import type { Coordinates, Facts } from "./facts.js";
import { groupsOf, type Kink, kinkAt, rewritten, withoutSquaredKinks } from "./kinks.js";
import type { Ledger, NameOf } from "./ledger.js";
import { grouped } from "./selections.js";

/** lower ≤ node ≤ upper, or else that the node lies in second-order cones of these sizes. */
export interface Requirement {
  /** What it is in every compilation of its model. */
  readonly key: string;
  readonly node: Node;
  readonly nameOf: NameOf;
  readonly lower: number | Node;
  readonly upper: number | Node;
  readonly cones?: Int32Array;
  readonly path?: string;
  /** Where its multipliers are among the unknowns, if formulas read them. */
  readonly pricedAt?: number;
}

/** A start for the bound on a kink: its value, or 1 where that is 0 or not finite. A logarithm or a root may be taken of it. */
export function startForKink(graph: Graph, value: Node): Node {
  return graph.choose(
    graph.binary("equal", graph.binary("divide", value, value), graph.number(1)),
    value,
    graph.number(1),
  );
}

export class Epigraphs {
  private roots = 0;
  /** `atStart` gives a node's value at the start, as a constant. For a smooth program, every valley is opened. */
  constructor(
    private readonly ledger: Ledger,
    private readonly facts: Facts,
    private readonly curvature: Curvature,
    private readonly atStart: (node: Node) => Node,
    private readonly isSmooth: boolean,
  ) {}

  /**
   * The root with its kinks replaced where that is sound, if direction · root is to be small. The new unknowns join
   * `controls`, and what they must meet joins `requirements`.
   */
  opened(
    root: Node,
    direction: number,
    isObjective: boolean,
    controls: Coordinates,
    name: string,
    requirements: Requirement[],
  ): Node {
    const { ledger, facts } = this;
    const { graph } = ledger;
    const index = this.roots++;
    if (!facts.hasKink(root)) return root;
    const smoother = withoutSquaredKinks(graph, root, facts.hasKink);
    const influences = this.curvature.influences(
      smoother,
      direction,
      (node) => facts.hasKink(node) && facts.mayRead(node, controls),
    );
    return rewritten(
      graph,
      smoother,
      (node) => facts.hasKink(node),
      (old, node) => {
        const influence = influences.get(old);
        const kink = influence && kinkAt(node);
        if (!kink || influence.direction !== kink.curvature || (isObjective && influence.isLinear && !this.isSmooth))
          return node;
        const isPlain = influence.isLinear && kink.arguments.every((argument) => facts.degreeOf(argument) < 2);
        controls.append({ start: ledger.size, length: node.length });
        const start = isPlain ? undefined : startForKink(graph, this.atStart(old));
        return this.replacement(
          kink,
          { key: `${index} ${old.id}`, kink: old, start },
          () => `a kink in ${name}`,
          requirements,
        );
      },
    );
  }

  private replacement(
    kink: Kink,
    own: { key: string; kink: Node; start?: Node },
    nameOf: NameOf,
    requirements: Requirement[],
  ): Node {
    const { graph } = this.ledger;
    const { length } = kink.node;
    const [a] = kink.arguments;
    const bound =
      kink.kind === "norm" && this.isSmooth ? graph.number(0) : kink.arguments.find((argument) => !argument.varies);
    const u = this.ledger.add({ length, ...own, [kink.curvature > 0 ? "lower" : "upper"]: bound }, nameOf);
    const [lower, upper] = kink.curvature > 0 ? [-Infinity, 0] : [0, Infinity];
    if (kink.kind === "norm") {
      const { order, sizes } = grouped(kink);
      let next = 0;
      const places = Array.from(sizes, (size, i) => tabulated(size + 1, (k) => (k ? length + order[next++] : i)));
      const node = graph.gather(graph.join([u, a]), joined(places));
      requirements.push({ key: `${own.key} cones`, node, nameOf, lower, upper, cones: sizes.map((size) => size + 1) });
      return u;
    }
    const level = kink.kind === "extreme" && length > 1 ? graph.gather(u, groupsOf(kink)) : u;
    for (const [k, side] of (kink.kind === "abs" ? [a, graph.unary("negate", a)] : kink.arguments).entries()) {
      if (side.varies)
        requirements.push({
          key: `${own.key} ${k}`,
          node: graph.binary("subtract", side, level),
          nameOf,
          lower,
          upper,
        });
    }
    return u;
  }
}
