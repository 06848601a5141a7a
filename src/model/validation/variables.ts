// A model's variables, laid end to end.

import { ProblemError } from "../../base/error.js";
import { MAX_VARIABLES } from "../../base/limits.js";
import { unexpected } from "../../base/messages.js";
import { describeShape, indexPath, type Shape, sizeOf } from "../../base/shape.js";
import type { Source } from "../../formula/tokens.js";
import type { CheckedSet } from "../../problem/checked.js";
import { readFields } from "../../problem/validation/fields.js";
import { readNamed } from "../../problem/validation/operators.js";
import { checkSet } from "../../problem/validation/sets.js";
import { intervalError, isInterval } from "../../problem/validation/vectors.js";
import { broadcast, type Labels, readBroadcast, readShape } from "./arrays.js";
import { VARIABLE_SHAPE } from "./shapes.js";

/** What null stands for in each array of a variable. */
export const NONE = { lower: -Infinity, upper: Infinity, start: undefined, only: undefined, fixed: NaN };
export type VariableField = keyof typeof NONE;
export type FormulaField = Exclude<VariableField, "fixed">;

export interface CheckedVariable {
  readonly name: string;
  readonly shape: Shape;
  /** Its place in x. */
  readonly start: number;
  readonly length: number;
  readonly set?: CheckedSet;
  readonly fixed?: Float64Array;
  readonly only?: Float64Array;
  /** The fields that are formulas. In the model's arrays, such a bound is absent and such a start is NaN. */
  readonly formulas: ReadonlyMap<FormulaField, Source>;
  /** The shapes in which its arrays were given, before they were broadcast. */
  readonly given: Partial<Record<VariableField, Shape>>;
}

/** The arrays are for all of x. */
export interface CheckedVariables extends Readonly<Record<"lower" | "upper" | "start", Float64Array>> {
  readonly variables: ReadonlyMap<string, CheckedVariable>;
}

/** Refuses crossed bounds among the coordinates [from, to) of x, which are this variable's. */
export function checkVariableBounds(
  { lower, upper }: CheckedVariables,
  { name, shape, start }: CheckedVariable,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    if (isInterval(lower[i], upper[i])) continue;
    const index = indexPath(shape, i - start);
    throw intervalError(lower[i], upper[i], `variables.${name}.lower${index}`, `variables.${name}.upper${index}`);
  }
}

export function readVariables(input: unknown, labels: Labels): CheckedVariables {
  let dimension = 0;
  const declared = readNamed(input, "variables", (variable, path) => {
    const fields = readFields(VARIABLE_SHAPE, variable, path);
    const set = fields.set === undefined ? undefined : checkSet(fields.set, `${path}.set`);
    const bound = set && (["lower", "upper", "fixed", "only"] as const).find((field) => fields[field] !== undefined);
    if (bound) throw new ProblemError(`${path}.${bound}`, `found "${bound}" beside a "set", expected one of the two`);
    const shape =
      fields.shape !== undefined
        ? readShape(fields.shape, labels, `${path}.shape`)
        : set
          ? [{ size: set.dimension }]
          : [];
    const length = sizeOf(shape);
    if (set && set.dimension !== length) {
      throw new ProblemError(
        `${path}.shape`,
        `found ${describeShape(shape)}, expected the ${set.dimension} entries of its set`,
      );
    }
    dimension += length;
    if (dimension > MAX_VARIABLES) {
      throw new ProblemError(
        `${path}.shape`,
        `found ${dimension} entries in the variables so far, expected at most ${MAX_VARIABLES}`,
      );
    }
    return { fields, set, shape, length, start: dimension - length };
  });
  if (declared.size === 0)
    throw unexpected("variables", input, "at least one variable, such as { price: { lower: 0 } }");

  const variables = new Map<string, CheckedVariable>();
  const [lower, upper, start] = [-Infinity, Infinity, 0].map((value) => new Float64Array(dimension).fill(value));
  const all = { variables, lower, upper, start };
  for (const [name, { fields, ...place }] of declared) {
    const given: CheckedVariable["given"] = {};
    const own: { fixed?: Float64Array; only?: Float64Array } = {};
    const formulas = new Map<FormulaField, Source>();
    for (const field of Object.keys(NONE) as VariableField[]) {
      const [written, path] = [fields[field], `variables.${name}.${field}`];
      if (written === undefined) continue;
      if (typeof written === "string" && field !== "fixed") {
        formulas.set(field, { text: written, path });
        continue;
      }
      const array = readBroadcast(written, place.shape, NONE[field], labels, path);
      given[field] = array.shape;
      if (field === "fixed" || field === "only") own[field] = broadcast(array, place.shape);
      else all[field].set(broadcast(array, place.shape), place.start);
    }
    if (formulas.has("start")) start.fill(NaN, place.start, place.start + place.length);
    const variable = { name, ...place, ...own, formulas, given };
    checkVariableBounds(all, variable, place.start, place.start + place.length);
    variables.set(name, variable);
  }
  return all;
}
