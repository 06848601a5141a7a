// The values of a node when one member of a family alone deviates, for each member at once (Nikaido and Isoda 1955).
//
// The pairs that are wanted go down the graph as far as their member moves their entry, and the nodes are then made from the
// bottom up. A total becomes its given value plus the changes of the terms that the member moves, so that P members who
// share a price cost P and not P². The controls' own nodes stand for the deviation.
import { tick } from "../../base/deadline.js";
import { MAX_ARRAY_ENTRIES, MAX_FORMULA_INDICES } from "../../base/limits.js";
import { outerSum } from "../../formula/arrays/axes.js";
import { faultAt } from "../../formula/tokens.js";
import { gradient } from "../../graph/gradient.js";
import type { Graph } from "../../graph/graph.js";
import { picked, placeIn, ramp } from "../../graph/indices.js";
import type { Node, NodeOf } from "../../graph/node.js";
import { downFrom } from "../../graph/order.js";
import { groupsOf, type Kink, kinkAt } from "../compile/kinks.js";
import { Demand, type Pairs, pairsAt } from "./demand.js";
import { CONSTANT, type EachTerm, type Influence, isTotal, termsOf } from "./influence.js";
import type { Standpoint } from "./standpoint.js";
import { type Census, censusOf, termsFor } from "./terms.js";

/** A gradient of one entry of a total costs about so many pairs for each of its terms. */
const GRADIENT_COST = 4;

/** Makes a node, once those below it are made. It has a value for each pair, or is a scalar that spreads. */
type Later = () => Node;

/** Σ weights · operand, over some terms. Where `isGated`, a weight of 0 shuts out a NaN. */
interface Sum {
  readonly operand: Node;
  readonly eachTerm: EachTerm;
  readonly weights?: Node;
  readonly isGated?: boolean;
}

export class Deviation {
  private readonly requests = new Map<Node, Set<Pairs>>();
  private readonly made = new Map<Node, { node: Node; demand: Demand }>();
  private spent = 0;

  /** `path` is that of the one formula that it serves. */
  constructor(
    private readonly graph: Graph,
    private readonly standpoint: Standpoint,
    private readonly influence: Influence,
    private readonly memberCount: number,
    private readonly path: string,
  ) {}

  /** Each entry of the root when its own member deviates. The members have equal runs of the entries. */
  of(root: Node): Node {
    const { graph, influence, memberCount } = this;
    influence.learn(root);
    const members = outerSum([ramp(memberCount), new Int32Array(root.length / memberCount)]);
    const result = this.ask(root, { members, entries: ramp(root.length), areDistinct: true });
    const plans = downFrom([root], influence.isMoved).flatMap((node) => {
      const requests = this.requests.get(node);
      if (!requests) return [];
      const demand = new Demand([...requests], memberCount, node.length);
      return { node, demand, make: this.plan(node, demand) };
    });
    for (const { node, demand, make } of plans.reverse()) {
      const deviated = graph.spread(make(), demand.count);
      this.standpoint.note(deviated, node, demand.pairs.entries);
      this.made.set(node, { node: deviated, demand });
    }
    return graph.spread(result(), root.length);
  }

  private ask(node: Node, pairs: Pairs): Later {
    const { graph, influence } = this;
    const { entries } = pairs;
    const given = (): Node => this.at(this.standpoint.given(node), entries);
    if (!influence.isMoved(node)) return given;
    if (this.isOwn(node, pairs)) return () => node;
    const moved = this.movedAmong(node, pairs);
    if (moved?.length === 0) return given;
    this.spend(entries.length);
    const request = moved ? pairsAt(pairs, moved) : pairs;
    this.requests.set(node, (this.requests.get(node) ?? new Set<Pairs>()).add(request));
    return () => {
      const made = this.made.get(node) as { node: Node; demand: Demand };
      const slots = made.demand.slots.get(request);
      if (!moved) return slots ? graph.gather(made.node, slots) : made.node;
      const places = entries.map((entry) => made.node.length + entry);
      for (let k = 0; k < moved.length; k++) places[moved[k]] = slots?.[k] ?? k;
      return graph.gather(graph.join([made.node, this.standpoint.given(node)]), places);
    };
  }

  /** Whether the pairs are the node's entries in order, each with the one member that moves it. It then serves as it is. */
  private isOwn(node: Node, { members, entries }: Pairs): boolean {
    const { first, last, step } = this.influence.moversOf(node);
    if (entries.length !== node.length) return false;
    let k = 0;
    while (k < node.length && entries[k] === k && first[k * step] === members[k] && last[k * step] === members[k]) k++;
    return k === node.length;
  }

  /**
   * The places of the pairs whose member may move their entry, unless that is all of them. A constant entry counts, so that a
   * constraint on a member's own controls reads nothing else.
   */
  private movedAmong(node: Node, { members, entries }: Pairs): Int32Array | undefined {
    const movers = this.influence.moversOf(node);
    if (this.influence.isShared(movers)) return undefined;
    const { first, last, step } = movers;
    const places = new Int32Array(entries.length);
    let count = 0;
    for (let k = 0; k < entries.length; k++) {
      const at = entries[k] * step;
      if ((first[at] <= members[k] && members[k] <= last[at]) || last[at] === CONSTANT) places[count++] = k;
    }
    return count < places.length ? places.subarray(0, count) : undefined;
  }

  private plan(node: Node, demand: Demand): Later {
    const { graph } = this;
    const { members, entries } = demand.pairs;
    if (node.operation === "point") return () => graph.gather(node, entries);
    if (node.operation === "gather")
      return this.ask(node.operands[0], { members, entries: picked(node.indices, entries) });
    if (node.operation === "join") return this.planJoin(node, demand.pairs);
    if (node.length === 1 && demand.count > 1 && this.influence.isSharedAndSmooth(node))
      return this.linearised(node, demand, [0]);
    const kink = kinkAt(node);
    if (kink?.kind === "extreme") return this.planExtreme(kink, demand.pairs);
    if (kink?.kind === "norm") return this.planNorm(kink, demand);
    if (isTotal(node)) return this.planTotal(node, demand);
    const [a, b] = node.operands;
    const [left, right] = (a === b ? [a] : node.operands).map((operand) =>
      this.ask(
        operand,
        operand.length === node.length ? demand.pairs : { members, entries: new Int32Array(members.length) },
      ),
    );
    return () => {
      const first = left();
      return graph.rebuilt(node, b ? [first, right?.() ?? first] : [first]);
    };
  }

  private planJoin({ operands, starts }: NodeOf<"join">, pairs: Pairs): Later {
    const { graph } = this;
    const byPart = new Map<number, number[]>();
    for (const [k, entry] of pairs.entries.entries()) {
      const part = placeIn(starts, entry);
      if (!byPart.get(part)?.push(k)) byPart.set(part, [k]);
    }
    const places = new Int32Array(pairs.entries.length);
    let count = 0;
    const parts = Array.from(byPart, ([part, list]): Later => {
      for (const k of list) places[k] = count++;
      const { members, entries } = pairsAt(pairs, Int32Array.from(list));
      const make = this.ask(operands[part], { members, entries: entries.map((entry) => entry - starts[part]) });
      return () => graph.spread(make(), list.length);
    });
    return () => graph.gather(graph.join(parts.map((make) => make())), places);
  }

  /** A kink keeps its form, and so all its entries for each member. */
  private planExtreme({ node, arguments: [matrix], curvature }: Kink, { members, entries }: Pairs): Later {
    const { graph } = this;
    const width = matrix.length / node.length;
    this.spend(entries.length * width);
    const rows = this.ask(matrix, {
      members: outerSum([members, new Int32Array(width)]),
      entries: outerSum([entries.map((entry) => entry * width), ramp(width)]),
    });
    return () =>
      graph.extreme(curvature > 0 ? "max" : "min", graph.spread(rows(), entries.length * width), entries.length);
  }

  private planNorm(kink: Kink, demand: Demand): Later {
    const { graph } = this;
    const groups = groupsOf(kink);
    const eachTerm: EachTerm = (visit) => {
      for (let k = 0; k < groups.length; k++) visit(groups[k], k, k);
    };
    const { all } = censusOf(eachTerm, this.influence.moversOf(kink.arguments[0]), demand);
    this.spend(all);
    const { slots, pairs } = termsFor(eachTerm, this.influence.everyone, demand, all);
    if (slots.length === 0) return () => graph.number(0);
    const terms = this.ask(kink.arguments[0], pairs);
    return () => {
      const values = graph.spread(terms(), slots.length);
      const squares = graph.binary("multiply", values, values);
      const total = graph.scatter(squares, slots, demand.count);
      return total === squares ? graph.unary("abs", values) : graph.unary("sqrt", total);
    };
  }

  private planTotal(node: Node, demand: Demand): Later {
    const { graph } = this;
    const [operand] = node.operands;
    const weights = node.operation === "product" ? graph.data(node.matrix.data) : undefined;
    const sum = { operand, eachTerm: termsOf(node), weights };
    const census = censusOf(sum.eachTerm, this.influence.moversOf(operand), demand);
    const { starts } = demand.index();
    const wanted = ramp(node.length).filter((entry) => starts[entry] < starts[entry + 1]);
    const tangentCost = GRADIENT_COST * wanted.length * (census.stored + demand.count);
    const isDense = (census.hasOthers ? census.moved : census.all) > tangentCost;
    if (!census.hasOthers && !isDense) return this.summed(sum, demand, true, census);
    if (!isDense) return this.changed(node, demand, [this.summed(sum, demand, false, census)]);
    return this.linearised(node, demand, wanted);
  }

  /** A node's given value, plus changes. */
  private changed(node: Node, { pairs }: Demand, changes: readonly Later[]): Later {
    const given = (): Node => this.at(this.standpoint.given(node), pairs.entries);
    return () => changes.reduce((total, change) => this.graph.binary("add", total, change()), given());
  }

  private linearised(node: Node, demand: Demand, entries: Iterable<number>): Later {
    const sums = [...entries].flatMap((entry) => this.tangentOf(node, entry));
    return this.changed(
      node,
      demand,
      sums.map((sum) => this.summed(sum, demand, false)),
    );
  }

  /**
   * Only the first order counts, so one gradient serves all the members who move an entry, such as a price or sum(price * q).
   * It goes down to the controls and to the kinks, which have no one slope.
   */
  private tangentOf(node: Node, entry: number): Sum[] {
    const { graph } = this;
    const sums: Sum[] = [];
    const seed = { node: graph.slice(node, entry, 1), weight: graph.number(1) };
    this.influence.learn(seed.node);
    gradient(graph, [seed], this.influence.isMoved, (operand, weights, isGated) => {
      if (operand.operation !== "point" && !kinkAt(operand)) return undefined;
      const eachTerm: EachTerm = (visit) => {
        for (let k = 0; k < operand.length; k++) visit(entry, k, k);
      };
      sums.push({ operand, eachTerm, weights, isGated });
      return [];
    });
    return sums;
  }

  /** For each pair: the whole sum, or else the change in the terms that its member moves. */
  private summed(sum: Sum, demand: Demand, isWhole: boolean, census?: Census): Later {
    const { graph, standpoint } = this;
    const { operand, eachTerm, weights, isGated } = sum;
    const movers = this.influence.moversOf(operand);
    const count = (census ?? censusOf(eachTerm, movers, demand))[isWhole ? "all" : "moved"];
    if (count === 0) return () => graph.number(0);
    this.spend(count);
    const { slots, pairs, weighting } = termsFor(eachTerm, isWhole ? this.influence.everyone : movers, demand, count);
    const values = this.ask(operand, pairs);
    return () => {
      let terms = values();
      if (!isWhole) terms = graph.binary("subtract", terms, this.at(standpoint.given(operand), pairs.entries));
      if (weights)
        terms = graph.binary(isGated ? "gate" : "multiply", this.at(standpoint.given(weights), weighting), terms);
      return graph.scatter(terms, slots, demand.count);
    };
  }

  private at(node: Node, entries: Int32Array): Node {
    return node.length === 1 ? node : this.graph.gather(node, entries);
  }

  /** Refuses pairs that are too many to hold, before they are listed. */
  private spend(count: number): void {
    tick(count);
    this.spent += count;
    if (count <= MAX_ARRAY_ENTRIES && this.spent <= MAX_FORMULA_INDICES) return;
    const [found, most] = count > MAX_ARRAY_ENTRIES ? [count, MAX_ARRAY_ENTRIES] : [this.spent, MAX_FORMULA_INDICES];
    const remedy =
      "a max, min or norm over all the players has every entry once for each; write their conditions instead";
    throw faultAt(
      { source: { text: "", path: this.path }, offset: 0 },
      `found ${found} entries that differ from player to player, expected at most ${most}: ${remedy}`,
    );
  }
}
