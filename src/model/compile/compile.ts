// A model as nodes to a checked problem: the conditions of optimality of every player, joined with all else that holds.
//
// An affine constraint on coordinates that all feel its price becomes rows of the problem's `constraints`. Any other
// gets a multiplier.

import { Constants } from "../../graph/constants.js";
import { widthsOf } from "../../graph/folding.js";
import { gradient, type Seed } from "../../graph/gradient.js";
import type { Node, Piece, Term } from "../../graph/node.js";
import { EVERYBODY, NOBODY } from "../../kernel/records.js";
import type { CheckedProblem, Objectives, SmoothProgram } from "../../problem/checked.js";
import { blocksOf, isBox } from "../../problem/checked.js";
import type { CompiledModel } from "../compiled.js";
import { type Deviated, deviated } from "../families/families.js";
import type { GraphModel } from "../graph-model.js";
import { Curvature } from "./curvature.js";
import { type Requirement, startForKink } from "./epigraphs.js";
import { type Pairing, pairEquations } from "./equations.js";
import { Facts } from "./facts.js";
import { type Lagrangian, Lagrangians } from "./lagrangians.js";
import type { Added } from "./ledger.js";
import { covering, Ledger, Names, productOf } from "./ledger.js";
import { priced } from "./multipliers.js";
import { withNorms } from "./norms.js";
import { rowsOf, rowTermsOf, withOneOffset } from "./rows.js";
import { selectionRule } from "./selections.js";
import { withoutSets } from "./sets.js";
import { changeable, shapeOf } from "./shape.js";

/** An affine constraint with more entries than this, and than it takes to evaluate it, is cheaper with a multiplier. */
const LARGEST_FILL = 2 ** 22;

export function compileGraphModel(source: GraphModel): CheckedProblem & { model: CompiledModel } {
  const model = withNorms(source);
  const compilation = new Compilation(model, false);
  const compiled = compilation.problem();
  const problem = { ...compiled, model: { ...compiled.model, source } };
  const { players, conditions, equations, pricesRead } = model;
  if (players.length === 0) return problem;
  const isProgram =
    players.length === 1 && !players[0].members && conditions.length + equations.length === 0 && !pricesRead?.length;
  const isSmooth = blocksOf(problem.set).every(isBox) && compilation.ledger.added.every(({ key }) => key);
  const objectives: Objectives = {
    ...compilation.owners(),
    ...shapeOf(model, compilation.facts, compilation.ledger.constants),
    isSmooth,
    guesses: model.startMultipliers,
    program: isProgram
      ? () => (isSmooth ? { objective: compilation.objective } : restated(model, compilation))
      : undefined,
  };
  return { ...problem, objectives };
}

function restated(model: GraphModel, first: Compilation): SmoothProgram {
  const { graph } = model;
  const { model: plain, scalars, refresh } = withoutSets(model);
  const second = new Compilation(plain, true);
  const problem = second.problem();
  const x = graph.point(0, problem.model.dimension);
  const all = (value: number, length: number): Node => graph.spread(graph.number(value), length);
  const forth = second.ledger.added.map(({ kink, length }) => (kink ? startForKink(graph, kink) : all(0, length)));
  const back = first.slots().map(({ key, length }) => (key && second.known.get(key)) || all(NaN, length));
  return {
    objective: second.objective,
    restated: { problem, forth: graph.join([x, ...forth]), back: graph.join([x, ...back]), scalars, refresh },
  };
}

class Compilation {
  readonly ledger: Ledger;
  readonly facts: Facts;
  /** By key: the bounds on kinks, and the multipliers. */
  readonly known = new Map<string, Node>();
  private readonly dimension: number;

  private readonly curvature: Curvature;
  private readonly pairing: Pairing;
  private readonly lagrangians: Lagrangians;
  private rows: readonly Requirement[] = [];
  private readonly deviated: Deviated;

  /** A smooth program has no selections and no cones. */
  constructor(
    private readonly model: GraphModel,
    private readonly isSmooth: boolean,
  ) {
    const { graph } = model;
    this.dimension = model.unknowns.reduce((total, { length }) => total + length, 0);
    this.ledger = new Ledger(graph, new Constants());
    this.ledger.names.append(this.dimension, model.nameOf);
    this.facts = new Facts(graph);
    this.curvature = new Curvature(graph, this.facts, this.ledger.constants);
    this.pairing = pairEquations(model, this.dimension, this.ledger.constants);
    this.deviated = deviated(model);
    this.lagrangians = new Lagrangians(model, this.deviated, this.ledger, this.pairing, this.facts);
    this.lagrangians.collect(this.curvature, isSmooth);
  }

  problem(): CheckedProblem & { model: CompiledModel } {
    const { model, ledger, pairing, lagrangians } = this;
    const { graph } = model;
    const [rows, terms] = this.chooseRows();
    const isRow = new Set(rows);
    this.rows = rows;
    const rowTerms = lagrangians.sums.map((sum) => {
      const start = ledger.size;
      const seeds = sum.requirements
        .filter((requirement) => !isRow.has(requirement))
        .map((requirement) => this.priced(requirement));
      const pieces = this.gradientOf(sum, sum.objective ? [sum.objective, ...seeds] : seeds);
      if (sum.player !== undefined) lagrangians.claims.push({ player: sum.player, start, length: ledger.size - start });
      return pieces;
    });
    const multipliers = new Uint8Array(ledger.size);
    let start = this.dimension;
    for (const { key, kink, length } of ledger.added) {
      if (kink) this.known.set(key as string, graph.point(start, length));
      else multipliers.fill(1, start, start + length);
      start += length;
    }
    const rowNames = new Names();
    for (const row of rows) {
      this.known.set(row.key, graph.point(ledger.size + rowNames.count, row.node.length));
      rowNames.append(row.node.length, row.nameOf);
    }
    const given = [...model.conditions, ...pairing.pieces];
    const all = [...pairing.unknowns, ...ledger.added];
    const confined = pairing.confined && [...pairing.confined, ...ledger.added.map(({ length }) => ({ length }))];
    const guesses = rows.map((row) => lagrangians.guesses.get(row) ?? graph.spread(graph.number(0), row.node.length));
    return {
      name: model.name,
      operator: {
        type: "graph",
        graph,
        pieces: withOneOffset(
          ledger,
          covering(graph, this.atRest([...given, ...rowTerms.flat(), ...ledger.pieces]), ledger.size),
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
      multipliers,
      names: {
        variable: ledger.names.of,
        condition: (index) => pairing.nameOf(index) ?? ledger.names.of(index),
        row: rowNames.of,
      },
      model: {
        source: model,
        dimension: this.dimension,
        multipliers:
          lagrangians.stated.length > 0
            ? graph.join(lagrangians.stated.map((stated) => this.known.get(stated.key) as Node))
            : undefined,
        value: this.ownValue(given, rowTerms, isRow),
        assumptions: this.assumptions(),
      },
    };
  }

  /** Of the first player, to be minimised, with its kinks opened. */
  get objective(): Node {
    const { node, weight } = this.lagrangians.sums[0].objective as Seed;
    return this.model.graph.binary("multiply", node, weight);
  }

  /** What follows x in the lifted point, up to the multipliers of the rows. */
  slots(): Pick<Added, "key" | "length">[] {
    return [...this.ledger.added, ...this.rows.map(({ key, node: { length } }) => ({ key, length }))];
  }

  /** Each player is an owner, and so is each member of a family. What a family adds to the unknowns is not told apart. */
  owners(): Pick<Objectives, "count" | "owners"> {
    const { players } = this.model;
    const owners = new Int32Array(this.ledger.size).fill(EVERYBODY).fill(NOBODY, 0, this.dimension);
    let count = 0;
    const firsts = players.map(({ controls, members }) => {
      let k = 0;
      for (const { start, length } of controls)
        for (let i = start; i < start + length; i++) owners[i] = count + (members?.ownerOf[k++] ?? 0);
      count += members?.count ?? 1;
      return members ? EVERYBODY : count - 1;
    });
    for (const { player, start, length } of this.lagrangians.claims) owners.fill(firsts[player], start, start + length);
    return { count, owners };
  }

  /** The signs on which the form of the kinks rests. A weight that has both signs is assumed to keep both. */
  private assumptions(): Node[] {
    const { graph } = this.model;
    const { assumptions, mixed } = this.curvature;
    const extremes = changeable(mixed).flatMap((node) => [
      graph.extreme("max", node, 1),
      graph.unary("negate", graph.extreme("min", node, 1)),
    ]);
    return [...changeable(assumptions), ...extremes];
  }

  private atRest(pieces: readonly Piece[]): Piece[] {
    return pieces.map(({ start, node }) => ({ start, node: this.deviated.atRest(node) }));
  }

  private chooseRows(): [Requirement[], readonly Term[]] {
    const { facts } = this;
    const { graph } = this.model;
    const affine = this.lagrangians.sums.flatMap(({ controls, requirements }) =>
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

  private priced(requirement: Requirement): Seed {
    const { seed, multipliers } = priced(
      this.ledger,
      requirement,
      this.lagrangians.guesses.get(requirement),
      this.isSmooth,
    );
    this.known.set(requirement.key, multipliers);
    return seed;
  }

  private gradientOf({ name, controls }: Lagrangian, seeds: readonly Seed[]): Piece[] {
    const { graph } = this.model;
    const pieces = gradient(
      graph,
      seeds,
      (node) => this.facts.mayRead(node, controls),
      this.isSmooth ? undefined : selectionRule(this.ledger, name),
    );
    return pieces.flatMap(({ start, node }) =>
      controls
        .within(start, start + node.length)
        .map((span) => ({ start: span.start, node: graph.slice(node, span.start - start, span.length) })),
    );
  }

  /** The model's own F, which has the multiplier terms of its objectives' kinks and none of its constraints'. */
  private ownValue(
    given: readonly Piece[],
    rowTerms: readonly Piece[][],
    isRow: ReadonlySet<Requirement>,
  ): Piece[] | undefined {
    const pieces = [...given];
    let differs = false;
    for (const [k, sum] of this.lagrangians.sums.entries()) {
      const seeds = sum.objective
        ? sum.requirements
            .filter((row) => isRow.has(row))
            .map((row) => ({ node: row.node, weight: this.known.get(row.key) as Node }))
        : [];
      if (sum.objective) for (const piece of [...rowTerms[k], ...this.gradientOf(sum, seeds)]) pieces.push(piece);
      differs ||= sum.objective ? seeds.length > 0 : rowTerms[k].length > 0;
    }
    return differs
      ? covering(this.model.graph, this.atRest(pieces.filter(({ start }) => start < this.dimension)), this.dimension)
      : undefined;
  }
}
