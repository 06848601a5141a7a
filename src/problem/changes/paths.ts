// Follows the path of a change, such as `set.sets[1].upper[0]`, down a checked problem.

import { ProblemError } from "../../base/error.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { choices, describe, unexpected } from "../../base/messages.js";
import { indexPath, type Shape } from "../../base/shape.js";
import type { CheckedConstraints, CheckedOperator, CheckedParameter, CheckedProblem, CheckedSet } from "../checked.js";
import { checkBounds } from "../validation/vectors.js";
import {
  blockCheck,
  finiteStore,
  nullValueOf,
  partTarget,
  rangeTarget,
  type Store,
  scalarTarget,
  type Target,
} from "./targets.js";

/** What a change may name in each type of set: never a dimension. */
const SET_FIELDS: Record<CheckedSet["type"], readonly string[]> = {
  reals: [],
  orthant: [],
  box: ["lower", "upper"],
  simplex: ["total"],
  boxSection: ["weights", "lower", "upper", "min", "max"],
  ball: ["center", "radius"],
  l1Ball: ["radius"],
  secondOrderCone: ["slope"],
  product: ["sets"],
  custom: [],
};

/** A path, and how much of it has been followed. */
export class Cursor {
  private position = 0;
  constructor(readonly path: string) {}

  get followed(): string {
    return this.path.slice(0, this.position);
  }

  get atEnd(): boolean {
    return this.position === this.path.length;
  }

  get atIndex(): boolean {
    return this.path[this.position] === "[";
  }

  refuse(found: string, expected: string): ProblemError {
    const place = this.position > 0 ? ` after ${this.followed}` : "";
    return new ProblemError(this.path || "changes", `found ${found}${place}, expected ${expected}`);
  }

  private get rest(): string {
    return this.path.slice(this.position);
  }

  takeRest(): string {
    const { rest } = this;
    this.position = this.path.length;
    return rest;
  }

  /** Refuses a path that goes on past its target. */
  finish(target: Target): Target {
    if (this.atEnd) return target;
    throw this.refuse(describe(this.rest), "the end of the path");
  }

  /** Takes the next name, which must be one of `known`. */
  field<Name extends string>(known: readonly Name[] | ReadonlyMap<Name, unknown>): Name {
    const [step, name] = (this.position > 0 ? /^\.([^.[]+)/ : /^([^.[]+)/).exec(this.rest) ?? [];
    if (step === undefined || !("has" in known ? known.has(name as Name) : known.includes(name as Name))) {
      const names = "has" in known ? [...known.keys()] : known;
      const expected = names.length ? choices(name, names) : "another path: nothing there can be changed";
      throw this.refuse(describe(name ?? (this.rest || undefined)), expected);
    }
    this.position += step.length;
    return name as Name;
  }

  /** Takes the next index, which must be below `count`. */
  index(count: number): number {
    const [step, digits] = /^\[(0|[1-9]\d*)]/.exec(this.rest) ?? [];
    if (step === undefined || Number(digits) >= count) {
      throw this.refuse(step ?? describe(this.rest || undefined), `an index from [0] to [${count - 1}]`);
    }
    this.position += step.length;
    return Number(digits);
  }
}

/** The `length` values from `offset` on, or the one that an index picks from them. */
function inRange(cursor: Cursor, store: Store, offset: number, length: number, specificity: number): Target {
  if (cursor.atEnd) return rangeTarget(cursor.path, store, offset, length, specificity);
  return rangeTarget(cursor.path, store, offset + cursor.index(length), 1, 2);
}

function inStore(cursor: Cursor, store: Store): Target {
  return inRange(cursor, store, 0, store.array.length, 0);
}

export function inVector(cursor: Cursor, vector: Float64Array): Target {
  const path = cursor.followed;
  return inStore(
    cursor,
    finiteStore(vector, (i) => `${path}[${i}]`),
  );
}

export function inMatrix(cursor: Cursor, matrix: CheckedMatrix): Target {
  const { rows, columns, data, indptr } = matrix;
  const path = cursor.followed;
  const store = finiteStore(data, (k) =>
    indptr ? `${path}.data[${k}]` : `${path}[${Math.floor(k / columns)}][${k % columns}]`,
  );
  if (cursor.atEnd) return { ...inStore(cursor, store), matrix };
  if (!cursor.atIndex) {
    cursor.field(["data"]);
    return inVector(cursor, data);
  }
  if (indptr) throw cursor.refuse("a row of a sparse matrix", `${path}.data, or an index into it`);
  return inRange(cursor, store, cursor.index(rows) * columns, columns, 1);
}

export function inSet(cursor: Cursor, set: CheckedSet, mustBeBounded: boolean): Target {
  const path = cursor.followed;
  const field = cursor.field(SET_FIELDS[set.type]);
  if (set.type === "product") return inSet(cursor, set.sets[cursor.index(set.sets.length)], mustBeBounded);
  const checkBlock = blockCheck(set, path, mustBeBounded);
  const array: unknown = Reflect.get(set, field);
  if (!(array instanceof Float64Array)) return scalarTarget(cursor.path, set, field, checkBlock);
  // A box's coordinates are independent, so a change of one bound need not look at the others.
  const check: Store["check"] =
    set.type === "box" && !mustBeBounded ? (from, to) => checkBounds(set, path, from, to) : checkBlock;
  return inStore(cursor, {
    array,
    block: set,
    nullValue: nullValueOf(field),
    check,
    checksBlock: check === checkBlock,
  });
}

function inArray(cursor: Cursor, shape: Shape, data: Float64Array): Target {
  const path = cursor.followed;
  const places: number[] = [];
  while (!cursor.atEnd && places.length < shape.length) places.push(cursor.index(shape[places.length].size));
  const store = finiteStore(data, (entry) => path + indexPath(shape, entry));
  return partTarget(cursor.path, store, 0, shape, places);
}

function inParameter(cursor: Cursor, parameter: CheckedParameter): Target {
  if ("shape" in parameter) return inArray(cursor, parameter.shape, parameter.data);
  if (!(parameter instanceof Float64Array)) return inMatrix(cursor, parameter);
  if (parameter.length > 1) return inVector(cursor, parameter);
  return inStore(
    cursor,
    finiteStore(parameter, () => cursor.path),
  );
}

export function refuseIndexChange(path: string): ProblemError {
  return new ProblemError(path, "found a parameter that serves as an index, expected another: an index is a constant");
}

function inOperator(cursor: Cursor, operator: CheckedOperator): Target {
  switch (operator.type) {
    case "affine":
      if (cursor.field(["matrix", "offset"]) === "matrix") return inMatrix(cursor, operator.matrix);
      return inVector(cursor, operator.offset);
    case "formula": {
      const { selections } = operator;
      const field = cursor.field(selections ? ["parameters", "over", "pick"] : ["parameters"]);
      if (selections && field === "over") return inSet(cursor, selections.over, true);
      if (selections && field === "pick") return inVector(cursor, selections.pick);
      const name = cursor.field(operator.parameters);
      const target = inParameter(cursor, operator.parameters.get(name) as CheckedParameter);
      if (operator.parsed?.indices.has(target.array as Float64Array)) throw refuseIndexChange(cursor.path);
      return target;
    }
    case "family":
    case "subdifferential": {
      const field = cursor.field(["base", "matrix", "over", operator.type === "family" ? "pick" : "offset"]);
      if (field === "base") return inOperator(cursor, operator.base);
      if (field === "matrix") return inMatrix(cursor, operator.matrix);
      if (field === "over") return inSet(cursor, operator.over, true);
      return inVector(cursor, operator.type === "family" ? operator.pick : operator.offset);
    }
    default:
      throw unexpected(cursor.path, operator.type, "an operator that holds numbers: a function cannot be changed");
  }
}

function inConstraints(cursor: Cursor, constraints: CheckedConstraints): Target {
  const field = cursor.field(["matrix", "lower", "upper"]);
  if (field === "matrix") return inMatrix(cursor, constraints.matrix);
  const check: Store["check"] = (from, to) => checkBounds(constraints, "constraints", from, to);
  return inStore(cursor, { array: constraints[field], nullValue: nullValueOf(field), check });
}

function inProblem(cursor: Cursor, { operator, set, constraints, start, startMultipliers }: CheckedProblem): Target {
  const field = cursor.field(["operator", "set", "constraints", "start", "startMultipliers"]);
  if (field === "operator") return inOperator(cursor, operator);
  if (field === "set") return inSet(cursor, set, false);
  if (field === "start") return inVector(cursor, start);
  if (constraints && startMultipliers && field === "startMultipliers") return inVector(cursor, startMultipliers);
  if (constraints) return inConstraints(cursor, constraints);
  throw new ProblemError(cursor.path, "found a problem with no constraints, expected the path of a part that it has");
}

/** The place that `path` names. Fields left at their default have one too; a dimension or a pattern has none. */
export function resolveTarget(problem: CheckedProblem, path: string): Target {
  if (problem.targetOf) return problem.targetOf(path);
  const cursor = new Cursor(path);
  return cursor.finish(inProblem(cursor, problem));
}
