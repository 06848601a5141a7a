// A model as nodes to a checked problem: the conditions of optimality of every player, joined with all else that holds.
//
// An affine constraint on coordinates that all feel its price becomes rows of the problem's `constraints`. Any other, with
// the value c, adds a multiplier y to the unknowns, y ∇c to the conditions of those it binds, and bound − c as y's own.
import { arraysIn, Constants } from "../../graph/constants.js";
import { widthsOf } from "../../graph/folding.js";
import { gradient, type Seed } from "../../graph/gradient.js";
import type { Node, Piece, Term } from "../../graph/node.js";
import type { Block, CheckedProblem } from "../../problem/checked.js";
import type { CompiledModel } from "../compiled.js";
import { type Deviated, deviated } from "../families/families.js";
import type { Constraint, GraphModel } from "../graph-model.js";
import { Curvature } from "./curvature.js";
import { Epigraphs, type Requirement } from "./epigraphs.js";
import { type Pairing, pairEquations } from "./equations.js";
import { Coordinates, Facts } from "./facts.js";
import { rewritten } from "./kinks.js";
import { covering, Ledger, Names, productOf } from "./ledger.js";
import { boundNode, rowsOf, rowTermsOf, withOneOffset } from "./rows.js";
import { selectionRule } from "./selections.js";

/** An affine constraint with more entries than this, and than it takes to evaluate it, is cheaper with a multiplier. */
const LARGEST_FILL = 2 ** 22;

/** A sum that one gradient is taken of: a player's objective, its own constraints, or the shared ones. */
interface Lagrangian {
  readonly name: string;
  readonly controls: Coordinates;
  readonly objective?: Seed;
  readonly requirements: Requirement[];
}

export function compileGraphModel(model: GraphModel): CheckedProblem & { model: CompiledModel } {
  return new Compilation(model).problem();
}

/** 1 if a constraint holds its node down, −1 if it holds it up, and 0 if both. */
export function directionOf({ lower, upper }: Pick<Constraint, "lower" | "upper">): number {
  return Number(lower === -Infinity) - Number(upper === Infinity);
}

class Compilation {
  readonly #dimension: number;
  private readonly ledger: Ledger;
  private readonly facts: Facts;
  readonly #curvature: Curvature;
  private readonly pairing: Pairing;
  private readonly lagrangians: Lagrangian[] = [];
  /** The model's constraints, with their kinks opened. */
  readonly #stated: Requirement[] = [];
  readonly #guesses = new Map<Requirement, Node | undefined>();
  readonly #multipliers = new Map<Requirement, Node>();
  readonly #deviated: Deviated;
  #start?: Node;

  constructor(private readonly model: GraphModel) {
    const { graph } = model;
    this.#dimension = model.unknowns.reduce((total, { length }) => total + length, 0);
    this.ledger = new Ledger(graph, new Constants());
    this.ledger.names.append(this.#dimension, model.nameOf);
    this.facts = new Facts(graph);
    this.#curvature = new Curvature(graph, this.facts, this.ledger.constants);
    this.pairing = pairEquations(model, this.#dimension, this.ledger.constants);
    this.#deviated = deviated(model);
  }

  problem(): CheckedProblem & { model: CompiledModel } {
    const { model, ledger, pairing, lagrangians } = this;
    const { graph } = model;
    this.#collect();
    const assumptions =
      ledger.added.length > 0 ? [...this.#curvature.assumptions].filter((node) => arraysIn([node]).size > 0) : [];
    const [rows, terms] = this.#chooseRows();
    const isRow = new Set(rows);
    const forces = lagrangians.map((sum) => {
      const seeds = sum.requirements
        .filter((requirement) => !isRow.has(requirement))
        .map((requirement) => this.#priced(requirement));
      return this.#gradientOf(sum, sum.objective ? [sum.objective, ...seeds] : seeds);
    });

    const rowNames = new Names();
    for (const row of rows) {
      this.#multipliers.set(row, graph.point(ledger.size + rowNames.count, row.node.length));
      rowNames.append(row.node.length, row.nameOf);
    }
    const given = [...model.conditions, ...pairing.pieces];
    const all = [...pairing.unknowns, ...ledger.added];
    const confined = pairing.confined && [...pairing.confined, ...ledger.added.map(({ length }) => ({ length }))];
    const guesses = rows.map((row) => this.#guesses.get(row) ?? graph.spread(graph.number(0), row.node.length));
    return {
      name: model.name,
      operator: {
        type: "graph",
        graph,
        pieces: withOneOffset(
          ledger,
          covering(graph, this.#atRest([...given, ...forces.flat(), ...ledger.pieces]), ledger.size),
        ),
      },
      set: productOf([...ledger.setsOf(pairing.unknowns), ...ledger.setsOf(ledger.added)]),
      constraints: rows.length > 0 ? rowsOf(ledger, rows, terms) : undefined,
      start: ledger.arrayOf(ledger.column(all, "start")),
      startMultipliers: rows.length > 0 ? ledger.arrayOf(graph.join(guesses)) : undefined,
      confinement: confined && {
        lower: ledger.arrayOf(ledger.column(confined, "lower")),
        upper: ledger.arrayOf(ledger.column(confined, "upper")),
      },
      derived: ledger.derived,
      isGradient: model.objective !== undefined && given.length === 0 && !model.pricesRead?.length,
      names: {
        variable: ledger.names.of,
        condition: (index) => pairing.nameOf(index) ?? ledger.names.of(index),
        row: rowNames.of,
      },
      model: {
        source: model,
        dimension: this.#dimension,
        multipliers:
          this.#stated.length > 0
            ? graph.join(this.#stated.map((stated) => this.#multipliers.get(stated) as Node))
            : undefined,
        value: this.#ownValue(given, forces, isRow),
        assumptions,
      },
    };
  }

  /** Sorts the objectives and constraints into sums, and opens their kinks. */
  #collect(): void {
    const { model, lagrangians } = this;
    const { graph } = model;
    const epigraphs = new Epigraphs(this.ledger, this.facts, this.#curvature, (node) => this.#atStart(node));
    const shared: Lagrangian = {
      name: "the constraints",
      controls: new Coordinates(this.pairing.owned),
      requirements: [],
    };
    const { players, constraints } = this.#deviated;
    const [guesses, places] = this.#reservePrices();
    const own = players.map(({ controls: spans, objective, maximizes, name = "the objective" }): Lagrangian => {
      const [controls, requirements, direction] = [new Coordinates(spans), [], maximizes ? -1 : 1];
      const node = epigraphs.opened(objective, direction, true, controls, name, requirements);
      lagrangians.push({ name, controls, objective: { node, weight: graph.number(direction) }, requirements });
      return { name: "the constraints", controls, requirements: [] };
    });
    for (const [k, constraint] of constraints.entries()) {
      const { controls, requirements } = constraint.player === undefined ? shared : own[constraint.player];
      const name = this.facts.hasKink(constraint.node) ? constraint.nameOf(0).replace(/\[.*/, "") : "";
      const stated = {
        ...constraint,
        pricedAt: places.get(k),
        node: epigraphs.opened(constraint.node, directionOf(constraint), false, controls, name, requirements),
      };
      requirements.push(stated);
      this.#stated.push(stated);
      this.#guesses.set(stated, guesses[k]);
    }
    for (const sum of [...own, shared]) if (sum.requirements.length > 0) lagrangians.push(sum);
  }

  /** The multipliers that formulas read are the first unknowns after x. Gives each constraint's guess, and their places. */
  #reservePrices(): [(Node | undefined)[], Map<number, number>] {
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

  #atRest(pieces: readonly Piece[]): Piece[] {
    return pieces.map(({ start, node }) => ({ start, node: this.#deviated.atRest(node) }));
  }

  #atStart(root: Node): Node {
    const { ledger, pairing } = this;
    const { graph } = ledger;
    const [start, lower, upper] = (["start", "lower", "upper"] as const).map(
      (field) => this.#start ?? ledger.column(pairing.unknowns, field),
    );
    this.#start ??= graph.binary("min", graph.binary("max", start, lower), upper);
    const point = this.#start;
    return rewritten(
      graph,
      this.#deviated.atRest(root),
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

  #chooseRows(): [Requirement[], readonly Term[]] {
    const { facts } = this;
    const { graph } = this.model;
    const affine = this.lagrangians.flatMap(({ controls, requirements }) =>
      requirements.filter(
        ({ node, cones, pricedAt }) =>
          !cones && pricedAt === undefined && facts.degreeOf(node) < 2 && facts.readsOnly(node, controls),
      ),
    );
    if (affine.length === 0) return [[], []];
    const widths = widthsOf(graph.nodes);
    const work = graph.nodes.reduce(
      (total, node) => total + (node.operation === "product" ? node.matrix.data.length : node.length),
      0,
    );
    const rows = affine.filter(({ node }) => widths[node.id] * node.length <= Math.max(LARGEST_FILL, work));
    const terms = rowTermsOf(graph, rows);
    return terms ? [rows, terms] : [[], []];
  }

  /** Gives a requirement its multiplier. */
  #priced(requirement: Requirement): Seed {
    const { ledger } = this;
    const { graph } = ledger;
    const { node, nameOf, lower, upper, cones, pricedAt } = requirement;
    const { length } = node;
    if (cones) {
      const set = productOf(
        Array.from(cones, (dimension): Block => ({ type: "secondOrderCone", dimension, slope: 1 })),
      );
      return { node, weight: graph.unary("negate", ledger.add({ length, set }, nameOf, node)) };
    }
    const zero = graph.number(0);
    const side = (bound: number | Node, sign: { lower?: Node; upper?: Node }): Node => {
      const slack = bound === 0 ? graph.unary("negate", node) : graph.binary("subtract", boundNode(graph, bound), node);
      if (pricedAt === undefined)
        return ledger.add({ length, start: this.#guesses.get(requirement), ...sign }, nameOf, slack);
      ledger.pieces.push({ start: pricedAt, node: slack });
      return graph.point(pricedAt, length);
    };
    const parts = lower === upper ? [side(upper, {})] : [];
    if (lower !== upper && upper !== Infinity) parts.push(side(upper, { lower: zero }));
    if (lower !== upper && lower !== -Infinity) parts.push(side(lower, { upper: zero }));
    const weight =
      parts.length > 1 ? graph.binary("add", parts[0], parts[1]) : (parts[0] ?? graph.spread(zero, length));
    this.#multipliers.set(requirement, weight);
    return { node, weight };
  }

  #gradientOf({ name, controls }: Lagrangian, seeds: readonly Seed[]): Piece[] {
    const { graph } = this.model;
    const pieces = gradient(
      graph,
      seeds,
      (node) => this.facts.mayRead(node, controls),
      selectionRule(this.ledger, name),
    );
    return pieces.flatMap(({ start, node }) =>
      controls
        .within(start, start + node.length)
        .map((span) => ({ start: span.start, node: graph.slice(node, span.start - start, span.length) })),
    );
  }

  /** The model's own F, which has the whole force of its objectives' kinks and none of its constraints'. */
  #ownValue(given: readonly Piece[], forces: readonly Piece[][], isRow: ReadonlySet<Requirement>): Piece[] | undefined {
    const pieces = [...given];
    let differs = false;
    for (const [k, sum] of this.lagrangians.entries()) {
      const seeds = sum.objective
        ? sum.requirements
            .filter((row) => isRow.has(row))
            .map((row) => ({ node: row.node, weight: this.#multipliers.get(row) as Node }))
        : [];
      if (sum.objective) for (const piece of [...forces[k], ...this.#gradientOf(sum, seeds)]) pieces.push(piece);
      differs ||= sum.objective ? seeds.length > 0 : forces[k].length > 0;
    }
    return differs
      ? covering(this.model.graph, this.#atRest(pieces.filter(({ start }) => start < this.#dimension)), this.#dimension)
      : undefined;
  }
}
