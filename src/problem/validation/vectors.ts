// Vectors and bounds. These loops see every number of a problem, so a path is built only to throw.
import { ProblemError } from "../../base/error.js";
import { MAX_VARIABLES } from "../../base/limits.js";
import { counted, unexpected } from "../../base/messages.js";

export const EXPECTED_FINITE = "a finite number";

/** An array or a typed array. */
export function isList(input: unknown): input is ArrayLike<unknown> {
  return Array.isArray(input) || (ArrayBuffer.isView(input) && "length" in input);
}

/** The length of a vector that fixes a dimension. */
export function lengthOf(input: unknown, path: string): number {
  if (!isList(input) || input.length === 0 || input.length > MAX_VARIABLES) {
    throw unexpected(path, input, `an array of 1 to ${MAX_VARIABLES} numbers`);
  }
  return input.length;
}

export function listOfLength(input: unknown, length: number, path: string): ArrayLike<unknown> {
  if (!isList(input)) throw unexpected(path, input, `an array of ${counted(length, "number")}`);
  if (input.length !== length)
    throw new ProblemError(path, `found ${counted(input.length, "value")}, expected ${length}`);
  return input;
}

/** The first index in [from, to) whose value is not finite, or −1. */
export function firstNotFinite(values: Float64Array, from: number, to: number): number {
  for (let i = from; i < to; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** Copies `source` to `into` from `offset` on. Returns the first index of `source` that is no finite number, or −1. */
export function copyFinite(source: ArrayLike<unknown>, into: Float64Array, offset: number): number {
  const { length } = source;
  if (source instanceof Float64Array) {
    into.set(source, offset);
    return firstNotFinite(source, 0, length);
  }
  for (let i = 0; i < length; i++) {
    const value = source[i];
    if (!Number.isFinite(value)) return i;
    into[offset + i] = value as number;
  }
  return -1;
}

/** A copy of `input`, which must be `length` finite numbers. */
export function checkVector(input: unknown, length: number, path: string): Float64Array {
  const source = listOfLength(input, length, path);
  const vector = new Float64Array(length);
  const fault = copyFinite(source, vector, 0);
  if (fault >= 0) throw unexpected(`${path}[${fault}]`, source[fault], EXPECTED_FINITE);
  return vector;
}

export function vectorOrZeros(input: unknown, length: number, path: string): Float64Array {
  return input === undefined ? new Float64Array(length) : checkVector(input, length, path);
}

/** Short bounds share buffers of this many bytes: a buffer for each doubles the memory of many small boxes. */
const SHARED_BYTES = 2 ** 14;
const LONGEST_SHARED = 16;
let shared = new ArrayBuffer(0);
let sharedUsed = 0;

/** No place is handed out twice, and bounds never reach the user or another thread, so the sharing does not show. */
function newBounds(length: number): Float64Array {
  if (length > LONGEST_SHARED) return new Float64Array(length);
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  if (sharedUsed + bytes > shared.byteLength) [shared, sharedUsed] = [new ArrayBuffer(SHARED_BYTES), 0];
  sharedUsed += bytes;
  return new Float64Array(shared, sharedUsed - bytes, length);
}

/** A copy of one side's bounds, with `none`, the infinity of that side, for null. `checkBounds` judges the values. */
export function readBounds(input: unknown, length: number, none: number, path: string): Float64Array {
  if (input === undefined) return newBounds(length).fill(none);
  const source = listOfLength(input, length, path);
  const bounds = newBounds(length);
  for (let i = 0; i < length; i++) {
    const value = source[i];
    if (typeof value === "number") bounds[i] = value;
    else if (value === null) bounds[i] = none;
    else throw unexpected(`${path}[${i}]`, value, "a number, or null for no bound");
  }
  return bounds;
}

/** Whether some real number lies between the two. */
export function isInterval(lower: number, upper: number): boolean {
  return lower <= upper && lower < Infinity && upper > -Infinity;
}

export function intervalError(lower: number, upper: number, lowerPath: string, upperPath: string): ProblemError {
  if (!(lower < Infinity)) return unexpected(lowerPath, lower, "a finite number, or null or -Infinity for no bound");
  if (!(upper > -Infinity)) return unexpected(upperPath, upper, "a finite number, or null or Infinity for no bound");
  return unexpected(lowerPath, lower, `at most ${upperPath}, which is ${upper}`);
}

/** Refuses NaN, the wrong infinity and crossed bounds among the coordinates [from, to) of the part at `path`. */
export function checkBounds(
  { lower, upper }: { lower: Float64Array; upper: Float64Array },
  path: string,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    if (isInterval(lower[i], upper[i])) continue;
    throw intervalError(lower[i], upper[i], `${path}.lower[${i}]`, `${path}.upper[${i}]`);
  }
}
