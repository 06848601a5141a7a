// From the user's model to a checked private copy, in which every variable has its one owner. No formula is read here.

import type * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { choices, fieldPath, quoted, unexpected } from "../../base/messages.js";
import { definedTwice } from "../../formula/scope.js";
import { isName, type Source } from "../../formula/tokens.js";
import { blocksOf, isBox } from "../../problem/checked.js";
import { readFields } from "../../problem/validation/fields.js";
import { readNamed, readText, refuseVastParameters } from "../../problem/validation/operators.js";
import { hasModelFields, refuseNewerVersion } from "../../problem/validation/validate.js";
import { checkVector, lengthOf } from "../../problem/validation/vectors.js";
import type { Model } from "../types.js";
import { type Labels, type ModelParameter, readLabels, readModelParameter } from "./arrays.js";
import { type Family, readFamily } from "./family.js";
import { MODEL_SHAPE, PLAYER_SHAPE } from "./shapes.js";
import { type CheckedVariable, type CheckedVariables, readVariables } from "./variables.js";

export interface CheckedPlayer {
  /** Absent for the model's one objective. */
  readonly name?: string;
  readonly controls: readonly CheckedVariable[];
  readonly objective: Source;
  readonly maximizes: boolean;
  readonly family?: Family;
}

export interface CheckedModel extends CheckedVariables {
  readonly name?: string;
  readonly labels: Labels;
  readonly parameters: ReadonlyMap<string, ModelParameter>;
  readonly where: ReadonlyMap<string, string>;
  readonly conditions: ReadonlyMap<CheckedVariable, Source>;
  readonly players: readonly CheckedPlayer[];
  /** The shared ones first. `player` is the index of the one that it binds alone. */
  readonly constraints: ReadonlyMap<string, Source & { readonly player?: number }>;
  readonly equations: ReadonlyMap<string, Source>;
  /** The variables that are left to the equations. */
  readonly unowned: readonly CheckedVariable[];
  readonly startMultipliers?: Float64Array;
  /** The variables' own starts, if the model's `start` has replaced them. */
  readonly ownStart?: Float64Array;
}

export function isModel(input: unknown): input is Model {
  return hasModelFields(input);
}

function readSources(input: unknown, path: string): Map<string, Source> {
  return readNamed(input, path, (text, place) => ({ text: readText(text, place), path: place }));
}

function checkNames(groups: Record<"variables" | "parameters" | "where", ReadonlyMap<string, unknown>>): void {
  for (const [field, group] of Object.entries(groups)) {
    for (const name of group.keys()) {
      const path = `${field}.${name}`;
      if (!isName(name))
        throw unexpected(path, name, 'a name of letters, digits and "_" that does not begin with a digit');
      if (field !== "variables" && groups.variables.has(name)) throw definedTwice(path, name, "a variable");
      if (field === "where" && groups.parameters.has(name)) throw definedTwice(path, name, "a parameter");
    }
  }
}

function objectiveOf(
  { minimize, maximize }: { minimize?: string; maximize?: string },
  path: string,
): Pick<CheckedPlayer, "objective" | "maximizes"> | undefined {
  if (minimize !== undefined && maximize !== undefined) {
    throw new ProblemError(fieldPath(path, "maximize"), 'found "minimize" as well, expected one of the two');
  }
  const [text, maximizes] = [minimize ?? maximize, maximize !== undefined];
  return text === undefined
    ? undefined
    : { objective: { text, path: fieldPath(path, maximizes ? "maximize" : "minimize") }, maximizes };
}

function readOwners(
  fields: v.InferOutput<typeof MODEL_SHAPE>,
  declared: Pick<CheckedModel, "variables" | "labels" | "parameters">,
): Pick<CheckedModel, "conditions" | "players" | "constraints" | "unowned"> {
  const { variables } = declared;
  const owners = new Map<CheckedVariable, string>();
  function claim(name: unknown, path: string, owner: string): CheckedVariable {
    const variable = variables.get(name as string);
    if (!variable) throw unexpected(path, name, `the name of a variable: ${choices(name, [...variables.keys()])}`);
    const first = owners.get(variable);
    if (first)
      throw new ProblemError(
        path,
        `found that ${quoted(variable.name)} belongs to ${first} already, expected one owner`,
      );
    owners.set(variable, owner);
    return variable;
  }

  const conditions = new Map<CheckedVariable, Source>();
  for (const [name, source] of readSources(fields.conditions, "conditions"))
    conditions.set(claim(name, source.path, source.path), source);
  const constraints: Map<string, Source & { player?: number }> = readSources(fields.constraints, "constraints");
  const players: CheckedPlayer[] = [];
  for (const [name, player] of readNamed(fields.players, "players", (input, path) =>
    readFields(PLAYER_SHAPE, input, path),
  )) {
    const path = `players.${name}`;
    const { controls } = player;
    if (!Array.isArray(controls) || controls.length === 0)
      throw unexpected(`${path}.controls`, controls, "an array of one or more variables' names");
    const objective = objectiveOf(player, path);
    if (!objective) throw new ProblemError(path, 'found no objective, expected "minimize" or "maximize"');
    for (const [key, source] of readSources(player.constraints, `${path}.constraints`)) {
      const other = constraints.get(key);
      if (other) throw definedTwice(source.path, key, `${other.path}, and prices go by name`);
      constraints.set(key, { ...source, player: players.length });
    }
    const own = Array.from(controls, (variable, k) => claim(variable, `${path}.controls[${k}]`, path));
    players.push({ name, controls: own, ...objective, family: readFamily(player, own, declared, path) });
  }

  const unowned = [...variables.values()].filter((variable) => !owners.has(variable));
  const objective = objectiveOf(fields, "");
  if (!objective) return { conditions, players, constraints, unowned };
  if (unowned.length === 0) {
    throw new ProblemError(
      objective.objective.path,
      "found that every variable has a condition or a player, expected one for the objective to choose",
    );
  }
  return { conditions, players: [...players, { controls: unowned, ...objective }], constraints, unowned: [] };
}

function checkUnowned({ unowned, equations, players }: CheckedModel): void {
  const [first] = equations.values();
  if (first && players.some(({ name }) => name === undefined)) {
    throw new ProblemError(
      "equations",
      'found equations beside an objective, which takes every variable left; expected them in "constraints"',
    );
  }
  for (const { name, set, fixed } of unowned) {
    if (!first && (fixed?.some(Number.isNaN) ?? true)) {
      const expected = "expected a condition, a player that controls it, an objective, or equations";
      throw new ProblemError(`variables.${name}`, `found that nothing determines ${quoted(name)}, ${expected}`);
    }
    if (set && !blocksOf(set).every(isBox)) {
      throw new ProblemError(
        `variables.${name}.set`,
        "found a set for a variable of the equations, expected bounds; or give it a condition",
      );
    }
  }
}

export function checkModel(input: unknown): CheckedModel {
  refuseNewerVersion(input);
  const fields = readFields(MODEL_SHAPE, input, "");
  const labels = readLabels(fields.labels);
  refuseVastParameters(fields.parameters, "parameters");
  const parameters = readNamed(fields.parameters, "parameters", (value, path) =>
    readModelParameter(value, labels, path),
  );
  const variables = readVariables(fields.variables, labels);
  const where = readNamed(fields.where, "where", readText);
  checkNames({ variables: variables.variables, parameters, where });
  const ownStart = fields.start === undefined ? undefined : variables.start.slice();
  if (fields.start !== undefined) variables.start.set(checkVector(fields.start, variables.start.length, "start"));
  const guess = fields.startMultipliers;
  const model = {
    name: fields.name,
    labels,
    parameters,
    where,
    ...variables,
    ownStart,
    ...readOwners(fields, { variables: variables.variables, labels, parameters }),
    equations: readSources(fields.equations, "equations"),
    startMultipliers:
      guess === undefined ? undefined : checkVector(guess, lengthOf(guess, "startMultipliers"), "startMultipliers"),
  };
  checkUnowned(model);
  return model;
}
