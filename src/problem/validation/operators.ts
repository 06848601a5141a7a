// An operator on n variables. The text of a formula is parsed elsewhere.
import type * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { MAX_MATRIX_ENTRIES } from "../../base/limits.js";
import { unexpected } from "../../base/messages.js";
import { plainShape, sizeOf } from "../../base/shape.js";
import type { CheckedBase, CheckedFormula, CheckedOperator, CheckedParameter } from "../checked.js";
import { claimedShape, readNested, refuseVastShape } from "./arrays.js";
import { isRecord, readFields, readVariant } from "./fields.js";
import { checkMatrix } from "./matrices.js";
import { checkOver } from "./sets.js";
import { BASE_SHAPES, DENSE_ARRAY_SHAPE, OPERATOR_SHAPES } from "./shapes.js";
import { checkVector, EXPECTED_FINITE, isList, lengthOf, vectorOrZeros } from "./vectors.js";

type BaseFields = v.InferOutput<(typeof BASE_SHAPES)[keyof typeof BASE_SHAPES]>;

export function readText(input: unknown, path: string): string {
  if (typeof input !== "string") throw unexpected(path, input, "a formula as a string");
  return input;
}

function readExpressions(input: unknown, path: string): string[] {
  if (!Array.isArray(input) || input.length === 0) throw unexpected(path, input, "an array of one or more strings");
  return Array.from(input, (text, i) => readText(text, `${path}[${i}]`));
}

/** A Map, so that `__proto__` and `constructor` are names like any other. */
export function readNamed<T>(input: unknown, path: string, read: (value: unknown, path: string) => T): Map<string, T> {
  const named = new Map<string, T>();
  if (input === undefined) return named;
  if (!isRecord(input)) throw unexpected(path, input, "an object of names and their values");
  for (const [name, value] of Object.entries(input)) {
    if (value !== undefined) named.set(name, read(value, `${path}.${name}`));
  }
  return named;
}

function readArray(input: unknown, path: string): CheckedParameter {
  const fields = isList(input) ? undefined : readFields(DENSE_ARRAY_SHAPE, input, path);
  const shape = fields ? plainShape(fields.shape) : claimedShape(input);
  refuseVastShape(shape, path);
  return {
    shape,
    data: fields ? checkVector(fields.data, sizeOf(shape), `${path}.data`) : readNested(input, shape, path),
  };
}

export function readParameter(input: unknown, path: string): CheckedParameter {
  if (typeof input === "number") {
    if (!Number.isFinite(input)) throw unexpected(path, input, EXPECTED_FINITE);
    return Float64Array.of(input);
  }
  if (isList(input) && !isList(input[0])) return checkVector(input, lengthOf(input, path), path);
  if (!isList(input) && !(isRecord(input) && "shape" in input)) {
    throw unexpected(path, input, "a number, a vector, lists inside lists, or { shape, data }");
  }
  if (isList(input) ? claimedShape(input).length > 2 : isList(input.shape) && input.shape.length > 2)
    return readArray(input, path);
  const matrix = checkMatrix(input, {}, path);
  if (matrix.rows > 0 && matrix.columns > 0) return matrix;
  throw new ProblemError(path, `found a ${matrix.rows} × ${matrix.columns} matrix, expected at least 1 × 1`);
}

/** The numbers that an unchecked parameter claims to hold. */
function claimedEntries(input: unknown): number {
  return sizeOf(claimedShape(isRecord(input) ? input.data : input));
}

export function refuseVastParameters(input: unknown, path: string): void {
  const entries = isRecord(input) ? Object.values(input).reduce<number>((sum, p) => sum + claimedEntries(p), 0) : 0;
  if (entries > MAX_MATRIX_ENTRIES) {
    throw new ProblemError(path, `found ${entries} numbers in all, expected at most ${MAX_MATRIX_ENTRIES}`);
  }
}

function readBase(fields: BaseFields, n: number, path: string): CheckedBase {
  switch (fields.type) {
    case "affine": {
      const size = { rows: n, columns: n, reason: "a row and a column for each coordinate of the set" };
      const matrix = checkMatrix(fields.matrix, size, `${path}.matrix`);
      return { type: "affine", matrix, offset: checkVector(fields.offset, n, `${path}.offset`) };
    }
    case "formula":
      refuseVastParameters(fields.parameters, `${path}.parameters`);
      return {
        type: "formula",
        expressions: readExpressions(fields.expressions, `${path}.expressions`),
        parameters: readNamed(fields.parameters, `${path}.parameters`, readParameter),
        where: readNamed(fields.where, `${path}.where`, readText),
      };
    case "custom":
      return fields;
  }
}

/** A copy of the operator, with its defaults filled in. */
export function checkOperator(input: unknown, n: number, path: string): CheckedOperator {
  const fields = readVariant(OPERATOR_SHAPES, input, path);
  if (fields.type === "oracle") return fields;
  if (fields.type === "formula" && (fields.over !== undefined || fields.pick !== undefined)) {
    if (fields.over === undefined)
      throw unexpected(`${path}.over`, undefined, "the set of `t`, of which `pick` is one");
    const over = checkOver(fields.over, `${path}.over`);
    const pick = vectorOrZeros(fields.pick, over.dimension, `${path}.pick`);
    return { ...(readBase(fields, n, path) as CheckedFormula), selections: { over, pick } };
  }
  if (fields.type !== "family" && fields.type !== "subdifferential") return readBase(fields, n, path);

  const base = readBase(readVariant(BASE_SHAPES, fields.base, `${path}.base`), n, `${path}.base`);
  const over = checkOver(fields.over, `${path}.over`);
  const k = over.dimension;
  if (fields.type === "family") {
    const size = { rows: n, columns: k, reason: "a row for each coordinate of the set, a column for each of over" };
    const matrix = checkMatrix(fields.matrix, size, `${path}.matrix`);
    return { type: "family", base, matrix, over, pick: vectorOrZeros(fields.pick, k, `${path}.pick`) };
  }
  const size = { rows: k, columns: n, reason: "a row for each coordinate of over, a column for each of the set" };
  const matrix = checkMatrix(fields.matrix, size, `${path}.matrix`);
  return { type: "subdifferential", base, matrix, offset: vectorOrZeros(fields.offset, k, `${path}.offset`), over };
}
