// A model's labels, shapes and arrays of numbers.

import { ProblemError } from "../../base/error.js";
import { MAX_AXES, MAX_VARIABLES } from "../../base/limits.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { choices, counted, quoted, unexpected } from "../../base/messages.js";
import { type Axis, describeShape, indexPath, placeOfLabel, type Shape, sizeOf } from "../../base/shape.js";
import { broadcastPlaces, broadcastShape, isHeldAs, meetsStrangers, orderedAs } from "../../formula/arrays/axes.js";
import { claimedShape, eachRow, refuseVastShape } from "../../problem/validation/arrays.js";
import { isRecord, readFields } from "../../problem/validation/fields.js";
import { readNamed, readParameter } from "../../problem/validation/operators.js";
import { checkVector, EXPECTED_FINITE, listOfLength } from "../../problem/validation/vectors.js";
import { ARRAY_SHAPE, LABEL_ARRAY_SHAPE } from "./shapes.js";

export type Labels = ReadonlyMap<string, Axis>;

export interface Shaped<Values = Float64Array> {
  readonly shape: Shape;
  readonly values: Values;
}

/** The values are a matrix just if there are two axes, and they are numbers. */
export interface ModelParameter extends Shaped<Float64Array | CheckedMatrix> {
  /** If it holds labels: their list, in which the values are places. */
  readonly of?: Axis;
}

export function readAxis(input: unknown, path: string): Axis {
  if (!Array.isArray(input) || input.length === 0) throw unexpected(path, input, "an array of one or more names");
  const distinct = new Set<string>();
  for (let i = 0; i < input.length; i++) {
    const label: unknown = input[i];
    if (typeof label !== "string" || label === "")
      throw unexpected(`${path}[${i}]`, label, "a string that is not empty");
    if (distinct.has(label))
      throw new ProblemError(`${path}[${i}]`, `found ${quoted(label)} twice, expected distinct labels`);
    distinct.add(label);
  }
  const labels = [...distinct];
  return { size: labels.length, labels, list: labels };
}

export function readLabels(input: unknown): Labels {
  return new Map(Array.from(readNamed(input, "labels", readAxis), ([name, axis]) => [name, { ...axis, name }]));
}

function listsIn(labels: Labels, written: unknown): string {
  return labels.size > 0 ? choices(written, [...labels.keys()]) : 'the name of a list in "labels"';
}

/** A size, or the name of a list. */
export function readShapeAxis(input: unknown, labels: Labels, path: string): Axis {
  if (typeof input === "number" && Number.isInteger(input) && input >= 1 && input <= MAX_VARIABLES)
    return { size: input };
  const labelled = typeof input === "string" && labels.get(input);
  if (labelled) return labelled;
  throw unexpected(path, input, `a size from 1 to ${MAX_VARIABLES}, or ${listsIn(labels, input)}`);
}

export function readShape(input: unknown, labels: Labels, path: string): Shape {
  if (!Array.isArray(input) || input.length > MAX_AXES)
    throw unexpected(path, input, `up to ${MAX_AXES} axes, such as [3] or ["plant", "market"]`);
  return Array.from(input, (axis: unknown, k) => readShapeAxis(axis, labels, `${path}[${k}]`));
}

function readLabelArray(input: unknown, labels: Labels, path: string): ModelParameter {
  const { shape: axes, of: name, data } = readFields(LABEL_ARRAY_SHAPE, input, path);
  const shape = readShape(axes, labels, `${path}.shape`);
  const of = labels.get(name);
  if (!of) throw unexpected(`${path}.of`, name, listsIn(labels, name));
  if (!Array.isArray(data)) throw unexpected(`${path}.data`, data, `an array of ${counted(sizeOf(shape), "label")}`);
  const values = Float64Array.from(listOfLength(data, sizeOf(shape), `${path}.data`), (label, k) => {
    const place = placeOfLabel(of, label as string);
    if (place !== undefined) return place;
    throw unexpected(`${path}.data[${k}]`, label, `a label of ${quoted(name)}: ${choices(label, of.labels ?? [])}`);
  });
  return { shape, values, of };
}

export function readModelParameter(input: unknown, labels: Labels, path: string): ModelParameter {
  if (!isRecord(input) || "file" in input) {
    const read = readParameter(input, path);
    return { shape: claimedShape(input), values: "shape" in read ? read.data : read };
  }
  if (input.of !== undefined) return readLabelArray(input, labels, path);
  if (!("shape" in input)) throw unexpected(path, input, "a number, a vector, lists inside lists, or { shape, data }");
  const shape = readShape(input.shape, labels, `${path}.shape`);
  if (shape.length === 2) {
    return { shape, values: readParameter({ ...input, shape: shape.map(({ size }) => size) }, path) as CheckedMatrix };
  }
  refuseVastShape(shape, path);
  const { data } = readFields(ARRAY_SHAPE, input, path);
  return { shape, values: checkVector(data, sizeOf(shape), `${path}.data`) };
}

/** What is wrong with an array for a variable of this shape, if anything. */
export function mismatchOf(given: Shape, shape: Shape): string | undefined {
  const both = broadcastShape(shape, given);
  if (!both || sizeOf(both) !== sizeOf(shape) || sizeOf(given) === 0) {
    const expected =
      shape.length > 0
        ? `a number, or an array that broadcasts to ${describeShape(shape)}`
        : 'a number: the variable has no "shape"';
    return `found ${describeShape(given)}, expected ${expected}`;
  }
  return meetsStrangers(given, shape)
    ? "found other labels than the variable has on that axis, expected the same"
    : undefined;
}

/**
 * An array that broadcasts to `shape`, with its labels in that order. `none` is what null stands for, and the one value that
 * need not be finite; without it, null is refused.
 */
export function readBroadcast(
  input: unknown,
  shape: Shape,
  none: number | undefined,
  labels: Labels,
  path: string,
): Shaped {
  const fields = isRecord(input) && !("file" in input) ? readFields(ARRAY_SHAPE, input, path) : undefined;
  const given = fields ? readShape(fields.shape, labels, `${path}.shape`) : claimedShape(input);
  const mismatch = mismatchOf(given, shape);
  if (mismatch) throw new ProblemError(meetsStrangers(given, shape) ? `${path}.shape` : path, mismatch);
  const values = new Float64Array(sizeOf(given));
  const [lists, nesting, place] = fields
    ? [fields.data, [{ size: values.length }], `${path}.data`]
    : [input, given, path];
  eachRow(lists, nesting, place, (row, first) => {
    for (let j = 0; j < row.length; j++) {
      const value = row[j] === null ? none : row[j];
      // NaN says null in a Float64Array alone.
      const isNone =
        none !== undefined &&
        Object.is(value, none) &&
        (row[j] === null || !Number.isNaN(none) || row instanceof Float64Array);
      if (!Number.isFinite(value) && !isNone) {
        const remedy =
          typeof value === "string" ? '; a formula may be the whole of "lower", "upper", "start" or "only"' : "";
        const expected = none === undefined ? EXPECTED_FINITE : "a finite number or null";
        throw unexpected(place + indexPath(nesting, first + j), row[j], expected + remedy);
      }
      values[first + j] = value as number;
    }
  });
  const ordered = orderedAs(given, shape);
  return { shape: ordered, values: broadcast({ shape: given, values }, ordered) };
}

export function broadcast({ shape: given, values }: Shaped, shape: Shape): Float64Array {
  if (isHeldAs(given, shape)) return values;
  if (values.length === 1) return new Float64Array(sizeOf(shape)).fill(values[0]);
  const places = broadcastPlaces(given, shape);
  return new Float64Array(places.length).map((_, k) => values[places[k]]);
}
