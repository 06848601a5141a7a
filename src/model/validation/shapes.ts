// The fields of every part of a model. Validation and the JSON Schema are both made from these.
import * as v from "valibot";
import { PROBLEM_SHAPE, part } from "../../problem/validation/shapes.js";

const optional = (name: string) => v.optional(part(name));
const formula = v.optional(v.string("a formula as a string"));

export const ARRAY_SHAPE = v.object({ shape: part("axes"), data: part("bounds") });

export const LABEL_ARRAY_SHAPE = v.object({
  shape: part("axes"),
  of: v.string('the name of a list in "labels"'),
  data: part("heldLabels"),
});

export const VARIABLE_SHAPE = v.object({
  shape: optional("axes"),
  lower: optional("modelBounds"),
  upper: optional("modelBounds"),
  start: optional("modelArray"),
  only: optional("modelArray"),
  fixed: optional("modelBounds"),
  set: optional("set"),
});

export const PLAYER_SHAPE = v.object({
  each: optional("members"),
  owner: v.optional(v.string('the name of a parameter that is "of" labels')),
  controls: part("controls"),
  minimize: formula,
  maximize: formula,
  constraints: optional("formulas"),
});

const { $schema, version, name } = PROBLEM_SHAPE.entries;

export const MODEL_SHAPE = v.object({
  $schema,
  version,
  name,
  labels: optional("labels"),
  parameters: optional("modelParameters"),
  variables: part("modelVariables"),
  where: optional("formulas"),
  conditions: optional("formulas"),
  players: optional("players"),
  minimize: formula,
  maximize: formula,
  constraints: optional("formulas"),
  equations: optional("formulas"),
  start: optional("vector"),
  startMultipliers: optional("vector"),
});
