// Arrays of any number of axes, as lists inside lists.
import { ProblemError } from "../../base/error.js";
import { MAX_AXES, MAX_MATRIX_ENTRIES } from "../../base/limits.js";
import { unexpected } from "../../base/messages.js";
import { describeShape, indexPath, type Shape, sizeOf } from "../../base/shape.js";
import { copyFinite, EXPECTED_FINITE, isList, listOfLength } from "./vectors.js";

/** The shape that the first list at each depth claims. It stops one past the most axes, so a list may hold itself. */
export function claimedShape(input: unknown): Shape {
  const shape = [];
  for (let list = input; isList(list) && shape.length <= MAX_AXES; list = list[0]) shape.push({ size: list.length });
  return shape;
}

export function refuseVastShape(shape: Shape, path: string): void {
  if (shape.length > MAX_AXES) throw new ProblemError(path, `found over ${MAX_AXES} axes, expected at most that many`);
  if (sizeOf(shape) >= 1 && sizeOf(shape) <= MAX_MATRIX_ENTRIES) return;
  throw new ProblemError(path, `found ${describeShape(shape)}, expected from 1 to ${MAX_MATRIX_ENTRIES} entries`);
}

/** Shows each innermost list, with the entry that it begins at, and refuses a list that does not fit the shape. */
export function eachRow(
  input: unknown,
  shape: Shape,
  path: string,
  visit: (row: ArrayLike<unknown>, first: number) => void,
): void {
  function open(given: unknown, depth: number, index: number): void {
    const { size } = shape[depth];
    const fits = isList(given) && given.length === size;
    const list = fits ? given : listOfLength(given, size, path + indexPath(shape.slice(0, depth), index));
    if (depth === shape.length - 1) visit(list, index * size);
    else for (let i = 0; i < size; i++) open(list[i], depth + 1, index * size + i);
  }
  if (shape.length === 0) visit([input], 0);
  else open(input, 0, 0);
}

/** A flat copy of finite numbers. */
export function readNested(input: unknown, shape: Shape, path: string): Float64Array {
  const values = new Float64Array(sizeOf(shape));
  eachRow(input, shape, path, (row, first) => {
    const fault = copyFinite(row, values, first);
    if (fault >= 0) throw unexpected(path + indexPath(shape, first + fault), row[fault], EXPECTED_FINITE);
  });
  return values;
}
