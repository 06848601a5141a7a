// The JSON Schema of a problem file, made from the shapes that validation uses.
import { type JsonSchema, toJsonSchema } from "@valibot/to-json-schema";
import type * as v from "valibot";
import { MAX_AXES } from "../src/base/limits.js";
import { HELD_LABELS_LINK_SHAPE, LABELS_LINK_SHAPE, LINK_SHAPE, SHAPED_LINK_SHAPE } from "../src/formats/links.js";
import {
  ARRAY_SHAPE,
  LABEL_ARRAY_SHAPE,
  MODEL_SHAPE,
  PLAYER_SHAPE,
  VARIABLE_SHAPE,
} from "../src/model/validation/shapes.js";
import * as shapes from "../src/problem/validation/shapes.js";

type Shape = v.ObjectSchema<v.ObjectEntries, undefined>;

const reference = (name: string): JsonSchema => ({ $ref: `#/definitions/${name}` });
const arrayOf = (items: JsonSchema, minItems = 0): JsonSchema => ({
  type: "array",
  items,
  ...(minItems && { minItems }),
});
const named = (values: JsonSchema): JsonSchema => ({ type: "object", additionalProperties: values });
const orLink = (...forms: JsonSchema[]): JsonSchema => ({ anyOf: [...forms, reference("link")] });

function convert(shape: Shape): JsonSchema {
  const { $schema: _, ...schema } = toJsonSchema(shape, {
    overrideSchema: ({ valibotSchema }) =>
      "part" in valibotSchema ? reference(String(valibotSchema.part)) : undefined,
  });
  return { ...schema, additionalProperties: false };
}

/** The variants that a file can hold: those with no function. */
function variants(table: Record<string, Shape>): JsonSchema {
  const savable = Object.values(table).filter((shape) => !Object.values(shape.entries).includes(shapes.callback));
  return { oneOf: savable.map(convert) };
}

/** What an editor shows for each field. */
function described(schema: JsonSchema, descriptions: Record<string, string>): JsonSchema {
  const properties = Object.entries(schema.properties ?? {}).map(([field, property]) => {
    const description = descriptions[field];
    // Draft 7 ignores what stands beside a $ref.
    return [field, description ? { description, allOf: [property] } : property];
  });
  return { ...schema, properties: Object.fromEntries(properties) };
}

function modelDefinitions(): Record<string, JsonSchema> {
  const text: JsonSchema = { type: "string" };
  const number: JsonSchema = { type: "number" };
  const shaped = convert(ARRAY_SHAPE);
  const arrayForms = (entry: JsonSchema): JsonSchema[] => [
    reference(entry === number ? "numbers" : "numbersOrNulls"),
    { ...shaped, properties: { ...shaped.properties, data: arrayOf(entry) } },
    reference("shapedLink"),
  ];
  const sparse: JsonSchema = {
    ...shaped,
    properties: {
      ...shaped.properties,
      data: arrayOf(number),
      indices: reference("indices"),
      indptr: reference("indices"),
    },
    required: ["shape", "data", "indices", "indptr"],
  };
  const fields = convert(VARIABLE_SHAPE);
  const orFormula = Object.entries(fields.properties ?? {}).map(([field, form]) => [
    field,
    ["lower", "upper", "start", "only"].includes(field) ? { anyOf: [form, text] } : form,
  ]);
  const variable = described(
    { ...fields, properties: Object.fromEntries(orFormula) },
    {
      shape: "Up to eight axes, each a size or the name of a list in labels. A scalar has none.",
      lower: "Numbers or a formula of the parameters, which broadcast to the shape. null is no bound.",
      upper: "Numbers or a formula of the parameters, which broadcast to the shape. null is no bound.",
      start: "Numbers or a formula of the parameters, which broadcast to the shape. It is 0 if absent.",
      only: "Numbers or a formula of the parameters. Where it is 0, the entry is fixed at 0.",
      fixed: "Values that are given. null is an entry that stays free.",
      set: "In place of the bounds.",
    },
  );
  return {
    model: described(convert(MODEL_SHAPE), {
      labels: "Lists of names for an axis.",
      parameters: "Numbers and arrays, by name. One that is `of` a list holds labels of it.",
      variables: "The unknowns. Each has one owner: a condition, a player, the objective or the equations.",
      where: "Names for shared parts of formulas, in any order.",
      conditions:
        "For a variable, its part of F: 0 between its bounds, at least 0 at the lower, at most 0 at the upper.",
      players: "Each chooses the variables that it controls, to minimize or maximize its own objective.",
      minimize: "One objective, for all the variables that have no condition and no player.",
      maximize: "One objective, for all the variables that have no condition and no player.",
      constraints: "By name: left <= right, >= or ==, entry by entry. Each gets a price.",
      equations:
        "By name: left == right, with an entry for each unfixed entry of the variables that have no other owner.",
    }),
    labels: named({
      anyOf: [{ ...arrayOf({ ...text, minLength: 1 }, 1), uniqueItems: true }, convert(LABELS_LINK_SHAPE)],
    }),
    axes: { ...arrayOf({ anyOf: [{ type: "integer", minimum: 1 }, text] }), maxItems: MAX_AXES },
    modelVariables: { ...named(variable), minProperties: 1 },
    modelParameters: named({
      anyOf: [...arrayForms(number), sparse, convert(LABEL_ARRAY_SHAPE), convert(HELD_LABELS_LINK_SHAPE)],
    }),
    heldLabels: arrayOf(text, 1),
    numbers: { anyOf: [number, arrayOf(reference("numbers"))] },
    numbersOrNulls: { anyOf: [number, { type: "null" }, arrayOf(reference("numbersOrNulls"))] },
    modelArray: { anyOf: arrayForms(number) },
    modelBounds: { anyOf: arrayForms({ anyOf: [number, { type: "null" }] }) },
    formulas: named(text),
    players: named({ ...convert(PLAYER_SHAPE), oneOf: [{ required: ["minimize"] }, { required: ["maximize"] }] }),
    members: {
      description: "For a family of players: the name of a list in labels, a count, or the labels themselves.",
      anyOf: [text, { type: "integer", minimum: 1 }, arrayOf(text, 1)],
    },
    controls: { ...arrayOf(text, 1), uniqueItems: true },
    shapedLink: {
      description: "A .mtx or .csv file, relative to the model's. With a shape of labels, a table is matched by label.",
      ...convert(SHAPED_LINK_SHAPE),
    },
  };
}

export function problemSchema(): JsonSchema {
  const numbers = arrayOf({ type: "number" });
  const { properties, ...stored } = convert(shapes.MATRIX_SHAPE);
  const storedMatrix: JsonSchema = {
    ...stored,
    properties: { ...properties, data: numbers },
    dependencies: { indices: ["indptr"], indptr: ["indices"] },
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A varineq model or problem",
    description: "Find x in the set, and ξ in F(x), with ⟨ξ, y − x⟩ ≥ 0 for every y in the set.",
    oneOf: [reference("model"), reference("problem")],
    definitions: {
      ...modelDefinitions(),
      problem: convert(shapes.PROBLEM_SHAPE),
      operator: variants(shapes.OPERATOR_SHAPES),
      base: variants(shapes.BASE_SHAPES),
      set: variants(shapes.SET_SHAPES),
      sets: arrayOf(reference("set"), 1),
      constraints: convert(shapes.CONSTRAINTS_SHAPE),
      variables: { ...arrayOf({ type: "string", minLength: 1 }, 1), uniqueItems: true },
      expressions: arrayOf({ type: "string" }, 1),
      parameters: named({ anyOf: [reference("numbers"), reference("matrix"), convert(shapes.DENSE_ARRAY_SHAPE)] }),
      where: named({ type: "string" }),
      vector: orLink(numbers),
      bounds: orLink(arrayOf({ anyOf: [{ type: "number" }, { type: "null" }] })),
      matrix: orLink(arrayOf(numbers), storedMatrix),
      indices: arrayOf({ type: "integer", minimum: 0 }),
      link: {
        description: "A .mtx or .csv file, relative to the problem file.",
        ...convert(LINK_SHAPE),
      },
    },
  };
}
