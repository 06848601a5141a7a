// A model's objectives and constraints by the values of its own formulas, with no derivative and no lifting.

import type { Node } from "../../graph/node.js";
import type { Inequality } from "../../inequality/inequality.js";
import { Meter } from "../../inequality/meter.js";
import type { Region } from "../../kernel/arena.js";
import { originOf } from "../../solver/diagnosis.js";
import { boundNode } from "../compile/rows.js";
import type { CompiledModel } from "../compiled.js";
import type { GraphModel } from "../graph-model.js";

export class Levels {
  /** One for each player or member, to be minimised; and each entry of the constraints, with its bounds and its multiplier. */
  readonly objectives?: Node;
  readonly constraints?: Record<"values" | "lower" | "upper" | "prices", Node>;
  private readonly meter: Meter;

  constructor(
    private readonly vi: Inequality,
    private readonly model: CompiledModel,
  ) {
    const { graph, players, constraints } = model.source;
    if (players.length > 0)
      this.objectives = graph.join(
        players.map(({ objective, maximizes }) => (maximizes ? graph.unary("negate", objective) : objective)),
      );
    const side = (name: "lower" | "upper"): Node =>
      graph.join(
        constraints.map((constraint) => graph.spread(boundNode(graph, constraint[name]), constraint.node.length)),
      );
    if (model.multipliers) {
      const values = graph.join(constraints.map(({ node }) => node));
      this.constraints = { values, lower: side("lower"), upper: side("upper"), prices: model.multipliers };
    }
    this.meter = new Meter(vi.layout, graph, [this.objectives ?? [], Object.values(this.constraints ?? {})].flat());
  }

  refresh(): this {
    this.meter.refresh();
    return this;
  }

  measure(point: Region): this {
    this.meter.measure(point.address);
    return this;
  }

  /** Views of the last measurement. */
  heights(): Float64Array {
    return this.objectives ? this.meter.values(this.objectives) : NONE;
  }

  of(name: keyof NonNullable<Levels["constraints"]>): Float64Array {
    return this.constraints ? this.meter.values(this.constraints[name]) : NONE;
  }

  /** By how much each entry of the constraints is beyond its bounds. */
  excesses(): Float64Array {
    const [lower, upper] = [this.of("lower"), this.of("upper")];
    return this.of("values").map((value, k) => Math.max(value - upper[k], lower[k] - value, 0));
  }

  /** The first objective or constraint that is not finite at a point that has been measured, and why. */
  undefinedAt(point: Region): string | undefined {
    const [owner, entry] = [this.heights(), this.of("values")].map((values) =>
      values.findIndex((value) => !Number.isFinite(value)),
    );
    if (owner < 0 && entry < 0) return undefined;
    const [name, node] =
      owner >= 0
        ? [ownerAt(this.model.source, owner).name, this.objectives]
        : [this.nameOf(entry), this.constraints?.values];
    const origin = originOf(this.vi, point, node as Node, owner >= 0 ? owner : entry);
    return `${name} is not finite there${origin ? `: ${origin}` : ""}`;
  }

  /** Of an entry of the constraints. */
  nameOf(entry: number): string {
    let k = entry;
    for (const { node, nameOf } of this.model.source.constraints) {
      if (k < node.length) return nameOf(k);
      k -= node.length;
    }
    return "";
  }
}

const NONE = new Float64Array(0);

/** The player of an owner, its place in that player's family, and what messages call its objective. */
export function ownerAt({ players }: GraphModel, owner: number): { player: number; member: number; name: string } {
  let [player, member] = [0, owner];
  while (member >= (players[player].members?.count ?? 1)) member -= players[player++].members?.count ?? 1;
  const { name = "the objective", members } = players[player];
  return { player, member, name: members ? `the objective of ${members.nameOf(member)}` : name };
}
