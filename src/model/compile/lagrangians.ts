// A model's objectives and constraints, with their kinks opened, sorted into the sums whose gradients make F.

import type { Seed } from "../../graph/gradient.js";
import type { Node } from "../../graph/node.js";
import type { Deviated } from "../families/families.js";
import type { GraphModel, Span } from "../graph-model.js";
import type { Curvature } from "./curvature.js";
import { Epigraphs, type Requirement } from "./epigraphs.js";
import type { Pairing } from "./equations.js";
import { Coordinates, type Facts } from "./facts.js";
import { rewritten } from "./kinks.js";
import type { Ledger } from "./ledger.js";
import { directionOf } from "./shape.js";

/** A sum that one gradient is taken of: a player's objective, its own constraints, or the shared ones. */
export interface Lagrangian {
  readonly name: string;
  readonly controls: Coordinates;
  readonly objective?: Seed;
  readonly requirements: Requirement[];
  /** The index of its player. */
  readonly player?: number;
}

export class Lagrangians {
  /** The players' objectives come first. */
  readonly sums: Lagrangian[] = [];
  /** The model's constraints, with their kinks opened. */
  readonly stated: Requirement[] = [];
  readonly guesses = new Map<Requirement, Node | undefined>();
  /** The added unknowns that are one player's own. */
  readonly claims: (Span & { player: number })[] = [];
  private start?: Node;

  constructor(
    private readonly model: GraphModel,
    private readonly deviated: Deviated,
    private readonly ledger: Ledger,
    private readonly pairing: Pairing,
    private readonly facts: Facts,
  ) {}

  /** Once, while the ledger holds only the model's own unknowns. */
  collect(curvature: Curvature, isSmooth: boolean): void {
    const { graph } = this.model;
    const dimension = this.ledger.size;
    const epigraphs = new Epigraphs(this.ledger, this.facts, curvature, (node) => this.atStart(node), isSmooth);
    const shared: Lagrangian = {
      name: "the constraints",
      controls: new Coordinates(this.pairing.owned),
      requirements: [],
    };
    const { players, constraints } = this.deviated;
    const [guesses, places] = this.reservePrices();
    const own = players.map(({ controls: spans, objective, maximizes, name = "the objective" }, player): Lagrangian => {
      const [controls, requirements, direction] = [new Coordinates(spans), [], maximizes ? -1 : 1];
      const node = epigraphs.opened(objective, direction, true, controls, name, requirements);
      this.sums.push({ name, controls, objective: { node, weight: graph.number(direction) }, requirements, player });
      return { name: "the constraints", controls, requirements: [], player };
    });
    for (const [k, constraint] of constraints.entries()) {
      const { controls, requirements } = constraint.player === undefined ? shared : own[constraint.player];
      const name = this.facts.hasKink(constraint.node) ? constraint.nameOf(0).replace(/\[.*/, "") : "";
      const stated = {
        ...constraint,
        key: `constraint ${k}`,
        pricedAt: places.get(k),
        node: epigraphs.opened(constraint.node, directionOf(constraint), false, controls, name, requirements),
      };
      requirements.push(stated);
      this.stated.push(stated);
      this.guesses.set(stated, guesses[k]);
    }
    for (const [player, { controls }] of own.entries())
      for (const span of controls.within(dimension, this.ledger.size)) this.claims.push({ player, ...span });
    for (const sum of [...own, shared]) if (sum.requirements.length > 0) this.sums.push(sum);
  }

  /** The multipliers that formulas read are the first unknowns after x. Gives each constraint's guess, and their places. */
  private reservePrices(): [(Node | undefined)[], Map<number, number>] {
    const { ledger } = this;
    const { graph, constraints, startMultipliers, pricesRead = [] } = this.model;
    let entry = 0;
    const guesses = constraints.map(({ node: { length } }) => {
      entry += length;
      return startMultipliers && graph.slice(graph.data(startMultipliers), entry - length, length);
    });
    const places = new Map<number, number>();
    for (const k of pricesRead) {
      const { node, nameOf, lower, upper } = constraints[k];
      const sign = lower === upper ? {} : { [upper === Infinity ? "upper" : "lower"]: graph.number(0) };
      places.set(k, ledger.size);
      ledger.add({ length: node.length, start: guesses[k], ...sign }, nameOf);
    }
    return [guesses, places];
  }

  private atStart(root: Node): Node {
    const { ledger, pairing } = this;
    const { graph } = ledger;
    const [start, lower, upper] = (["start", "lower", "upper"] as const).map(
      (field) => this.start ?? ledger.column(pairing.unknowns, field),
    );
    this.start ??= graph.binary("min", graph.binary("max", start, lower), upper);
    const point = this.start;
    return rewritten(
      graph,
      this.deviated.atRest(root),
      ({ varies }) => varies,
      (_, node) => {
        if (node.operation !== "point") return node;
        // A price starts at 0 here.
        return node.start < point.length
          ? graph.slice(point, node.start, node.length)
          : graph.spread(graph.number(0), node.length);
      },
    );
  }
}
