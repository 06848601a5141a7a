// The names of a formula: the point, its coordinates, the parameters and the `where` entries.

import { ProblemError } from "../base/error.js";
import { quoted } from "../base/messages.js";
import { nearestName } from "../base/nearest.js";
import type { Shape } from "../base/shape.js";
import type { Graph } from "../graph/graph.js";
import type { CheckedFormula, CheckedParameter } from "../problem/checked.js";
import { isFunctionName } from "./arrays/operations.js";
import { arrayOf, SCALAR, type Value, vectorOf } from "./arrays/value.js";
import type { Place } from "./tokens.js";

export interface Scope {
  /** Undefined for an unknown name, and for a `where` entry that has not been given its value yet. */
  get(name: string): Value | undefined;
  set(name: string, value: Value): void;
  /** What to tell a user who wrote a name that is not defined. */
  explainUnknown(name: string): string;
  /** In a model, the price of a constraint. */
  priceOf?(name: string, place: Place): Value;
}

export function unknownName(name: string, known: Iterable<string>): string {
  const unknown = `unknown name ${quoted(name)}`;
  if (isFunctionName(name)) return `${unknown}; the function is called with brackets, as ${name}(…)`;
  const nearest = nearestName(name, known);
  const detail = `${unknown}, expected a variable, a parameter or a name from "where"`;
  return nearest === undefined ? detail : `${detail}; did you mean ${quoted(nearest)}?`;
}

export function parameterValue(graph: Graph, name: string, parameter: CheckedParameter, shape?: Shape): Value {
  if (parameter instanceof Float64Array) {
    return arrayOf(graph.data(parameter), shape ?? (parameter.length === 1 ? SCALAR : [{ size: parameter.length }]));
  }
  if ("shape" in parameter) return arrayOf(graph.data(parameter.data), parameter.shape);
  const factors = [{ name, matrix: parameter, transposed: false }];
  return {
    kind: "matrix",
    shape: shape ?? [{ size: parameter.rows }, { size: parameter.columns }],
    scale: graph.number(1),
    factors,
  };
}

const SELECTION = 'the selection from "over"';
const DEFAULT_NAME = /^x[1-9]\d*$/;

export class PointScope implements Scope {
  private readonly graph: Graph;
  private readonly formula: CheckedFormula;
  private readonly dimension: number;
  /** Absent for the default names x1 … xn, which are recognised rather than listed. */
  private readonly coordinates?: Map<string, number>;
  private readonly values = new Map<string, Value>();

  /** Refuses a name that is defined twice. */
  constructor(
    graph: Graph,
    formula: CheckedFormula,
    dimension: number,
    variables: readonly string[] | undefined,
    path: string,
  ) {
    this.graph = graph;
    this.formula = formula;
    this.dimension = dimension;
    if (variables) {
      this.coordinates = new Map();
      for (const [index, name] of variables.entries()) {
        if (this.coordinates.has(name)) throw definedTwice(`variables[${index}]`, name, "a variable");
        this.coordinates.set(name, index);
      }
    }
    if (formula.selections && variables?.includes("t"))
      throw definedTwice(`variables[${variables.indexOf("t")}]`, "t", SELECTION);
    for (const name of formula.parameters.keys()) {
      const role = this.roleInPoint(name);
      if (role) throw definedTwice(`${path}.parameters.${name}`, name, role);
    }
    for (const name of formula.where.keys()) {
      const role = formula.parameters.has(name) ? "a parameter" : this.roleInPoint(name);
      if (role) throw definedTwice(`${path}.where.${name}`, name, role);
    }
  }

  get(name: string): Value | undefined {
    let value = this.values.get(name);
    if (value) return value;
    value = this.inputNamed(name);
    if (value) this.values.set(name, value);
    return value;
  }

  set(name: string, value: Value): void {
    this.values.set(name, value);
  }

  explainUnknown(name: string): string {
    if (!this.coordinates && /^x\d+$/.test(name)) {
      const known = this.dimension === 1 ? "the one variable is x1" : `the variables are x1 … x${this.dimension}`;
      return `unknown name ${quoted(name)}; ${known}`;
    }
    const { parameters, where, selections } = this.formula;
    if (selections && /^t\d+$/.test(name))
      return `unknown name ${quoted(name)}; the entries of t are t[0], t[1] and so on`;
    const variables = this.coordinates?.keys() ?? this.defaultNameLike(name);
    const hint = name === "t" ? '. For a selection, give the operator its set as "over"' : "";
    return unknownName(name, [...parameters.keys(), ...where.keys(), ...variables, "x"]) + hint;
  }

  /** The default name with the same digits, such as x2 for X2 or x_2. */
  private defaultNameLike(name: string): string[] {
    const like = `x${name.replace(/\D/g, "")}`;
    return this.coordinateOf(like) === undefined ? [] : [like];
  }

  private inputNamed(name: string): Value | undefined {
    const { graph } = this;
    const parameter = this.formula.parameters.get(name);
    if (parameter) return parameterValue(graph, name, parameter);
    const coordinate = this.coordinateOf(name);
    if (coordinate !== undefined) return arrayOf(graph.point(coordinate, 1), SCALAR);
    const { selections } = this.formula;
    if (name === "t" && selections) return vectorOf(graph.point(this.dimension, selections.over.dimension));
    return name === "x" ? vectorOf(graph.point(0, this.dimension)) : undefined;
  }

  private coordinateOf(name: string): number | undefined {
    if (this.coordinates) return this.coordinates.get(name);
    if (name[0] !== "x" || !DEFAULT_NAME.test(name)) return undefined;
    const index = Number(name.slice(1)) - 1;
    return index < this.dimension ? index : undefined;
  }

  private roleInPoint(name: string): string | undefined {
    if (this.coordinateOf(name) !== undefined) return "a variable";
    if (name === "t" && this.formula.selections) return SELECTION;
    return name === "x" ? "the whole point" : undefined;
  }
}

export function definedTwice(path: string, name: string, role: string): ProblemError {
  return new ProblemError(path, `${quoted(name)} is defined twice: it is already ${role}; expected a name of its own`);
}
