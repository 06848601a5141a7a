// A matrix or a vector from a CSV file, as spreadsheets, NumPy, pandas and R save one.
import { counted, describe } from "../base/messages.js";
import { isLabel } from "./cells.js";
import { type DecimalMark, isNoBound, isNumeral, readNumeral } from "./numerals.js";
import { isComment } from "./records.js";
import { DecimalMarkFinder } from "./table/decimal-mark.js";
import { Doubts } from "./table/doubts.js";
import { AS_HEADER, type Frame, type FrameUse, findFrame, valueError } from "./table/frame.js";
import { type Row, Rows } from "./table/rows.js";
import { checkText, lineError, type Reserve } from "./text.js";

/** The lines passed over that are quoted; the others are counted. */
const MOST_QUOTED = 5;
/** The labels that are kept of each side: enough to tell which list they are from, and in what order. */
const MOST_NAMES = 10_000;

export interface TableUse extends FrameUse {
  /** One row or one column is wanted. */
  readonly isVector?: boolean;
  readonly reserve?: Reserve;
}

export interface NumberTable {
  readonly matrix: { shape: [number, number]; data: Float64Array };
  /** What was not read as numbers, such as `line 1 ("firm,cost")`. Empty lines are left out. */
  readonly passedOver: string[];
  /** What was read one way and may have been meant another. Each starts with its line. */
  readonly warnings: string[];
  /** The first labels of its rows, and of its columns. */
  readonly names?: readonly (readonly string[])[];
}

type ValuesOf = (row: Row) => readonly string[];

/**
 * A single column has no semicolon to show that its commas are decimal. A vector with a comma in only some rows can be
 * nothing else; with one in every row it may be two columns, which `measureTable` refuses.
 */
function isCutAtDecimalCommas(rows: Iterable<Row>, valuesOf: ValuesOf): boolean {
  let [hasWhole, hasCut] = [false, false];
  for (const row of rows) {
    const values = valuesOf(row);
    if (values.length === 1) hasWhole = true;
    else if (values.length === 2 && /^[-+\u2212]?\d+,\d/.test(values.join())) hasCut = true;
    else return false;
  }
  return hasWhole && hasCut;
}

/** The shape and the decimal mark. */
function measureTable(
  rows: Rows,
  { firstLine }: Frame,
  valuesOf: ValuesOf,
  use: TableUse,
): [number, number, DecimalMark] {
  const hint = rows.delimiter === "," ? '. If the commas are decimal marks, put "sep=;" on the first line' : "";
  const finder = new DecimalMarkFinder();
  let [count, columns] = [0, 0];
  // Text in the first row explains a wrong shape better than the shape does: $1,200 without quotes, or a remark.
  const shapeError = (line: number, found: string): Error => {
    const [first] = rows.from(firstLine);
    const values = valuesOf(first);
    const place = values.findIndex((cell) => !isNumeral(cell) && !isNoBound(cell));
    if (place < 0) return lineError(line, found + hint);
    const isRemark = place > 0 && isLabel(values[place]);
    return valueError(firstLine, values[place], place, use, isRemark ? "if it is a remark, delete its column" : "");
  };
  for (const row of rows.from(firstLine)) {
    const values = valuesOf(row);
    if (count++ === 0) columns = values.length;
    if (values.length === 0 || (values.length < columns && row.width > row.cells.length))
      throw valueError(row.line, "", values.length, use);
    if (values.length !== columns) {
      throw shapeError(
        row.line,
        `found ${counted(values.length, "cell")}, expected ${columns} as on line ${firstLine}`,
      );
    }
    for (const cell of values) finder.see(cell, row.line);
  }
  if (use.isVector && count > 1 && columns > 1) {
    throw shapeError(firstLine, `found ${count} rows of ${columns} cells, expected one row or one column`);
  }
  return [count, columns, finder.decide(rows.delimiter)];
}

/** The numbers of a table, row after row. Throws a ProblemError whose path is the line at fault. */
export function parseNumberTable(input: string, use: TableUse = {}): NumberTable {
  const rows = new Rows(checkText(input), use.reserve);
  const frame = findFrame(rows, use);
  const { firstLine, margin } = frame;
  const cellsOf: ValuesOf = ({ cells }) => (margin > 0 ? cells.slice(margin) : cells);
  const mayBeCut = use.isVector && rows.delimiter === "," && !rows.isDeclared;
  const isCut = mayBeCut && isCutAtDecimalCommas(rows.from(firstLine), cellsOf);
  const valuesOf: ValuesOf = isCut ? (row) => [cellsOf(row).join()] : cellsOf;
  const [count, columns, mark] = measureTable(rows, frame, valuesOf, use);

  const data = new Float64Array(count * columns);
  const doubts = new Doubts(frame, use, columns, rows.delimiter);
  const passedOver: string[] = [];
  const rowNames: string[] = [];
  let [next, skipped] = [0, 0];
  for (const row of rows.all()) {
    if (row.line < firstLine || isComment(row.cells)) {
      if (skipped++ < MOST_QUOTED) passedOver.push(`line ${row.line} (${describe(row.cells.join(rows.delimiter))})`);
      continue;
    }
    const values = valuesOf(row);
    doubts.see(row, values);
    if (frame.hasLabels && rowNames.length < MOST_NAMES && isLabel(row.cells[margin - 1]))
      rowNames.push(row.cells[margin - 1]);
    values.forEach((cell, j) => {
      const isNone = use.noBound !== undefined && isNoBound(cell);
      const value = isNone ? (use.noBound as number) : readNumeral(cell, mark);
      data[next++] = value;
      if (isNone || Number.isFinite(value) || value === use.noBound) return;
      const mayBeHeader = row.line === firstLine && count > 1 && !frame.header && use.header === undefined;
      throw valueError(row.line, cell, j, use, mayBeHeader ? AS_HEADER : "");
    });
  }
  if (skipped > MOST_QUOTED) passedOver.push(counted(skipped - MOST_QUOTED, "more line"));
  if (frame.hasLabels) passedOver.push(`the labels in column ${margin}`);
  const names = [rowNames, frame.header?.cells.slice(-columns).slice(0, MOST_NAMES).filter(isLabel) ?? []];
  return { matrix: { shape: [count, columns], data }, passedOver, warnings: doubts.warnings(data), names };
}
