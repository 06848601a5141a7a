// A matrix in any of its three forms.

import { ProblemError } from "../../base/error.js";
import { MAX_MATRIX_ENTRIES, MAX_VARIABLES } from "../../base/limits.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { counted, unexpected } from "../../base/messages.js";
import { isRecord, readFields } from "./fields.js";
import { MATRIX_SHAPE } from "./shapes.js";
import { checkVector, copyFinite, EXPECTED_FINITE, isList, listOfLength } from "./vectors.js";

/** The size that a matrix must have; what is absent is free. */
export interface WantedSize {
  readonly rows?: number;
  readonly columns?: number;
  /** Why, such as "a row and a column for each variable". */
  readonly reason?: string;
}

function checkSize(rows: number, columns: number, entries: number, wanted: WantedSize, path: string): void {
  const refuse = (expected: string) =>
    new ProblemError(path, `found a ${rows} × ${columns} matrix, expected ${expected}`);
  if (rows !== (wanted.rows ?? rows) || columns !== (wanted.columns ?? columns)) {
    throw refuse(`${wanted.rows ?? rows} × ${wanted.columns ?? columns}: ${wanted.reason}`);
  }
  if (Math.max(rows, columns) > MAX_VARIABLES) throw refuse(`at most ${MAX_VARIABLES} rows and as many columns`);
  if (entries > MAX_MATRIX_ENTRIES) throw refuse(`at most ${MAX_MATRIX_ENTRIES} stored entries, not ${entries}`);
}

function readRows(input: unknown[], wanted: WantedSize, path: string): CheckedMatrix {
  const rows = input.length;
  const first = input[0];
  if (rows > 0 && !isList(first)) throw unexpected(`${path}[0]`, first, "a row: an array of numbers");
  const columns = isList(first) ? first.length : (wanted.columns ?? 0);
  checkSize(rows, columns, rows * columns, wanted, path);
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    const given = input[i];
    const row = isList(given) && given.length === columns ? given : listOfLength(given, columns, `${path}[${i}]`);
    const fault = copyFinite(row, data, i * columns);
    if (fault >= 0) throw unexpected(`${path}[${i}][${fault}]`, row[fault], EXPECTED_FINITE);
  }
  return { rows, columns, data };
}

/** A copy of `length` whole numbers from 0 to `largest`, given as any array-like object. */
function readIndices(input: unknown, length: number, largest: number, path: string, reason: string): Int32Array {
  const source = input as ArrayLike<number>;
  if (typeof input !== "object" || typeof source?.length !== "number") {
    throw unexpected(path, input, `an array of ${counted(length, "whole number")}: ${reason}`);
  }
  if (source.length !== length) {
    throw new ProblemError(path, `found ${counted(source.length, "value")}, expected ${length}: ${reason}`);
  }
  const indices = new Int32Array(length);
  for (let k = 0; k < length; k++) {
    const index = source[k];
    if (!Number.isInteger(index) || index < 0 || index > largest) {
      throw unexpected(`${path}[${k}]`, index, `a whole number from 0 to ${largest}`);
    }
    indices[k] = index;
  }
  return indices;
}

function readRowStarts(input: unknown, rows: number, entries: number, path: string): Int32Array {
  const indptr = readIndices(input, rows + 1, entries, path, "where each row starts in data, and where the last ends");
  if (indptr[0] !== 0) throw unexpected(`${path}[0]`, indptr[0], "0");
  for (let i = 1; i <= rows; i++) {
    if (indptr[i] < indptr[i - 1])
      throw unexpected(`${path}[${i}]`, indptr[i], `at least the ${indptr[i - 1]} before it`);
  }
  if (indptr[rows] !== entries) throw unexpected(`${path}[${rows}]`, indptr[rows], `${entries}, the length of data`);
  return indptr;
}

/** A copy of the matrix. Its size is judged before its entries are read. */
export function checkMatrix(input: unknown, wanted: WantedSize, path: string): CheckedMatrix {
  if (Array.isArray(input)) return readRows(input, wanted, path);
  if (!isRecord(input) || Object.hasOwn(input, "file")) {
    throw unexpected(path, input, "a matrix: an array of rows, { shape, data } or { shape, data, indices, indptr }");
  }
  const { shape, data, indices, indptr } = readFields(MATRIX_SHAPE, input, path);
  const [rows, columns] = shape;
  if (!isList(data)) throw unexpected(`${path}.data`, data, "an array of numbers");
  const isDense = indices === undefined && indptr === undefined;
  const entries = isDense ? rows * columns : data.length;
  checkSize(rows, columns, entries, wanted, path);
  const values = checkVector(data, entries, `${path}.data`);
  if (isDense) return { rows, columns, data: values };
  return {
    rows,
    columns,
    data: values,
    indices: readIndices(indices, entries, columns - 1, `${path}.indices`, "the column of each value of data"),
    indptr: readRowStarts(indptr, rows, entries, `${path}.indptr`),
  };
}
