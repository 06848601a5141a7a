// The text of a linked file to the value of the field that links it.

import { MAX_VARIABLES } from "../base/limits.js";
import { choices, counted, describe, listed } from "../base/messages.js";
import { type Axis, describeShape, plainShape, type Shape, sizeOf } from "../base/shape.js";
import type { Delimiter } from "./delimiter.js";
import { readLabelledTable } from "./labelled-table.js";
import { type MarketMatrix, readMatrixMarket } from "./matrix-market.js";
import { type NumberTable, parseNumberTable, type TableUse } from "./number-table.js";
import { distinctLabels, readColumns } from "./table/columns.js";
import { entriesOf, type Walk } from "./table/entries.js";
import { placeOfCell } from "./table/labels.js";
import { type Row, Rows } from "./table/rows.js";
import { heldRows } from "./table/sheet.js";
import { checkText, lineError, type Reserve } from "./text.js";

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
  /** The heading of the values. */
  readonly column?: string;
  /** The value of each entry that has no row. */
  readonly missing?: number;
  /** The list whose labels the values are. */
  readonly of?: Axis;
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

/** A file that has none of the labels is read in their order, unless it has others. Its rows run along the last axis. */
function readUnlabelled(text: string, use: LinkUse, shape: Shape): Table {
  const table = readByPosition(text, { ...use, isVector: shape.length < 2 });
  const { matrix, names = [[], []] } = table;
  const sides =
    shape.length > 1 ? [shape[0], shape.at(-1)] : matrix.shape.map((size) => (size > 1 ? shape[0] : undefined));
  for (const [k, axis] of sides.entries()) {
    if (!axis?.labels || names[k].length === 0) continue;
    const found = `found the labels ${listed(names[k].map(describe))}`;
    throw lineError(1, `${found}, expected ${choices(names[k][0], axis.labels)}`);
  }
  if ("indptr" in matrix && (use.missing ?? 0) !== 0)
    throw lineError(1, 'found a sparse matrix, expected "missing" to be 0');
  const [rows, columns] = matrix.shape;
  const isLaidOut =
    (shape.length > 1 && columns === shape.at(-1)?.size) || (shape.length !== 2 && isVectorShaped(matrix));
  if (isLaidOut && rows * columns === sizeOf(shape)) return table;
  const expected = `expected ${describeShape(shape)}, as in the link's "shape"`;
  throw lineError(1, `found ${inWords(matrix, isVectorShaped(matrix))}, ${expected}`);
}

/** A column in the order of its rows. */
function readColumn(rows: readonly Row[], delimiter: Delimiter, column: string, use: LinkUse): Table {
  const { cells, passedOver, warnings } = readColumns(rows, [column]);
  const shape = use.shaped?.shape ?? plainShape([cells.length]);
  const needsLabels = shape.length > 1 && shape.some(({ labels }) => labels);
  if (cells.length !== sizeOf(shape) || needsLabels) {
    const expected = `${needsLabels ? "a column of labels for each axis of " : ""}${describeShape(shape)}`;
    throw lineError(
      cells[0].line,
      `found ${counted(cells.length, "row")}, expected ${expected}, as in the link's "shape"`,
    );
  }
  const walk: Walk = (visit) => {
    for (const [entry, { cell, line }] of cells.entries()) visit(cell, line, entry);
  };
  return { matrix: entriesOf(walk, delimiter, { ...use, shape }), passedOver, warnings };
}

/** By label if the shape has labels and so has the file, and otherwise by position. */
function readArray(text: string, use: LinkUse): Table & { manner: string } {
  const { column, reserve, shaped: { shape } = { shape: [] } } = use;
  const hasLabels = shape.some(({ labels }) => labels);
  const manner = hasLabels ? " by position" : "";
  if (column || (hasLabels && !isMarket(text, use.file))) {
    const all = new Rows(checkText(text), reserve, column);
    const rows = heldRows(all, reserve);
    const matched = hasLabels && readLabelledTable(rows, all.delimiter, { ...use, shape });
    if (matched) return { ...matched, manner: " by label" };
    if (column) return { ...readColumn(rows, all.delimiter, column, use), manner };
  }
  return { ...readUnlabelled(text, use, shape), manner };
}

function readShaped(text: string, use: LinkUse): Reading {
  const { matrix, passedOver, warnings, manner } = readArray(text, use);
  const {
    of,
    shaped: { written, shape } = { written: [matrix.data.length], shape: plainShape([matrix.data.length]) },
  } = use;
  const numbers = shape.length === 2 && use.maySparse ? matrix : { data: denseValues(matrix) };
  const entries = of ? { of: of.name, data: Array.from(matrix.data, (place) => of.labels?.[place]) } : numbers;
  const size = shape.length > 2 ? describeShape(shape) : inWords(matrix, shape.length < 2);
  return {
    value: { ...entries, shape: written },
    shape: (of ? counted(sizeOf(shape), "label") : size) + manner,
    passedOver,
    warnings,
  };
}

/** A list of labels, from the columns with these headings. Throws a ProblemError whose path is the line at fault. */
export function readLinkedLabels(text: string, headings: readonly string[], reserve?: Reserve): Reading {
  const columns = readColumns(heldRows(new Rows(checkText(text), reserve, headings[0]), reserve), headings);
  const labels = distinctLabels(columns);
  return {
    value: labels,
    shape: counted(labels.length, "label"),
    passedOver: columns.passedOver,
    warnings: columns.warnings,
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
  if (use.shaped || use.column) return readShaped(text, use);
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
