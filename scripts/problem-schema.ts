// The JSON Schema of a problem file, made from the shapes that validation uses.
import { type JsonSchema, toJsonSchema } from "@valibot/to-json-schema";
import type * as v from "valibot";
import { LINK_SHAPE } from "../src/formats/links.js";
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
    title: "A varineq problem",
    description: "Find x in the set, and ξ in F(x), with ⟨ξ, y − x⟩ ≥ 0 for every y in the set.",
    ...convert(shapes.PROBLEM_SHAPE),
    definitions: {
      operator: variants(shapes.OPERATOR_SHAPES),
      base: variants(shapes.BASE_SHAPES),
      set: variants(shapes.SET_SHAPES),
      sets: arrayOf(reference("set"), 1),
      constraints: convert(shapes.CONSTRAINTS_SHAPE),
      variables: { ...arrayOf({ type: "string", minLength: 1 }, 1), uniqueItems: true },
      expressions: arrayOf({ type: "string" }, 1),
      parameters: named({ anyOf: [{ type: "number" }, reference("vector"), reference("matrix")] }),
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
