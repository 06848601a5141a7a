// From the user's data to a checked private copy, or a ProblemError that names the fault.

import { ProblemError } from "../../base/error.js";
import { counted, describe, unexpected } from "../../base/messages.js";
import type { CheckedConstraints, CheckedProblem } from "../checked.js";
import { isRecord, readFields } from "./fields.js";
import { checkMatrix } from "./matrices.js";
import { checkOperator } from "./operators.js";
import { checkSet } from "./sets.js";
import { CONSTRAINTS_SHAPE, FORMAT_VERSION, PROBLEM_SHAPE } from "./shapes.js";
import { checkBounds, readBounds, vectorOrZeros } from "./vectors.js";

/** Comes before every other check, since a newer format may have fields that this one does not know. */
export function refuseNewerVersion(input: unknown): void {
  if (isRecord(input) && typeof input.version === "number" && input.version > FORMAT_VERSION) {
    throw unexpected("version", input.version, `${FORMAT_VERSION}. This format is newer: update varineq to read it`);
  }
}

const MODEL_FIELDS = ["labels", "conditions", "players", "minimize", "maximize", "equations"];

/** A model has no `operator`. What has nothing of a model either is taken for a problem, and refused as one. */
export function hasModelFields(input: unknown): boolean {
  if (!isRecord(input) || input.operator !== undefined) return false;
  return isRecord(input.variables) || MODEL_FIELDS.some((field) => input[field] !== undefined);
}

function checkVariables(input: unknown, n: number): string[] {
  const expected = `${counted(n, "name")}, one for each coordinate of the set`;
  if (!Array.isArray(input) || input.length !== n) throw unexpected("variables", input, expected);
  const names = new Set<string>();
  for (let i = 0; i < n; i++) {
    const name: unknown = input[i];
    if (typeof name !== "string" || name === "") throw unexpected(`variables[${i}]`, name, "a name that is not empty");
    if (names.has(name)) {
      const first = `variables[${input.indexOf(name)}]`;
      throw new ProblemError(`variables[${i}]`, `found ${describe(name)} as in ${first}, expected distinct names`);
    }
    names.add(name);
  }
  return [...names];
}

/** A matrix with no rows gives no constraints. */
function checkConstraints(input: unknown, n: number): CheckedConstraints | undefined {
  const fields = readFields(CONSTRAINTS_SHAPE, input, "constraints");
  const size = { columns: n, reason: "a column for each coordinate of the set" };
  const matrix = checkMatrix(fields.matrix, size, "constraints.matrix");
  const constraints = {
    matrix,
    lower: readBounds(fields.lower, matrix.rows, -Infinity, "constraints.lower"),
    upper: readBounds(fields.upper, matrix.rows, Infinity, "constraints.upper"),
  };
  checkBounds(constraints, "constraints", 0, matrix.rows);
  return matrix.rows > 0 ? constraints : undefined;
}

/** A copy of the problem that shares no array with it, with every default filled in. */
export function checkProblem(input: unknown): CheckedProblem {
  refuseNewerVersion(input);
  const fields = readFields(PROBLEM_SHAPE, input, "");
  const set = checkSet(fields.set, "set");
  const n = set.dimension;
  const problem = {
    name: fields.name,
    variables: fields.variables === undefined ? undefined : checkVariables(fields.variables, n),
    operator: checkOperator(fields.operator, n, "operator"),
    set,
    constraints: fields.constraints === undefined ? undefined : checkConstraints(fields.constraints, n),
    start: vectorOrZeros(fields.start, n, "start"),
  };
  const rows = problem.constraints?.matrix.rows ?? 0;
  return { ...problem, startMultipliers: vectorOrZeros(fields.startMultipliers, rows, "startMultipliers") };
}
