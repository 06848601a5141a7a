// A checked model's formulas to nodes.

import { ProblemError } from "../base/error.js";
import { counted, listed } from "../base/messages.js";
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
import type { Constraint, GraphModel, Named, Player, Unknowns } from "./graph-model.js";
import type { CheckedModel } from "./validation/validate.js";
import type { CheckedVariable } from "./validation/variables.js";

/** A longer sum is a tree, so that each of n players finds its own term of a total in log n steps. */
const LONGEST_RUN = 16;

export interface Translation {
  readonly nodes: GraphModel;
  readonly outputs: readonly Output[];
  /** The parameters that serve as indices. */
  readonly indices: ReadonlySet<Float64Array>;
}

function scopeOf(graph: Graph, { variables, parameters, where }: CheckedModel): Scope {
  const values = new Map<string, Value>();
  for (const [name, { shape, start, length }] of variables)
    values.set(name, arrayOf(graph.point(start, length), shape));
  for (const [name, { values: held, shape, of }] of parameters)
    values.set(name, { ...parameterValue(graph, name, held, shape), ...(of && { of }) });
  return {
    get: (name) => values.get(name),
    set: (name, value) => void values.set(name, value),
    explainUnknown: (name) => unknownName(name, [...values.keys(), ...where.keys()]),
  };
}

/** Variables with plain bounds are taken together, so that most models' box is the very arrays that changes write to. */
function unknownsOf(graph: Graph, model: CheckedModel): Unknowns[] {
  const runs: Pick<CheckedVariable, "start" | "length" | "set" | "fixed">[] = [];
  for (const variable of model.variables.values()) {
    const last = runs.at(-1);
    if (!last || last.set || last.fixed || variable.set || variable.fixed) runs.push(variable);
    else runs[runs.length - 1] = { start: last.start, length: last.length + variable.length };
  }
  return runs.map(({ start, length, set, fixed }) => {
    const part = (array: Float64Array): Node => graph.slice(graph.data(array), start, length);
    return {
      length,
      start: part(model.start),
      ...(set ? { set } : { lower: part(model.lower), upper: part(model.upper), fixed }),
    };
  });
}

/** A scalar does not spread here: one condition for many unknowns is nearly always a slip. */
function conditionOf(space: Workspace, value: ArrayValue, variable: CheckedVariable, source: Source): Piece {
  const { shape, node } = value;
  const place = { source, offset: 0 };
  if (node.length === variable.length && sizeOf(broadcastShape(shape, variable.shape) ?? []) === node.length)
    return { start: variable.start, node: space.matched(value, variable.shape, place).node };
  throw faultAt(
    place,
    `found ${describeShape(shape)}, expected ${describeShape(variable.shape)}, the shape of ${variable.name}`,
  );
}

function checkCount({ unowned }: CheckedModel, equations: readonly Named[]): void {
  const found = equations.reduce((total, { node }) => total + node.length, 0);
  const counts = unowned.map(({ length, fixed }) => fixed?.filter(Number.isNaN).length ?? length);
  const expected = counts.reduce((total, count) => total + count, 0);
  if (found === expected) return;
  const names = listed(
    unowned.map(({ name, length }, k) => (length > 1 || counts[k] === 0 ? `${name} (${counts[k]})` : name)),
  );
  const reason =
    unowned.length > 0 ? `one for each unfixed entry of ${names}` : "since every variable has a condition or a player";
  throw new ProblemError("equations", `found ${counted(found, "equation")}, expected ${expected}, ${reason}`);
}

export function translate(graph: Graph, model: CheckedModel): Translation {
  const space = new Workspace(graph, model.labels);
  const scope = scopeOf(graph, model);
  const reader = new Reader(space, scope, model.where, "", LONGEST_RUN);
  const outputs = [...model.variables.keys(), ...model.where.keys()].map((name): Output => {
    const value = scope.get(name) as Value;
    const place = { source: { text: "", path: `where.${name}` }, offset: 0 };
    return { name, group: "named", shape: value.shape, nodeOf: () => formed(space, value, place).node };
  });

  const conditions = Array.from(model.conditions, ([variable, source]) =>
    conditionOf(space, reader.read(source), variable, source),
  );
  const players = model.players.map(({ name, controls, objective: source, maximizes }): Player => {
    const { node, shape } = reader.read(source);
    if (node.length === 1) return { name: name && `the objective of ${name}`, controls, objective: node, maximizes };
    throw faultAt({ source, offset: 0 }, `found ${describeShape(shape)}, expected one number, such as its sum(…)`);
  });
  const equations = Array.from(model.equations, ([name, source]): Named => {
    const { node, shape } = reader.readRelation(source, ["=="]).value;
    return { node, nameOf: (entry) => entryName(name, shape, entry) };
  });
  checkCount(model, equations);

  let entries = 0;
  const constraints = Array.from(model.constraints, ([name, source]): Constraint => {
    const { relation, value } = reader.readRelation(source, ["<=", ">=", "=="]);
    const { node, shape } = value;
    const [lower, upper] = [relation === "<=" ? -Infinity : 0, relation === ">=" ? Infinity : 0];
    const first = entries;
    entries += node.length;
    function nodeOf(multipliers: Node | undefined): Node {
      const own = graph.slice(multipliers as Node, first, node.length);
      return relation === "=="
        ? own
        : graph.binary("max", relation === "<=" ? own : graph.unary("negate", own), graph.number(0));
    }
    outputs.push({ name, group: "prices", shape, nodeOf });
    return {
      node,
      nameOf: (entry) => entryName(name, shape, entry),
      lower,
      upper,
      player: source.player,
      path: source.path,
    };
  });
  const { startMultipliers = new Float64Array(entries) } = model;
  listOfLength(startMultipliers, entries, "startMultipliers");

  const names = new Names();
  for (const { name, shape, length } of model.variables.values())
    names.append(length, (entry) => entryName(name, shape, entry));
  const objective = players[model.players.findIndex(({ name }) => name === undefined)]?.objective;
  const unknowns = unknownsOf(graph, model);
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
      objective,
      startMultipliers,
    },
    outputs,
    indices: arraysIn(space.indices),
  };
}
