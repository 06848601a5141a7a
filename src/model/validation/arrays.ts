// A model's labels, shapes and arrays of numbers.

import { ProblemError } from "../../base/error.js";
import { MAX_VARIABLES } from "../../base/limits.js";
import { choices, quoted, unexpected } from "../../base/messages.js";
import { type Axis, describeShape, placesOf, type Shape, sizeOf } from "../../base/shape.js";
import { broadcastShape } from "../../formula/arrays/value.js";
import { tabulated } from "../../graph/indices.js";
import type { CheckedParameter } from "../../problem/checked.js";
import { isRecord, readFields } from "../../problem/validation/fields.js";
import { readParameter } from "../../problem/validation/operators.js";
import { checkVector, EXPECTED_FINITE, isList, listOfLength } from "../../problem/validation/vectors.js";
import { ARRAY_SHAPE } from "./shapes.js";

export type Labels = ReadonlyMap<string, Axis>;

export interface Shaped<Values = Float64Array> {
  readonly shape: Shape;
  readonly values: Values;
}

export function readAxis(input: unknown, path: string): Axis {
  if (!Array.isArray(input) || input.length === 0) throw unexpected(path, input, "an array of one or more names");
  const labels = new Set<string>();
  for (let i = 0; i < input.length; i++) {
    const label: unknown = input[i];
    if (typeof label !== "string" || label === "")
      throw unexpected(`${path}[${i}]`, label, "a string that is not empty");
    if (labels.has(label))
      throw new ProblemError(`${path}[${i}]`, `found ${quoted(label)} twice, expected distinct labels`);
    labels.add(label);
  }
  return { size: labels.size, labels: [...labels] };
}

export function readShape(input: unknown, labels: Labels, path: string): Shape {
  if (!Array.isArray(input) || input.length > 2)
    throw unexpected(path, input, 'up to two axes, such as [3] or ["plant", "market"]');
  return Array.from(input, (axis: unknown, k): Axis => {
    if (typeof axis === "number" && Number.isInteger(axis) && axis >= 1 && axis <= MAX_VARIABLES) return { size: axis };
    const labelled = typeof axis === "string" && labels.get(axis);
    if (labelled) return labelled;
    const names = labels.size > 0 ? choices(axis, [...labels.keys()]) : 'the name of a list in "labels"';
    throw unexpected(`${path}[${k}]`, axis, `a size from 1 to ${MAX_VARIABLES}, or ${names}`);
  });
}

export function readModelParameter(input: unknown, labels: Labels, path: string): Shaped<CheckedParameter> {
  const shape =
    isRecord(input) && "shape" in input && !("file" in input)
      ? readShape(input.shape, labels, `${path}.shape`)
      : undefined;
  if (shape && shape.length < 2) {
    return { shape, values: checkVector(readFields(ARRAY_SHAPE, input, path).data, sizeOf(shape), `${path}.data`) };
  }
  const values = readParameter(shape ? { ...(input as object), shape: shape.map(({ size }) => size) } : input, path);
  const sizes = values instanceof Float64Array ? (isList(input) ? [values.length] : []) : [values.rows, values.columns];
  return { shape: shape ?? sizes.map((size) => ({ size })), values };
}

/** Such as `[0][2]`. */
export function indexPath(shape: Shape, entry: number): string {
  return placesOf(shape, entry)
    .map((place) => `[${place}]`)
    .join("");
}

/** For each entry of `shape`, the entry of an array of the shape `given` that spreads over it. */
export function broadcastPlaces(given: Shape, shape: Shape): Int32Array {
  const [count, columns] = [sizeOf(given), shape.at(-1)?.size ?? 1];
  const isColumn = count < sizeOf(shape) && given.length === 2 && given[1].size === 1;
  return tabulated(sizeOf(shape), isColumn ? (k) => Math.floor(k / columns) % count : (k) => k % count);
}

function refuseMisfit(given: Shape, shape: Shape, path: string): void {
  const both = broadcastShape(given, shape);
  if (!both || sizeOf(both) !== sizeOf(shape)) {
    const expected =
      shape.length > 0
        ? `a number, or an array that broadcasts to ${describeShape(shape)}`
        : 'a number: the variable has no "shape"';
    throw new ProblemError(path, `found ${describeShape(given)}, expected ${expected}`);
  }
  for (const k of [-1, -2]) {
    const [own, wanted] = [given.at(k)?.labels, shape.at(k)?.labels];
    if (own && wanted && own !== wanted)
      throw new ProblemError(
        `${path}.shape`,
        "found other labels than the variable has on that axis, expected the same",
      );
  }
}

/**
 * An array that broadcasts to `shape`, as it was given. `none` is what null stands for, and the one value that need not be
 * finite; without it, null is refused.
 */
export function readBroadcast(
  input: unknown,
  shape: Shape,
  none: number | undefined,
  labels: Labels,
  path: string,
): Shaped {
  const fields = isRecord(input) && !("file" in input) ? readFields(ARRAY_SHAPE, input, path) : undefined;
  const sizes = isList(input) ? (isList(input[0]) ? [input.length, input[0].length] : [input.length]) : [];
  const given = fields ? readShape(fields.shape, labels, `${path}.shape`) : sizes.map((size) => ({ size }));
  refuseMisfit(given, shape, path);
  const values = new Float64Array(sizeOf(given));
  const lists = fields ? [fields.data] : sizes.length === 2 ? (input as unknown[]) : [sizes.length ? input : [input]];
  const width = values.length / lists.length;
  for (let i = 0; i < lists.length; i++) {
    const listPath = fields ? `${path}.data` : sizes.length === 2 ? `${path}[${i}]` : path;
    const list = listOfLength(lists[i], width, listPath);
    for (let j = 0; j < width; j++) {
      const value = list[j] === null ? none : list[j];
      // NaN says null in a Float64Array alone.
      const isNone =
        none !== undefined &&
        Object.is(value, none) &&
        (list[j] === null || !Number.isNaN(none) || list instanceof Float64Array);
      if (!Number.isFinite(value) && !isNone) {
        const remedy = typeof value === "string" ? '; a bound that is a formula goes in "constraints"' : "";
        throw unexpected(
          given.length || fields ? `${listPath}[${j}]` : path,
          list[j],
          none === undefined ? EXPECTED_FINITE : `a finite number or null${remedy}`,
        );
      }
      values[i * width + j] = value as number;
    }
  }
  return { shape: given, values };
}

export function broadcast({ shape: given, values }: Shaped, shape: Shape): Float64Array {
  if (values.length === sizeOf(shape)) return values;
  const places = broadcastPlaces(given, shape);
  return new Float64Array(places.length).map((_, k) => values[places[k]]);
}
