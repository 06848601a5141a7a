// Follows the path of a change, such as `parameters.cost[seattle,chicago]` or `variables.ship.upper`, down a model.

import { ProblemError } from "../base/error.js";
import { choices, quoted, unexpected } from "../base/messages.js";
import { type Axis, indexPath, placeOfLabel, type Shape, sizeOf } from "../base/shape.js";
import { broadcastPlaces } from "../formula/arrays/axes.js";
import { Cursor, inMatrix, inSet, inVector, refuseIndexChange } from "../problem/changes/paths.js";
import { finiteStore, rangeTarget, type Store, type Target } from "../problem/changes/targets.js";
import { blocksOf, type CheckedSet } from "../problem/checked.js";
import { isRecord } from "../problem/validation/fields.js";
import { isList } from "../problem/validation/vectors.js";
import type { Translation } from "./translate.js";
import { broadcast, readBroadcast, readModelParameter } from "./validation/arrays.js";
import type { CheckedModel } from "./validation/validate.js";
import { type CheckedVariable, checkVariableBounds, NONE, type VariableField } from "./validation/variables.js";

/** A number from 0 or a label, which may stand in quotes. */
function placeOn(axis: Axis, written: string, cursor: Cursor): number | undefined {
  const text = written.trim();
  const label =
    placeOfLabel(axis, written) ?? placeOfLabel(axis, text) ?? placeOfLabel(axis, text.replace(/^(['"])(.*)\1$/, "$2"));
  const index = /^(0|[1-9]\d*)$/.test(text) && Number(text) < axis.size ? Number(text) : undefined;
  if (label === undefined || index === undefined || label === index) return label ?? index;
  throw cursor.refuse(`${text}, which is both a label and the index of another`, `the label in quotes, as ['${text}']`);
}

/** What the rest of a path picks: `[i]`, `[i][j]` or `[i,j]`. A label may itself hold commas and brackets. */
function placesIn(cursor: Cursor, shape: Shape): number[] {
  const rest = cursor.takeRest();
  const [rows = { size: 1 }, columns] = shape;
  const inner = /^\[(.*)]$/s.exec(rest)?.[1] ?? "";
  let fault: [Axis, string] = [rows, inner];
  for (const { index, 0: divider } of columns ? inner.matchAll(/,|]\[/g) : []) {
    const [first, second] = [inner.slice(0, index), inner.slice(index + divider.length)];
    const row = placeOn(rows, first, cursor);
    const column = row === undefined ? undefined : placeOn(columns, second, cursor);
    if (row !== undefined && column !== undefined) return [row, column];
    fault = row === undefined ? [rows, first] : [columns, second];
  }
  const row = placeOn(rows, inner, cursor);
  if (row !== undefined) return [row];
  const [{ size, labels }, text] = fault;
  const expected = `an index from [0] to [${size - 1}]${labels ? `, or ${choices(text, labels)}` : ""}`;
  throw new ProblemError(cursor.path, `found ${quoted(text || rest)}, expected ${expected}`);
}

/** The array of this shape that lies in a store from `offset` on, or a row or an entry of it. */
function inArray(
  cursor: Cursor,
  store: Store,
  offset: number,
  shape: Shape,
  specificity: number,
  whole: Partial<Target>,
): Target {
  const { path } = cursor;
  if (cursor.atEnd) return { ...rangeTarget(path, store, offset, sizeOf(shape), specificity), ...whole };
  const [row, column] = placesIn(cursor, shape);
  const width = shape[1]?.size ?? 1;
  const isRow = shape.length === 2 && column === undefined;
  return rangeTarget(path, store, offset + row * width + (column ?? 0), isRow ? width : 1, isRow ? 1 : 2);
}

function inParameter(cursor: Cursor, model: CheckedModel, { indices }: Translation): Target {
  const parameter = model.parameters.get(cursor.field(model.parameters));
  const { shape, values } = parameter as NonNullable<typeof parameter>;
  const array = values instanceof Float64Array ? values : values.data;
  if (indices.has(array)) throw refuseIndexChange(cursor.path);
  const matrix = values instanceof Float64Array ? undefined : values;
  if (matrix && !cursor.atEnd && (matrix.indptr || !cursor.atIndex)) return inMatrix(cursor, matrix);
  const path = cursor.followed;
  const store = finiteStore(array, (k) => path + (matrix?.indptr ? `.data[${k}]` : indexPath(shape, k)));
  /** Labels in a shape become sizes. */
  function normalised(input: unknown): unknown {
    const given = isRecord(input) ? readModelParameter(input, model.labels, path).values : input;
    if (!isRecord(given)) return given;
    const { rows, columns, ...entries } = given;
    return { shape: [rows, columns], ...entries };
  }
  return inArray(cursor, store, 0, matrix?.indptr ? [{ size: array.length }] : shape, 0, { matrix, normalised });
}

function storeOf(model: CheckedModel, variable: CheckedVariable, field: VariableField, set: CheckedSet): Store {
  const { name, shape, start, fixed } = variable;
  const pathOf = (entry: number): string => `variables.${name}.${field}${indexPath(shape, entry)}`;
  if (field === "start") return finiteStore(model.start, (i) => pathOf(i - start));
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
  const { shape, fixed } = variable;
  const bounds = fixed ? (["lower", "upper", "fixed"] as const) : (["lower", "upper"] as const);
  const field = cursor.field<VariableField | "set">(variable.set ? ["set", "start"] : [...bounds, "start"]);
  if (field === "set") return inSet(cursor, variable.set as CheckedSet, false);
  const { path } = cursor;
  function normalised(input: unknown): unknown {
    if (isList(input) && !isList(input[0]) && input.length === variable.length) return input;
    return broadcast(readBroadcast(input, shape, NONE[field as VariableField], model.labels, path), shape);
  }
  const given = variable.given[field] ?? shape;
  const narrow =
    sizeOf(given) < variable.length ? { length: sizeOf(given), places: broadcastPlaces(given, shape) } : undefined;
  // Its whole is more specific than `start`, and less than a row.
  return inArray(cursor, storeOf(model, variable, field, set), field === "fixed" ? 0 : variable.start, shape, 0.5, {
    normalised,
    narrow,
  });
}

/** `set` is that of the compiled problem. */
export function modelTarget(model: CheckedModel, translation: Translation, set: CheckedSet, path: string): Target {
  const cursor = new Cursor(path);
  const guess = translation.nodes.startMultipliers as Float64Array;
  const field = cursor.field(["parameters", "variables", "start", ...(guess.length > 0 ? ["startMultipliers"] : [])]);
  if (field === "parameters") return cursor.finish(inParameter(cursor, model, translation));
  if (field === "variables") return cursor.finish(inVariable(cursor, model, set));
  return cursor.finish(inVector(cursor, field === "start" ? model.start : guess));
}
