// A matrix or a vector from a CSV file, as spreadsheets, NumPy, pandas and R save one.
import { counted, describe } from "../problem/messages.js";
import { DecimalMarkFinder } from "./decimal-mark.js";
import { type Delimiter, declaredDelimiter, detectDelimiter } from "./delimiter.js";
import { isNoBound, isNumeral, readNumeral } from "./numerals.js";
import { isComment, RecordSplitter, type TableRecord, withoutPadding } from "./records.js";
import { checkText, lineError, MAX_FILE_SIZE } from "./text.js";

/** Each cell is a string in memory at once. A larger matrix belongs in a Matrix Market file. */
const MAX_TABLE_CELLS = 2 ** 23;

export interface TableUse {
  /** One row or one column is wanted. */
  readonly isVector?: boolean;
  /** What `null` and `none` stand for in a vector of bounds; infinities are allowed only there. */
  readonly noBound?: number;
}

type Row = Pick<TableRecord, "line" | "cells">;

/** Words, but not a missing value, a spreadsheet's error or a mistyped number: those must not be passed over. */
function isLabel(cell: string): boolean {
  if (isNumeral(cell) || isNoBound(cell) || /^(nan|n\/?a|true|false|#[A-Z/0]+[!?]?)$/i.test(cell)) return false;
  return /^\p{L}|\p{L}{3}/u.test(cell);
}

/** Before parsing, since one vast row would be built whole. */
function refuseVastTable(text: string, delimiter: Delimiter): void {
  let [cells, line] = [0, 1];
  for (let i = 0; i < text.length; i++) {
    if (text[i] !== delimiter && text[i] !== "\n") continue;
    if (++cells > MAX_TABLE_CELLS) {
      throw lineError(line, `found more than ${MAX_TABLE_CELLS} cells, expected at most that many: use a .mtx file`);
    }
    if (text[i] === "\n") line++;
  }
}

/** The rows that are neither empty nor a comment, without their trailing empty cells. */
function readRows(text: string, delimiter: Delimiter): Row[] {
  refuseVastTable(text, delimiter);
  const rows: Row[] = [];
  // A vector may be one row, so a line is limited only as the file is.
  for (const record of new RecordSplitter(delimiter, 1, 0, MAX_FILE_SIZE).write(text, true)) {
    if (record.hasStrayQuote) {
      throw lineError(record.line, "found a stray double quote here or soon after, expected quotes around whole cells");
    }
    record.cells = withoutPadding(record.cells);
    if (record.cells.length > 0 && !isComment(record.cells)) rows.push(record);
  }
  return rows;
}

/** The header that pandas gives to columns with no names: an empty corner, then 0, 1, 2 … */
const isNumberedHeader = ({ cells }: Row) => cells.every((cell, j) => cell === (j === 0 ? "" : String(j - 1)));

/** Drops a title, a header, empty columns on the left, and a first column of labels. */
function numbersOnly(all: Row[]): Row[] {
  const isHeading = (row: Row, i: number) =>
    (row.cells.some(isLabel) && !row.cells.some(isNumeral)) || (i + 1 < all.length && isNumberedHeader(row));
  const first = all.findIndex((row, i) => !isHeading(row, i));
  if (first < 0) throw lineError(all.at(-1)?.line ?? 1, "found no row of numbers, expected at least one");
  const rows = all.slice(first);
  let margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const header = all[first - 1]?.cells;
  const hasEmptyCorner = header?.[margin] === "" && header.length === rows[0].cells.length;
  if (hasEmptyCorner || rows.every(({ cells }) => isLabel(cells[margin]))) margin++;
  if (margin > 0) for (const row of rows) row.cells = row.cells.slice(margin);
  return rows;
}

/**
 * A single column has no semicolon to show that its commas are decimal. A vector with a comma in only some rows can be
 * nothing else; with one in every row it may be two columns, which `checkShape` refuses.
 */
function joinDecimalCommas(rows: Row[]): void {
  const isNumber = ({ cells }: Row) =>
    cells.length === 1 || (cells.length === 2 && /^[-+−]?\d+,\d/.test(cells.join(",")));
  if (!rows.some(({ cells }) => cells.length === 1) || !rows.every(isNumber)) return;
  for (const row of rows) row.cells = [row.cells.join(",")];
}

function checkShape(rows: Row[], delimiter: Delimiter, use: TableUse): void {
  const [{ cells, line }] = rows;
  const hint = delimiter === "," ? '. If the commas are decimal marks, put "sep=;" on the first line' : "";
  const ragged = rows.find((row) => row.cells.length !== cells.length);
  if (ragged) {
    const found = `found ${counted(ragged.cells.length, "cell")}`;
    throw lineError(ragged.line, `${found}, expected ${cells.length} as on line ${line}${hint}`);
  }
  if (use.isVector && rows.length > 1 && cells.length > 1) {
    throw lineError(line, `found ${rows.length} rows of ${cells.length} cells, expected one row or one column${hint}`);
  }
}

/** The numbers of a table, row after row. Throws a ProblemError whose path is the line at fault. */
export function parseNumberTable(input: string, use: TableUse = {}): { shape: [number, number]; data: Float64Array } {
  const text = checkText(input).replace(/\r\n?/g, "\n");
  const delimiter = detectDelimiter(text);
  const isDeclared = declaredDelimiter(text) !== undefined;
  const rows = numbersOnly(readRows(isDeclared ? text.replace(/^.*/, "") : text, delimiter));
  if (use.isVector && delimiter === "," && !isDeclared) joinDecimalCommas(rows);
  checkShape(rows, delimiter, use);

  const finder = new DecimalMarkFinder();
  for (const { cells, line } of rows) for (const cell of cells) finder.see(cell, line);
  const mark = finder.decide(delimiter);
  const columns = rows[0].cells.length;
  const data = new Float64Array(rows.length * columns);
  rows.forEach(({ cells, line }, i) => {
    cells.forEach((cell, j) => {
      const value = use.noBound !== undefined && isNoBound(cell) ? use.noBound : readNumeral(cell, mark);
      data[i * columns + j] = value;
      if (Number.isFinite(value) || value === use.noBound) return;
      const expected =
        use.noBound === undefined ? "a finite number" : `a number, or none or ${use.noBound} for no bound`;
      throw lineError(line, `found ${cell ? describe(cell) : "an empty cell"} as value ${j + 1}, expected ${expected}`);
    });
  });
  return { shape: [rows.length, columns], data };
}
