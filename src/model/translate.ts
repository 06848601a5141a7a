// A checked model's formulas to nodes.

import { ProblemError } from "../base/error.js";
import { counted, listed, quoted } from "../base/messages.js";
import { describeShape, entryName, sizeOf } from "../base/shape.js";
import { broadcastShape } from "../formula/arrays/axes.js";
import { formed } from "../formula/arrays/matrices.js";
import { type ArrayValue, arrayOf, type Value, Workspace } from "../formula/arrays/value.js";
import { Reader } from "../formula/reader.js";
import { parameterValue, type Scope, unknownName } from "../formula/scope.js";
import { faultAt, type Source } from "../formula/tokens.js";
import { arraysIn } from "../graph/constants.js";
import type { Graph } from "../graph/graph.js";
import type { Node, Piece } from "../graph/node.js";
import { listOfLength } from "../problem/validation/vectors.js";
import { Names } from "./compile/ledger.js";
import type { Output } from "./compiled.js";
import { Constraints } from "./constraints.js";
import { byMember } from "./families/members.js";
import type { GraphModel, Named, Player } from "./graph-model.js";
import { declarationsOf, type Guard } from "./unknowns.js";
import type { CheckedModel, CheckedPlayer } from "./validation/validate.js";
import type { CheckedVariable } from "./validation/variables.js";

/** A longer sum is a tree, so that each of n players finds its own term of a total in log n steps. */
const LONGEST_RUN = 16;

export interface Translation {
  readonly nodes: GraphModel;
  readonly outputs: readonly Output[];
  /** The parameters that serve as indices. */
  readonly indices: ReadonlySet<Float64Array>;
  readonly guards: readonly Guard[];
}

/** The names of a model. */
class ModelScope implements Scope {
  private readonly values = new Map<string, Value>();
  priceOf?: Scope["priceOf"];

  constructor(
    graph: Graph,
    private readonly model: CheckedModel,
  ) {
    for (const [name, { shape, start, length }] of model.variables)
      this.set(name, arrayOf(graph.point(start, length), shape));
    for (const [name, { values, shape, of }] of model.parameters)
      this.set(name, { ...parameterValue(graph, name, values, shape), ...(of && { of }) });
  }

  get(name: string): Value | undefined {
    return this.values.get(name);
  }

  set(name: string, value: Value): void {
    this.values.set(name, value);
  }

  explainUnknown(name: string): string {
    if (this.model.constraints.has(name))
      return `unknown name ${quoted(name)}; a constraint's price is priceOf(${name})`;
    return unknownName(name, [...this.values.keys(), ...this.model.where.keys()]);
  }
}

/** A scalar does not spread here: one condition for many unknowns is nearly always a slip. */
function conditionOf(space: Workspace, value: ArrayValue, variable: CheckedVariable, source: Source): Node {
  const { shape, node } = value;
  const place = { source, offset: 0 };
  if (node.length === variable.length && sizeOf(broadcastShape(shape, variable.shape) ?? []) === node.length)
    return space.matched(value, variable.shape, place).node;
  throw faultAt(
    place,
    `found ${describeShape(shape)}, expected ${describeShape(variable.shape)}, the shape of ${variable.name}`,
  );
}

function playerOf(space: Workspace, value: ArrayValue, written: CheckedPlayer): Player {
  const { name, controls, objective: source, maximizes, family } = written;
  const player = { name: name && `the objective of ${name}`, path: source.path, controls, maximizes };
  const { node, shape } = family ? byMember(space, value, family, source) : value;
  if (node.length !== (family?.members.size ?? 1)) {
    const expected = family ? "one number for each player, such as its sum(…, 1)" : "one number, such as its sum(…)";
    throw faultAt({ source, offset: 0 }, `found ${describeShape(shape)}, expected ${expected}`);
  }
  if (!family) return { ...player, objective: node };
  const nameOf = (member: number): string => entryName(name as string, [family.members], member);
  return { ...player, objective: node, members: { count: node.length, ownerOf: family.ownerOf, nameOf } };
}

function checkCount({ unowned }: CheckedModel, counts: readonly number[], equations: readonly Named[]): void {
  const found = equations.reduce((total, { node }) => total + node.length, 0);
  const expected = counts.reduce((total, count) => total + count, 0);
  if (found === expected) return;
  const names = listed(
    unowned.map(({ name, length }, k) => (length > 1 || counts[k] === 0 ? `${name} (${counts[k]})` : name)),
  );
  const reason =
    unowned.length > 0 ? `one for each unfixed entry of ${names}` : "since every variable has a condition or a player";
  const remedy = unowned.some(({ only, formulas }) => only || formulas.has("only"))
    ? '; to drop an equation with each entry that "only" removes, write it as that variable\'s condition'
    : "";
  throw new ProblemError("equations", `found ${counted(found, "equation")}, expected ${expected}, ${reason}${remedy}`);
}

export function translate(graph: Graph, model: CheckedModel): Translation {
  const space = new Workspace(graph, model.labels);
  const scope = new ModelScope(graph, model);
  const reader = new Reader(space, scope, model.where, "", LONGEST_RUN);
  const stated = new Constraints(space, reader, model);
  scope.priceOf = (name, place) => stated.priceOf(name, place);

  const { unknowns, guards, masks, freeCounts } = declarationsOf(space, reader, model);
  // An entry that does not exist has no slope in anything, even where that would be infinite or NaN.
  const present = (variable: CheckedVariable, node: Node): Node => {
    const mask = masks.get(variable);
    return mask ? graph.binary("gate", mask, node) : node;
  };
  for (const variable of masks.keys()) {
    const { name, start, length, shape } = variable;
    scope.set(name, arrayOf(present(variable, graph.point(start, length)), shape));
  }

  const conditions = Array.from(model.conditions, ([variable, source]): Piece => {
    const node = conditionOf(space, reader.read(source), variable, source);
    return { start: variable.start, node: present(variable, node) };
  });
  const players = model.players.map((player) => playerOf(space, reader.read(player.objective), player));
  const equations = Array.from(model.equations, ([name, source]): Named => {
    const { node, shape } = reader.readRelation(source, ["=="]).value;
    return { node, nameOf: (entry) => entryName(name, shape, entry) };
  });
  const { constraints, pricesRead } = stated.readAll();
  // These come last, so that a price which is only shown does not count as read.
  reader.readDefinitions();
  checkCount(model, freeCounts, equations);
  const entries = constraints.reduce((total, { node }) => total + node.length, 0);
  const { startMultipliers = new Float64Array(entries) } = model;
  listOfLength(startMultipliers, entries, "startMultipliers");

  const values = [...model.variables.keys(), ...model.where.keys()].map((name): Output => {
    const value = scope.get(name) as Value;
    const place = { source: { text: "", path: `where.${name}` }, offset: 0 };
    return { name, group: "named", shape: value.shape, nodeOf: () => formed(space, value, place).node };
  });
  const names = new Names();
  for (const { name, shape, length } of model.variables.values())
    names.append(length, (entry) => entryName(name, shape, entry));
  return {
    nodes: {
      name: model.name,
      graph,
      unknowns,
      nameOf: names.of,
      conditions,
      equations,
      players,
      constraints,
      pricesRead,
      objective: players[model.players.findIndex(({ name }) => name === undefined)]?.objective,
      startMultipliers,
    },
    outputs: stated.withPrices(values),
    indices: arraysIn(space.indices),
    guards,
  };
}
