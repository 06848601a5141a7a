// The fields of every part of a problem. Validation and the JSON Schema are both made from these.
import * as v from "valibot";
import { MAX_VARIABLES } from "../../base/limits.js";

export const FORMAT_VERSION = 1;

/** A field that is read by code of its own: bulk numbers, for speed, and nested parts, for their limits. */
export const part = (name: string) => ({ ...v.unknown(), part: name });

const vector = part("vector");
const bounds = part("bounds");
const matrix = part("matrix");
const indices = part("indices");
const set = part("set");
const base = part("base");

function wholeNumber(least: number) {
  const expected = `a whole number from ${least} to ${MAX_VARIABLES}`;
  return v.pipe(
    v.number(expected),
    v.integer(expected),
    v.minValue(least, expected),
    v.maxValue(MAX_VARIABLES, expected),
  );
}

export const EXPECTED_SIZE = "a finite number that is 0 or more";
const size = v.pipe(v.number(EXPECTED_SIZE), v.minValue(0, EXPECTED_SIZE));
const dimension = wholeNumber(1);
const bound = v.nullish(v.number("a number, or null for no bound"));
const text = v.string("a string");
export const callback = v.function("a function");

const typed = <const Type extends string, Entries extends v.ObjectEntries>(type: Type, entries: Entries) =>
  v.object({ type: v.literal(type), ...entries });

export const SET_SHAPES = {
  reals: typed("reals", { dimension }),
  orthant: typed("orthant", { dimension }),
  box: typed("box", { lower: bounds, upper: bounds }),
  simplex: typed("simplex", { dimension, total: v.optional(size, 1) }),
  boxSection: typed("boxSection", {
    weights: vector,
    lower: v.optional(bounds),
    upper: v.optional(bounds),
    min: bound,
    max: bound,
  }),
  ball: typed("ball", { center: vector, radius: size }),
  l1Ball: typed("l1Ball", { dimension, radius: size }),
  secondOrderCone: typed("secondOrderCone", { dimension, slope: v.optional(size, 1) }),
  product: typed("product", { sets: part("sets") }),
  custom: typed("custom", { dimension, project: callback }),
};

export const BASE_SHAPES = {
  affine: typed("affine", { matrix, offset: vector }),
  formula: typed("formula", {
    expressions: part("expressions"),
    parameters: v.optional(part("parameters")),
    where: v.optional(part("where")),
  }),
  custom: typed("custom", { evaluate: callback, jacobian: v.optional(callback) }),
};

export const OPERATOR_SHAPES = {
  ...BASE_SHAPES,
  formula: v.object({ ...BASE_SHAPES.formula.entries, over: v.optional(set), pick: v.optional(vector) }),
  family: typed("family", { base, matrix, over: set, pick: v.optional(vector) }),
  subdifferential: typed("subdifferential", { base, matrix, offset: v.optional(vector), over: set }),
  oracle: typed("oracle", { select: callback, support: v.optional(callback) }),
};

export const MATRIX_SHAPE = v.object({
  shape: v.strictTuple([wholeNumber(0), wholeNumber(0)], "[rows, columns]"),
  data: vector,
  indices: v.optional(indices),
  indptr: v.optional(indices),
});

export const DENSE_ARRAY_SHAPE = v.object({
  shape: v.pipe(v.array(dimension, "an array of sizes"), v.minLength(3)),
  data: vector,
});

export const CONSTRAINTS_SHAPE = v.object({ matrix, lower: v.optional(bounds), upper: v.optional(bounds) });

export const PROBLEM_SHAPE = v.object({
  $schema: v.optional(text),
  version: v.optional(v.literal(FORMAT_VERSION, `${FORMAT_VERSION}`)),
  name: v.optional(text),
  variables: v.optional(part("variables")),
  operator: part("operator"),
  set,
  constraints: v.optional(part("constraints")),
  start: v.optional(vector),
  startMultipliers: v.optional(vector),
});
