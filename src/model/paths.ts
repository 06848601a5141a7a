// Follows the path of a change, such as `parameters.cost[seattle,chicago]` or `variables.ship.upper`, down a model.

import { ProblemError } from "../base/error.js";
import { choices, quoted, unexpected } from "../base/messages.js";
import { type Axis, describeShape, indexPath, placeOfLabel, type Shape, sizeOf } from "../base/shape.js";
import { broadcastPlaces, isHeldAs, meetsStrangers } from "../formula/arrays/axes.js";
import { Cursor, inMatrix, inSet, inVector, refuseIndexChange } from "../problem/changes/paths.js";
import { finiteStore, partTarget, type Store, type Target } from "../problem/changes/targets.js";
import { blocksOf, type CheckedSet } from "../problem/checked.js";
import { isRecord } from "../problem/validation/fields.js";
import { isList } from "../problem/validation/vectors.js";
import type { Translation } from "./translate.js";
import type { Guard } from "./unknowns.js";
import {
  broadcast,
  type Labels,
  type ModelParameter,
  mismatchOf,
  readBroadcast,
  readModelParameter,
} from "./validation/arrays.js";
import type { CheckedModel } from "./validation/validate.js";
import {
  type CheckedVariable,
  checkVariableBounds,
  type FormulaField,
  NONE,
  type VariableField,
} from "./validation/variables.js";

const DIVIDER = /,|]\[/g;

/** A number from 0 or a label, which may stand in quotes. */
function placeOn(axis: Axis, written: string, cursor: Cursor): number | undefined {
  const text = written.trim();
  const label =
    placeOfLabel(axis, written) ?? placeOfLabel(axis, text) ?? placeOfLabel(axis, text.replace(/^(['"])(.*)\1$/, "$2"));
  const index = /^(0|[1-9]\d*)$/.test(text) && Number(text) < axis.size ? Number(text) : undefined;
  if (label === undefined || index === undefined || label === index) return label ?? index;
  throw cursor.refuse(`${text}, which is both a label and the index of another`, `the label in quotes, as ['${text}']`);
}

/**
 * Reads what stands between a path's outer brackets, `i,j` or `i][j`, axis by axis. A label may itself hold commas and
 * brackets, so each divider is tried. If some axis cannot be read, `rest` is the text from there on.
 */
export function readIndex<Place>(
  [axis, ...others]: Shape,
  text: string,
  read: (axis: Axis, cell: string) => Place | undefined,
): { places: Place[]; rest?: string } {
  let furthest: { places: Place[]; rest?: string } = { places: [], rest: text };
  for (const { index, 0: divider } of others.length > 0 ? text.matchAll(DIVIDER) : []) {
    const place = read(axis, text.slice(0, index));
    if (place === undefined) continue;
    const after = readIndex(others, text.slice(index + divider.length), read);
    furthest = { ...after, places: [place, ...after.places] };
    if (after.rest === undefined) return furthest;
  }
  const place = read(axis, text);
  return place === undefined ? furthest : { places: [place] };
}

function placesIn(cursor: Cursor, shape: Shape): number[] {
  const written = cursor.takeRest();
  const inner = /^\[(.*)]$/s.exec(written)?.[1] ?? "";
  const { places, rest } = readIndex(shape, inner, (axis, cell) => placeOn(axis, cell, cursor));
  if (rest === undefined) return places;
  const { size, labels } = shape[places.length];
  const [text] = places.length < shape.length - 1 ? rest.split(DIVIDER) : [rest];
  const expected = `an index from [0] to [${size - 1}]${labels ? `, or ${choices(text, labels)}` : ""}`;
  throw new ProblemError(cursor.path, `found ${quoted(text || written)}, expected ${expected}`);
}

/** What the rest of a path picks of the array that lies in a store from `offset` on, and the shape of that part. */
function inArray(cursor: Cursor, store: Store, offset: number, shape: Shape): [Target, Shape] {
  const axes = shape.length > 0 ? shape : [{ size: 1 }];
  const places = cursor.atEnd ? [] : placesIn(cursor, axes);
  return [partTarget(cursor.path, store, offset, axes, places), shape.slice(places.length)];
}

/** New values `{ shape, data }` for a parameter or a part of one, with their labels in its order. */
function inOrderOf(shape: Shape, input: unknown, labels: Labels, path: string): unknown {
  const { shape: given, values, of } = readModelParameter(input, labels, path);
  if (of || sizeOf(given) !== sizeOf(shape) || mismatchOf(given, shape)) {
    const found = of ? "labels" : `${describeShape(given)}${meetsStrangers(given, shape) ? " with other labels" : ""}`;
    throw new ProblemError(path, `found ${found}, expected ${describeShape(shape)}: a change keeps the shape`);
  }
  if (values instanceof Float64Array) return broadcast({ shape: given, values }, shape);
  const { rows, columns, ...entries } = values;
  if (!values.indptr) return { shape: [rows, columns], data: broadcast({ shape: given, values: values.data }, shape) };
  if (isHeldAs(given, shape)) return { shape: [rows, columns], ...entries };
  throw new ProblemError(path, "found labels in another order, expected the problem's own sparse pattern");
}

function inParameter(cursor: Cursor, model: CheckedModel, { indices }: Translation): Target {
  const { shape, values, of } = model.parameters.get(cursor.field(model.parameters)) as ModelParameter;
  const array = values instanceof Float64Array ? values : values.data;
  if (of || indices.has(array)) throw refuseIndexChange(cursor.path);
  const matrix = values instanceof Float64Array ? undefined : values;
  if (matrix && !cursor.atEnd && (matrix.indptr || !cursor.atIndex)) return inMatrix(cursor, matrix);
  const path = cursor.followed;
  const store = finiteStore(array, (k) => path + (matrix?.indptr ? `.data[${k}]` : indexPath(shape, k)));
  const isWhole = cursor.atEnd;
  const [target, part] = inArray(cursor, store, 0, matrix?.indptr ? [{ size: array.length }] : shape);
  const isMatrix = matrix && isWhole;
  function normalised(input: unknown): unknown {
    if (!isRecord(input)) return isMatrix ? input : target.normalised?.(input);
    const given = inOrderOf(isWhole ? shape : part, input, model.labels, target.path);
    return isRecord(given) && !isMatrix ? given.data : given;
  }
  return { ...target, normalised, ...(isMatrix && { matrix }) };
}

function storeOf(model: CheckedModel, variable: CheckedVariable, field: VariableField, set: CheckedSet): Store {
  const { name, shape, start, fixed, only } = variable;
  const pathOf = (entry: number): string => `variables.${name}.${field}${indexPath(shape, entry)}`;
  if (field === "start") return finiteStore(model.start, (i) => pathOf(i - start));
  if (field === "only") return finiteStore(only as Float64Array, pathOf);
  if (field !== "fixed") {
    const array = model[field];
    const block = blocksOf(set).find((part) => part.type === "box" && part[field] === array);
    return {
      array,
      block,
      nullValue: NONE[field],
      check: (from, to) => checkVariableBounds(model, variable, from, to),
    };
  }
  const array = fixed as Float64Array;
  const isFree = Uint8Array.from(array, (value) => Number(Number.isNaN(value)));
  function check(from: number, to: number): void {
    for (let i = from; i < to; i++) {
      if (isFree[i] ? Number.isNaN(array[i]) : Number.isFinite(array[i])) continue;
      throw unexpected(
        pathOf(i),
        array[i],
        `${isFree[i] ? "null" : "a finite number"}: a change keeps which entries are fixed`,
      );
    }
  }
  return { array, nullValue: NaN, check };
}

function inVariable(cursor: Cursor, model: CheckedModel, set: CheckedSet): Target {
  const variable = model.variables.get(cursor.field(model.variables)) as CheckedVariable;
  const { shape, formulas } = variable;
  const own = (["fixed", "only"] as const).filter((name) => variable[name] || formulas.has(name as FormulaField));
  const field = cursor.field<VariableField | "set">(
    variable.set ? ["set", "start"] : ["lower", "upper", ...own, "start"],
  );
  if (field === "set") return inSet(cursor, variable.set as CheckedSet, false);
  const { path } = cursor;
  if (field !== "start" && formulas.has(field as FormulaField))
    throw new ProblemError(path, "found a formula, expected numbers to change: change a parameter that it reads");
  const isWhole = cursor.atEnd;
  const offset = field === "fixed" || field === "only" ? 0 : variable.start;
  const [target, part] = inArray(cursor, storeOf(model, variable, field, set), offset, shape);
  function normalised(input: unknown): unknown {
    if (!isWhole && part.length === 0) return input;
    if (isList(input) && !isList(input[0]) && input.length === target.length) return input;
    return broadcast(readBroadcast(input, part, NONE[field as VariableField], model.labels, path), part);
  }
  if (!isWhole) return { ...target, normalised };
  const given = variable.given[field] ?? shape;
  const narrow =
    sizeOf(given) < variable.length ? { length: sizeOf(given), places: broadcastPlaces(given, shape) } : undefined;
  // Its whole is more specific than `start`, and less than a row.
  return { ...target, specificity: 0.5, normalised, narrow };
}

/** The target, with the checks of the formulas that read its numbers. Of many targets, the first makes them for all. */
function guarded(target: Target, guards: readonly Guard[]): Target {
  const array = target.array as Float64Array;
  const own = guards.filter(({ arrays }) => arrays.has(array));
  if (own.length === 0) return target;
  return {
    ...target,
    write(values, from) {
      target.write(values, from);
      for (const guard of own) guard.isChecked = false;
    },
    check() {
      target.check();
      for (const guard of own) {
        if (!guard.isChecked) guard.check();
        guard.isChecked = true;
      }
    },
    checksMore: own.some(({ counting }) => counting.has(array)),
  };
}

function inModel(cursor: Cursor, model: CheckedModel, translation: Translation, set: CheckedSet): Target {
  const guess = translation.nodes.startMultipliers as Float64Array;
  const field = cursor.field(["parameters", "variables", "start", ...(guess.length > 0 ? ["startMultipliers"] : [])]);
  if (field === "parameters") return inParameter(cursor, model, translation);
  if (field === "variables") return inVariable(cursor, model, set);
  return inVector(cursor, field === "start" ? model.start : guess);
}

/** `set` is that of the compiled problem. */
export function modelTarget(model: CheckedModel, translation: Translation, set: CheckedSet, path: string): Target {
  const cursor = new Cursor(path);
  return guarded(cursor.finish(inModel(cursor, model, translation, set)), translation.guards);
}
