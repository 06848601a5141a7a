// The text of a linked file to the value of the field that links it.

import { MAX_VARIABLES } from "../base/limits.js";
import { choices, counted, describe, listed } from "../base/messages.js";
import { type Axis, describeShape, type Shape, sizeOf } from "../base/shape.js";
import { parseLabelledTable } from "./labelled-table.js";
import { type MarketMatrix, readMatrixMarket } from "./matrix-market.js";
import { type NumberTable, parseNumberTable, type TableUse } from "./number-table.js";
import { placeOfCell } from "./table/labels.js";
import { lineError } from "./text.js";

/** What a linked file gave. */
export interface Reading extends Pick<NumberTable, "passedOver" | "warnings"> {
  /** For the link's field. */
  readonly value: unknown;
  /** In words, such as "3 numbers". */
  readonly shape: string;
}

export interface LinkUse extends TableUse {
  readonly file: string;
  /** The last name of the link's path. */
  readonly name: string;
  /** Whether one row or one column stays a matrix. */
  readonly isMatrix: boolean;
  readonly maySparse: boolean;
  /** The link's `shape`, as it was written and as it was understood. */
  readonly shaped?: { readonly written: unknown; readonly shape: Shape };
  /** A model's lists of labels. */
  readonly labels?: ReadonlyMap<string, Axis>;
}

type Table = Omit<NumberTable, "matrix"> & { readonly matrix: MarketMatrix };

const isVectorShaped = ({ shape }: MarketMatrix): boolean => shape[0] === 1 || shape[1] === 1;
const isMarket = (text: string, file: string): boolean => /\.mtx$/i.test(file) || text.trimStart().startsWith("%%");

function denseValues(matrix: MarketMatrix): Float64Array {
  if (!("indptr" in matrix)) return matrix.data;
  const [rows, columns] = matrix.shape;
  if (rows * columns > MAX_VARIABLES)
    throw lineError(1, `found a ${rows} × ${columns} matrix, expected at most ${MAX_VARIABLES} entries`);
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++)
      values[i * columns + matrix.indices[k]] += matrix.data[k];
  }
  return values;
}

function readByPosition(text: string, use: LinkUse): Table {
  if (!isMarket(text, use.file)) return parseNumberTable(text, use);
  return { matrix: readMatrixMarket(text, use.noBound ? [use.noBound] : []), passedOver: [], warnings: [] };
}

function inWords(matrix: MarketMatrix, isVector: boolean): string {
  if (isVector) return counted(matrix.shape[0] * matrix.shape[1], "number");
  return `a ${matrix.shape.join(" × ")} matrix${"indptr" in matrix ? ` with ${matrix.data.length} stored` : ""}`;
}

/** A file that has none of the labels is read in their order, unless it has others. */
function readUnlabelled(text: string, use: LinkUse, shape: Shape): Table {
  const table = readByPosition(text, { ...use, isVector: shape.length < 2 });
  const { matrix, names = [[], []] } = table;
  const sides = shape.length === 2 ? shape : matrix.shape.map((size) => (size > 1 ? shape[0] : undefined));
  for (const [k, axis] of sides.entries()) {
    if (!axis?.labels || names[k].length === 0) continue;
    const found = `found the labels ${listed(names[k].map(describe))}`;
    throw lineError(1, `${found}, expected ${choices(names[k][0], axis.labels)}`);
  }
  const fits =
    shape.length === 2
      ? shape.every(({ size }, k) => size === matrix.shape[k])
      : isVectorShaped(matrix) && matrix.shape[0] * matrix.shape[1] === sizeOf(shape);
  if (fits) return table;
  const expected = `expected ${describeShape(shape)}, as in the link's "shape"`;
  throw lineError(1, `found ${inWords(matrix, isVectorShaped(matrix))}, ${expected}`);
}

function readShaped(text: string, use: LinkUse, { written, shape }: NonNullable<LinkUse["shaped"]>): Reading {
  const hasLabels = shape.some(({ labels }) => labels);
  const matched = hasLabels && !isMarket(text, use.file) ? parseLabelledTable(text, { ...use, shape }) : undefined;
  const { matrix, passedOver, warnings } = matched ?? readUnlabelled(text, use, shape);
  const entries = shape.length === 2 && use.maySparse ? matrix : { data: denseValues(matrix) };
  const manner = matched ? " by label" : hasLabels ? " by position" : "";
  return {
    value: { ...entries, shape: written },
    shape: inWords(matrix, shape.length < 2) + manner,
    passedOver,
    warnings,
  };
}

/** Without a `shape` a file is read by position, which is a slip if it has a model's labels in another order. */
function disorders({ names = [] }: Table, labels: LinkUse["labels"] = new Map()): string[] {
  return names.flatMap((side) => {
    const lists = [...labels].filter(
      ([, axis]) => side.length > 1 && side.every((cell) => placeOfCell(axis, cell) !== undefined),
    );
    const isInOrder = lists.some(([, axis]) => side.every((cell, place) => placeOfCell(axis, cell) === place));
    if (lists.length === 0 || isInOrder) return [];
    const found = `found the labels of "${lists[0][0]}" in another order, and read the numbers by position`;
    return [`line 1: ${found}; to match them by label, give the link a "shape"`];
  });
}

/** Throws a ProblemError whose path is the line at fault. */
export function readLinked(text: string, use: LinkUse): Reading {
  if (use.shaped) return readShaped(text, use, use.shaped);
  const table = readByPosition(text, use);
  const { matrix, passedOver } = table;
  if (use.isVector && !isVectorShaped(matrix))
    throw lineError(
      1,
      `found ${inWords({ shape: matrix.shape, data: matrix.data }, false)}, expected one row or one column`,
    );
  const isVector = !use.isMatrix && isVectorShaped(matrix);
  const value = isVector
    ? denseValues(matrix)
    : use.maySparse
      ? matrix
      : { shape: matrix.shape, data: denseValues(matrix) };
  const warnings = [...table.warnings, ...disorders(table, use.labels)];
  return { value, shape: inWords(matrix, isVector), passedOver, warnings };
}
