// From the user's changes to columns of values, each with the place that it is written to.

import { ProblemError } from "../../base/error.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { counted, unexpected } from "../../base/messages.js";
import type { CheckedProblem } from "../checked.js";
import { isRecord } from "../validation/fields.js";
import { checkMatrix } from "../validation/matrices.js";
import { isList, listOfLength } from "../validation/vectors.js";
import { resolveTarget } from "./paths.js";
import type { Target } from "./targets.js";

export interface Column {
  readonly target: Target;
  /** `target.length` values for each instance. It may be the user's own array: never write to it or transfer it. */
  readonly values: Float64Array;
  /** In a batch, the values as they were given, before any broadcast. */
  readonly given?: Float64Array;
}

export interface ChangePlan {
  readonly count: number;
  /** In the order in which to write them. */
  readonly columns: Column[];
}

const EXPECTED_CHANGES = 'an object of paths and their values, such as { "operator.offset": [1, 2] }';

/** A Float64Array is neither copied nor read: `target.check` judges each instance's values once they are written. */
function toValues(list: ArrayLike<unknown>, target: Target): Float64Array {
  if (list instanceof Float64Array) return list;
  const values = new Float64Array(list.length);
  for (let i = 0; i < values.length; i++) {
    const value = list[i];
    if (typeof value === "number") values[i] = value;
    else if (value === null) values[i] = target.nullValue;
    else if (value === undefined) values[i] = NaN;
    else throw unexpected(target.path, value, `a number as item ${i} of one flat array`);
  }
  return values;
}

function widened(given: Float64Array, { path, length, narrow }: Target): Float64Array {
  const { length: width, places } = narrow as NonNullable<typeof narrow>;
  if (given.length % width !== 0) {
    throw new ProblemError(path, `found ${counted(given.length, "value")}, expected ${width} for each instance`);
  }
  const values = new Float64Array((given.length / width) * length);
  for (let k = 0; k < values.length; k++) values[k] = given[Math.floor(k / length) * width + places[k % length]];
  return values;
}

/** Up to this many columns, comparing each pair is cheaper than a table. */
const FEW_COLUMNS = 8;

/** Whether no two columns lie in one array. */
function areApart(columns: readonly Column[]): boolean {
  for (let k = 1; k < columns.length; k++)
    for (let other = 0; other < k; other++) if (columns[k].target.array === columns[other].target.array) return false;
  return true;
}

/** Puts wholes before their rows and elements, and refuses two paths to the very same numbers. */
function inWritingOrder(columns: Column[]): Column[] {
  if (columns.length <= FEW_COLUMNS && areApart(columns)) return columns;
  const taken = new Map<Float64Array, Map<number, string>>();
  for (const { target } of columns) {
    if (!target.array) continue;
    const places = taken.get(target.array) ?? new Map<number, string>();
    const place = 3 * target.offset + target.specificity;
    const other = places.get(place);
    if (other)
      throw new ProblemError(target.path, `found the same numbers changed by ${other}, expected one of the two`);
    taken.set(target.array, places.set(place, target.path));
  }
  return columns.sort((a, b) => a.target.specificity - b.target.specificity);
}

/** A column for each of a block's n numbers must not cost n checks of all n. */
function checkingBlocksOnce(columns: Column[]): Column[] {
  const checked = new Set<Target["block"]>();
  return columns.map(({ target, ...values }) => {
    const isRepeat = target.checksBlock && checked.has(target.block);
    if (target.checksBlock) checked.add(target.block);
    return { target: isRepeat ? { ...target, check() {} } : target, ...values };
  });
}

function countInstances(columns: Column[]): number {
  // A sparse matrix with no entries takes no values, and so says nothing of the count.
  const first = columns.find(({ target }) => target.length > 0) ?? columns[0];
  const count = first.values.length / (first.target.length || 1);
  for (const { target, values, given = values } of columns) {
    const found = `found ${counted(given.length, "value")}`;
    if (values.length > 0 && values.length % target.length !== 0) {
      throw new ProblemError(target.path, `${found}, expected ${target.length} for each instance`);
    }
    if (values.length !== count * target.length) {
      const reason = `${first.target.path} has ${counted(count, "instance")}`;
      throw new ProblemError(
        target.path,
        `${found}, expected ${count * (target.narrow ?? target).length}, since ${reason}`,
      );
    }
  }
  return count;
}

/** The columns of a batch, and the number of its instances, which may be 0. */
export function planChanges(problem: CheckedProblem, changes: unknown): ChangePlan {
  if (!isRecord(changes)) throw unexpected("changes", changes, EXPECTED_CHANGES);
  const columns: Column[] = [];
  for (const [path, input] of Object.entries(changes)) {
    if (input === undefined) continue;
    const target = resolveTarget(problem, path);
    if (!isList(input)) throw unexpected(path, input, "an array of the instances' values, one after another");
    const given = toValues(input, target);
    columns.push({ target, values: target.narrow ? widened(given, target) : given, given });
  }
  if (columns.length === 0) throw new ProblemError("changes", `found no change, expected ${EXPECTED_CHANGES}`);
  return { count: countInstances(columns), columns: checkingBlocksOnce(inWritingOrder(columns)) };
}

function sameIndices(a: Int32Array | undefined, b: Int32Array | undefined): boolean {
  return a && b ? a.length === b.length && a.every((index, k) => index === b[k]) : a === b;
}

function matrixValues(input: unknown, present: CheckedMatrix, path: string): Float64Array {
  const size = { rows: present.rows, columns: present.columns, reason: "a change keeps the shape" };
  const matrix = checkMatrix(input, size, path);
  if (sameIndices(matrix.indptr, present.indptr) && sameIndices(matrix.indices, present.indices)) return matrix.data;
  const expected = present.indptr ? "the data of the problem's own sparse pattern" : "dense values, as in the problem";
  throw new ProblemError(path, `found a matrix with another pattern, expected ${expected}`);
}

function singleValues(input: unknown, target: Target): Float64Array {
  const { path, length, matrix } = target;
  if (matrix && (!isList(input) || isList(input[0]))) return matrixValues(input, matrix, path);
  if (length === 1 && !isList(input)) {
    if (typeof input !== "number" && input !== null) throw unexpected(path, input, "a number");
    return Float64Array.of(input ?? target.nullValue);
  }
  return toValues(listOfLength(input, length, path), target);
}

/** The columns of exactly one instance. `cache` keeps the targets of `problem` from call to call. */
export function planSingleChange(problem: CheckedProblem, changes: unknown, cache?: Map<string, Target>): Column[] {
  if (changes === undefined) return [];
  if (!isRecord(changes)) throw unexpected("changes", changes, EXPECTED_CHANGES);
  const columns: Column[] = [];
  for (const path of Object.keys(changes)) {
    const input = changes[path];
    if (input === undefined) continue;
    const target = cache?.get(path) ?? resolveTarget(problem, path);
    cache?.set(path, target);
    columns.push({ target, values: singleValues(target.normalised?.(input) ?? input, target) });
  }
  return inWritingOrder(columns);
}
